"""The choice of a plan as a tree of linear steps, whose cost can be run forwards or backwards."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from lcc._types import FloatArray, Sparse
from lcc.planning.problem import Problem


@dataclass(frozen=True)
class Move:
    """x becomes `stay` x + `direct` x + `spread` `gather` x, and `cost` · x is paid. With none of those, x stays."""

    cost: FloatArray
    stay: FloatArray | None = None
    direct: Sparse | None = None
    gather: Sparse | None = None
    spread: Sparse | None = None

    @cached_property
    def _transposed(self) -> list[Sparse]:
        return [None if each is None else each.T for each in (self.direct, self.spread, self.gather)]

    def _apply(self, x: FloatArray, direct: Sparse, first: Sparse, second: Sparse) -> FloatArray:
        if self.stay is None:
            result = x.copy() if direct is None else direct @ x
        else:
            result = self.stay[:, None] * x
            if direct is not None:
                result += direct @ x
        if first is not None:
            result += second @ (first @ x)
        return result

    def forward(self, x: FloatArray) -> FloatArray:
        return self._apply(x, self.direct, self.gather, self.spread)

    def backward(self, values: FloatArray, discount: float = 1.0) -> FloatArray:
        result = self._apply(values, *self._transposed)
        if discount:
            result += discount * self.cost[:, None]
        return result


class Tree(Protocol):
    problem: Problem
    actions: Sequence[int]  # other than doing nothing

    def ageing(self, k: int) -> Move: ...

    def visit(self, k: int, action: int) -> Move: ...

    def risks(self, k: int) -> FloatArray | None:
        """[member, state]: the failures in step `k`, as a share of the annual limit. None if there is no limit."""
