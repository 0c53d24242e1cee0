"""Give each row of a register its plan, once the campaign dates are known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lcc._types import BoolArray, FloatArray, IntArray
from lcc.planning import neighbours
from lcc.planning.family import Family
from lcc.planning.library import Library
from lcc.planning.problem import IDLE, Plan, Problem

# A search's annual probabilities are a few percent off. Between these shares of a limit they are computed again.
_NEAR_LIMIT = (0.85, 1.12)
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
            library = Library(problem, quicker(family), self.penalty, self.likely)
        elif self.thorough:
            library.add(problem, self.likely)
        if self.dates.any() and library.needs_visits:
            library.polish(problem, self.dates, self.methods, rounds=6 if self.thorough else 2)
            if (library.costs[library.best(self.dates)].diagonal() >= self.penalty).any():
                library.add(problem, np.array([np.where(self.dates, method, IDLE) for method in self.methods]))
                library.polish(problem, self.dates, self.methods, rounds=8)
        if self.shifts:
            self._shift(library)
        if library.family.members[0].ageing is not family.members[0].ageing:
            self._confirm(family, library)
        library.forget_index()
        return library

    def _shift(self, library: Library) -> None:
        used = library.popular(library.best(self.dates))
        moved = [np.roll(used, shift, axis=1) for shift in range(-self.shifts, self.shifts + 1)]
        library.add(self.setting, np.where(self.setting.open_dates, np.vstack(moved), IDLE))

    def _confirm(self, family: Family, library: Library) -> None:
        """Price again in full the plans that could be chosen, where a small error could change the choice."""
        opening = self.setting.campaign * self.setting.timeline.discount
        low, high = _NEAR_LIMIT
        doubtful = (library.excess > low) & (library.excess < high)
        if not (self.thorough or doubtful.any()):
            return
        unconfirmed = np.ones(len(library.plans), dtype=bool)
        if self.shifts:  # any plan may be needed to meet the caps
            wanted = np.flatnonzero(doubtful.any(axis=1))
            if len(wanted):
                library.price_again(self.setting, family, wanted)
            unconfirmed[wanted] = False
        outside = np.where((library.plans[:, ~self.dates] >= 0).any(axis=1), np.inf, 0.0)
        for extra in (outside, (library.plans >= 0) @ opening):  # for the campaigns, and for the member alone
            while len(wanted := self._shortlist(library, doubtful, unconfirmed, extra)):
                library.price_again(self.setting, family, wanted)
                unconfirmed[wanted] = False

    def _shortlist(self, library: Library, doubtful: BoolArray, unconfirmed: BoolArray, extra: FloatArray) -> IntArray:
        doubtful = doubtful & unconfirmed[:, None]
        penalty = self.penalty * (library.excess > 1) * (1 + np.log(np.maximum(library.excess, 1)))
        hopeful = library.costs + extra[:, None] - penalty * doubtful
        unsure = doubtful | (unconfirmed[:, None] & self.thorough)
        members = np.flatnonzero(unsure[hopeful.argmin(axis=0), range(hopeful.shape[1])])
        best = np.argsort(hopeful[:, members], axis=0, kind="stable")[:_SHORTLIST]
        return np.unique(best[unsure[best, members] & np.isfinite(hopeful[best, members])])
