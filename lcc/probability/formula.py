"""Users' formulas: parsed to a short list of array operations, with exact derivatives. Nothing reaches `eval`."""

import ast
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from lcc import _limits
from lcc._errors import InputError, suggest
from lcc._types import Real


@dataclass(frozen=True)
class _Operation:
    apply: Callable[..., Real]
    partials: tuple[Callable[..., Real] | None, ...]  # of (result, *arguments), one for each argument


def _op(apply: Callable[..., Real], *partials: Callable[..., Real] | None) -> _Operation:
    return _Operation(apply, partials)


def _comparison(compare: Callable[..., Real]) -> _Operation:
    """1 or 0, and undefined where either side is, so that `where` never hides an undefined condition."""
    return _op(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b)), None, None)


_OPERATORS: dict[type, _Operation] = {
    ast.Add: _op(np.add, lambda y, a, b: 1.0, lambda y, a, b: 1.0),
    ast.Sub: _op(np.subtract, lambda y, a, b: 1.0, lambda y, a, b: -1.0),
    ast.Mult: _op(np.multiply, lambda y, a, b: b, lambda y, a, b: a),
    ast.Div: _op(np.divide, lambda y, a, b: np.divide(1.0, b), lambda y, a, b: np.divide(-y, b)),
    ast.Pow: _op(lambda a, b: a**b, lambda y, a, b: b * a ** (b - 1), lambda y, a, b: special.xlogy(y, a)),
    ast.USub: _op(np.negative, lambda y, a: -1.0),
    ast.UAdd: _op(np.positive, lambda y, a: 1.0),
}
_COMPARISONS: dict[type, _Operation] = {
    ast.Lt: _comparison(np.less),
    ast.LtE: _comparison(np.less_equal),
    ast.Gt: _comparison(np.greater),
    ast.GtE: _comparison(np.greater_equal),
}
_FUNCTIONS = {
    "sqrt": _op(np.sqrt, lambda y, a: 0.5 / y),
    "exp": _op(np.exp, lambda y, a: y),
    "log": _op(np.log, lambda y, a: 1 / a),
    "ln": _op(np.log, lambda y, a: 1 / a),
    "log10": _op(np.log10, lambda y, a: 1 / (a * np.log(10))),
    "abs": _op(np.abs, lambda y, a: np.sign(a)),
    "sin": _op(np.sin, lambda y, a: np.cos(a)),
    "cos": _op(np.cos, lambda y, a: -np.sin(a)),
    "tan": _op(np.tan, lambda y, a: 1 + y**2),
    "asin": _op(np.arcsin, lambda y, a: 1 / np.sqrt(1 - a**2)),
    "acos": _op(np.arccos, lambda y, a: -1 / np.sqrt(1 - a**2)),
    "atan": _op(np.arctan, lambda y, a: 1 / (1 + a**2)),
    "sinh": _op(np.sinh, lambda y, a: np.cosh(a)),
    "cosh": _op(np.cosh, lambda y, a: np.sinh(a)),
    "tanh": _op(np.tanh, lambda y, a: 1 - y**2),
    "erf": _op(special.erf, lambda y, a: 2 / np.sqrt(np.pi) * np.exp(-(a**2))),
    "gamma": _op(special.gamma, lambda y, a: y * special.digamma(a)),
    "min": _op(np.minimum, lambda y, a, b: a <= b, lambda y, a, b: a > b),
    "max": _op(np.maximum, lambda y, a, b: a >= b, lambda y, a, b: a < b),
    "where": _op(
        lambda c, a, b: np.where(c == 1, a, np.where(c == 0, b, np.nan)),
        None,
        lambda y, c, a, b: c == 1,
        lambda y, c, a, b: c == 0,
    ),
}
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_GRAMMAR = "A formula holds numbers, names, + - * / **, functions such as sqrt, and where(a <= b, x, y)."

_Step = np.float64 | str | tuple[_Operation, tuple[int, ...]]  # a number, a name, or an operation on earlier steps


class Formula:
    """A parsed formula. It gives NaN where it has no value."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._steps = _compile(text)
        self.names = tuple(dict.fromkeys(step for step in self._steps if isinstance(step, str)))
        self._slopes_matter: dict[tuple[str, ...], list[bool]] = {}

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return Formula, (self.text,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)

    def check_names(self, known: Iterable[str]) -> None:
        valid = list(known)
        for name in self.names:
            if name not in valid:
                raise InputError(f'the formula uses "{name}", which is not defined. {suggest(name, valid)}')

    def __call__(self, values: Mapping[str, Real]) -> Real:
        return self._forward(values, keep=False)[-1]

    def gradient(self, values: Mapping[str, Real], names: tuple[str, ...]) -> tuple[Real, list[Real]]:
        """The value, and its derivative by each of `names`, from one backward pass."""
        results, varies = self._forward(values, keep=True), self._varying(names)
        slopes: dict[int, Real] = {len(results) - 1: 1.0}
        found: dict[str, Real] = dict.fromkeys(names, 0.0)
        with np.errstate(all="ignore"):
            for index in reversed(range(len(results))):
                step = self._steps[index]
                if index not in slopes or not varies[index]:
                    continue
                slope = slopes.pop(index)
                if isinstance(step, str):
                    found[step] = found[step] + slope
                elif isinstance(step, tuple):
                    arguments = [results[i] for i in step[1]]
                    for source, partial in zip(step[1], step[0].partials, strict=True):
                        if partial is not None and varies[source]:
                            slopes[source] = _chain(slope, partial(results[index], *arguments))
        return results[-1], list(found.values())

    def _varying(self, names: tuple[str, ...]) -> list[bool]:
        if names not in self._slopes_matter:
            varies: list[bool] = []
            for step in self._steps:
                varies.append(
                    any(varies[i] for i in step[1])
                    if isinstance(step, tuple)
                    else isinstance(step, str) and step in names
                )
            self._slopes_matter[names] = varies
        return self._slopes_matter[names]

    def _forward(self, values: Mapping[str, Real], keep: bool) -> list[Real]:
        results: list[Real] = []
        with np.errstate(all="ignore"):
            for step in self._steps:
                if isinstance(step, tuple):
                    results.append(step[0].apply(*[results[i] for i in step[1]]))
                    if not keep:
                        for i in step[1]:
                            results[i] = None
                else:
                    results.append(np.asarray(values[step], dtype=float) if isinstance(step, str) else step)
        return results


def _chain(outer: Real, inner: Real) -> Real:
    """The chain rule, where a factor of 0 (a branch not taken) outweighs an undefined one."""
    if isinstance(outer, float) and outer == 1.0:
        return inner * 1.0
    product = outer * inner
    return np.where((outer == 0) | (inner == 0), 0.0, product) if np.isnan(product).any() else product


@lru_cache(maxsize=1024)
def parse(text: str) -> Formula:
    return Formula(text)


def is_name(text: str) -> bool:
    """Whether a formula can refer to a variable of this name."""
    return bool(_NAME.fullmatch(text)) and text != "pi"


def _syntax_tree(text: str) -> tuple[ast.expr, dict[str, str]]:
    if len(text) > _limits.FORMULA_LENGTH:
        raise InputError(f"the formula has {len(text):,} characters, and the limit is {_limits.FORMULA_LENGTH:,}.")
    nesting = np.cumsum([0] + [(char == "(") - (char == ")") for char in text])
    if nesting.max() > _limits.FORMULA_NESTING:
        raise InputError(f"the formula nests brackets deeper than the limit of {_limits.FORMULA_NESTING}.")
    if nesting[-1] != 0:
        raise InputError("the brackets of the formula do not match.")
    if "^" in text:
        raise InputError("write a power as ** and not as ^.")
    # Names are swapped for plain ones, so that `yield` and `lambda` can name variables.
    aliases: dict[str, str] = {}
    source = _NAME.sub(lambda match: aliases.setdefault(match[0], f"v{len(aliases)}"), text)
    source = " ".join(unicodedata.normalize("NFKC", source).replace("−", "-").replace("×", "*").split())
    if stray := re.search(r"[^\w .,()+\-*/<>=]", source):
        raise InputError(f"a formula cannot hold {stray[0]!r}. {_GRAMMAR}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(source, mode="eval").body, {alias: name for name, alias in aliases.items()}
    except (SyntaxError, ValueError):
        raise InputError(f"the formula cannot be read. Is an operator or a value missing? {_GRAMMAR}") from None
    except (RecursionError, MemoryError):
        raise InputError("the formula chains too many operations. Group its terms in brackets.") from None


def _compile(text: str) -> list[_Step]:
    """Flatten the tree without recursion, since a long sum is a deep tree."""
    tree, names = _syntax_tree(text)
    steps: list[_Step] = []
    done: list[int] = []
    todo: list[ast.expr | _Operation] = [tree]
    while todo:
        node = todo.pop()
        if isinstance(node, _Operation):
            sources = tuple(reversed([done.pop() for _ in node.partials]))
            steps.append(_folded(node, sources, steps))
        elif isinstance(node, ast.Name) and node.id in names:
            steps.append(np.float64(np.pi) if names[node.id] == "pi" else names[node.id])
        elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            if not abs(node.value) < 1e308:
                raise InputError("a number in the formula is too large.")
            steps.append(np.float64(node.value))
        else:
            todo.extend(reversed(_postfix(node, names)))
            continue
        done.append(len(steps) - 1)
    return steps


def _folded(operation: _Operation, sources: tuple[int, ...], steps: list[_Step]) -> _Step:
    if not all(isinstance(steps[i], float) for i in sources):
        return operation, sources
    with np.errstate(all="ignore"):
        value = np.float64(operation.apply(*[steps[i] for i in sources]))
    if not np.isfinite(value):
        raise InputError("a part of the formula is too large or has no value, whatever the variables are.")
    return value


def _postfix(node: ast.expr, names: dict[str, str]) -> list[ast.expr | _Operation]:
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
        return [node.left, node.right, _OPERATORS[type(node.op)]]
    if isinstance(node, ast.UnaryOp) and type(node.op) in _OPERATORS:
        return [node.operand, _OPERATORS[type(node.op)]]
    if isinstance(node, ast.Compare):
        raise InputError("a comparison belongs only in where(a <= b, x, y). Write a limit state as capacity - demand.")
    if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords):
        raise InputError(f"the formula holds something that is not allowed. {_GRAMMAR}")
    name, arguments = names.get(node.func.id, node.func.id), node.args
    if name not in _FUNCTIONS:
        raise InputError(f'no function "{name}". {suggest(name, _FUNCTIONS)}')
    operation = _FUNCTIONS[name]
    if name in ("min", "max") and len(arguments) >= 2:
        return [*arguments, *[operation] * (len(arguments) - 1)]
    if len(arguments) != len(operation.partials):
        raise InputError(f"{name} takes {len(operation.partials)} argument(s), and was given {len(arguments)}.")
    if name != "where":
        return [*arguments, operation]
    test = arguments[0]
    if not (isinstance(test, ast.Compare) and len(test.ops) == 1 and type(test.ops[0]) in _COMPARISONS):
        raise InputError("the first argument of where must be one comparison, with <, <=, > or >=.")
    return [test.left, test.comparators[0], _COMPARISONS[type(test.ops[0])], *arguments[1:], operation]
