"""Assess the `crack` of each member that has one, as `kind = "assessment"` would: with no inspection or repair."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lcc._types import FloatArray, Real
from lcc.corrosion.wall import THINNEST
from lcc.fatigue.detail import Detail
from lcc.fatigue.traffic import Traffic
from lcc.fracture.crack import Crack
from lcc.members.fatigue import FatigueModel
from lcc.members.model import Model
from lcc.members.traffic import traffic_of
from lcc.planning.ageing.corroding import WallAgeing
from lcc.planning.ageing.paths import PathAgeing
from lcc.planning.problem import Member
from lcc.planning.shared_factor import FactorValues, on_a_fine_grid
from lcc.planning.timeline import Timeline
from lcc.probability.distributions import Distribution, normal_of_tails
from lcc.probability.lattice import positive, product_of
from lcc.results.assessment import AssessmentResult, Omission
from lcc.scenario.context import Context
from lcc.structure.build import Structure
from lcc.structure.life import Life
from lcc.structure.systems import members_named
from lcc.studies.assessment.problem import Problem
from lcc.studies.assessment.result import assess, doubt_of_accuracy

_WITH_RISK = 12  # cracks, those with the shortest median lives
_WITH_SCATTER = 3  # of those, which the report charts
_CORROSION_PERIODS = 40  # in each of which the stress is held steady


def assess_known_cracks(structure: Structure, context: Context) -> dict[str, AssessmentResult]:
    """By member. The rows of a register that were built as one, and have one limit, are assessed once."""
    alike: dict[tuple[int, float], list[Member]] = {}
    for member in structure.problem.members:
        ageing = structure.members[member.name].ageing
        if isinstance(ageing, PathAgeing | WallAgeing) and ageing.detail and ageing.detail.found:
            alike.setdefault((id(ageing), member.max_annual_pf), []).append(member)
    groups = list(alike.values())
    factors = _factors_by_member(structure) if groups else {}
    problems = [_problem(structure, members[0], factors.get(members[0].name)) for members in groups]
    results = [assess(problem, with_risk=False, with_scatter=False) for problem in problems]
    if not context.brief:
        by_urgency = sorted(range(len(results)), key=lambda index: results[index].years_to_failure)
        for rank, index in enumerate(by_urgency[:_WITH_RISK]):
            results[index] = assess(problems[index], with_scatter=rank < _WITH_SCATTER)
            if doubt := doubt_of_accuracy(results[index]):
                context.warn(f'the assessment of "{groups[index][0].name}": {doubt}')
    return {member.name: result for members, result in zip(groups, results, strict=True) for member in members}


def _problem(structure: Structure, member: Member, factor: FactorValues | None) -> Problem:
    ageing = structure.members[member.name].ageing
    assert isinstance(ageing, PathAgeing | WallAgeing) and ageing.detail
    detail = ageing.detail.as_found()
    if factor:
        detail = replace(detail, bias=product_of([detail.bias, _as_now_believed(factor)]))
    life = structure.written.life  # an assessment has no steps, so no date is moved
    now, end = life.true_age(life.now), life.true_age(life.years)
    traffic = _traffic(structure.written.members[member.name], life)
    if isinstance(ageing, WallAgeing):
        traffic = _with_corrosion(traffic, _on_a_thin_wall(ageing, structure.problem.timeline), now, end)
    elif detail.corrosion:
        traffic = _with_corrosion(traffic, detail.corrosion.stress_factor, max(detail.corrosion.start, now), end)
    return Problem(
        crack=Crack(detail, traffic.since(now)),
        now=now,
        end=end,
        max_annual_pf=member.max_annual_pf if member.max_annual_pf < math.inf else None,
        in_service=structure.scenario.life.in_service,
        not_counted=_not_counted(ageing, detail),
    )


def _traffic(keys: Model, life: Life) -> Traffic:
    """From new, with each change on its own date."""
    assert isinstance(keys, FatigueModel)
    if keys.stress is None:
        return Traffic()
    changes = [change.model_copy(update={"time": life.true_age(change.time)}) for change in keys.stress.changes]
    return traffic_of(keys.stress.growth, changes, life.true_age(life.now)) or Traffic()


def _not_counted(ageing: PathAgeing | WallAgeing, detail: Detail) -> tuple[Omission, ...]:
    omissions: list[Omission] = []
    if ageing.hazards is not None:
        omissions.append("overload")
    fits_the_last_wall = isinstance(detail.critical_depth, float)
    if isinstance(ageing, WallAgeing) or (detail.corrosion and not fits_the_last_wall):
        omissions.append("thinning")
    return tuple(omissions)


def _on_a_thin_wall(ageing: WallAgeing, timeline: Timeline) -> Callable[[Real], Real]:
    """The factor on the stress by age, in a wall that nine in ten are thicker than."""
    times = np.append(timeline.now, timeline.times)
    walls = np.maximum(ageing.forecast(times).fractiles[0], THINNEST * ageing.wall.thickness)
    return lambda age: ageing.wall.thickness / np.interp(age, times, walls)


def _with_corrosion(traffic: Traffic, stress_factor: Callable[[Real], Real], begin: float, end: float) -> Traffic:
    """The thinning wall raises the stress just as a series of changes would."""
    edges = np.linspace(begin, end, _CORROSION_PERIODS + 1)
    starts = np.union1d(traffic.starts, edges)
    middles = (starts + np.append(starts[1:], starts[-1])) / 2
    period = np.searchsorted(traffic.starts, starts, side="right") - 1
    stress = np.array(traffic.stress)[period] * stress_factor(middles)
    cycles = np.array(traffic.cycles)[period]
    return Traffic(traffic.growth, tuple(starts.tolist()), tuple(stress.tolist()), tuple(cycles.tolist()))


def _factors_by_member(structure: Structure) -> dict[str, FactorValues]:
    factors: dict[str, FactorValues] = {}
    for name, keys in structure.scenario.shared.items():
        factors |= dict.fromkeys(members_named(keys.members, structure.scenario), structure.factors[name].now)
    return factors


@dataclass(frozen=True, eq=False)
class _Reweighted(Distribution):
    """A variable whose standard normal values `u` stand for the values `prior_u` of another."""

    prior: Distribution
    u: FloatArray
    prior_u: FloatArray

    def from_normal(self, u: Real) -> Real:
        return positive(self.prior, np.interp(u, self.u, self.prior_u))

    def to_normal(self, x: Real) -> Real:
        return np.interp(self.prior.to_normal(x), self.prior_u, self.u, left=-np.inf, right=np.inf)


def _as_now_believed(factor: FactorValues) -> Distribution:
    """The shared factor, given the survival and the records of all members that share it."""
    fine = on_a_fine_grid(factor)
    below = np.cumsum(fine.chances)[:-1]
    above = np.cumsum(fine.chances[::-1])[::-1][1:]
    return _Reweighted(factor.factor, normal_of_tails(below, above), (fine.u[:-1] + fine.u[1:]) / 2)
