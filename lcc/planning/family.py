"""Members that age alike and are repaired alike. Their expected counts are the same, and only their prices differ."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from lcc._parallel import Workers
from lcc._types import FloatArray
from lcc.paths import store
from lcc.planning.events import Events
from lcc.planning.problem import Member, Plan, Policy, Problem

_Task = TypeVar("_Task")
_Done = TypeVar("_Done")
_MOST_IN_A_TASK = 100
_MANY = 400  # members, whose paths do not all fit in the store
_FEWEST_SHARED_OUT = 8  # tasks; for fewer, starting the workers would take longer


@dataclass(frozen=True)
class Family:
    members: tuple[Member, ...]

    @cached_property
    def limits(self) -> FloatArray:
        return np.array([member.max_annual_pf for member in self.members])

    def events(self, problem: Problem, plans: Plan) -> Events:
        """`plans` is [plan, step]."""
        return self.members[0].ageing.events(problem, self.members[0], plans)


def prices_of(members: Sequence[Member], step: float) -> FloatArray:
    """[member, count]: what each of `COUNTS` costs, for all of the member's units."""
    rows = []
    for member in members:
        prices, grinding = member.prices, member.repairs.grinding_cost
        losses = (prices.failure, prices.downtime * step)
        visits = (prices.access, prices.repair, grinding, prices.false_call, prices.replacement or 0.0, 1.0)
        rows.append([member.weight * price for price in (*losses, *visits)])
    return np.array(rows)


def follow(problem: Problem, member: Member, course: Plan | Policy) -> Events:
    if isinstance(course, Policy):
        return member.ageing.policy_events(problem, member, course)
    return member.ageing.events(problem, member, course[None])


def families_of(problem: Problem) -> list[Family]:
    if "families" not in problem.memory:
        groups: dict[tuple[object, ...], list[Member]] = {}
        for member in problem.members:
            groups.setdefault((id(member.ageing), member.repairs), []).append(member)
        problem.memory["families"] = [Family(tuple(members)) for members in groups.values()]
    return problem.memory["families"]


def _in_turn(work: Callable[[_Task], _Done], many: bool, tasks: Sequence[_Task]) -> list[_Done]:
    done = []
    with np.errstate(all="ignore"):
        for task in tasks:
            with store.passing() if many else nullcontext():
                done.append(work(task))
    return done


def _on_a_worker(work: Callable[[_Task], _Done], many: bool, tasks: Sequence[_Task]) -> list[_Done]:
    with threadpool_limits(1, "blas"):  # as in the main process, so that the sums come out the same
        return _in_turn(work, many, tasks)


def shared_out(workers: Workers, what: str, work: Callable[[_Task], _Done], tasks: Sequence[_Task]) -> Iterator[_Done]:
    """Do many small tasks, some at a time on each worker. The results come in the order of the tasks."""
    size = min(1 + len(tasks) // 32, _MOST_IN_A_TASK)
    parts = [tasks[first : first + size] for first in range(0, len(tasks), size)]
    here = len(tasks) < _FEWEST_SHARED_OUT or (workers.jobs == 1 and workers.cluster is None)
    if here:
        workers = Workers(progress=workers.progress if len(tasks) > 1 else None)
    for done in workers.map(what, partial(_in_turn if here else _on_a_worker, work, len(tasks) > _MANY), parts):
        yield from done
