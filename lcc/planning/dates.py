"""The best uneven dates, and the method for each."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from lcc.planning.chain_proof import Dates, improved_and_proven
from lcc.planning.descent import Descent
from lcc.planning.evaluate import evaluate
from lcc.planning.periodic import affordable, every_interval
from lcc.planning.problem import IDLE, Plan, Problem
from lcc.planning.rules import candidates
from lcc.planning.sample import is_large, on_a_sample
from lcc.planning.systems import with_system_prices
from lcc.planning.threshold import threshold_plans

_FEW_PLANS = 20_000
_EFFORT = 1.2e9  # in the units of `work_per_plan`, for the search; the polish gets a quarter


def best_dates(problem: Problem, methods: Sequence[int], prove: bool = True) -> Dates:
    key = ("dates", tuple(methods), prove)
    if key not in problem.memory:
        problem.memory[key] = _best_dates(problem, methods, prove)
    return problem.memory[key]


def all_plans(problem: Problem, methods: Sequence[int]) -> Plan | None:
    """[plan, step], or None if there are too many."""
    if (len(methods) + 1) ** int(problem.open_dates.sum()) > _FEW_PLANS:
        return None
    choices = ([IDLE, *methods] if is_open else [IDLE] for is_open in problem.open_dates)
    return np.array(list(product(*choices)), dtype=np.int16)


def densest(problem: Problem, method: int) -> Plan:
    return np.where(problem.open_dates, method, IDLE).astype(np.int16)


def _best_dates(problem: Problem, methods: Sequence[int], prove: bool) -> Dates:
    if is_large(problem):
        return Dates(_for_a_register(problem, methods))
    if (plans := all_plans(problem, methods)) is not None and affordable(problem, 5 * len(plans)):
        pool = candidates(problem, plans)
        if not pool.feasible.any():
            return Dates(plans[pool.best()])
        return Dates(plans[pool.best()], pool.found.total[pool.best()], True)
    plans = _searched(problem, methods)
    if not problem.systems and (found := improved_and_proven(problem, methods, plans, prove)):
        return found
    return Dates(plans[0])


def _for_a_register(problem: Problem, methods: Sequence[int]) -> Plan:
    """A sample chooses the dates. It has no systems, so their risk is first priced into the members."""
    even = [every_interval(problem, method).best_plan for method in methods]
    priced = with_system_prices(problem, evaluate(problem, even[0][None]).events) if problem.systems else problem
    plan = on_a_sample(
        priced, lambda sample: _searched(sample, methods)[0], lambda plan: dict.fromkeys(problem.by_name, plan)
    )
    pool = candidates(problem, np.array([*even, plan]))
    return pool.plans[pool.best()]


def _searched(problem: Problem, methods: Sequence[int]) -> Plan:
    """A few good plans, the best first. It is never worse than the best interval."""
    even = np.array([every_interval(problem, method).best_plan for method in methods])
    quick = problem.for_searching
    search = Descent(quick, methods, _EFFORT)
    search.add(even)
    if problem.limited or problem.calendar.barred:
        search.add(np.array([densest(problem, method) for method in methods]))
    if problem.limited:  # the best dates are then about as late as the limit allows
        limits = min(member.max_annual_pf for member in problem.members) * np.geomspace(0.4, 1.1, 8)
        search.add(np.vstack([threshold_plans(quick, method, limits, keep_gap=True) for method in methods]))
    search.run()
    if quick is problem:
        return search.best(4)
    polish = Descent(problem, methods, _EFFORT / 4)
    polish.add(np.vstack([even, search.best(8)]))
    if problem.limited or problem.timeline.steps <= 60:
        polish.run(stride=1)
    return polish.best(4)
