"""The growth of sampled cracks, integrated in depth with no chain. Ages are counted in steps from new."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from scipy import special

from lcc._types import BoolArray, FloatArray, IntArray, Real
from lcc.fatigue.detail import Corrosion, Detail
from lcc.fatigue.spectra import Slopes
from lcc.probability.distributions import Distribution
from lcc.simulation.marching import march_many, march_one

Drawn: TypeAlias = dict[str, FloatArray]  # [crack, 1] for each of the detail's variables, and for "shared"

_ALONG = np.linspace(0, 1, 64)  # from the initial depth to the critical one, in its logarithm
_AGES = 201  # at which the corroded stress is tabulated
_PERIODS = 32  # of constant stress, for a law that is not straight
_PERIODS_WITH_JUMPS = 128  # each range of a histogram crosses a threshold with a jump in the rate
_MANY = 50  # cracks, from which it is quicker to march them together
_NEVER = 1e30
JUST_AFTER = 1e-9  # steps; a crack that begins at an age is there at that age


@dataclass(frozen=True)
class Cracks:
    """[crack, point]: the age at which each crack reaches each depth. Before the first point there is no crack."""

    ages: FloatArray
    log_depths: FloatArray

    def depth_at(self, age: float) -> FloatArray:
        """[crack, 1]"""
        rows, passed = np.arange(len(self.ages)), (self.ages <= age + JUST_AFTER).sum(axis=1)
        point = np.minimum(np.maximum(passed, 1), self.ages.shape[1] - 1)
        before, after = self.ages[rows, point - 1], self.ages[rows, point]
        shallower, deeper = self.log_depths[rows, point - 1], self.log_depths[rows, point]
        span = np.maximum(after - before, 1e-300)
        share = np.minimum(np.maximum(age - before, 0), span) / span
        return np.where(passed > 0, np.exp(shallower + share * (deeper - shallower)), 0.0)[:, None]

    def depths_of(self, crack: int, ages: FloatArray) -> FloatArray:
        return np.exp(np.interp(ages + JUST_AFTER, self.ages[crack], self.log_depths[crack], left=-np.inf))


class Growth:
    """`step` is in years, and nothing matters after the age `until`."""

    def __init__(self, detail: Detail, step: float, until: float) -> None:
        self._detail = replace(detail, spectrum=detail.spectrum.tabulated)
        self._step, self._until = step, until
        self._random = {name: each for name, each in detail.variables.items() if isinstance(each, Distribution)}
        self._fixed = {name: each for name, each in detail.variables.items() if not isinstance(each, Distribution)}
        self.random_variables = tuple(self._random)
        if detail.corrosion:
            self._ages = np.append(np.linspace(0, until, _AGES), _NEVER)
            self._raised = self._stress_factor((self._ages[1:] + self._ages[:-1]) / 2)  # between each and the next
            # Under a straight law, corrosion only makes time pass faster.
            self._clock = np.append(0.0, np.cumsum(self._raised**detail.paris.slopes.m * np.diff(self._ages)))

    def variables(self, normals: FloatArray, shared: float) -> Drawn:
        """`normals` is [crack, random variable], in standard normal space."""
        fixed = np.array([shared, *self._fixed.values()])[:, None, None].repeat(len(normals), axis=1)
        drawn = dict(zip(("shared", *self._fixed), fixed, strict=True))
        for column, (name, variable) in enumerate(self._random.items()):
            drawn[name] = np.maximum(variable.from_normal(normals[:, column : column + 1]), 1e-30)
        return drawn

    def grow(self, drawn: Drawn, born: float) -> Cracks:
        """Each crack up to its critical depth at the uncorroded stress. See also `corroded_through`."""
        detail, stress = self._detail, _stress(drawn)
        at_crack = stress * drawn["geometry"]
        end = detail.end_depth(drawn["critical_depth"], at_crack)
        if detail.corrosion:
            end = np.minimum(end, detail.corrosion.thickness)
        start = np.minimum(drawn["initial_depth"], end)
        log_depths = np.log(start) + np.log(end / start) * _ALONG
        begins = self._initiation(drawn["sn.k"], stress, born)
        c, slopes = self._law(drawn, slice(None))
        if detail.corrosion and not slopes.straight:
            return self._grow_in_periods(drawn, log_depths, begins)
        elapsed = np.zeros(log_depths.shape)
        elapsed[:, 1:] = self._crossing_times(log_depths, at_crack, c, slopes).cumsum(axis=1)
        if detail.corrosion:
            on_the_clock = np.interp(begins, self._ages, self._clock) + elapsed
            return Cracks(np.interp(on_the_clock, self._clock, self._ages), log_depths)
        return Cracks(begins + elapsed, log_depths)

    def corroded_through(self, drawn: Drawn, depth: FloatArray, age: Real) -> BoolArray:
        """Whether a crack has failed, as it is as deep as the wall, or critical at the raised peak stress."""
        stress = _stress(drawn) * drawn["geometry"] * self._stress_factor(age)
        critical = self._detail.end_depth(drawn["critical_depth"], stress)
        return depth >= np.minimum(critical, self._corrosion.wall(age * self._step))

    @property
    def corrodes(self) -> bool:
        return self._detail.corrosion is not None

    @property
    def _corrosion(self) -> Corrosion:
        assert self._detail.corrosion
        return self._detail.corrosion

    def _stress_factor(self, age: Real) -> Real:
        return self._corrosion.stress_factor(age * self._step)

    def _initiation(self, k: FloatArray, stress: FloatArray, born: float) -> FloatArray:
        """The age at which Miner's sum reaches 1."""
        sn, spectrum = self._detail.sn, self._detail.spectrum
        if sn is None:
            return np.full(k.shape, float(born))
        if not self.corrodes:
            return born + k / np.maximum(sn.damage_rate(spectrum, stress) * self._step, 1 / _NEVER)
        rates = np.maximum(sn.damage_rate(spectrum, stress * self._raised) * self._step, 1 / _NEVER)
        damage = np.zeros((len(k), len(self._ages)))
        damage[:, 1:] = (rates * np.diff(self._ages)).cumsum(axis=1)
        begins = np.empty(k.shape)
        for crack, so_far in enumerate(damage):
            begins[crack] = np.interp(np.interp(born, self._ages, so_far) + k[crack], so_far, self._ages)
        return begins

    def _crossing_times(self, log_depths: FloatArray, stress: FloatArray, c: Real, slopes: Slopes) -> FloatArray:
        """From each depth to the next at a constant stress. Exact where the rate is a power of the depth."""
        depths = np.exp(log_depths)
        rate = c * self._step * self._detail.growth_rate(depths, stress, slopes)
        pace = depths / np.maximum(rate, 1 / _NEVER)  # steps for each unit of ln(depth)
        spacing = log_depths[:, 1:2] - log_depths[:, :1]
        return spacing * pace[:, :-1] * special.exprel(np.log(pace[:, 1:] / pace[:, :-1]))

    def _grow_in_periods(self, drawn: Drawn, log_depths: FloatArray, begins: FloatArray) -> Cracks:
        """Corrosion moves a crack across knees and thresholds, so the law is summed again for each period's stress."""
        stress = _stress(drawn) * drawn["geometry"]
        moves = np.maximum(begins, self._over_threshold(drawn, np.exp(log_depths[:, :1]), stress))
        ends, factors = self._periods(moves)
        stresses = stress * factors

        def crossing_at(crack: IntArray, period: IntArray, gap: IntArray) -> FloatArray:
            edges = np.column_stack([log_depths[crack, gap], log_depths[crack, gap + 1]])
            return self._crossing_times(edges, stresses[crack, period, None], *self._law(drawn, crack)).ravel()

        if len(begins) >= _MANY:
            ages = march_many(moves.ravel(), ends, len(_ALONG) - 1, crossing_at)
        else:
            ages = np.empty(log_depths.shape)
            for crack, age in enumerate(moves.ravel().tolist()):
                law = self._law(drawn, crack)
                crossing = self._crossing_times(log_depths[crack, None], stresses[crack, :, None], *law)
                ages[crack] = march_one(age, ends[crack].tolist(), crossing)
        critical_at_once = log_depths[:, -1:] == log_depths[:, :1]
        ages = np.where(critical_at_once, begins, ages)
        # A point more, for the wait at the initial depth.
        return Cracks(np.hstack([begins, ages]), np.hstack([log_depths[:, :1], log_depths]))

    def _periods(self, moves: FloatArray) -> tuple[FloatArray, FloatArray]:
        """[crack, period]: its end, and its stress factor. The first lasts while the wall is protected."""
        spectrum, count = self._detail.spectrum, _PERIODS
        if spectrum.shape == math.inf and len(spectrum.scales) > 1 and self._detail.paris.slopes.cutoff:
            count = _PERIODS_WITH_JUMPS
        rises = np.maximum(moves, self._corrosion.start / self._step)
        ends = rises + np.maximum(self._until - rises, 0) * (np.arange(count + 1) / count)
        factors = self._stress_factor(np.hstack([rises, (ends[:, 1:] + ends[:, :-1]) / 2]))
        ends[:, -1] = math.inf
        return ends, factors

    def _over_threshold(self, drawn: Drawn, depth: FloatArray, stress: FloatArray) -> Real:
        """The age from which the largest stress range makes a crack of this depth grow."""
        detail = self._detail
        if detail.spectrum.shape < math.inf:  # its ranges have no bound
            return 0.0
        threshold = drawn.get("paris.threshold", detail.paris.slopes.cutoff)
        factor_needed = threshold / (stress * detail.spectrum.scales.max() * detail.intensity(depth))
        ages = np.linspace(self._corrosion.start, self._corrosion.end, _AGES) / self._step
        return np.interp(factor_needed, self._stress_factor(ages), ages, left=0.0, right=_NEVER)

    def _law(self, drawn: Drawn, cracks: int | slice | IntArray) -> tuple[FloatArray, Slopes]:
        c = drawn["paris.c"][cracks]
        threshold = drawn["paris.threshold"][cracks] if "paris.threshold" in drawn else None
        return c, self._detail.paris.slopes_for(c, threshold)


def _stress(drawn: Drawn) -> FloatArray:
    return drawn["stress"] * drawn["stress.bias"] * drawn["shared"]
