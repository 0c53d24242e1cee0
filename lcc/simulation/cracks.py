"""Lives of full-distribution members: draw the variables and follow the crack itself, with no chain."""

import math
import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from lcc._types import FloatArray
from lcc.fatigue.detail import Detail
from lcc.fatigue.overload import Hazards
from lcc.planning.updating import Record
from lcc.probability.distributions import Distribution
from lcc.simulation.lives import Life

_ALONG = np.linspace(0, 1, 64)
_NEVER = 1e30
_OF_THE_PLACE = ("stress", "stress.bias", "geometry")
_Drawn = dict[str, FloatArray]


@dataclass(slots=True)
class _Crack:
    drawn: _Drawn
    times: FloatArray  # in steps from now, at which it reaches each depth
    log_depths: FloatArray
    fails_at: float

    def depth(self, time: float) -> float:
        return math.exp(np.interp(time + 1e-9, self.times, self.log_depths, left=-np.inf))


@dataclass(frozen=True)
class CrackLives:
    detail: Detail
    step: float  # years
    now: int  # steps from new
    horizon: int  # steps from now
    keep_place: bool
    hazards: Hazards | None = None
    history: tuple[Record, ...] = ()
    evidence: float = 1.0  # about the share of sampled pasts that agree with the history

    def first(self, rng: random.Random, world: int, factor: float) -> Life:
        """Sample whole pasts, and keep one with the chance that it gives to the history."""
        generator, count = (
            _generator(rng),
            1 if self.now == 0 and not self.history else min(int(2 / self.evidence), 5000),
        )
        while True:
            drawn, born, chance = self._draw(generator, count) | {"shared": np.full(count, factor)}, 0, np.ones(count)
            times, logs = self._grow(drawn, born)
            for record in self.history:
                chance *= record.likelihood(_depth_at(times, logs, record.steps))
                if record.repaired:
                    chance *= self._survival(times, logs, born, record.steps)
                    drawn, born = self._draw(generator, count, drawn), record.steps
                    times, logs = self._grow(drawn, born)
            chance *= self._survival(times, logs, born, self.now)
            for i in np.flatnonzero(generator.random(count) < chance)[:1]:
                return self._life(
                    {key: each[i : i + 1] for key, each in drawn.items()}, times[i], logs[i], 0.0, generator
                )

    def renewed(self, rng: random.Random, born: float, last: Life) -> Life:
        assert isinstance(last, _Crack)
        generator = _generator(rng)
        return self._begun(self._draw(generator, 1, last.drawn), born, generator)

    def ground(self, rng: random.Random, born: float, last: Life, depth: float) -> Life:
        assert isinstance(last, _Crack)
        changes = {"initial_depth": np.array([min(depth, last.depth(born))]), "sn.k": np.zeros(1)}
        return self._begun(last.drawn | changes, born, _generator(rng))

    def _begun(self, drawn: _Drawn, born: float, generator: np.random.Generator) -> Life:
        times, logs = self._grow(drawn, self.now + born)
        return self._life(drawn, times[0], logs[0], born, generator)

    def _draw(self, generator: np.random.Generator, count: int, last: _Drawn | None = None) -> _Drawn:
        variables = self.detail.variables
        drawn = {
            key: np.maximum(each.from_normal(u), 1e-30) if isinstance(each, Distribution) else np.full(count, each)
            for (key, each), u in zip(
                variables.items(), generator.standard_normal((len(variables), count)), strict=True
            )
        }
        return drawn | ({key: last[key] for key in ("shared", *_OF_THE_PLACE * self.keep_place)} if last else {})

    @cached_property
    def _ageing(self) -> tuple[FloatArray, FloatArray]:
        """Ages in steps, and the factor by which corrosion has raised the stress between each and the next."""
        assert self.detail.corrosion
        ages = np.append(np.linspace(0, self.now + self.horizon + 1, 201), _NEVER)
        return ages, self.detail.corrosion.stress_factor((ages[1:] + ages[:-1]) / 2 * self.step)

    def _grow(self, drawn: _Drawn, born: float) -> tuple[FloatArray, FloatArray]:
        """[life, point]: the age in steps at which the crack reaches each depth, and the depth's logarithm."""
        detail, stress = self.detail, drawn["stress"] * drawn["stress.bias"] * drawn["shared"]
        at_crack = (stress * drawn["geometry"])[:, None]
        end = np.log(detail.end_depth(drawn["critical_depth"][:, None], at_crack))
        start = np.minimum(np.log(drawn["initial_depth"])[:, None], end)
        logs = start + (end - start) * _ALONG
        rate = drawn["paris.c"][:, None] * detail.growth_rate(np.exp(logs), at_crack) * self.step
        pace = logs - np.log(np.maximum(rate, 1 / _NEVER))
        times = np.zeros(logs.shape)
        times[:, 1:] = np.cumsum(
            (end - start) * _ALONG[1] * np.exp(pace[:, :-1]) * special.exprel(np.diff(pace)), axis=1
        )
        begins = np.full(len(stress), float(born))
        if not detail.corrosion:
            if detail.sn:
                begins += drawn["sn.k"] / np.maximum(detail.sn.damage_rate(detail.spectrum, stress) * self.step, 1e-30)
            return begins[:, None] + times, logs
        ages, raised = self._ageing
        if detail.sn:
            rates = np.maximum(detail.sn.damage_rate(detail.spectrum, stress[:, None] * raised) * self.step, 1e-30)
            for i, damage in enumerate(np.cumsum(rates * np.diff(ages), axis=1)):
                damage = np.append(0.0, damage)
                begins[i] = np.interp(np.interp(born, ages, damage) + drawn["sn.k"][i], damage, ages)
        clock = np.append(0.0, np.cumsum(raised**detail.paris.slopes.m * np.diff(ages)))
        return np.interp(np.interp(begins, ages, clock)[:, None] + times, clock, ages), logs

    def _survival(self, times: FloatArray, logs: FloatArray, start: int, end: int) -> FloatArray:
        chance = ((times[:, -1] > end) | (end == start)).astype(float)
        for steps in range(start, end) if self.hazards else ():
            assert self.hazards
            chance = chance * (1 - self.hazards.at(_depth_at(times, logs, steps), steps))
        return chance

    def _life(
        self, drawn: _Drawn, times: FloatArray, logs: FloatArray, born: float, generator: np.random.Generator
    ) -> Life:
        life = _Crack(drawn, times - self.now, logs, born + max(math.ceil(times[-1] - self.now - born), 1))
        if self.hazards:
            starts = np.arange(born, min(life.fails_at, self.horizon))
            depths = np.exp(np.interp(starts + 1e-9, life.times, logs, left=-np.inf))
            struck = generator.random(len(starts)) < self.hazards.at(depths, self.now + starts.astype(int))
            life.fails_at = starts[struck.argmax()] + 1 if struck.any() else life.fails_at
        return life


def _generator(rng: random.Random) -> np.random.Generator:
    return np.random.default_rng(rng.getrandbits(64))


def _depth_at(times: FloatArray, logs: FloatArray, age: float) -> FloatArray:
    rows, passed = np.arange(len(times)), (times <= age + 1e-9).sum(axis=1)
    point = np.clip(passed, 1, times.shape[1] - 1)
    before, after = times[rows, point - 1], times[rows, point]
    share = np.clip((age - before) / np.maximum(after - before, 1e-300), 0, 1)
    return np.where(passed > 0, np.exp(logs[rows, point - 1] + share * (logs[:, 1] - logs[:, 0])), 0.0)
