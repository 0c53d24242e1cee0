"""The kinds of member in a structure, the actions of a live policy, and what one step of each leads to.

A *unit* is one of a member's `count`. Units of one kind differ only in what has been found in them since now.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lcc._types import FloatArray, Real
from lcc.planning.ageing.corroding import WallAgeing
from lcc.planning.ageing.interface import Life
from lcc.planning.problem import Member, Problem

WAIT, REPAIR, INSPECT = range(3)  # the action `INSPECT + i` inspects with `problem.methods[i]`

# All that the rest of the structure sees of a unit in one step. An array of these, as [step, 5], is its *effects*.
OWN = 0  # the expected cost of its own failure, downtime, inspection and repair
OUT_AT_START = 1  # the chance that it is out of service at the step's start, and is left so
OUT_AT_END = 2
VISITED = 3  # the chance that it is inspected or repaired
REPAIRED = 4
EFFECTS = 5

# Both were found by trial on systems of 3 to 10 members.
_WORTH_TO_OTHERS = 0.5
_FEW_UNITS = 5  # in a system of more, the worth to the others fades
_LATENESS_IN_VISITS = 100  # the price of passing a limit for one step, as a multiple of the dearest visit


@dataclass(frozen=True, eq=False)
class Kind:
    """Units that age alike, and have the same prices, limits and systems."""

    number: int
    problem: Problem
    member: Member  # one of those of this kind
    count: int  # of the units of them all
    actions: tuple[int, ...]  # those that may be advised, in rising order. They begin with WAIT and REPAIR

    @property
    def steps(self) -> int:
        return self.problem.timeline.steps

    @property
    def retires(self) -> bool:
        """Whether a repair takes the unit out of service for good."""
        return self.member.ageing.retire

    @cached_property
    def repair_counts(self) -> tuple[str, ...]:
        """Those of `COUNTS` under which a repair is entered and paid. It makes the unit new, its wall too."""
        ageing, prices = self.member.ageing, self.member.prices
        if isinstance(ageing, WallAgeing) and prices.plating:
            return ("plated",) if ageing.detail is None else ("welded", "plated")
        is_renewed_by_welding = self.member.has_crack and prices.repair > 0 and not isinstance(ageing, WallAgeing)
        if is_renewed_by_welding or prices.replacement is None:
            return ("welded",)
        return ("replaced",)

    @cached_property
    def repair_price(self) -> float:
        prices = self.member.prices
        by_count = {"welded": prices.repair, "plated": prices.plating, "replaced": prices.replacement or 0.0}
        return sum(by_count[count] for count in self.repair_counts)

    @cached_property
    def max_gap(self) -> float:
        """The most steps without a visit. It does not apply to a unit that cannot be inspected."""
        return self.problem.calendar.max_gap if self.actions[-1] >= INSPECT else math.inf

    @property
    def since_visit(self) -> int:
        """The steps from its last visit to now. It is 0 unless there is a longest gap."""
        return _since_visit(self.problem, self.member) if self.max_gap < math.inf else 0

    @property
    def has_constraints(self) -> bool:
        return min(self.member.max_annual_pf, self.max_gap) < math.inf

    @cached_property
    def limit_now(self) -> FloatArray:
        """[step]: the most that the chance of failing in it may be, in the present life.

        Where no inspection can keep the member's limit, it is what inspection can keep, as for other strategies.
        """
        timeline = self.problem.timeline
        year = (timeline.step * np.arange(timeline.steps) + 1e-9).astype(int)
        by_year = np.broadcast_to(self.member.held_to, math.ceil(timeline.span))
        limit = by_year[year] * timeline.step
        if self.member.due is not None:
            limit[: self.member.due + 1] = math.inf
        return limit

    @cached_property
    def limit_later(self) -> float:
        """The same for each step of a later life."""
        held_to = np.atleast_1d(self.member.held_to)
        early_years = self.member.reach.early_years if self.member.reach else 0
        return float(held_to[early_years:].max(initial=self.member.max_annual_pf)) * self.problem.timeline.step

    @cached_property
    def price_of_lateness(self) -> float:
        """What plans pay for each step by which they pass a limit. It decides among them, and is never reported."""
        dearest = max(self.repair_price, *(self.fee(action) for action in self.actions))
        return _LATENESS_IN_VISITS * (dearest + self.problem.campaign or 1.0)

    @cached_property
    def share_of_fees(self) -> float:
        """The share of the prices of inspections and campaigns that plans reckon with. Costs are reported in full.

        A plan foresees what its own unit will do about a finding, but not that the others of a redundant system will
        react too. So it undervalues an inspection, and the more so the fewer they are.
        """
        shares = [1.0]
        for system in self.problem.systems:
            if self.member.name in system.members:
                units = sum(self.problem.by_name[name].count for name in system.members)
                if units > system.needed:
                    worth = _WORTH_TO_OTHERS * min(_FEW_UNITS / units, 1)
                    shares.append(1 - worth / units)
        return min(shares)

    def fee(self, action: int) -> float:
        """What plans pay for an inspection with its access. It is 0 for other actions."""
        if action < INSPECT:
            return 0.0
        return self.share_of_fees * (self.problem.methods[action - INSPECT].cost + self.member.prices.access)

    def effects(self, action: int, failed: Real, failing: Real) -> FloatArray:
        """[..., effect] of one step, given the chances of being failed at its start, and of failing in it."""
        effects = np.zeros((*np.shape(failed), EFFECTS))
        if action == REPAIR:
            effects[..., OWN] = self.repair_price
            effects[..., OUT_AT_END] = self.retires
            effects[..., [VISITED, REPAIRED]] = 1.0
            return effects
        prices = self.member.prices
        losses = prices.failure * failing + prices.downtime * self.problem.timeline.step * failed
        effects[..., OWN] = losses + self.fee(action) * self.share_inspected(failed + failing)
        effects[..., OUT_AT_START] = failed
        effects[..., OUT_AT_END] = failed + failing
        effects[..., VISITED] = action != WAIT
        return effects

    def share_inspected(self, failed_at_end: Real) -> Real:
        """The chance that an inspection which is ordered is also made. An abandoned unit is not inspected."""
        return 1 - failed_at_end if self.problem.after_failure == "abandon" else 1.0

    def comes_back(self, action: int) -> bool:
        """Whether a unit that is known to be failed at the end of a step with this action is then renewed."""
        rule = self.problem.after_failure
        return rule == "renew" or (rule == "renew-at-inspection" and action >= INSPECT)

    def indication(self, life: Life, step: int, action: int) -> FloatArray:
        """[state]: the chance that the inspection at the end of this step says yes, for a unit in service.

        It says yes to what the member's rules would have repaired or plated, and by a false call.
        """
        method = self.problem.methods[action - INSPECT]
        findings = life.findings(step, method, self.member.repairs)
        of_crack = findings.welded + findings.ground + method.false_call * (1 - findings.found)
        return of_crack + findings.plated * (1 - of_crack)

    def indication_if_failed(self, action: int) -> float:
        """The same for a failure that has gone unnoticed."""
        method = self.problem.methods[action - INSPECT]
        return method.pod_of_failed + method.false_call * (1 - method.pod_of_failed)


def kinds_of(problem: Problem, methods: Sequence[int]) -> dict[str, Kind]:
    """By member. `methods` are those on offer."""
    systems_of: dict[str, list[str]] = {name: [] for name in problem.by_name}
    for system in problem.systems:
        for name in system.members:
            systems_of[name].append(system.name)
    alike: dict[tuple[object, ...], list[Member]] = {}
    for member in problem.members:
        terms = (member.prices, member.repairs, member.methods, member.max_annual_pf, member.due, member.covers)
        key = (id(member.ageing), _since_visit(problem, member), *terms, *systems_of[member.name])
        alike.setdefault(key, []).append(member)

    kinds: dict[str, Kind] = {}
    for number, members in enumerate(alike.values()):
        first = members[0]
        inspections = [INSPECT + method for method in sorted(methods) if first.permits(method)]
        count = sum(member.count for member in members)
        kind = Kind(number, problem, first, count, (WAIT, REPAIR, *inspections))
        kinds |= {member.name: kind for member in members}
    return kinds


def _since_visit(problem: Problem, member: Member) -> int:
    """Each member counts from its own last record. A visit that is overdue falls due in the first step."""
    calendar = problem.calendar
    if member.since_record is None or calendar.max_gap == math.inf:
        return calendar.since
    return int(min(member.since_record, calendar.max_gap - 1))
