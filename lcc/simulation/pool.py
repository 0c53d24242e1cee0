"""Pasts that are sampled once and used in every run, for a history that few sampled pasts would agree with."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lcc._errors import ComputationError
from lcc._types import FloatArray
from lcc.simulation.pasts import Pasts
from lcc.simulation.tempering import Evidence, sample_posterior

_SIZE = 2000
_LEAST_FOR_A_FACTOR = 400


@dataclass(frozen=True)
class Pool:
    """For each value of the shared factor, [past, random variable] of the present life in standard normal space."""

    normals: dict[float, FloatArray]

    def pick(self, rng: random.Random, factor: float) -> tuple[FloatArray, float]:
        """One past, and its value of the shared factor, which is the nearest to `factor`."""
        nearest = min(self.normals, key=lambda each: abs(each - factor))
        row = rng.randrange(len(self.normals[nearest]))
        return self.normals[nearest][row : row + 1], nearest


def pool_of(pasts: Pasts, factors: Sequence[float], seed: int) -> Pool:
    generator, size = np.random.default_rng(seed), max(_SIZE // len(factors), _LEAST_FOR_A_FACTOR)
    normals = {}
    for factor in factors:
        evidence = Evidence(partial(pasts.log_chances, shared=factor), pasts.widths, pasts.dimensions)
        with np.errstate(all="ignore"):  # a far point may overflow; it then has no chance, and is never taken
            sample = sample_posterior(evidence, size, generator)
        if sample is not None:
            normals[factor] = pasts.present(sample)
    if not normals:
        raise ComputationError(
            "the simulation found no past that agrees with a member's history and leaves it in service now. "
            "Check its records, its stress and its scatter."
        )
    return Pool(normals)
