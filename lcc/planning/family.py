"""Members that age alike and are repaired alike. Their expected counts are the same, and only their prices differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lcc._types import BoolArray, FloatArray
from lcc.planning.ageing.interface import Ageing
from lcc.planning.events import Events
from lcc.planning.problem import Member, Plan, Policy, Problem, Regime
from lcc.planning.timeline import Timeline

_LEFT_WAITING = 3.0  # the factor on the excess of a plan that leaves an overdue member waiting


@dataclass(frozen=True)
class Family:
    """Members with one ageing, rule of repair and set of methods, so that the first one's events serve for all."""

    members: tuple[Member, ...]

    @property
    def ageing(self) -> Ageing:
        return self.members[0].ageing

    @cached_property
    def limits(self) -> FloatArray:
        """[member]: the limit on the annual failure probability."""
        return np.array([member.max_annual_pf for member in self.members])

    def events(self, problem: Problem, plans: Plan) -> Events:
        """What happens to one unit under each of `plans`, which is [plan, step]."""
        member = self.members[0]
        return self.ageing.events(problem, member, member.permitted(plans))

    def excess(self, timeline: Timeline, events: Events) -> FloatArray:
        """[plan, member]: as `excess_of`."""
        excess = timeline.by_year(events.failures).max(axis=-1)[:, None] / self.limits
        for i in self._out_of_reach:
            excess[:, i] = excess_of(self.members[i], timeline, events)
        return excess

    @cached_property
    def _out_of_reach(self) -> list[int]:
        return [i for i, member in enumerate(self.members) if is_out_of_reach(member)]

    def at_resolution(self, problem: Problem, ageing: Ageing) -> "Family":
        return Family(tuple(member.at_resolution(problem, ageing) for member in self.members))

    def for_searching(self, problem: Problem) -> "Family":
        """The same members, quicker and less accurate."""
        return self.at_resolution(problem, self.ageing.for_searching())


def is_out_of_reach(member: Member) -> bool:
    """Whether it is held to anything but its limit."""
    return member.due is not None or isinstance(member.held_to, np.ndarray)


def excess_of(member: Member, timeline: Timeline, events: Events) -> FloatArray:
    """[plan]: the largest ratio of an annual probability to what the member is held to. Above 1, the plan will not do.

    It is above 1 too if the plan leaves an overdue member waiting.
    """
    excess = (timeline.by_year(events.failures) / member.held_to).max(axis=-1)
    if member.due is None:
        return excess
    return np.where(_is_visited(events, member.due), excess, _LEFT_WAITING * np.maximum(excess, 1))


def _is_visited(events: Events, step: int) -> BoolArray:
    """[plan]: whether the member may be inspected or replaced at the end of this step."""
    return events.count("inspected")[:, step] + events.count("replaced")[:, step] > 0


def families_of(problem: Problem) -> list[Family]:
    """The problem's members, grouped into families."""
    if "families" not in problem.cache:
        groups: dict[tuple[object, ...], list[Member]] = {}
        for member in problem.members:
            groups.setdefault((id(member.ageing), member.repairs, member.care, member.methods), []).append(member)
        problem.cache["families"] = [Family(tuple(members)) for members in groups.values()]
    return problem.cache["families"]


def prices_of(members: Sequence[Member], step: float) -> FloatArray:
    """[member, count]: what each of `COUNTS` costs, for all of the member's units. `step` is in years."""
    rows = []
    for member in members:
        prices = member.prices
        for_one_unit = (
            prices.failure,  # failures
            prices.downtime * step,  # down
            prices.access,  # inspected
            prices.repair,  # welded
            member.repairs.grinding_cost,  # ground
            prices.false_call,  # false_calls
            prices.replacement or 0.0,  # replaced
            1.0,  # fees, which are money already
            prices.plating,  # plated
            1.0,  # protection, which is money too
        )
        rows.append([member.weight * price for price in for_one_unit])
    return np.array(rows)


def follow(problem: Problem, member: Member, regime: Regime) -> Events:
    """What happens to one unit of the member under a plan or a policy."""
    regime = permitted_part(member, regime)
    if isinstance(regime, Policy):
        return member.ageing.policy_events(problem, member, regime)
    return member.ageing.events(problem, member, regime[None])


def permitted_part(member: Member, regime: Regime) -> Regime:
    """The regime without the inspections whose methods are not permitted on the member."""
    if member.methods is None:
        return regime
    if isinstance(regime, Policy):
        return Policy(member.permitted(regime.rows), member.permitted(regime.when_failed), regime.fixed)
    return member.permitted(regime)


def follow_all(problem: Problem, family: Family, regimes: Sequence[Regime]) -> list[Events]:
    """The events under each regime. Each different plan is followed once, and all of them together."""
    plans = {regime.tobytes(): regime for regime in regimes if not isinstance(regime, Policy)}
    by_plan: dict[bytes, Events] = {}
    if plans:
        table = family.events(problem, np.array(list(plans.values()))).table
        by_plan = {key: Events(table[:, i : i + 1]) for i, key in enumerate(plans)}

    by_policy: dict[int, Events] = {}
    events = []
    for regime in regimes:
        if isinstance(regime, Policy):
            if id(regime) not in by_policy:
                by_policy[id(regime)] = follow(problem, family.members[0], regime)
            events.append(by_policy[id(regime)])
        else:
            events.append(by_plan[regime.tobytes()])
    return events
