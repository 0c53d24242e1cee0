"""A strategy's changes of use, such as a weight limit, and what they cost."""

from collections.abc import Sequence

import numpy as np

from lcc._errors import InputError, within
from lcc.members.traffic import Change
from lcc.planning.certain import Payments
from lcc.planning.timeline import Timeline
from lcc.scenario.fields import Money
from lcc.strategies.keys import steps_from_now


class PricedChange(Change):
    """A change of use from now or later, such as a weight limit, with its price. It replaces the change before it."""

    cost: Money = 0.0
    """Paid once, at `time`, in the study's currency."""
    cost_per_year: Money = 0.0
    """The cost of a year in force, in the study's currency. Its share is paid at the end of each step."""


def by_date(changes: Sequence[PricedChange], timeline: Timeline) -> dict[int, PricedChange]:
    """Each by the steps from now to its start, the earliest first."""
    found: dict[int, PricedChange] = {}
    for number, change in enumerate(changes, 1):
        with within(f"changes.item {number}.time"):
            date = steps_from_now(change.time, timeline)
            if date in found:
                raise InputError("another change has this time. Each replaces the one before, so join the two.")
        found[date] = change
    return dict(sorted(found.items()))


def payments_for(changes: Sequence[PricedChange], timeline: Timeline) -> Payments:
    once = np.zeros(timeline.steps + 1)  # by date
    running = np.zeros(timeline.steps)
    for date, change in by_date(changes, timeline).items():
        once[date] = change.cost
        running[date:] = change.cost_per_year * timeline.step
    return Payments(float(once[0]), once[1:] + running)
