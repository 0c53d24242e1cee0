"""The accounts of one run of one strategy."""

import math
from collections import defaultdict
from typing import NamedTuple

from lcc.planning.problem import Timeline


class Event(NamedTuple):
    time: float  # the structure's age, in years
    event: str
    member: str | None
    number: int | None  # within its group, from 1
    depth: float | None  # mm
    cost: float


class Ledger:
    """Time is counted in steps from now."""

    def __init__(self, timeline: Timeline, keep_log: bool) -> None:
        self._timeline = timeline
        self._step = timeline.step
        self._rate = math.log1p(timeline.discount_rate) * timeline.step
        self.cost: defaultdict[str, float] = defaultdict(float)  # by part, discounted
        self.cash: defaultdict[tuple[str, int], float] = defaultdict(float)  # by part and year, not discounted
        self.counts: defaultdict[str, int] = defaultdict(int)
        self.out_of_service = 0.0  # member-steps
        self.crew_time: dict[str, float] = {}
        self.log: list[Event] | None = [] if keep_log else None

    def pay(self, part: str, amount: float, time: float) -> None:
        """A payment at the turn of a year belongs to the year that ends."""
        if amount:
            self.cost[part] += amount * math.exp(-self._rate * time)
            self.cash[part, math.trunc(time * self._step - 1e-9)] += amount

    def pay_downtime(self, price: float, start: float, end: float) -> None:
        """Each step's share is paid at that step's end."""
        self.out_of_service += end - start
        if price:
            for step in range(int(start), math.ceil(end)):
                self.pay("downtime", price * self._step * (min(end, step + 1) - max(start, step)), step + 1)

    def note(
        self,
        time: float,
        event: str,
        who: tuple[str, int] | tuple[None, None] = (None, None),
        depth: float | None = None,
        cost: float = 0.0,
    ) -> None:
        self.counts[event] += 1
        if self.log is not None:
            self.log.append(
                Event(round((self._timeline.past + time) * self._timeline.step, 9), event, who[0], who[1], depth, cost)
            )
