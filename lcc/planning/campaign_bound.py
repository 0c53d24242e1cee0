"""A proven lower bound on the cost of any campaigns."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lcc._types import FloatArray
from lcc.planning.bounds import Effort, policy_bound
from lcc.planning.family import shared_out
from lcc.planning.problem import Courses, Member, Plan, Policy, Problem, as_policy

_BOUND_EFFORT = 1.5e7  # states × steps, for all the members whose bounds are searched for
_FEWEST = 30


def lower_bound(problem: Problem, methods: Sequence[int], courses: Courses, informed: dict[str, float]) -> float:
    """Each member alone, with an equal share of each campaign that it uses.

    The members that cost most with perfect information are searched first. Past the effort, that cost stands in.
    """
    problem.workers.begin("Finding a lower bound")
    steps, units = problem.timeline.steps, sum(member.count for member in problem.members)
    fees, left, tasks = np.full(steps, problem.campaign / units), _BOUND_EFFORT, []
    for member in sorted(problem.members, key=lambda each: -informed[each.name]):
        coarse = replace(member, ageing=member.ageing.coarser() or member.ageing)
        if (left := left - steps * (coarse.ageing.work / 2 + 1000)) < 0 and tasks:
            break
        tasks.append((coarse, courses[member.name]))
    if 3 * len(tasks) < len(problem.members):  # the rest would leave the bound far off in any case
        tasks = tasks[:_FEWEST]
    effort = Effort(512, 128, 64, 64) if len(problem.members) <= 4 and steps <= 40 else Effort(48, 0, 16, 0)
    work = partial(_member_bound, problem.setting, methods, fees, effort)
    found = shared_out(problem.workers, "Finding a lower bound", work, tasks)
    searched = {member.name: member.count * least for (member, _), least in zip(tasks, found, strict=True)}
    return sum(max(cost, searched.get(name, 0.0)) for name, cost in informed.items())


def _member_bound(
    setting: Problem, methods: Sequence[int], fees: FloatArray, effort: Effort, task: tuple[Member, Plan | Policy]
) -> float:
    member, plan = task
    if len(member.ageing.present().places) > 1:
        effort = replace(effort, later_guides=0)
    return policy_bound(setting, member, methods, fees, as_policy(plan), effort).cost
