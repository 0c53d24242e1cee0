"""Random numbers that depend only on what they are for.

Every strategy therefore meets the same members, detections and weather in a run (common random numbers), and no
result depends on which worker made it.
"""

import random
import struct
from enum import IntEnum
from hashlib import blake2b
from statistics import NormalDist

from lcc.probability.distributions import Value

_KEY = struct.Struct("<6q")
_NORMAL = NormalDist()


class Purpose(IntEnum):
    LIFE = 0
    DETECTION = 1
    WEATHER = 2
    DURATION = 3
    LEAD_TIME = 4
    REPAIR = 5
    FALSE_CALL = 6
    SHARED = 7
    POOL = 8


class Dice:
    def __init__(self, seed: int, run: int) -> None:
        self._seed, self._run = seed, run

    def bits(self, purpose: Purpose, unit: int = 0, event: int = 0, detail: int = 0) -> int:
        key = _KEY.pack(self._seed, self._run, purpose, unit, event, detail)
        return int.from_bytes(blake2b(key, digest_size=8).digest(), "little")

    def uniform(self, purpose: Purpose, unit: int = 0, event: int = 0, detail: int = 0) -> float:
        """Strictly between 0 and 1."""
        return ((self.bits(purpose, unit, event, detail) >> 12) + 0.5) / 2**52

    def value(self, value: Value, purpose: Purpose, unit: int = 0, event: int = 0, detail: int = 0) -> float:
        if isinstance(value, float | int):
            return value
        return float(value.from_normal(_NORMAL.inv_cdf(self.uniform(purpose, unit, event, detail))))

    def stream(self, purpose: Purpose, unit: int = 0, event: int = 0) -> random.Random:
        return random.Random(self.bits(purpose, unit, event))
