"""Weighted points in standard normal space, for the variables that tell one line from another."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from lcc._types import FloatArray, IntArray
from lcc.paths.resolution import Resolution

# For two variables and more, at the coarse level.
_POINTS = {2: 56, 3: 128, 4: 192}
_MOST_POINTS = 256
# Points are spread this much wider than the variables, and weighted back, so that they reach the tails.
_WIDENING = {2: 2.0, 3: 1.8}
_LEAST_WIDENING = 1.6
_GOLDEN = (5**0.5 - 1) / 2


def point_count(variables: int, spacing: float, resolution: Resolution, multiple: float = 1.0) -> int:
    """`spacing` is what an even grid of the most telling variable would need."""
    if variables == 0:
        return 1
    if variables == 1:
        spacing = min(spacing, 1.1 / resolution.fineness)
        # What a finer level is still needed for is a jump in the integrand, which takes many more points.
        return math.ceil(multiple * 2 * _reach(resolution) / spacing * 1.6 ** max(resolution.level - 1, 0))
    return math.ceil(multiple * _POINTS.get(variables, _MOST_POINTS) * 2.0**resolution.level)


def _reach(resolution: Resolution) -> float:
    return resolution.reach[1] - 0.8


def normal_points(
    variables: int, count: int, resolution: Resolution, copies: int = 1, lean: Sequence[float] = ()
) -> tuple[FloatArray, FloatArray]:
    """Points as [variable, copy, point], and weights as [copy, point].

    Each copy is shifted against the others, so that their errors tend to cancel. `lean` gives, for each variable, the
    side on which rare failures lie, so that more points go there.
    """
    if variables == 0:
        return np.zeros((0, copies, 1)), np.ones((copies, 1))
    steps = _generator(variables, count)[:, None, None] * np.arange(count)
    shifts = 0.5 + np.outer(_GOLDEN ** np.arange(1, variables + 1) ** 0.5, np.arange(copies)) * 0.999
    if variables > 1:
        shifts = shifts * np.where(np.arange(variables) == 0, 1, count * _GOLDEN)[:, None]
    cube = np.clip((steps + shifts[:, :, None]) / count % 1, 1e-9, 1 - 1e-9)
    if variables == 1:  # the trapezoid rule, which is all but exact for a smooth integrand
        points = _reach(resolution) * (2 * cube - 1)
        weights = np.exp(-0.5 * points[0] ** 2)
    else:
        widening = _WIDENING.get(variables, _LEAST_WIDENING) * (1.3 if resolution.far else 1.0)
        spread = special.ndtri(cube)
        points = widening * spread + np.reshape(lean or 0.0, (-1, 1, 1))
        weights = np.exp(0.5 * (spread**2 - points**2).sum(axis=0))
    return points, weights / weights.sum(axis=1, keepdims=True)


@lru_cache(maxsize=64)
def _generator(variables: int, count: int) -> IntArray:
    """Of a Korobov lattice: the best of some candidates by the P₂ criterion."""
    if variables == 1:
        return np.ones(1, dtype=int)
    candidates = [each for each in range(1, count // 2 + 1) if math.gcd(each, count) == 1]
    candidates = candidates[:: 1 + len(candidates) // 150]
    generators = np.array([[pow(each, power, count) for power in range(variables)] for each in candidates])

    def criterion(generator: IntArray) -> float:
        x = np.outer(generator, np.arange(count)) % count / count
        return float(np.prod(1 + np.pi**2 * (x * x - x + 1 / 6), axis=0).mean())

    return min(generators, key=criterion)
