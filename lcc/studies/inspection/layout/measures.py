"""What the result says of a strategy's changes of use, and of its known cracks."""

from collections.abc import Collection

import numpy as np

from lcc.planning.ageing.corroding import WallAgeing
from lcc.planning.ageing.paths import PathAgeing
from lcc.planning.certain import repairs_now
from lcc.planning.evaluate import Evaluation
from lcc.planning.problem import Care, Problem, idle_plan
from lcc.planning.steps import in_years
from lcc.planning.timeline import Timeline
from lcc.results.inspection.measures import ChangeResult, KnownCrack, MonitorResult, RecordedCrack
from lcc.strategies.changes import by_date
from lcc.studies.inspection.plans import Outcome


def ages_of(dates: Collection[int], timeline: Timeline) -> list[float]:
    """`dates` are in steps from now."""
    return [in_years(timeline.past + date, timeline) for date in sorted(dates)]


def monitor_result(care: Care, problem: Problem) -> MonitorResult | None:
    if care.monitor_method is None:
        return None
    return MonitorResult(
        interval=in_years(min(care.monitor_dates), problem.timeline),
        method=problem.methods[care.monitor_method].name,
        min_length=care.min_length,
    )


def change_results(outcome: Outcome) -> list[ChangeResult]:
    timeline = outcome.own.problem.timeline
    return [
        ChangeResult(time=in_years(timeline.past + date, timeline), stress=change.stress, cycles=change.cycles)
        for date, change in by_date(outcome.strategy.changes, timeline).items()
    ]


def recorded_cracks(uninspected: Evaluation, names: list[str]) -> dict[str, RecordedCrack]:
    """By member, if nothing is done."""
    problem = uninspected.problem
    found = {}
    for name in names:
        member, by_the_end = problem.by_name[name], None
        if isinstance(member.ageing, PathAgeing | WallAgeing):
            _, failed = member.ageing.fate_of_known_crack(problem, member, idle_plan(problem.timeline.steps))
            by_the_end = float(np.sum(failed))
        found[name] = RecordedCrack(annual_pf=uninspected.annual_pf(name)[0].tolist(), failed=by_the_end)
    return found


def known_cracks(outcome: Outcome, cracked: list[str]) -> dict[str, KnownCrack]:
    """By member. A chain cannot tell its known crack from a later one, so it is left out. So is a live policy."""
    if outcome.strategy.is_live:
        return {}
    problem = outcome.own.problem
    timeline = problem.timeline
    found = {}
    for name in cracked:
        member = problem.by_name[name]
        if not isinstance(member.ageing, PathAgeing | WallAgeing):
            continue
        repaired, failed = member.ageing.fate_of_known_crack(problem, member, outcome.planned.programme[name])
        at_once = member.repairs.success if repairs_now(member) else 0.0
        found[name] = KnownCrack(
            times=[timeline.now, *timeline.times.tolist()],
            repaired=np.cumsum([at_once, *repaired]).tolist(),
            failed=np.cumsum([0.0, *failed]).tolist(),
        )
    return found
