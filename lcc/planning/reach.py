"""What inspection can do, at best, for the members that would pass their limits if left alone.

The *first date* is the first on which a visit is possible, and *early years* start before it. A member's *fullest plan*
inspects on every possible date, with the permitted method that gives the fewest failures. If that plan passes the limit
in an early year the member is *overdue*, and if it does so in a later one the member is *unreachable*.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lcc._types import BoolArray, FloatArray
from lcc.planning.family import Family, families_of
from lcc.planning.parallel import in_parallel
from lcc.planning.problem import REPLACE, WITHIN, Member, Plan, Problem, Reach, idle_plans, inspecting_on
from lcc.planning.timeline import Timeline

_RARELY_FAILS = 0.05  # the chance of failing if left alone, below which later lives add little to a member's risk
_MARGIN = 1.3  # on a risk that is judged from the present life alone
_CLEAR = 0.3  # the share of its limit below which a quick estimate shows that a member's limit is in reach


def with_reach(problem: Problem) -> Problem:
    """The problem, with a `reach` for each member that may need visits to keep its limit."""
    if not problem.limited:
        return problem
    pressing = [family for family in families_of(problem) if not is_safe_alone(problem.timeline, family)]
    found = in_parallel(problem.workers, "Checking the targets", partial(_family_with_reach, problem.setting), pressing)
    return problem.with_members([member for members in found for member in members])


def is_safe_alone(timeline: Timeline, family: Family) -> bool:
    """Whether all its members are sure to keep their limits with no visit."""
    if family.limits.min() == math.inf:
        return True
    failures = family.ageing.first_failures
    return bool(failures.sum() < _RARELY_FAILS and _MARGIN * timeline.by_year(failures).max() < family.limits.min())


def _family_with_reach(setting: Problem, family: Family) -> list[Member]:
    quick = Family((replace(family.members[0], ageing=family.ageing.for_searching()),))
    methods = [i for i in range(len(setting.methods)) if family.members[0].permits(i)]
    plans = _on_every_date(setting.open_dates, methods)
    failures = quick.events(setting, plans).failures
    if setting.timeline.by_year(failures[failures.sum(axis=1).argmin()]).max() > _CLEAR * family.limits.min():
        failures = family.events(setting, plans).failures
    best = int(failures.sum(axis=1).argmin())
    annual_pf = setting.timeline.by_year(failures[best])
    reach = Reach(plans[best], family.members[0].repairs, annual_pf, early_years(setting.timeline, setting.open_dates))
    limited = [member for member in family.members if member.max_annual_pf < math.inf]
    return [with_due_date(replace(member, reach=reach)) for member in limited]


def _on_every_date(dates: BoolArray, methods: Sequence[int]) -> Plan:
    """[plan, step]: one for each method or, if there is none, the plan that does nothing."""
    if not methods:
        return idle_plans(1, len(dates))
    return np.array([inspecting_on(dates, method) for method in methods])


def early_years(timeline: Timeline, dates: BoolArray) -> int:
    """How many years start before the first of these dates. Without any date, all do."""
    wait = timeline.step * (dates.argmax() + 1) if dates.any() else timeline.span
    return math.ceil(wait - 1e-9)


def with_due_date(member: Member) -> Member:
    """An overdue member is due on the first date of its fullest plan, if that has any.

    A monitored crack is looked at on its own dates and on no others, so no plan can bring that forward.
    """
    reach = member.reach
    is_monitored = member.care is not None and member.care.monitor_method is not None
    if reach is None or is_monitored:
        return member
    visits = np.flatnonzero(reach.plan >= 0)
    due = int(visits[0]) if member.is_overdue and len(visits) else None
    return replace(member, reach=replace(reach, due=due))


def starting_on(setting: Problem, member: Member, step: int) -> Member:
    """An overdue member whose first date is put off to the end of this step."""
    assert member.reach is not None
    dates = setting.open_dates & (np.arange(setting.timeline.steps) >= step)
    methods = [i for i in range(len(setting.methods)) if member.permits(i)]
    plans = _on_every_date(dates, methods)
    failures = _failures(setting, member, plans)
    best = int(failures.sum(axis=1).argmin())
    annual_pf = setting.timeline.by_year(failures[best])
    reach = Reach(plans[best], member.reach.repairs, annual_pf, early_years(setting.timeline, dates), due=step)
    return replace(member, reach=reach)


def _failures(setting: Problem, member: Member, plans: Plan) -> FloatArray:
    """[plan, step], with the member's own repairs, and whether or not it permits the methods."""
    assert member.reach is not None
    return member.ageing.events(setting, replace(member, repairs=member.reach.repairs), plans).failures


def with_replacement_in_reach(problem: Problem) -> Problem:
    """For a search that may replace members. Those whose limits can be kept in that way are held to them again."""
    changed = []
    for member in problem.members:
        if member.reach is not None and member.is_unreachable and member.prices.replacement is not None:
            plan = inspecting_on(problem.open_dates, REPLACE)
            annual_pf = problem.timeline.by_year(_failures(problem.setting, member, plan[None])[0])
            replaced = replace(member, reach=replace(member.reach, plan=plan, annual_pf=annual_pf))
            if not replaced.is_unreachable:
                changed.append(replaced)
    return problem.with_members(changed)


@dataclass(frozen=True)
class Remedies:
    """What would let an unreachable member keep its limit in the later years."""

    methods: list[int]  # of those that are not permitted on it
    renewal: bool  # on the first date, followed by its fullest plan


def remedies(setting: Problem, member: Member) -> Remedies:
    reach = member.reach
    assert reach is not None
    others = [i for i in range(len(setting.methods)) if not member.permits(i)]
    renewed = reach.plan.copy()
    renewed[setting.open_dates.argmax()] = REPLACE
    plans = np.array([renewed, *(inspecting_on(setting.open_dates, method) for method in others)])
    later = setting.timeline.by_year(_failures(setting, member, plans))[:, reach.early_years :]
    by_renewal, *by_method = (later.max(axis=1) <= member.max_annual_pf * WITHIN).tolist()
    return Remedies([method for method, helps in zip(others, by_method, strict=True) if helps], by_renewal)
