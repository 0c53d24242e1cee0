"""What the result says of corroding members: their walls, rates and modes of failure, and the work on them."""

from functools import partial

import numpy as np

from lcc._types import FloatArray, Json
from lcc.planning.ageing.corroding import WallAgeing
from lcc.planning.ageing.corroding.population import MODES
from lcc.planning.ageing.paths import PathAgeing
from lcc.planning.evaluate import Evaluation
from lcc.planning.parallel import in_parallel
from lcc.planning.problem import TINY, Member, Problem, Regime, actions_of
from lcc.planning.steps import in_years
from lcc.planning.timeline import Timeline
from lcc.probability.distributions import Distribution, Value, typical
from lcc.results.inspection.calendar import Almanac
from lcc.results.inspection.member import MemberResult
from lcc.results.inspection.strategy import StrategyResult
from lcc.results.inspection.walls import CorrosionRate, Moments, PfByMode, ProtectionResult, TimeToMinimum, WallResult
from lcc.structure.build import Structure
from lcc.studies.inspection.plans import Outcome

_STEEP = 0.15  # the rise in a year of the chance of a thin wall, from which a power law is followed month by month


def with_walls(
    results: dict[str, MemberResult], structure: Structure, uninspected: Evaluation, brief: bool
) -> dict[str, MemberResult]:
    problem = uninspected.problem
    ageings = {}
    for member in problem.members:
        corroding = structure.members[member.name].corroding
        if corroding is not None and not brief:  # the one that was evaluated may be the finer
            ageings[member.name] = member.ageing if isinstance(member.ageing, WallAgeing) else corroding.wall_alone()
    distinct = {id(ageing): ageing for ageing in ageings.values()}
    work = partial(_wall_keys, problem.timeline)
    found = in_parallel(problem.workers, "Following the walls", work, list(distinct.values()))
    keys = dict(zip(distinct, found, strict=True))
    return results | {name: results[name].model_copy(update=keys[id(ageing)]) for name, ageing in ageings.items()}


def _wall_keys(timeline: Timeline, ageing: WallAgeing) -> Json:
    wall = ageing.wall
    times = np.round(timeline.now + np.append(np.arange(np.ceil(timeline.span)), timeline.span), 10)
    forecast = ageing.forecast(times)
    p10, p50, p90 = forecast.fractiles.tolist()
    reached = [_time_of(ageing, chance, times, forecast.below_minimum) for chance in (0.1, 0.5, 0.9)]
    result = WallResult(
        thickness=wall.thickness,
        min_thickness=None if wall.min_thickness is None else typical(wall.min_thickness),
        times=times.tolist(),
        mean=forecast.mean.tolist(),
        p10=p10,
        p50=p50,
        p90=p90,
        below_minimum=forecast.below_minimum.tolist(),
        reaches_minimum=TimeToMinimum(p10=reached[0], p50=reached[1], p90=reached[2]),
        thin_since_reading=ageing.evidence.thin_since_reading,
    )
    prior = updated = _moments(wall.rate)
    if timeline.past and isinstance(wall.rate, Distribution):
        updated = Moments(mean=forecast.rate_mean, std=forecast.rate_std)
    return {"wall": result, "corrosion_rate": CorrosionRate(prior=prior, updated=updated)}


def _time_of(ageing: WallAgeing, chance: float, times: FloatArray, so_far: FloatArray) -> float | None:
    """When the chance of having reached the minimum rises to this value."""
    later = int(np.argmax(so_far >= chance))
    if not later:
        return None
    ends, at_ends = times[later - 1 : later + 1], so_far[later - 1 : later + 1]
    if ageing.wall.std is not None or at_ends[1] - at_ends[0] < _STEEP:
        return float(np.interp(chance, at_ends, ends))
    months = np.linspace(ends[0], ends[1], 13)
    by_month = ageing.forecast(np.append(times[0], months)).below_minimum[1:]
    return float(np.interp(chance, by_month, months))


def _moments(value: Value) -> Moments:
    if isinstance(value, Distribution):
        return Moments(mean=typical(value), std=float(value.moments()[1]))
    return Moments(mean=typical(value), std=0.0)


def with_wall_work(
    strategy: StrategyResult, outcome: Outcome, structure: Structure, name: str, almanac: Almanac, brief: bool
) -> StrategyResult:
    """`name` is the strategy's."""
    found = outcome.own
    problem, timeline = found.problem, found.problem.timeline
    corroding = [member for member in problem.members if structure.members[member.name].corroding]
    platings = platings_by_step(outcome)
    keys: Json = {"expected_platings": float(platings.sum())}
    if platings.any():
        keys["platings_by_year"] = timeline.paid_in_years(platings).tolist()
        plated = {each.name: each.repairs.below_thickness for each in corroding if _is_plated(each)}
        keys["below_thickness"] = plated or None
    gauges = [method for method, given in structure.scenario.methods.items() if given.pod is None]
    if set(strategy.methods) == set(gauges) and len(gauges) == 1 and not _mixes_methods(outcome):
        keys["only_gauges"] = True
    if outcome.strategy.protection:
        keys["protection"] = _protection(outcome, structure.covered[name], almanac)
    if corroding and not brief and not outcome.strategy.is_live:
        tasks = [(member, outcome.planned.programme[member.name]) for member in corroding]
        shares = in_parallel(problem.workers, "Telling the modes apart", partial(_modes, problem.setting), tasks)
        keys["annual_pf_by_mode"] = {
            member.name: PfByMode(**dict(zip(MODES, (own * found.annual_pf(member.name)).tolist(), strict=True)))
            for member, own in zip(corroding, shares, strict=True)
        }
    return strategy.model_copy(update=keys)


def platings_by_step(outcome: Outcome) -> FloatArray:
    """The expected number, in all members."""
    found = outcome.own
    platings = np.zeros(found.problem.timeline.steps)
    for member in found.problem.members:
        platings += member.count * found.events[member.name].count("plated")[0]
    return platings


def _mixes_methods(outcome: Outcome) -> bool:
    actions = actions_of(outcome.planned.programme)
    return len(np.unique(actions[actions >= 0])) > 1


def _is_plated(member: Member) -> bool:
    return member.repairs.below_thickness is not None and member.repairs.below_thickness < np.inf


def _modes(setting: Problem, task: tuple[Member, Regime]) -> FloatArray:
    """[mode, year]: the share of each in the probability of failure."""
    member, regime = task
    assert isinstance(member.ageing, WallAgeing | PathAgeing)
    by_year = setting.timeline.by_year(member.ageing.failures_by_mode(setting, member, regime))
    return by_year / np.maximum(by_year.sum(axis=0), TINY)


def _protection(outcome: Outcome, covered: list[tuple[str, ...]], almanac: Almanac) -> list[ProtectionResult]:
    problem = outcome.own.problem
    results = []
    for keys, names, dates in zip(outcome.strategy.protection, covered, outcome.terms.protection, strict=True):
        times = [in_years(problem.timeline.past + date, problem.timeline) for date in dates]
        results.append(
            ProtectionResult(
                times=times,
                dates=[str(almanac.iso(time)) for time in times] if almanac.in_service else None,
                optimised=keys.times == "optimal",
                life=keys.life,
                efficiency=keys.efficiency,
                cost=keys.cost,
                members=keys.members,
                units=sum(problem.by_name[name].count for name in names),
            )
        )
    return results
