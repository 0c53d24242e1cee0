"""Plan every strategy, check the plans at a finer resolution, and plan again where that changes the answer."""

from dataclasses import dataclass, replace

import numpy as np

from lcc._errors import within
from lcc.planning.accuracy import Error, check
from lcc.planning.evaluate import Evaluation
from lcc.planning.problem import IDLE, Courses, Problem
from lcc.planning.sample import is_large
from lcc.studies.inspection.build import Built
from lcc.studies.inspection.strategies import Evaluated, Planned

_ROUNDS = 3


@dataclass(frozen=True)
class Plans:
    """All by strategy, but for `errors`, which is by member."""

    planned: dict[str, Planned]
    evaluated: dict[str, Evaluated]
    uninspected: dict[str, Evaluation]
    errors: dict[str, Error]


def plan_all(built: Built, prove: bool, with_informed: bool) -> Plans:
    found = Plans({}, {}, {}, {})
    for problem in {id(each): each for each in built.problems.values()}.values():
        names = [name for name, each in built.problems.items() if each is problem]
        _plan_together(built, problem, names, prove, with_informed, found)
    in_order = {name: found.planned[name] for name in built.problems}
    return replace(found, planned=in_order)


def _plan_together(
    built: Built, problem: Problem, names: list[str], prove: bool, with_informed: bool, found: Plans
) -> None:
    """The strategies of one problem are checked in one pass, since building a member's paths is what takes time."""
    nothing: Courses = dict.fromkeys(problem.by_name, np.full(problem.timeline.steps, IDLE, dtype=np.int16))
    planned, pending = found.planned, names
    for _ in range(_ROUNDS):
        for name in pending:
            with within(f"strategies.{name}"):
                planned[name] = built.planners[name](problem, prove)
        keys = [(name, other) for name in names for other in (None, *planned[name].compared)]
        courses = [planned[name].courses if other is None else planned[name].compared[other] for name, other in keys]
        needs_informed = with_informed or (prove and any(planned[name].more for name in names))
        checked = check(problem, [*courses, nothing], needs_informed)
        if not checked.refined:
            break
        problem = checked.problem
        # A small problem is planned again so that its curves and bounds agree with its plans to the last digit.
        pending = [
            name
            for name in names
            if planned[name].depends_on_members
            and (checked.overturned[keys.index((name, None))] or not is_large(problem))
        ]
        if not pending:
            break
    by_key = dict(zip(keys, checked.evaluations, strict=False))
    for name in names:
        compared = {other: by_key[name, other] for other in planned[name].compared}
        found.evaluated[name] = Evaluated(by_key[name, None], compared, checked.informed)
        found.uninspected[name] = checked.evaluations[-1]
    for member, error in checked.errors.items():
        known = found.errors.get(member, Error())
        found.errors[member] = Error(max(known.cost, error.cost), max(known.annual_pf, error.annual_pf))
