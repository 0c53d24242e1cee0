"""Long-term distributions of stress range. Each is a mixture of Weibull distributions of one shape."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from lcc._interpolation import EvenTable
from lcc._types import FloatArray, Real
from lcc.fatigue.waves import SeaStates

_MOST_SEAS = 60


@dataclass(frozen=True)
class Slopes:
    """A power law x^m that may steepen below a knee, and stop below a cut-off: an S-N curve or Paris's law.

    The knee and the cut-off may be arrays, with a value for each crack.
    """

    m: float
    m2: float | None = None  # below the knee
    knee: Real = 0.0
    cutoff: Real = 0.0

    @property
    def straight(self) -> bool:
        return self.m2 is None and np.isscalar(self.cutoff) and not self.cutoff

    @property
    def lowest(self) -> float:
        return self.m2 or self.m


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Stress ranges for a level of 1. The level, which may be random, multiplies them all."""

    cycles_per_year: float
    scales: FloatArray
    shares: FloatArray  # of the cycles
    shape: float  # infinite where each component has a single range

    def moment(self, power: float) -> float:
        """E[Δσ^power]."""
        return float(self.shares @ self.scales**power * special.gamma(1 + power / self.shape))

    def yearly(self, law: Slopes, level: Real) -> Real:
        """The sum of the law over a year's cycles, at this level."""
        if law.straight:
            return self.cycles_per_year * self.moment(law.m) * level**law.m
        level = np.asarray(level, dtype=float)
        knee = np.maximum(law.knee, law.cutoff)
        total = self.moment(law.m) * level**law.m * np.exp(self._log_share_above(law.m, knee / level))
        if law.m2 is not None:
            above_knee = self._log_share_above(law.m2, knee / level)
            above_cutoff = self._log_share_above(law.m2, law.cutoff / level) if np.any(law.cutoff) else 0.0
            between = -np.exp(above_cutoff) * np.expm1(above_knee - above_cutoff)
            total = total + self.moment(law.m2) * knee ** (law.m - law.m2) * level**law.m2 * between
        return self.cycles_per_year * total

    def _log_share_above(self, power: float, bound: FloatArray) -> FloatArray:
        """The logarithm of the share of E[Δσ^power] that comes from ranges of at least `bound`."""
        terms = self.shares * self.scales**power
        terms = terms / terms.sum()
        if self.shape == np.inf:  # the scales are in rising order
            below, above = np.append(0.0, np.cumsum(terms)), np.append(np.cumsum(terms[::-1])[::-1], 0.0)
            return _log_of_share(above, below)[np.searchsorted(self.scales, bound)]
        order, reduced = 1 + power / self.shape, (bound[..., None] / self.scales) ** self.shape
        return _log_of_share(special.gammaincc(order, reduced) @ terms, special.gammainc(order, reduced) @ terms)

    @cached_property
    def tabulated(self) -> "Spectrum":
        """The same spectrum, quicker for millions of levels, and within about 1e-4."""
        if self.shape == np.inf:
            return self
        return _TabulatedSpectrum(self.cycles_per_year, self.scales, self.shares, self.shape)


def _log_of_share(share: FloatArray, rest: FloatArray) -> FloatArray:
    """Accurate near 1 as well as near 0."""
    return np.where(rest < 0.5, np.log1p(-np.minimum(rest, 0.5)), np.log(np.maximum(share, 1e-300)))


@dataclass(frozen=True, eq=False)
class _TabulatedSpectrum(Spectrum):
    """ln(−ln(share above)) is nearly straight in ln(bound), so a table of it interpolates well."""

    _tables: dict[float, EvenTable] = field(default_factory=dict)

    def _log_share_above(self, power: float, bound: FloatArray) -> FloatArray:
        if power not in self._tables:
            first, last = np.log(self.scales.min()) - 16, np.log(self.scales.max()) + 6.6 / self.shape
            logs = np.linspace(first, last, 2000)
            exact = super()._log_share_above(power, np.exp(logs))
            self._tables[power] = EvenTable(first, last, np.log(np.maximum(-exact, 1e-300)))
        return -np.exp(self._tables[power](np.log(np.maximum(bound, 1e-300))))


def constant(cycles_per_year: float) -> Spectrum:
    """The level is the stress range."""
    return weibull(cycles_per_year, np.inf)


@lru_cache(maxsize=256)  # so that the rows of a register share one spectrum, and its tables
def weibull(cycles_per_year: float, shape: float) -> Spectrum:
    """The level is the Weibull scale."""
    return Spectrum(cycles_per_year, np.ones(1), np.ones(1), shape)


@lru_cache(maxsize=256)
def rayleigh(cycles_per_year: float) -> Spectrum:
    """The level is the root mean square of a narrow-band stress."""
    return Spectrum(cycles_per_year, np.array([2 * np.sqrt(2)]), np.ones(1), 2.0)


def waves(sea: SeaStates) -> Spectrum:
    """The level is the stress range for each metre of wave height."""
    heights, counts = sea.waves_per_year()
    cycles, heights, counts = float(counts.sum()), heights[heights > 0], counts[heights > 0]
    if len(heights) > _MOST_SEAS:  # a time series; its classes keep the third moment exactly
        group = np.unique(np.floor(_MOST_SEAS * np.sqrt(heights / heights.max())), return_inverse=True)[1]
        cubes, counts = np.bincount(group, counts * heights**3), np.bincount(group, counts).astype(float)
        heights = np.cbrt(cubes / counts)
    return Spectrum(cycles, heights / np.sqrt(2), counts / cycles, 2.0)


def histogram(ranges: FloatArray, cycles_per_year: FloatArray) -> Spectrum:
    """The level is 1."""
    order = np.argsort(ranges)
    return Spectrum(float(cycles_per_year.sum()), ranges[order], cycles_per_year[order] / cycles_per_year.sum(), np.inf)
