"""Sample standard normal variables given unlikely evidence, by tempered sequential Monte Carlo.

Each term of the likelihood is raised to a power that climbs from 0 to 1. After each rise the points are weighted,
resampled, and spread out again by Metropolis moves. Broad terms reach their full power first, because a sharp term
confines the points to a thin sheet, along which they move slowly.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lcc._types import FloatArray

_SPREADS = (1.0, 1.5, 2.0, 3.0, 4.0, 6.0)  # standard deviations to start from
_SAMPLES_FOR_A_SPREAD = 4
_KEPT = 0.5  # the effective share of points that a rise in power leaves
_ACCEPTANCE = 0.3
_MOVES = 3.0  # accepted for each point, after each rise
_MOST_SWEEPS = 30


@dataclass(frozen=True)
class Evidence:
    log_likelihoods: Callable[[FloatArray], FloatArray]  # from [point, dimension] to [point, term]; -inf if impossible
    widths: FloatArray  # of each term, as a standard deviation in any common unit; the first is the widest
    dimensions: int


def sample_posterior(evidence: Evidence, size: int, generator: np.random.Generator) -> FloatArray | None:
    """[point, dimension], all of equal weight. None if the evidence allows no point that was tried."""
    spread, points = _possible_points(evidence, size, generator)
    if len(points) == 0:
        return None
    population = _Population(evidence, spread, points, generator)
    while population.powers.min() < 1:
        population.raise_powers(size)
        population.move()
    return population.points


def _possible_points(evidence: Evidence, size: int, generator: np.random.Generator) -> tuple[float, FloatArray]:
    """No power softens a likelihood of 0, as of having failed. If it rules out most points, start from wider ones."""
    best_spread, best = 1.0, np.zeros((0, evidence.dimensions))
    for spread in _SPREADS:
        possible = np.zeros((0, evidence.dimensions))
        for _ in range(_SAMPLES_FOR_A_SPREAD):
            points = spread * generator.standard_normal((size, evidence.dimensions))
            possible = np.vstack([possible, points[evidence.log_likelihoods(points).sum(axis=1) > -np.inf]])
            if len(possible) >= _KEPT * size:
                return spread, possible
        if len(possible) > len(best):
            best_spread, best = spread, possible
    return best_spread, best


class _Population:
    """Points whose density is a normal one of the given spread, times each term to its power."""

    def __init__(self, evidence: Evidence, spread: float, points: FloatArray, generator: np.random.Generator) -> None:
        self._evidence, self._spread, self._generator = evidence, spread, generator
        self.points, self.powers = points, np.zeros(len(evidence.widths))
        self._terms = self._terms_at(points)
        self._precision = 0.0  # 1 / width², of a term that has just reached its full power
        self._stride = 0.5

    def _log_start(self, points: FloatArray) -> FloatArray:
        return -0.5 * np.square(points / self._spread).sum(axis=1)

    def _terms_at(self, points: FloatArray) -> FloatArray:
        """The first term also takes back the widening of the start."""
        terms = self._evidence.log_likelihoods(points)
        terms[:, 0] += -0.5 * np.square(points).sum(axis=1) - self._log_start(points)
        return terms

    def raise_powers(self, size: int) -> None:
        """As far as the weights stay even enough. Then resample, systematically, to `size` points."""
        variances = np.square(self._evidence.widths)
        rise = 2 / variances.min()  # more than is left
        while True:
            powers = np.minimum((self._precision + rise) * variances, 1.0)
            log_weights = self._terms @ (powers - self.powers)
            weights = np.exp(log_weights - log_weights.max())
            if weights.sum() ** 2 >= _KEPT * len(weights) * np.square(weights).sum():
                break
            rise *= 0.8
        self._precision, self.powers = self._precision + rise, powers
        cumulative = np.cumsum(weights)
        chosen = np.searchsorted(cumulative, (np.arange(size) + self._generator.random()) / size * cumulative[-1])
        self.points, self._terms = self.points[chosen], self._terms[chosen]

    def move(self) -> None:
        moves = 0.0
        for _ in range(_MOST_SWEEPS):
            accepted = self._sweep()
            self._stride *= float(np.exp(2 * (accepted - _ACCEPTANCE)))
            moves += accepted
            if moves >= _MOVES:
                return

    def _sweep(self) -> float:
        """Offer each point one move, and return the share that took it.

        A move follows the difference of two other points, so it runs along the sheet that a sharp term leaves.
        """
        generator, size = self._generator, len(self.points)
        difference = self.points[generator.permutation(size)] - self.points[generator.permutation(size)]
        offered = self.points + self._stride * generator.lognormal(0, 0.7, (size, 1)) * difference
        terms = self._terms_at(offered)
        gain = (terms - self._terms) @ self.powers + self._log_start(offered) - self._log_start(self.points)
        taken = gain > -generator.exponential(size=size)
        self.points[taken], self._terms[taken] = offered[taken], terms[taken]
        return float(taken.mean())
