"""Probability of detection as a function of crack depth. No curve finds a crack of depth 0."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from lcc._types import FloatArray

Pod: TypeAlias = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class ExponentialPod:
    min_depth: float  # mm
    rate: float  # 1/mm

    def __call__(self, depth: FloatArray) -> FloatArray:
        return -np.expm1(-self.rate * np.maximum(depth - self.min_depth, 0.0))


@dataclass(frozen=True)
class LogLogisticPod:
    a50: float  # mm
    slope: float

    def __call__(self, depth: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (1 + np.exp(-self.slope * np.log(depth / self.a50)))  # several times as fast as SciPy's expit


@dataclass(frozen=True)
class LognormalPod:
    a50: float  # mm
    a90: float  # mm

    def __call__(self, depth: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore"):
            return special.ndtr(special.ndtri(0.9) * np.log(depth / self.a50) / np.log(self.a90 / self.a50))


@dataclass(frozen=True)
class LogisticPod:
    a50: float  # mm
    a90: float  # mm

    def __call__(self, depth: FloatArray) -> FloatArray:
        return (depth > 0) * special.expit(special.logit(0.9) * (depth - self.a50) / (self.a90 - self.a50))


@dataclass(frozen=True)
class NormalPod:
    a50: float  # mm
    a90: float  # mm

    def __call__(self, depth: FloatArray) -> FloatArray:
        return (depth > 0) * special.ndtr(special.ndtri(0.9) * (depth - self.a50) / (self.a90 - self.a50))
