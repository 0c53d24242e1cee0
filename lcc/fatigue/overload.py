"""Overload hazards: FORM for every mode at every depth, as one batch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from lcc._errors import ComputationError
from lcc._interpolation import EvenTable
from lcc._types import FloatArray, IntArray, Real
from lcc.fatigue.detail import Corrosion
from lcc.fatigue.tube import DEEPEST, Tube
from lcc.probability.distributions import FAR, Value, mean_of
from lcc.probability.formula import Formula, parse
from lcc.probability.joint import Joint
from lcc.reliability.form import design_points
from lcc.reliability.limit_state import LimitState, Stack

_MOMENT = "(static_moment + load_bias * moment_per_metre * wave_height ** wave_exponent)"


_MOST_DEPTHS = 160
_AGES = 9


@dataclass(frozen=True)
class Mode:
    """A limit state of `depth`, of variables that describe one year, and perhaps of the wall's `thickness`."""

    formula: Formula
    variables: Mapping[str, Value]

    def limit_state(self, given: Mapping[str, FloatArray]) -> LimitState:
        known = {**given, **self.variables, **self._section(given)}
        return LimitState(self.formula, Joint({name: known[name] for name in self.formula.names}), len(given["depth"]))

    def _section(self, given: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
        return {}


@dataclass(frozen=True)
class _TubeMode(Mode):
    tube: Tube = field(kw_only=True)

    def _section(self, given: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
        tube = replace(self.tube, thickness=self.tube.thickness - given.get("wall_loss", 0.0))
        depth = np.minimum(
            given["depth"], DEEPEST * tube.thickness
        )  # only the far tail of a random critical depth is cut
        buckling = tube.buckling_factor(mean_of(self.variables["yield_strength"]))
        return {
            "plastic_modulus": tube.plastic_modulus(depth) * buckling,
            "elastic_modulus": tube.elastic_modulus,
            "intensity": tube.geometry_factor(depth) * np.sqrt(np.pi * depth),
        }


def tube_modes(tube: Tube, variables: Mapping[str, Value]) -> dict[str, Mode]:
    """Suzuki's two modes of a pile in waves. `variables` holds every name that their formulas use."""
    formulas = {
        "collapse": f"yield_strength * plastic_modulus - {_MOMENT}",
        "fracture": f"toughness - intensity * (scf * {_MOMENT} / elastic_modulus + residual_stress)",
    }
    return {name: _TubeMode(parse(text), variables, tube=tube) for name, text in formulas.items()}


@dataclass(frozen=True, eq=False)
class Hazards:
    """FORM's indices on a grid of depths and ages, and the hazard of one step anywhere between them."""

    depths: FloatArray
    ages: FloatArray  # a single one if nothing corrodes
    beta: FloatArray  # [mode, age, depth]
    step: float
    _curves: dict[int, EvenTable] = field(default_factory=dict)

    def at(self, depth: FloatArray, steps: Real) -> FloatArray:
        """The chance that any of the independent modes occurs in the step that starts `steps` from new."""
        age = np.interp((steps + 0.5) * self.step, self.ages, np.arange(len(self.ages)))
        column = np.interp(depth, self.depths, np.arange(len(self.depths)))
        (early, late, by_age), (left, right, by_depth) = (
            _between(age, len(self.ages)),
            _between(column, len(self.depths)),
        )
        log_safe = 0.0
        for table in np.clip(self.beta, -FAR - 2, FAR + 2):
            first, second = ((1 - by_depth) * table[row, left] + by_depth * table[row, right] for row in (early, late))
            log_safe = log_safe + special.log_ndtr((1 - by_age) * first + by_age * second)
        return -np.expm1(self.step * log_safe) + 0.0

    def curve(self, steps: int) -> Callable[[FloatArray], FloatArray]:
        """`at` for one step, from a table: quicker for many depths."""
        key = steps if len(self.ages) > 1 else 0
        if key not in self._curves:
            first, last = np.log(self.depths[-1] * 1e-5), np.log(self.depths[-1])
            hazard = self.at(np.exp(np.linspace(first, last, 1200)), key)
            self._curves[key] = EvenTable(first, last, np.log(np.maximum(hazard, 1e-100)))
        table = self._curves[key]
        return lambda depth: np.exp(table(np.log(np.maximum(depth, 1e-100))))


def _between(position: Real, count: int) -> tuple[IntArray, IntArray, FloatArray]:
    low = np.floor(position).astype(int)
    return low, np.minimum(low + 1, count - 1), position - low


def depth_grid(deepest: float) -> FloatArray:
    """For a member with too many depths to solve each."""
    return np.append(0.0, deepest * np.linspace(0.02, 1, _MOST_DEPTHS) ** 2)


def hazards(modes: Mapping[str, Mode], depths: FloatArray, step: float, corrosion: Corrosion | None = None) -> Hazards:
    ages = np.linspace(min(corrosion.start, corrosion.end - step), corrosion.end, _AGES) if corrosion else np.zeros(1)
    given = {"depth": np.tile(depths, len(ages))}
    if corrosion:
        wall = np.repeat(corrosion.wall(ages), len(depths))
        given |= {"thickness": wall, "wall_loss": corrosion.thickness - wall}
    beta = design_points(Stack([mode.limit_state(given) for mode in modes.values()])).beta.reshape(len(modes), -1)
    for name, row in zip(modes, beta, strict=True):
        if np.isnan(row).any():
            raise ComputationError(
                f'FORM found no design point for the mode "{name}" at a depth of '
                f"{given['depth'][np.isnan(row)][0]:.4g} mm. "
                "Check that its formula has a value there and changes smoothly with its variables."
            )
    return Hazards(depths, ages, beta.reshape(len(modes), len(ages), -1), step)
