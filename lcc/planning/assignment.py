"""Give each row of a register its plan, once the campaign dates are known."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lcc._types import BoolArray, FloatArray, IntArray
from lcc.planning import neighbours
from lcc.planning.family import Family
from lcc.planning.library import Library
from lcc.planning.problem import IDLE, Plan, Problem

_SHORTLIST = 4


def quicker(family: Family) -> Family:
    ageing = family.members[0].ageing.for_searching()
    return Family(tuple(replace(member, ageing=ageing) for member in family.members))


def improve_alone(problem: Problem, library: Library, methods: Sequence[int], rounds: int) -> None:
    """Price the plans near each member's best, were it to pay for its own campaigns."""
    opening, stride = problem.campaign * problem.timeline.discount, max(1, problem.timeline.steps // 16)
    chosen = library.best_paying(opening)
    for _ in range(rounds if chosen.any() else 0):
        for plan in library.popular(chosen[chosen > 0]):
            near = neighbours.nearby(plan, problem.open_dates, methods, stride)
            library.add(problem, np.vstack([near, neighbours.respread(plan, problem.open_dates, stride)]))
        before, chosen = chosen, library.best_paying(opening)
        if not chosen.any() or ((before == chosen).all() and not (stride := stride // 2)):
            return


@dataclass(frozen=True)
class Assignment:
    setting: Problem
    methods: Sequence[int]
    dates: BoolArray
    likely: Plan  # the plans that the sample favours, which every row tries
    penalty: float
    thorough: bool  # whether every row's best plans are priced again in full, and not only those near a limit
    shifts: int = 0  # under caps, the plans in use are also priced up to so many steps earlier and later

    def __call__(self, task: tuple[Family, Library | None]) -> Library:
        """The family's library, if it was in the sample, with all that the choice of its plans needs."""
        (family, library), problem = task, self.setting
        if library is None:
            library = Library(problem, quicker(family), self.penalty, self._worth_pricing(family))
        else:
            library = copy(library)  # as on a worker, the one that was given stays as it is
            library.add(problem, self._worth_pricing(family))
        if self.dates.any() and self._worth_polishing(library):
            library.polish(problem, self.dates, self.methods, rounds=6 if self.thorough else 2)
        if self.shifts:
            self._shift(library)
        self._confirm(family, library)
        if (library.costs[library.within(self.dates)].min(axis=0) >= self.penalty).any():
            fullest = [
                np.where(each, method, IDLE) for each in (self.dates, problem.open_dates) for method in self.methods
            ]
            library.add(problem, np.array(fullest))
            if self.dates.any():
                library.polish(problem, self.dates, self.methods, rounds=8)
            self._confirm(family, library)
        library.forget_index()
        return library

    def _worth_polishing(self, library: Library) -> bool:
        """In a large register, a member whose best likely plan is a single visit has little to gain."""
        if self.thorough or not library.needs_visits:
            return library.needs_visits
        best = library.best(self.dates)
        return bool((library.plans[best] >= 0).sum(axis=1).max() > 1 or library.excess[0].max() > 1)

    @cached_property
    def _fees(self) -> tuple[FloatArray, FloatArray]:
        """For each likely plan: the present value of its methods' costs, and that of paying 1 at each visit."""
        discount, costs = self.setting.timeline.discount, np.array([*(each.cost for each in self.setting.methods), 0.0])
        return costs[self.likely] @ discount, (self.likely >= 0) @ discount

    def _worth_pricing(self, family: Family) -> Plan:
        """Of the likely plans. A member that is safe if left alone needs none whose visits cost more than its risk."""
        problem, timeline = self.setting, self.setting.timeline
        failures = family.members[0].ageing.first_failures
        safe = failures.sum() < 0.05 and 1.3 * timeline.by_year(failures).max() < family.limits.min()
        if self.thorough or not safe or problem.calendar.max_gap < np.inf:
            return self.likely
        (methods, visits), wanted = self._fees, np.zeros(len(self.likely), dtype=bool)
        for prices in {member.prices for member in family.members}:
            risk = (prices.failure + prices.downtime * timeline.span) * (failures @ timeline.discount)
            wanted |= methods + prices.access * visits < 1.3 * risk
        return self.likely[wanted]

    def _shift(self, library: Library) -> None:
        used = library.popular(library.best(self.dates))
        moved = [np.roll(used, shift, axis=1) for shift in range(-self.shifts, self.shifts + 1)]
        library.add(self.setting, np.where(self.setting.open_dates, np.vstack(moved), IDLE))

    def _confirm(self, family: Family, library: Library) -> None:
        """Price again in full the plans that could be chosen, where a small error could change the choice."""
        problem, near_limit = self.setting, library.near_limit()
        if library.in_full.all() or not (self.thorough or near_limit.any()):
            return
        if self.shifts:  # any plan may be needed to meet the caps
            library.price_in_full(problem, family, np.flatnonzero(near_limit.any(axis=1)))
        outside = np.where((library.plans[:, ~self.dates] >= 0).any(axis=1), np.inf, 0.0)
        alone = (library.plans >= 0) @ (problem.campaign * problem.timeline.discount)
        for extra in (outside, alone):
            while len(wanted := self._shortlist(library, extra)):
                library.price_in_full(problem, family, wanted)

    def _shortlist(self, library: Library, extra: FloatArray) -> IntArray:
        """For each member whose best plan is in doubt: those of its few best that are. `extra` adds to each plan."""
        near_limit = library.near_limit()
        hopeful = library.costs + extra[:, None] - library.penalty_for(library.excess) * near_limit
        unsure = near_limit | (~library.in_full[:, None] & self.thorough)
        members = np.flatnonzero(unsure[hopeful.argmin(axis=0), range(hopeful.shape[1])])
        best = np.argsort(hopeful[:, members], axis=0, kind="stable")[: _SHORTLIST if self.thorough else 2]
        return np.unique(best[unsure[best, members] & np.isfinite(hopeful[best, members])])
