"""Crews, the time that work takes, and when it can be done at all."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lcc._types import FloatArray
from lcc.planning.problem import Timeline
from lcc.probability.distributions import Value


@dataclass(frozen=True)
class Task:
    duration: Value = 0.0  # years of workable time, for one member
    lead_time: Value = 0.0  # years of calendar time, before the work can start
    crew: str | None = None  # None: as many as it takes


@dataclass(frozen=True)
class Weather:
    """Good and bad spells take turns, each of exponential length."""

    workable: float  # the share of time that is good
    bad_spell: float  # its mean length, in years


@dataclass(frozen=True)
class Logistics:
    crews: Mapping[str, int] = field(default_factory=dict)
    inspection: Mapping[str, Task] = field(default_factory=dict)  # by method
    repair: Task = Task()
    replacement: Task = Task()
    season: tuple[float, float] | None = None  # the first opening at or before now, and its length, in years
    weather: Weather | None = None


class Calendar:
    """The workable spells of one run, in steps from now. Work pauses between them."""

    def __init__(self, logistics: Logistics, timeline: Timeline, seed: int) -> None:
        edges = [] if logistics.season is None else [_season(*logistics.season, timeline.span)]
        if logistics.weather:
            edges.append(_good_spells(logistics.weather, timeline.span, np.random.default_rng(seed)))
        self.always = not edges
        cuts = np.unique(np.concatenate([[0.0, timeline.span + 1], *edges]).clip(0, timeline.span + 1))
        good = np.ones(len(cuts) - 1, dtype=bool)
        for each in edges:
            good &= np.searchsorted(each, cuts[:-1], side="right") % 2 == 1
        # Rounded, so that a season that opens on a planned date opens exactly then.
        opens, closes = (np.round(each[good] / timeline.step, 9) for each in (cuts[:-1], cuts[1:]))
        self._opens: list[float] = opens.tolist()
        self._closes: list[float] = closes.tolist()
        self._worked: list[float] = np.cumsum(closes - opens).tolist()  # by the end of each spell

    def next_workable(self, time: float) -> float:
        return self.next_spell(time)[0]

    def next_spell(self, time: float) -> tuple[float, float]:
        """The first workable moment from `time` on, and the end of its spell."""
        spell = bisect_right(self._closes, time)
        if spell == len(self._opens):
            return math.inf, math.inf
        return max(time, self._opens[spell]), self._closes[spell]

    def workable_until(self, time: float) -> float:
        """The workable time from now to `time`."""
        spell = bisect_right(self._opens, time) - 1
        return self._worked[spell] - max(self._closes[spell] - time, 0.0) if spell >= 0 else 0.0

    def finish(self, start: float, work: float) -> float:
        target = self.workable_until(start) + work
        spell = bisect_left(self._worked, target)
        return (
            max(start, self._closes[spell] - (self._worked[spell] - target)) if spell < len(self._worked) else math.inf
        )


def _season(opens: float, length: float, span: float) -> FloatArray:
    return (np.arange(math.ceil(span) + 2)[:, None] + np.array([opens, opens + length])).ravel()


def _good_spells(weather: Weather, span: float, rng: np.random.Generator) -> FloatArray:
    """The times at which good spells start and end, in turn."""
    means = weather.bad_spell * np.array([1.0, weather.workable / (1 - weather.workable)])
    starts_good = rng.random() < weather.workable
    lengths = np.zeros(0)
    while lengths[1:].sum() <= span + 1:
        lengths = np.append(lengths, rng.exponential(means, (int(1.2 * (span + 1) / means.sum()) + 8, 2)))
    lengths[0] *= not starts_good
    return np.cumsum(lengths)
