"""A local search for one plan that all members follow. It needs nothing of them but the prices of plans."""

from collections.abc import Sequence

import numpy as np

from lcc.planning import neighbours
from lcc.planning.family import families_of
from lcc.planning.problem import IDLE, Plan, Problem
from lcc.planning.rules import WITHIN, candidates

_SETTLED = 1e-4  # the gain at which a shorter stride is tried


def work_per_plan(problem: Problem) -> float:
    return problem.timeline.steps * sum(family.members[0].ageing.work for family in families_of(problem))


class Descent:
    """Remembers every plan priced, and stops pricing when `effort`, in the units of `work_per_plan`, is spent."""

    def __init__(self, problem: Problem, methods: Sequence[int], effort: float) -> None:
        self._problem, self._methods = problem, methods
        self._in_all = self._left = max(effort / work_per_plan(problem), 1.0)
        # Lower is better: breaking the calendar, then how far a limit is passed, then the cost.
        self._ranks: dict[bytes, tuple[bool, float, float]] = {}

    def add(self, plans: Plan) -> None:
        new = [plan for plan in neighbours.distinct(plans.astype(np.int16)) if plan.tobytes() not in self._ranks]
        if not new:
            return
        found = candidates(self._problem, np.array(new))
        excess = np.where(found.found.excess > WITHIN, np.round(np.log(np.maximum(found.found.excess, 1)), 8) + 1, 0)
        for plan, rank in zip(new, zip(~found.timely, excess, found.found.total, strict=True), strict=True):
            self._ranks[plan.tobytes()] = rank
        self._left -= len(new)
        if report := self._problem.workers.progress:
            report("Choosing the dates", min(int(self._in_all - self._left), int(self._in_all)), int(self._in_all) + 1)

    def best(self, count: int = 1, visits: int | None = None) -> Plan:
        """[plan, step], the best first. With `visits`, only among the plans that have so many."""
        keys = sorted(self._ranks, key=self._ranks.__getitem__)
        plans = np.frombuffer(b"".join(keys), dtype=np.int16).reshape(len(keys), -1)
        if visits is not None:
            plans = plans[(plans != IDLE).sum(axis=1) == visits]
        return plans[:count]

    def run(self, stride: int | None = None) -> Plan:
        """From the best plan so far. By default the first stride is a third of the time between its visits."""
        stride = stride or max(1, self._problem.timeline.steps // (3 * self._visits() + 3))
        while stride and self._left > 0:
            self._descend(stride)
            self._try_other_counts(stride)
            stride //= 2
        return self.best()[0]

    def _visits(self) -> int:
        return int((self.best()[0] != IDLE).sum())

    def _try_other_counts(self, stride: int) -> None:
        """One visit more or fewer often pays only when the others have moved."""
        for more in (-1, 1):
            before = None
            while before != (visits := self._visits()) and self._left > 0:
                before = visits
                self._descend(stride, visits + more)
                self._descend(stride)

    def _descend(self, stride: int, visits: int | None = None) -> None:
        """Whole plans are moved while that pays, since there are few such moves, and then single visits."""
        open_dates, local = self._problem.open_dates, False
        while self._left > 0 and len(start := self.best(1, visits)):
            if local:
                plans = neighbours.nearby(start[0], open_dates, self._methods, stride)
            else:
                plans = neighbours.respread(start[0], open_dates, stride, (-1, 0, 1) if visits is None else (0,))
            self.add(plans[:: 1 + int(len(plans) / max(self._left, 8))])
            before, after = (self._ranks[each[0].tobytes()] for each in (start, self.best(1, visits)))
            gained = after[:2] < before[:2] or after[2] < before[2] * (1 - _SETTLED)
            if local and not gained:
                return
            local = not gained
