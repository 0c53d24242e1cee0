"""Crews, the time that work takes, and when the season and the weather allow it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lcc._types import FloatArray
from lcc.planning.timeline import Timeline
from lcc.probability.distributions import Value


@dataclass(frozen=True)
class Task:
    """What one inspection, repair or replacement of one member takes."""

    duration: Value = 0.0  # years of workable time
    lead_time: Value = 0.0  # years of calendar time, before the work can start
    crew: str | None = None  # None if the work never waits for a crew


@dataclass(frozen=True)
class Weather:
    """Good and bad spells take turns. A spell is an unbroken period of one kind of weather, of exponential length."""

    workable: float  # the share of time that is good
    bad_spell: float  # the mean length of a bad spell, in years


@dataclass(frozen=True)
class Logistics:
    """All that can delay work. With the defaults, work is done at once."""

    crews: Mapping[str, int] = field(default_factory=dict)  # the number of teams, by the crew's name
    inspection: Mapping[str, Task] = field(default_factory=dict)  # by the method's name
    repair: Task = Task()
    replacement: Task = Task()
    season: tuple[float, float] | None = None  # an opening at or before now, and the season's length, in years
    weather: Weather | None = None


class Calendar:
    """The work windows of one run: the periods that are both in season and in good weather.

    Work pauses between windows. All times are in steps from now.
    """

    def __init__(self, logistics: Logistics, timeline: Timeline, seed: int) -> None:
        conditions = []
        if logistics.season is not None:
            opening, length = logistics.season
            conditions.append(_seasons(opening, length, timeline.span))
        if logistics.weather is not None:
            conditions.append(_good_spells(logistics.weather, timeline.span, np.random.default_rng(seed)))
        self.always_workable = not conditions

        opens, closes = _where_all_hold(conditions, until=timeline.span + 1)
        # Rounded, so that a season that opens on a planned date opens exactly then.
        opens = np.round(opens / timeline.step, 9)
        closes = np.round(closes / timeline.step, 9)
        self._opens: list[float] = opens.tolist()
        self._closes: list[float] = closes.tolist()
        self._workable_by_close: list[float] = np.cumsum(closes - opens).tolist()

    def next_workable(self, time: float) -> float:
        """The first workable moment from `time` on. It is infinite if there is none."""
        start, _ = self.next_window(time)
        return start

    def next_window(self, time: float) -> tuple[float, float]:
        """The first workable moment from `time` on, and the time at which its window closes."""
        window = bisect_right(self._closes, time)
        if window == len(self._opens):
            return math.inf, math.inf
        return max(time, self._opens[window]), self._closes[window]

    def workable_until(self, time: float) -> float:
        """The amount of workable time between now and `time`."""
        window = bisect_right(self._opens, time) - 1
        if window < 0:
            return 0.0
        left_of_window = max(self._closes[window] - time, 0.0)
        return self._workable_by_close[window] - left_of_window

    def finish(self, start: float, duration: float) -> float:
        """The time at which work that begins at `start` is done. It is infinite if the windows run out first."""
        workable_by_finish = self.workable_until(start) + duration
        window = bisect_left(self._workable_by_close, workable_by_finish)
        if window == len(self._opens):
            return math.inf
        left_of_window = self._workable_by_close[window] - workable_by_finish
        return max(start, self._closes[window] - left_of_window)


def _where_all_hold(conditions: list[FloatArray], until: float) -> tuple[FloatArray, FloatArray]:
    """The starts and the ends of the periods between 0 and `until` in which every condition holds.

    Each condition is given by the times at which it starts and stops holding, in turn.
    """
    changes = np.unique(np.concatenate([[0.0, until], *conditions]).clip(0, until))
    starts, ends = changes[:-1], changes[1:]
    all_hold = np.ones(len(starts), dtype=bool)
    for condition in conditions:
        changes_so_far = np.searchsorted(condition, starts, side="right")
        all_hold &= changes_so_far % 2 == 1
    return starts[all_hold], ends[all_hold]


def _seasons(opening: float, length: float, span: float) -> FloatArray:
    """The times at which seasons start and end, in turn, in years from now. They reach a year beyond `span`."""
    years = np.arange(math.ceil(span) + 2)
    return (years[:, None] + np.array([opening, opening + length])).ravel()


def _good_spells(weather: Weather, span: float, rng: np.random.Generator) -> FloatArray:
    """The times at which good spells start and end, in turn, in years from now. They reach a year beyond `span`."""
    good_over_bad = weather.workable / (1 - weather.workable)
    mean_lengths = weather.bad_spell * np.array([1.0, good_over_bad])  # of a bad spell, then of a good one
    starts_good = rng.random() < weather.workable
    pairs_at_once = int(1.2 * (span + 1) / mean_lengths.sum()) + 8  # nearly always enough
    lengths = np.zeros(0)
    while lengths[1:].sum() <= span + 1:
        lengths = np.append(lengths, rng.exponential(mean_lengths, (pairs_at_once, 2)))
    if starts_good:
        lengths[0] = 0.0
    return np.cumsum(lengths)
