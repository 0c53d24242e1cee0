"""How a crack grows under one stress, for any law and geometry, as a table of depth against time left."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from lcc._interpolation import EvenTable
from lcc._types import FloatArray, Real
from lcc.fatigue.detail import Detail, Toughness
from lcc.fatigue.geometry import Shape
from lcc.probability.distributions import Value
from lcc.probability.lattice import span_of

_POINTS = 400
_ARRESTED = 1e9  # years in which a crack below the threshold is taken to grow e-fold, so that every time is finite


class GrowthCurve:
    """Times are in years, times the constant c. `end` is the largest critical depth that matters.

    `c` is needed only where it moves the knee, and is the median by default.
    """

    def __init__(self, detail: Detail, stress: float, c: float | None = None) -> None:
        self.end = float(detail.end_depth(span_of(detail.variables["critical_depth"], high=4.5)[2], stress))
        least = min(span_of(detail.initial_depth, low=-5)[0], self.end) / 4
        self._log_depth = np.linspace(np.log(self.end), np.log(least), _POINTS)
        depth = np.exp(self._log_depth)
        rate = detail.growth_rate(depth, stress, None if c is None else detail.paris.slopes_for(c))
        if detail.paris.slopes.cutoff:
            rate = np.maximum(rate, depth / (_ARRESTED * span_of(detail.paris.c)[1]))
        pace = np.log(depth / rate)  # of the time for an e-fold
        # Exact where the rate is a power of depth between two points.
        times = -np.diff(self._log_depth) * np.exp(pace[:-1]) * special.exprel(np.diff(pace))
        # With this added to it, the time left is nearly a power of depth, and interpolates well.
        self._offset = float(np.exp(pace.min()))
        self._log_time = np.log1p(np.append(0.0, np.cumsum(times)) / self._offset)

    def time_left(self, depth: Real) -> FloatArray:
        return self._offset * np.expm1(np.interp(-np.log(depth), -self._log_depth, self._log_time))

    def depth(self, time_left: Real) -> FloatArray:
        return np.exp(np.interp(np.log1p(time_left / self._offset), self._log_time, self._log_depth))


@dataclass(frozen=True)
class UnitGrowth:
    """Under a straight law: ∫ da / (Y √(πa))^m, from a depth to `deepest`.

    That is the time left, times c and the sum of Δσ^m over the cycles. So it serves every stress.
    """

    m: float
    shape: Shape | None
    shallowest: float  # mm
    deepest: float

    @cached_property
    def _table(self) -> tuple[FloatArray, FloatArray, float, float]:
        """ln(depth), falling; a measure of what is left there; and the two constants of that measure."""
        log_depth = np.linspace(np.log(self.deepest), np.log(self.shallowest), 2 * _POINTS)
        depth = np.exp(log_depth)
        pace = log_depth - self.m * np.log(np.sqrt(np.pi * depth) * (self.shape(depth) if self.shape else 1.0))
        left = np.append(0.0, np.cumsum(-np.diff(log_depth) * np.exp(pace[:-1]) * special.exprel(np.diff(pace))))
        # The logit of what is left, a little inside its two ends, is nearly straight in ln(depth) for any law.
        before, whole = np.exp(pace[0]), left[-1] + np.exp(pace[-1])
        return log_depth, np.log((left + before) / (whole - left)), before, whole

    @cached_property
    def _log_depths(self) -> EvenTable:
        log_depth, measure, _, _ = self._table
        even = np.linspace(measure[0], measure[-1], 4 * _POINTS)
        return EvenTable(measure[0], measure[-1], np.interp(even, measure, log_depth))

    def left(self, depth: Real) -> FloatArray:
        log_depth, measure, before, whole = self._table
        odds = np.exp(np.interp(-np.log(depth), -log_depth, measure))
        return np.maximum((odds * whole - before) / (1 + odds), 0.0)

    def depth(self, left: FloatArray) -> FloatArray:
        _, _, before, whole = self._table
        return np.exp(self._log_depths(np.log((left + before) / np.maximum(whole - left, 1e-300))))


def unit_growth(detail: Detail) -> UnitGrowth:
    end = detail.critical_depth
    deepest = end.at_most if isinstance(end, Toughness) else end
    return _unit_growth(detail.paris.slopes.m, detail.shape, detail.initial_depth, deepest)


@lru_cache(maxsize=1024)  # so that the rows of a register share the tables
def _unit_growth(m: float, shape: Shape | None, initial_depth: Value, critical_depth: Value) -> UnitGrowth:
    deepest = span_of(critical_depth, high=4.5)[2]
    return UnitGrowth(m, shape, min(span_of(initial_depth, low=-6)[0], deepest / 2), deepest)
