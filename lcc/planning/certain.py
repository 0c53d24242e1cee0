"""Payments that no finding and no plan can alter. The searches leave them out, since they change no choice of dates."""

from dataclasses import dataclass

import numpy as np

from lcc._types import FloatArray
from lcc.planning.problem import Member, Problem
from lcc.planning.timeline import Timeline


@dataclass(frozen=True)
class Payments:
    """In the study's currency, not discounted."""

    now: float
    by_step: FloatArray  # at the end of each

    def present_value(self, timeline: Timeline) -> float:
        return self.now + float(self.by_step @ timeline.discount)

    def by_year(self, timeline: Timeline) -> FloatArray:
        """What is paid now falls in the first year."""
        paid = timeline.paid_in_years(self.by_step)
        paid[0] += self.now
        return paid


def repairs_now(member: Member) -> int:
    """How many of its units are repaired now, before the first step."""
    if member.care is not None and 0 in member.care.repair_dates:
        return member.count
    return 0


def payments_for_protection_now(problem: Problem) -> Payments:
    """Later protection is paid only for the units that are still there, and so is among their events."""
    now = problem.timeline.now
    cost = sum(each.weight * cover.cost for each in problem.members for cover in each.covers if cover.start <= now)
    return Payments(float(cost), np.zeros(problem.timeline.steps))


def payments_for_repairs_now(problem: Problem) -> Payments:
    cost = sum(repairs_now(member) * member.prices.repair for member in problem.members)
    return Payments(float(cost), np.zeros(problem.timeline.steps))
