"""Products of independent positive variables, through the distribution of their logarithm on a fine lattice."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lcc._types import FloatArray, Real
from lcc.probability.distributions import Distribution, Lognormal, Value, normal_mass, normal_of_tails

_REACH = 7.6  # standard deviations, or 1.5e-14


@dataclass(frozen=True)
class LogLaw:
    """The probability of each cell. Cell `i` is centred on `start + i * spacing`."""

    start: float
    spacing: float
    mass: FloatArray

    def plus(self, other: "LogLaw") -> "LogLaw":
        """A direct convolution, which unlike a Fourier transform keeps the far tails accurate."""
        return LogLaw(self.start + other.start, self.spacing, np.convolve(self.mass, other.mass))

    def trimmed(self, low: float, high: float) -> "LogLaw":
        """With tails of these probabilities gathered into the end cells."""
        first = int(np.searchsorted(np.cumsum(self.mass), low))
        last = len(self.mass) - 1 - int(np.searchsorted(np.cumsum(self.mass[::-1]), high))
        mass = self.mass[first : last + 1].copy()
        mass[0] += self.mass[:first].sum()
        mass[-1] += self.mass[last + 1 :].sum()
        return LogLaw(self.start + first * self.spacing, self.spacing, mass)

    def classes(self, width: float) -> tuple[FloatArray, FloatArray]:
        """Neighbouring cells in classes of about this width: masses and centres, each as [class, cell]."""
        size = min(max(1, round(width / self.spacing)), len(self.mass))
        mass = np.append(self.mass, np.zeros(-len(self.mass) % size)).reshape(-1, size)
        centres = self.start + self.spacing * np.arange(mass.size).reshape(mass.shape)
        return mass[mass.any(axis=1)], centres[mass.any(axis=1)]

    def nodes(self, width: float, pairs: bool) -> tuple[FloatArray, FloatArray]:
        """Values and weights: each class's mean, or the pair of Gauss nodes that matches three of its moments."""
        mass, centres = self.classes(width)
        weight = mass.sum(axis=1)
        share = mass / weight[:, None]
        mean = (share * centres).sum(axis=1)
        if not pairs or mass.shape[1] == 1:
            return mean, weight
        variance, third = ((share * (centres - mean[:, None]) ** power).sum(axis=1) for power in (2, 3))
        std = np.sqrt(np.maximum(variance, 1e-30))
        lean = third / std**3 / 2
        root = np.sqrt(1 + lean**2)
        values = mean + std * (lean + np.array([-root, root]))
        return values.T.ravel(), (weight * np.array([root + lean, root - lean]) / (2 * root)).T.ravel()


def log_law(factors: Iterable[tuple[Value, float]], spacing: float) -> LogLaw:
    """Of Σ power × ln(value), for positive powers."""
    law = LogLaw(0.0, spacing, np.ones(1))
    for value, power in factors:
        law = law.plus(_one(value, power, spacing))
    return law


@dataclass(frozen=True)
class _Scaled(Distribution):
    parent: Distribution
    factor: float

    def from_normal(self, u: Real) -> Real:
        return self.factor * self.parent.from_normal(u)

    def to_normal(self, x: Real) -> Real:
        return self.parent.to_normal(x / self.factor)


@dataclass(frozen=True, eq=False)
class _Product(Distribution):
    """A table of logarithms against standard normal values."""

    u: FloatArray
    logs: FloatArray

    def from_normal(self, u: Real) -> Real:
        return np.exp(np.interp(u, self.u, self.logs))

    def to_normal(self, x: Real) -> Real:
        return np.interp(np.log(x), self.logs, self.u)


def product_of(values: Iterable[Value]) -> Value:
    """Of independent positive variables."""
    random, factor = [], 1.0
    for value in values:
        if isinstance(value, Distribution):
            random.append(value)
        else:
            factor *= value
    if not random:
        return factor
    lognormal = [each for each in random if isinstance(each, Lognormal)]
    if len(lognormal) == len(random):
        log_mean = math.log(factor) + sum(each.log_mean for each in lognormal)
        return Lognormal(log_mean, math.hypot(*(each.log_std for each in lognormal)))
    return _Scaled(random[0] if len(random) == 1 else _convolved(tuple(random)), factor)


@lru_cache(maxsize=64)
def _convolved(values: tuple[Distribution, ...]) -> _Product:
    spacing = max(max(map(log_scatter, values)) / 100, 5e-4)
    law = log_law([(each, 1.0) for each in values], spacing)
    u = normal_of_tails(np.cumsum(law.mass)[:-1], np.cumsum(law.mass[::-1])[-2::-1])
    logs = law.start + spacing * (np.arange(len(u)) + 0.5)
    return _Product(u[np.isfinite(u)], logs[np.isfinite(u)])


def positive(value: Value, u: Real) -> Real:
    """The variable at these standard normal values. A draw of 0 or less counts as a very small one."""
    if not isinstance(value, Distribution):
        return np.full(np.shape(u), float(value))
    if isinstance(value, Lognormal):
        return value.from_normal(u)
    return np.maximum(value.from_normal(u), 1e-5 * value.from_normal(0.0))


def span_of(value: Value, low: float = -_REACH, high: float = _REACH) -> tuple[float, float, float]:
    """A low value, the median and a high value. The low one stays positive, whatever the distribution."""
    if not isinstance(value, Distribution):
        return value, value, value
    if isinstance(value, Lognormal):
        least, median, most = (math.exp(min(value.log_mean + value.log_std * u, 700)) for u in (low, 0.0, high))
        return least, median, most
    least, median, most = map(float, value.from_normal(np.array([low, 0.0, high])))
    return max(least, 1e-5 * median), median, most


def log_scatter(value: Value) -> float:
    """About the standard deviation of the logarithm."""
    low, _, high = span_of(value, -1, 1)
    return float(np.log(high / low)) / 2


def _one(value: Value, power: float, spacing: float) -> LogLaw:
    low, _, high = (power * np.log(each) for each in span_of(value))
    if not isinstance(value, Distribution):
        return LogLaw(low, spacing, np.ones(1))
    edges = low + spacing * np.arange(int((high - low) / spacing) + 2)
    z = value.to_normal(np.exp(edges / power))
    z[0], z[-1] = -np.inf, np.inf
    return LogLaw(low + spacing / 2, spacing, normal_mass(z[:-1], z[1:]))
