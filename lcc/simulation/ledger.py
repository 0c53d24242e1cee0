"""The accounts and the event log of one run of one strategy."""

import math
from collections import defaultdict
from typing import NamedTuple

from lcc.planning.timeline import Timeline


class Event(NamedTuple):
    """One row of the event log."""

    time: float  # the structure's age, in years
    event: str
    member: str | None  # or the name of a system
    number: int | None  # within its group, from 1
    depth: float | None  # mm
    cost: float  # not discounted


class Ledger:
    """Sums the costs and counts the events. Times are given in steps from now, and a `part` is one of `COST_PARTS`."""

    def __init__(self, timeline: Timeline, keep_log: bool) -> None:
        self._steps_to_now = timeline.past
        self._step = timeline.step
        self._discount_per_step = math.log1p(timeline.discount_rate) * timeline.step  # as a continuous rate
        self.cost: defaultdict[str, float] = defaultdict(float)  # by part, discounted
        self.cash: defaultdict[tuple[str, int], float] = defaultdict(float)  # by part and year from now, not discounted
        self.counts: defaultdict[str, int] = defaultdict(int)  # by the event's name
        self.out_of_service = 0.0  # steps, summed over the units
        self.crew_time: dict[str, float] = {}  # by crew: the steps worked, summed over its teams
        self.log: list[Event] = []
        self._keep_log = keep_log

    def pay(self, part: str, amount: float, time: float) -> None:
        """Enter a payment. One at the turn of a year belongs to the year that ends."""
        if amount:
            year = math.trunc(time * self._step - 1e-9)
            self.cost[part] += amount * math.exp(-self._discount_per_step * time)
            self.cash[part, year] += amount

    def pay_downtime(self, price_per_year: float, start: float, end: float) -> None:
        """Enter one unit's time out of service. Each step's share is paid at that step's end."""
        self.out_of_service += end - start
        if price_per_year:
            for step in range(int(start), math.ceil(end)):
                share_of_step = min(end, step + 1) - max(start, step)
                self.pay("downtime", price_per_year * self._step * share_of_step, step + 1)

    def note(
        self,
        time: float,
        event: str,
        member: str | None = None,
        number: int | None = None,
        depth: float | None = None,
        cost: float = 0.0,
    ) -> None:
        """Count an event, and log it if this run is logged. This pays nothing."""
        self.counts[event] += 1
        if self._keep_log:
            age = round((self._steps_to_now + time) * self._step, 9)
            self.log.append(Event(age, event, member, number, depth, cost))
