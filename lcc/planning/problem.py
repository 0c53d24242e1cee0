"""What there is to plan: the members, the methods, the prices and the dates.

A *plan* is an action for the end of each step. A *policy* depends on when the member was last repaired. A *regime* is
one member's plan or policy, and a *programme* is the regimes of all members. Money is in the study's currency.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from lcc._parallel import Workers
from lcc._types import BoolArray, FloatArray, IntArray, Real
from lcc.corrosion.wall import Cover
from lcc.planning.detection import Pod
from lcc.planning.timeline import Timeline

if TYPE_CHECKING:
    from lcc.planning.ageing.interface import Ageing

AfterFailure: TypeAlias = Literal["renew", "renew-at-inspection", "abandon", "hidden"]

# A plan holds one action for the end of each step: the index of the method used, IDLE or REPLACE. So `plan >= 0` marks
# the inspections, and `plan != IDLE` marks the visits, which include replacements. Several plans are [plan, step].
Plan: TypeAlias = IntArray
IDLE = -1
REPLACE = -2

WALL_PARTS = ("plating", "protection")
COST_PARTS = (
    "campaign",
    "inspection",
    "repair",
    "false_call",
    "replacement",
    "failure",
    "downtime",
    "system_failure",
    *WALL_PARTS,
)

TINY = 1e-300  # the least value of a divisor that could otherwise be zero
WITHIN = 1 + 1e-9  # a value up to this multiple of its limit keeps the limit, which allows for rounding
_ALLOWANCE = 1.01  # where a limit cannot be kept, a plan may pass the least probability that can be by this factor
_NEAR_LIMIT = 0.4  # the share of its limit below which no change of resolution takes a fullest plan over it


def idle_plan(steps: int) -> Plan:
    """The plan that does nothing."""
    return np.full(steps, IDLE, dtype=np.int16)


def idle_plans(count: int, steps: int) -> Plan:
    """[plan, step]: so many plans that do nothing, for the caller to fill in."""
    return np.full((count, steps), IDLE, dtype=np.int16)


def inspecting_on(dates: BoolArray, method: int) -> Plan:
    """The plan that uses this method wherever `dates` is true. Several sets of dates give several plans."""
    return np.where(dates, method, IDLE).astype(np.int16)


def without_other_methods(plans: Plan, methods: Collection[int]) -> Plan:
    """These plans, idle wherever they would inspect with another method."""
    kept = plans < 0
    for method in methods:
        kept |= plans == method
    return np.where(kept, plans, IDLE).astype(np.int16)


def comes_back(rule: AfterFailure, action: Real) -> Real:
    """Whether a failed member is renewed at the end of a step with this action, or with each of these.

    A hidden failure only may be, since an inspection can miss it and a repair can fail.
    """
    if rule in ("renew-at-inspection", "hidden"):
        return action != IDLE
    return np.full(np.shape(action), rule == "renew")


@dataclass(frozen=True)
class Policy:
    """What one member does, by when it was last repaired, replaced or renewed."""

    rows: Plan  # [steps + 1, step]. Row 0 holds from now on, and row k after starting again at the end of step k - 1
    when_failed: Plan  # what is done for the member while it is known to be failed
    fixed: bool = False  # whether the inspections of `when_failed` bring a campaign, whoever needs it

    @property
    def if_nothing_found(self) -> Plan:
        """The actions if nothing is ever found and nothing fails."""
        actions = self.rows[0].copy()
        row = 0
        for k in range(len(actions)):
            actions[k] = self.rows[row, k]
            if actions[k] == REPLACE:
                row = k + 1
        return actions


Regime: TypeAlias = Plan | Policy  # what one member does
Programme: TypeAlias = Mapping[str, Regime]  # what each member does, by its name
Plans: TypeAlias = Mapping[str, Plan]  # a programme that has no policies


def as_policy(regime: Regime) -> Policy:
    """A plan is the policy that does the same whatever is found."""
    if isinstance(regime, Policy):
        return regime
    return Policy(rows=np.tile(regime, (len(regime) + 1, 1)), when_failed=regime)


def actions_of(programme: Programme) -> Plan:
    """[member, step]: the actions if nothing is ever found and nothing fails."""
    return np.array([each.if_nothing_found if isinstance(each, Policy) else each for each in programme.values()])


@dataclass(frozen=True)
class Method:
    """A way of inspecting."""

    name: str
    cost: float  # for each unit inspected
    pod: Pod  # the probability of detection
    false_call: float = 0.0  # the chance of an indication where no crack is found
    thickness_error: float | None = None  # mm: the standard deviation of its reading of the wall, if it takes one
    pod_of_failed: float = 1.0  # the chance that it finds a failure which has gone unnoticed


@dataclass(frozen=True)
class Prices:
    """What each event costs, for one unit of a member."""

    repair: float = 0.0  # by welding
    failure: float = 0.0
    downtime: float = 0.0  # for each year out of service
    access: float = 0.0  # added to each method's cost
    false_call: float = 0.0
    replacement: float | None = None  # None if no search may replace the member
    plating: float = 0.0


@dataclass(frozen=True)
class Repairs:
    """What is done about a crack that is found, and about a thin wall. Sizes are in mm."""

    min_depth: float = 0.0  # shallower cracks are left
    success: float = 1.0  # the chance that a repair works; otherwise it is paid, and the crack stays
    grind_up_to: float = 0.0  # deeper cracks are welded
    grinding_cost: float = 0.0
    ground_to: float = 0.0  # the depth from which a ground crack grows on; at 0 the member is as after welding
    below_thickness: float | None = None  # a wall is plated after a lower reading


@dataclass(frozen=True)
class Care:
    """What is done about a known crack, for as long as the member holds it. Dates are in steps from now.

    The events of a member leave out a repair on the date 0, which is certain and falls in no step.
    """

    repair_dates: frozenset[int] = frozenset()  # on which it is repaired, after any inspection
    monitor_method: int | None = None  # if there is one, the crack is inspected on `monitor_dates` and on no others
    monitor_dates: frozenset[int] = frozenset()
    min_length: float = 0.0  # mm; a shorter crack that such a look finds is left


@dataclass(frozen=True, eq=False)
class Reach:
    """The best that inspection can do for a member with a limit: its *fullest plan*, which inspects on every date."""

    plan: Plan
    repairs: Repairs  # the member's own, whatever a strategy prescribes
    annual_pf: FloatArray  # [year], under that plan
    early_years: int  # how many start before its first date, so that no inspection can help them
    due: int | None = None  # for an overdue member that can be inspected: the step at whose end it must be
    # If it was found under fuller protection than the member has: that protection, given to an ageing.
    protected: "Callable[[Ageing], Ageing] | None" = None


@dataclass(frozen=True)
class Member:
    """A part of the structure, or a group of `count` like units that age independently and are treated alike."""

    name: str
    ageing: "Ageing"
    prices: Prices
    count: int = 1
    repairs: Repairs = Repairs()
    max_annual_pf: float = math.inf  # the limit on one unit's annual failure probability
    age: int = 0  # steps since it was new or last repaired
    stands_for: float = 1.0  # in a sample of a register: how many members' costs it carries
    care: Care | None = None  # only if its present life holds a known crack
    methods: frozenset[int] | None = None  # those permitted on it; None for all
    reach: Reach | None = None  # only if it may pass its limit when left alone
    covers: tuple[Cover, ...] = ()  # its protection, which its `ageing` already allows for
    since_record: int | None = None  # steps since its last inspection, repair or plating; None if it has had none
    has_crack: bool = True  # otherwise it has nothing to weld
    group: str | None = None  # the group that it has left, because it has records of its own

    @property
    def weight(self) -> float:
        """The number by which one unit's costs are multiplied."""
        return self.count * self.stands_for

    def permits(self, action: int) -> bool:
        return action < 0 or self.methods is None or action in self.methods

    def permitted(self, plans: Plan) -> Plan:
        """These plans without the inspections whose methods are not permitted on it."""
        if self.methods is None:
            return plans
        return without_other_methods(plans, self.methods)

    @cached_property
    def held_to(self) -> FloatArray | float:
        """Its limit; or, if even its fullest plan passes that, for each year the least that it can be held to."""
        if self.reach is None:
            return self.max_annual_pf
        out_of_reach = self.reach.annual_pf > self.max_annual_pf * WITHIN
        if not out_of_reach.any():
            return self.max_annual_pf
        return np.where(out_of_reach, _ALLOWANCE * self.reach.annual_pf, self.max_annual_pf)

    @property
    def early_excess(self) -> float:
        """The largest ratio to its limit in the years that no inspection can help. It is 0 without a `reach`."""
        if self.reach is None:
            return 0.0
        return float(self.reach.annual_pf[: self.reach.early_years].max() / self.max_annual_pf)

    @property
    def is_overdue(self) -> bool:
        return self.early_excess > WITHIN

    @property
    def is_unreachable(self) -> bool:
        if self.reach is None:
            return False
        return bool((self.reach.annual_pf[self.reach.early_years :] > self.max_annual_pf * WITHIN).any())

    @property
    def due(self) -> int | None:
        return None if self.reach is None else self.reach.due

    def at_resolution(self, problem: "Problem", ageing: "Ageing") -> "Member":
        """The same member with coarser or finer paths. What it is held to is found again, so that it stays in reach."""
        if ageing is self.ageing:
            return self
        member = replace(self, ageing=ageing)
        reach = self.reach
        if reach is None or reach.annual_pf.max() < _NEAR_LIMIT * self.max_annual_pf:
            return member
        if reach.protected is not None:
            ageing = reach.protected(ageing)
        events = ageing.events(problem, replace(member, ageing=ageing, repairs=reach.repairs), reach.plan[None])
        return replace(member, reach=replace(reach, annual_pf=problem.timeline.by_year(events.failures[0])))


@dataclass(frozen=True)
class System:
    """A group that fails when fewer than `needed` of its members' units are in service."""

    name: str
    members: tuple[str, ...]
    needed: int
    failure: float  # the cost, on top of the members' own
    charges_net_rise: bool = False  # for a live policy: whether it has `charge = "net-rise"`


@dataclass(frozen=True)
class Calendar:
    """The owner's rules for dates, in steps."""

    max_gap: float = math.inf  # the longest time without a visit
    since: int = 0  # from the last inspection to now
    barred: frozenset[int] = frozenset()  # the steps at whose end nothing may be done
    now_is_barred: bool = False


@dataclass(frozen=True)
class Problem:
    """All that an evaluation or a search needs to know."""

    timeline: Timeline
    members: tuple[Member, ...]
    methods: tuple[Method, ...]
    campaign: float = 0.0  # the price paid once on each date on which any member is inspected
    after_failure: AfterFailure = "renew"
    calendar: Calendar = Calendar()
    systems: tuple[System, ...] = ()
    workers: Workers = field(default_factory=Workers)
    rough: bool = False  # whether a search is only to be compared with others, and so may stop early

    @cached_property
    def by_name(self) -> dict[str, Member]:
        return {member.name: member for member in self.members}

    @property
    def hides_failures(self) -> bool:
        """Whether a failure goes unnoticed, so that the member keeps to its plan or to its row of a policy."""
        return self.after_failure == "hidden"

    def with_members(self, changed: Collection[Member]) -> "Problem":
        """The problem with these in place of the members of the same names. It is `self` if there are none."""
        if not changed:
            return self
        by_name = {member.name: member for member in changed}
        return replace(self, members=tuple(by_name.get(member.name, member) for member in self.members))

    def for_all(self, plan: Plan) -> Plans:
        """The programme in which every member follows this plan, as far as its methods are permitted."""
        by_methods = {methods: without_other_methods(plan, methods) for methods in self.sets_of_methods}
        return {each.name: plan if each.methods is None else by_methods[each.methods] for each in self.members}

    @cached_property
    def sets_of_methods(self) -> set[frozenset[int]]:
        """The different sets of permitted methods, among the members that do not permit all."""
        return {member.methods for member in self.members if member.methods is not None}

    def inspects_any(self, plans: Plan) -> BoolArray:
        """Where these plans, if all members follow them, inspect any member at all."""
        if not self.members or any(member.methods is None for member in self.members):
            return plans >= 0
        return without_other_methods(plans, set().union(*self.sets_of_methods)) >= 0

    @cached_property
    def limited(self) -> bool:
        """Whether any member has a limit on its annual failure probability."""
        return any(member.max_annual_pf < math.inf for member in self.members)

    @cached_property
    def discounted_campaign(self) -> FloatArray:
        """[step]: the present value of a campaign at the end of each step."""
        return self.campaign * self.timeline.discount

    @cached_property
    def cache(self) -> dict[object, Any]:
        """A cache of operators and of the outcomes of searches, which strategies share."""
        return {}

    @cached_property
    def open_dates(self) -> BoolArray:
        """[step]: whether a search may put a visit at its end. One at the end of life could prevent nothing."""
        closed = [*self.calendar.barred, self.timeline.steps - 1]
        return ~np.isin(np.arange(self.timeline.steps), closed)

    @cached_property
    def setting(self) -> "Problem":
        """The problem without members and workers. It is what a worker needs beside its own members."""
        return replace(self, members=(), workers=Workers())

    @cached_property
    def for_searching(self) -> "Problem":
        """With members that are quicker and less accurate, for trying many plans. It is `self` if all are exact."""
        # Members that share their ageing must go on sharing it, or they would no longer be one family.
        quick = {id(member.ageing): member.ageing.for_searching() for member in self.members}
        if all(quick[id(member.ageing)] is member.ageing for member in self.members):
            return self
        members = tuple(member.at_resolution(self.setting, quick[id(member.ageing)]) for member in self.members)
        return replace(self, members=members)

    def __getstate__(self) -> dict[str, Any]:
        """A problem is sent to a worker without its caches and its own workers."""
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        state["workers"] = Workers()
        return state
