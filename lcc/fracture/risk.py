"""The probability that a known crack has failed by each date, by importance sampling.

Early failures are rare, so the draws come from a mixture of standard normal distributions that are shifted towards
them. A pilot finds the shifts: one ladder leads to ever shorter lives, and another to cracks that are critical now.
Each draw is weighed against the whole mixture, so a poor shift costs precision and brings no bias.

Where Paris's constant only sets the pace, it is not drawn: each draw then gives the exact chance that the constant is
high enough. The draws are scrambled Sobol points, in independent replicates whose spread gives the standard error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from lcc._types import FloatArray
from lcc._wording import LEAST_RESOLVED
from lcc.fracture.crack import Crack
from lcc.fracture.growth import grow, sampling_step
from lcc.probability.distributions import Distribution
from lcc.probability.lattice import span_of

ERROR_GOAL = 0.02  # the standard error of each year's probability, as a share of it

_REPLICATES = 8
_FIRST_DRAWS = 1024  # in each replicate, about
_MOST_DRAWS = 140_000  # in all
_PILOT_DRAWS = 256
_ELITE = 16  # of those, which decide the next shift
_FURTHEST_SHIFT = 6.5  # standard deviations
_MOST_CENTRES = 7
_WIDE = 2.0  # the standard deviation of one part of the mixture, which covers what the ladders miss
_NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Risk:
    """Weighted draws of the crack."""

    crack: Crack
    life: FloatArray  # [replicate, draw], in service; at the median of `pace`, if there is one
    weight: FloatArray  # [replicate, draw]; those of a replicate sum to about 1
    pace: Distribution | None  # Paris's constant, where it was not drawn

    def by_replicate(self, years: FloatArray) -> FloatArray:
        """[replicate, time]: the chance of having failed by these times from now."""
        service = self.crack.traffic.service(years)
        at_once = max(_NUMBERS_AT_ONCE // self.life.size, 1)
        parts = [self._failed_by(service[first : first + at_once]) for first in range(0, len(service), at_once)]
        return np.concatenate(parts, axis=1)

    def _failed_by(self, service: FloatArray) -> FloatArray:
        life = self.life[..., None]
        if self.pace is None:
            has_failed = life <= service
        else:
            needed = span_of(self.pace).median * life / np.maximum(service, 1e-300)
            has_failed = np.where(life == 0, 1.0, self.pace.sf(np.clip(needed, 1e-300, 1e300)))
        return np.einsum("rd,rdt->rt", self.weight, has_failed)

    def annual(self, years: int) -> tuple[FloatArray, FloatArray]:
        """For each year from now: the chance of failing in it, and its standard error.

        The first year includes the cracks that are critical now.
        """
        failed = self.by_replicate(np.arange(1.0, years + 1))
        annual = np.maximum(np.diff(failed, axis=1, prepend=0.0), 0.0)
        return annual.mean(axis=0), annual.std(axis=0, ddof=1) / math.sqrt(len(annual))

    def in_the_year_up_to(self, years: FloatArray) -> FloatArray:
        """The chance of failing in the twelve months up to each of these times, or since now if that is less."""
        failed = self.by_replicate(years).mean(axis=0)
        failed_a_year_before = self.by_replicate(np.maximum(years - 1, 0.0)).mean(axis=0)
        return failed - np.where(years > 1, failed_a_year_before, 0.0)

    def first_reaches(self, limit: float, horizon: float) -> float | None:
        """The time from now at which `in_the_year_up_to` first reaches the limit. None if not by the horizon."""
        failed = self.by_replicate(np.arange(1.0, math.ceil(horizon) + 1)).mean(axis=0)
        # Any twelve months that end in a year lie within that year and the one before it.
        in_two_years = failed - np.append([0.0, 0.0], failed)[: len(failed)]
        for year in np.flatnonzero(in_two_years >= limit):
            months = np.minimum(year + np.arange(13) / 12, horizon)
            reached = np.flatnonzero(self.in_the_year_up_to(months) >= limit)
            if len(reached):
                return self._reaches_between(limit, months[max(reached[0] - 1, 0)], months[reached[0]])
        return None

    def _reaches_between(self, limit: float, before: float, after: float) -> float:
        if after == before:
            return float(after)
        from scipy.optimize import brentq  # slow to import

        return brentq(lambda time: self.in_the_year_up_to(np.array([time]))[0] - limit, before, after, xtol=1e-4)


def worst_error(annual_pf: FloatArray, std_error: FloatArray) -> float:
    """The largest relative standard error among the years that matter.

    Those are the years up to the riskiest, since the chance falls after it only because the crack has likely failed.
    """
    matters = (annual_pf >= LEAST_RESOLVED) & (np.arange(len(annual_pf)) <= annual_pf.argmax())
    return float((std_error[matters] / annual_pf[matters]).max(initial=0.0))


def sampled_risk(crack: Crack, horizon: float, seed: int) -> Risk:
    """Up to `horizon` years from now. Draws are added until the error meets its goal, or there are too many."""
    crack = crack.with_steady_stress()
    rng = np.random.default_rng(seed)
    pace = _pace(crack)
    until = float(crack.traffic.service(horizon))
    if pace is not None:  # a life that is long at the median constant may be short at a high one
        span = span_of(pace)
        until *= span.high / span.median
    sampled = [index for index, name in enumerate(crack.random) if pace is None or name != "paris.c"]

    def lives(points: FloatArray) -> FloatArray:
        u = np.zeros((len(points), len(crack.random)))
        u[:, sampled] = points
        return grow(crack, crack.drawn(u), until, sampling_step(crack)).life

    if not sampled:
        return Risk(crack, np.tile(lives(np.zeros((1, 0))), (_REPLICATES, 1)), np.ones((_REPLICATES, 1)), pace)
    mixture = _Mixture(_shifts(crack, rng)[:, sampled], rng)
    life, ratio = np.zeros((_REPLICATES, 0)), np.zeros((_REPLICATES, 0))
    while True:
        points = mixture.more_points()  # [replicate, draw, variable]
        life = np.hstack([life, lives(points.reshape(-1, len(sampled))).reshape(_REPLICATES, -1)])
        ratio = np.hstack([ratio, mixture.likelihood_ratio(points)])
        risk = Risk(crack, life, ratio / ratio.sum(axis=1, keepdims=True), pace)
        if worst_error(*risk.annual(max(math.floor(horizon), 1))) <= ERROR_GOAL or 2 * life.size > _MOST_DRAWS:
            return risk


def _pace(crack: Crack) -> Distribution | None:
    """Paris's constant, if it is random and the life is exactly in inverse proportion to it."""
    paris = crack.detail.paris
    if isinstance(paris.c, Distribution) and crack.traffic.stress_is_steady and not paris.knee_moves:
        return paris.c
    return None


class _Mixture:
    """Equal parts of normal distributions: one about each shift, and a wide one about the origin."""

    def __init__(self, shifts: FloatArray, rng: np.random.Generator) -> None:
        from scipy.stats import qmc

        dimensions = shifts.shape[1]
        self._centres = np.vstack([shifts, np.zeros(dimensions)])
        self._scales = np.append(np.ones(len(shifts)), _WIDE)
        self._sequences = [[qmc.Sobol(dimensions, seed=rng) for _ in self._centres] for _ in range(_REPLICATES)]
        self._first_count = 2 ** round(math.log2(_FIRST_DRAWS / len(self._centres)))

    def more_points(self) -> FloatArray:
        """[replicate, draw, variable]: as many as there have been so far."""
        count = self._sequences[0][0].num_generated or self._first_count
        uniform = np.array([[each.random(count) for each in replicate] for replicate in self._sequences])
        normal = special.ndtri(np.clip(uniform, 1e-12, 1 - 1e-12))  # [replicate, part, draw, variable]
        points = self._centres[:, None] + self._scales[:, None, None] * normal
        return points.reshape(_REPLICATES, -1, points.shape[-1])

    def likelihood_ratio(self, points: FloatArray) -> FloatArray:
        """The standard normal density over the mixture's."""
        parts = []
        for centre, scale in zip(self._centres, self._scales, strict=True):
            parts.append(-0.5 * (((points - centre) / scale) ** 2).sum(axis=-1) - len(centre) * math.log(scale))
        log_mixture = special.logsumexp(parts, axis=0) - math.log(len(parts))
        return np.exp(-0.5 * (points**2).sum(axis=-1) - log_mixture)


def _shifts(crack: Crack, rng: np.random.Generator) -> FloatArray:
    """[shift, random variable]: the origin, and points ever further towards early failure."""
    until = float(crack.traffic.service(np.array(crack.traffic.starts[-1] + 1))) * 1e6

    def soundness_now(u: FloatArray) -> FloatArray:
        drawn = crack.drawn(u)
        return 1 - crack.greatest_usage(crack.initial_sizes(drawn), drawn)

    def life(u: FloatArray) -> FloatArray:
        """A crack that is critical now is ranked by how far, and one that never grows by how near it is to growing."""
        drawn = crack.drawn(u)
        found = grow(crack, drawn, until, 2 * sampling_step(crack)).life
        intensity = (
            drawn["stress"] * drawn["stress.bias"] * crack.ranges_of_intensity(crack.initial_sizes(drawn), drawn)
        )
        if_arrested = until * (1 + drawn.get("paris.threshold", 1.0) / np.maximum(intensity.max(axis=0), 1e-9))
        return np.where(found == 0, soundness_now(u), np.minimum(found, if_arrested))

    dimensions = len(crack.random)
    to_short_lives = _ladder(life, dimensions, rng)
    to_critical_now = _ladder(soundness_now, dimensions, rng)
    return np.array([np.zeros(dimensions), *to_short_lives, *to_critical_now[1::2], *to_critical_now[-1:]])


def _ladder(score: Callable[[FloatArray], FloatArray], dimensions: int, rng: np.random.Generator) -> list[FloatArray]:
    """Centres of ever lower scores, as in the cross-entropy method. It ends at a score of 0, or far in the tail."""
    centres: list[FloatArray] = []
    centre = np.zeros(dimensions)
    while len(centres) < _MOST_CENTRES and np.linalg.norm(centre) < _FURTHEST_SHIFT:
        points = centre + rng.standard_normal((_PILOT_DRAWS, dimensions))
        scores = score(points)
        if np.ptp(scores) == 0:
            break
        level = np.sort(scores)[_ELITE]
        elite = points[scores <= max(level, 0.0)]
        # The weights are tempered, since a few draws would otherwise decide the centre.
        weights = special.softmax(-0.5 * elite @ centre)
        centre = weights @ elite
        centres.append(centre)
        if level <= 0:
            break
    return centres
