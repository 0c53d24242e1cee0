"""The plans that have been priced for one family, and what each costs each member, campaigns apart."""

from collections.abc import Sequence

import numpy as np

from lcc._types import BoolArray, FloatArray, IntArray
from lcc.planning import neighbours
from lcc.planning.events import COUNTS
from lcc.planning.family import Family, prices_of
from lcc.planning.problem import IDLE, Plan, Problem
from lcc.planning.rules import WITHIN, keeps_calendar

_PLANS_AT_ONCE = 512
_MOST_FOLLOWED = 12  # of a family's plans in use, whose neighbours are tried


class Library:
    """The first plan is that of no visits. One that breaks a member's constraints costs it `penalty` and more."""

    def __init__(self, problem: Problem, family: Family, penalty: float, plans: Plan) -> None:
        self.family, self.penalty = family, penalty
        self._prices = prices_of(family.members, problem.timeline.step)
        self._index: dict[bytes, int] = {}
        self.plans: Plan = np.zeros((0, problem.timeline.steps), dtype=np.int16)
        self.costs: FloatArray = np.zeros((0, len(family.members)))  # [plan, member]
        self.excess: FloatArray = self.costs  # the worst annual probability over the limit
        self.in_full = np.zeros(0, dtype=bool)  # of each plan: whether it was priced at the resolution of the report
        self.work = 0.0  # spent so far
        idle = np.full((1, problem.timeline.steps), IDLE, dtype=np.int16)
        if plans.max(initial=IDLE) >= 0:
            self.add(problem, np.concatenate([idle, plans]))
        else:  # there is nothing to choose from, so the risk of its present life is price enough
            self.plans, self.in_full = idle, np.zeros(1, dtype=bool)
            risks = family.members[0].ageing.first_failures
            self.costs = (risks @ problem.timeline.discount) * self._prices[None, :, 0]
            self.excess = problem.timeline.by_year(risks).max() / family.limits[None]

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_index": {}}

    def forget_index(self) -> None:
        """It takes more memory than the rest, and is made again if needed."""
        self._index = {}

    def add(self, problem: Problem, plans: Plan) -> bool:
        """Returns whether any was new."""
        if not self._index:
            self._index = {plan.tobytes(): i for i, plan in enumerate(self.plans)}
        plans, index, new = plans.astype(np.int16, copy=False), self._index, []
        whole, size = plans.tobytes(), 2 * plans.shape[1]
        for i in range(len(plans)):
            if (key := whole[i * size : (i + 1) * size]) not in index:
                index[key] = len(index)
                new.append(i)
        for first in range(0, len(new), _PLANS_AT_ONCE):
            some = plans[new[first : first + _PLANS_AT_ONCE]]
            costs, excess = self._priced(problem, self.family, some)
            self.plans = np.concatenate([self.plans, some])
            self.costs, self.excess = np.concatenate([self.costs, costs]), np.concatenate([self.excess, excess])
        if new:
            exact = self.family.members[0].ageing.search_error is None
            self.in_full = np.concatenate([self.in_full, np.full(len(new), exact)])
        return bool(new)

    def price_in_full(self, problem: Problem, family: Family, plans: IntArray) -> None:
        """`family` holds the same members at the resolution of the report."""
        if len(plans):
            self.costs, self.excess, self.in_full = self.costs.copy(), self.excess.copy(), self.in_full.copy()
            self.costs[plans], self.excess[plans] = self._priced(problem, family, self.plans[plans])
            self.in_full[plans] = True

    def price_all(self, problem: Problem, family: Family) -> None:
        """In full, as will be all that is added."""
        self.family = family
        self.price_in_full(problem, family, np.flatnonzero(~self.in_full))

    def near_limit(self) -> BoolArray:
        """[plan, member]: where the error of a quick price could be what keeps the limit, or breaks it."""
        error = self.family.members[0].ageing.search_error or 0.0
        return ~self.in_full[:, None] & (self.excess * (1 + error) > 1) & (self.excess < 1 + error / 2)

    def penalty_for(self, excess: FloatArray) -> FloatArray:
        return self.penalty * (excess > WITHIN) * (1 + np.log(np.maximum(excess, 1)))

    def _priced(self, problem: Problem, family: Family, plans: Plan) -> tuple[FloatArray, FloatArray]:
        timeline, table = problem.timeline, family.events(problem, plans).table
        self.work += len(plans) * timeline.steps * family.members[0].ageing.work
        costs = (table[: len(COUNTS)] @ timeline.discount).T @ self._prices.T
        excess = timeline.by_year(table[0]).max(axis=-1)[:, None] / family.limits
        costs += self.penalty_for(excess)
        if problem.calendar.barred or problem.calendar.max_gap < np.inf:
            costs += self.penalty * ~keeps_calendar(problem, plans)[:, None]
        return costs, excess

    @property
    def needs_visits(self) -> bool:
        """Whether any plan priced so far beats doing nothing."""
        return bool(self.costs.argmin(axis=0).any())

    def within(self, dates: BoolArray) -> IntArray:
        """The plans that use no other dates."""
        return np.flatnonzero(self.plans[:, ~dates].max(axis=1, initial=IDLE) < 0)

    def best(self, dates: BoolArray) -> IntArray:
        """Each member's cheapest plan on these dates."""
        allowed = self.within(dates)
        return allowed[self.costs[allowed].argmin(axis=0)]

    def best_paying(self, fees: FloatArray) -> IntArray:
        """Each member's cheapest plan, if it pays these on the dates that it uses: [step], or [step, member]."""
        return (self.costs + (self.plans >= 0) @ fees.reshape(len(fees), -1)).argmin(axis=0)

    def popular(self, chosen: IntArray) -> Plan:
        """Of the plans that the members have chosen, those that most of them have."""
        if len(chosen) == 1:
            return self.plans[chosen]
        plans, users = np.unique(chosen, return_counts=True)
        return self.plans[plans[np.argsort(-users, kind="stable")[:_MOST_FOLLOWED]]]

    def polish(self, problem: Problem, dates: BoolArray, methods: Sequence[int], rounds: int) -> None:
        """Price the plans one change away from those in use on these dates, for as long as that pays."""
        chosen = self.best(dates)
        for _ in range(rounds):
            self.add(problem, np.vstack([neighbours.on_dates(plan, dates, methods) for plan in self.popular(chosen)]))
            before, chosen = chosen, self.best(dates)
            if (before == chosen).all():
                return
