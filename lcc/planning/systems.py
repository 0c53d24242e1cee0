"""Groups that fail when too few of their members are in service.

Given the value of a shared stress factor, members are independent. So the sum is taken for each value.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import special

from lcc._types import FloatArray, Real
from lcc.planning.events import Events
from lcc.planning.problem import Problem, System


def failure_rise(problem: Problem, system: System, events: Mapping[str, Events]) -> FloatArray:
    """[plan, step]: the rise in the chance that the system has failed, from the step's start to its new failures."""
    members = [problem.by_name[name] for name in system.members]
    spare = sum(member.count for member in members) - system.needed
    # The chance of each number out of service up to `spare`, and that of more, as sums of positive terms.
    exactly: list[Real] = [1.0] + [0.0] * spare
    more: Real = 0.0
    for member in members:
        out = np.minimum(np.cumsum(events[member.name].given_factor, axis=0), 1.0)
        own = [
            special.comb(member.count, j) * out**j * (1 - out) ** (member.count - j)
            for j in range(min(member.count, spare) + 1)
        ]
        for i in range(max(spare - member.count + 1, 0), spare + 1):
            more = more + exactly[i] * special.betainc(spare - i + 1, member.count - spare + i, out)
        exactly = [sum(exactly[i - j] * own[j] for j in range(min(i + 1, len(own)))) for i in range(spare + 1)]
    weights = max((member.ageing.factor_chances for member in members), key=len)
    return np.tensordot(weights, np.maximum(more[1] - more[0], 0), axes=1)


def with_system_prices(problem: Problem, events: Mapping[str, Events]) -> Problem:
    """The problem without systems. Each member's failure costs what it adds to their risk, near these events."""
    discount, extra = problem.timeline.discount, dict.fromkeys(problem.by_name, 0.0)
    for system in problem.systems:
        base = failure_rise(problem, system, events)[0] @ discount
        for names in [(name,) for name in system.members] if len(system.members) <= 40 else [system.members]:
            fewer = {name: Events(0.999 * events[name].table) for name in names}
            saved = base - failure_rise(problem, system, {**events, **fewer})[0] @ discount
            failures = sum(problem.by_name[name].count * events[name].failures[0] @ discount for name in names)
            for name in names:
                extra[name] += system.failure * max(saved, 0.0) / (0.001 * failures) if failures else 0.0
    members = [
        replace(each, prices=replace(each.prices, failure=each.prices.failure + extra[each.name]))
        for each in problem.members
    ]
    return replace(problem, members=tuple(members), systems=())
