"""Plans near a given one, for local searches. Visits fall only on open dates."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from lcc._types import BoolArray, FloatArray, IntArray
from lcc.planning.problem import IDLE, Plan

_Rows = TypeVar("_Rows", Plan, BoolArray)


def nearest_of(dates: BoolArray) -> IntArray:
    """For each step, the nearest of these dates, and the earlier in a tie. There must be one."""
    days = np.flatnonzero(dates)
    return days[np.searchsorted((days[1:] + days[:-1]) / 2, np.arange(len(dates)))]


def placed(moved: Iterable[tuple[FloatArray | IntArray, IntArray]], open_dates: BoolArray) -> Plan:
    """Plans from pairs of dates and methods. Dates go to the nearest open one, and those past the end are dropped."""
    moved, steps = list(moved), len(open_dates)
    plans = np.full((len(moved), steps), IDLE, dtype=np.int16)
    if moved and open_dates.any():
        dates = np.rint(np.concatenate([each[0] for each in moved])).astype(int)
        plan = np.repeat(np.arange(len(moved)), [len(each[0]) for each in moved])
        inside, methods = dates < steps - 1, np.concatenate([each[1] for each in moved])
        plans[plan[inside], nearest_of(open_dates)[np.maximum(dates[inside], 0)]] = methods[inside]
    return plans


def respread(plan: Plan, open_dates: BoolArray, stride: int, more: Sequence[int] = (-1, 0, 1)) -> Plan:
    """The whole plan earlier, later, stretched or bent, and with `more` visits."""
    dates = np.flatnonzero(plan != IDLE)
    moved = []
    for count in (len(dates) + each for each in more if len(dates) > 1 and len(dates) + each > 1):
        along, known = np.linspace(0, 1, count), np.linspace(0, 1, len(dates))
        even, methods = np.interp(along, known, dates), plan[dates[np.rint(along * (len(dates) - 1)).astype(int)]]
        moved.append((even, methods))
        for bend in (along, 1 - along, np.ones(count), 4 * along * (1 - along), 2 * along - 1):
            moved += [(even + by * stride * bend, methods) for by in (-1, 1)]
    return placed(moved, open_dates)


def shifted(plan: Plan, open_dates: BoolArray, stride: int, runs: bool = True) -> Plan:
    """With one visit earlier or later; and with `runs`, also with all those before it, or all those after it."""
    dates = np.flatnonzero(plan != IDLE)
    index, moved = np.arange(len(dates)), []
    for i in index:
        chosen = [index == i, index >= i, index <= i] if runs else [index == i]
        moved += [(dates + by * stride * each, plan[dates]) for each in chosen for by in (-1, 1)]
    return placed(moved, open_dates)


def changed(plan: Plan, dates: IntArray, methods: Sequence[int]) -> Plan:
    """With another method, or with none, on one of these dates."""
    actions = np.array([IDLE, *methods])
    plans = np.tile(plan.astype(np.int16), (len(dates) * len(actions), 1))
    plans[np.arange(len(plans)), np.repeat(dates, len(actions))] = np.tile(actions, len(dates))
    return plans[(plans != plan).any(axis=1)]


def gap_middles(plan: Plan, open_dates: BoolArray) -> IntArray:
    """The open dates nearest to halfway between visits."""
    edges = np.concatenate([[-1], np.flatnonzero(plan != IDLE), [len(plan) - 1]])
    return np.unique(nearest_of(open_dates)[(edges[1:] + edges[:-1] + 1) // 2])


def nearby(plan: Plan, open_dates: BoolArray, methods: Sequence[int], stride: int, runs: bool = True) -> Plan:
    """With one visit shifted, changed, dropped or added."""
    if not open_dates.any():
        return plan[None][:0]
    dates = np.union1d(np.flatnonzero(plan != IDLE), gap_middles(plan, open_dates))
    return np.vstack([shifted(plan, open_dates, stride, runs), changed(plan, dates, methods)])


def distinct(plans: _Rows) -> _Rows:
    """Plans, or sets of dates, in the order given."""
    return plans[list({plan.tobytes(): i for i, plan in enumerate(plans)}.values())]


def on_dates(plan: Plan, dates: BoolArray, methods: Sequence[int]) -> Plan:
    """A plan that uses only these dates, with one of them changed, or with visits moved to the date beside them."""
    return _on_dates(plan.astype(np.int16).tobytes(), dates.tobytes(), tuple(methods))


@lru_cache(maxsize=512)  # many rows of a register have the same plan
def _on_dates(plan_bytes: bytes, dates_bytes: bytes, methods: tuple[int, ...]) -> Plan:
    plan, days = np.frombuffer(plan_bytes, dtype=np.int16), np.flatnonzero(np.frombuffer(dates_bytes, dtype=bool))
    among = np.append(plan[days], IDLE)  # the plan, with the dates for its steps
    every = np.arange(len(among)) < len(days)
    moved = np.vstack([shifted(among, every, 1), respread(among, every, 1, (-1, 1))[::11]])
    plans = np.full((len(moved), len(plan)), IDLE, dtype=np.int16)
    plans[:, days] = moved[:, :-1]
    return distinct(np.vstack([changed(plan, days, methods), plans]))
