"""From a member's keys to its chain, as it stands now."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lcc._errors import InputError, located, suggest, within
from lcc._types import FloatArray, Json
from lcc.chain.chain import Chain, from_matrix, mixture
from lcc.chain.full_distribution import Probe, refine
from lcc.chain.overload import Hazards, depth_grid, hazards
from lcc.chain.resolution import Request
from lcc.chain.unit_step import Phase, unit_step
from lcc.fatigue.detail import Detail, Toughness
from lcc.fatigue.growth import GrowthCurve
from lcc.fatigue.life import initiation_life, propagation_life
from lcc.planning.events import follow
from lcc.planning.periodic import periodic_plans
from lcc.planning.problem import Member, Prices, Problem, Repairs
from lcc.planning.updating import Record, Updated, update
from lcc.probability.distributions import mean_of
from lcc.probability.lattice import span_of
from lcc.simulation.cracks import CrackLives
from lcc.simulation.lives import ChainLives, Lives
from lcc.studies.context import Context
from lcc.studies.inspection import member_schema as keys
from lcc.studies.inspection.dates import whole_steps
from lcc.studies.inspection.detail import Physics, physics_of
from lcc.studies.inspection.overload import modes_of
from lcc.studies.inspection.shared import Worlds

_SURPRISING = 1e-3


@dataclass(frozen=True)
class Compiled:
    from_new: Chain
    updated: Updated
    history: tuple[Record, ...]
    summary: Json  # the member's entry in the result
    notes: tuple[str, ...] = ()
    cracks: CrackLives | None = None

    @property
    def chain(self) -> Chain:
        return self.updated.chain

    def lives(self, horizon: int) -> Lives:
        """For the simulation."""
        return self.cracks or ChainLives(self.chain, horizon)


class Compiler:
    """`setting` is the problem without its members, and `repairs` are all that a strategy may use."""

    def __init__(
        self,
        member: keys.AnyMember,
        setting: Problem,
        repairs: Sequence[Repairs],
        context: Context,
        worlds: Worlds | None = None,
    ) -> None:
        self._factors: FloatArray = worlds.values if worlds else np.ones(1)
        self._weights: FloatArray = worlds.prior if worlds else np.ones(1)
        self._ground_to = min((each.ground_to for each in repairs if each.ground_to), default=None)
        self._may_renew = any(each.grind_up_to for each in repairs)
        self._member, self._setting, self._context = member, setting, context
        self._timeline = setting.timeline
        self._steps = setting.timeline.past + setting.timeline.steps
        self._history = _history(member, setting)

    def compile(self) -> Compiled:
        member = self._member
        if isinstance(member, keys.MatrixMember):
            made = self._matrix(member)
        else:
            physics = physics_of(member, self._steps * self._timeline.step, self._context)
            made = (self._unit_step if member.model == "unit-step" else self._full_distribution)(physics.detail)
            made = replace(made, summary=_described(physics) | made.summary, notes=physics.notes + made.notes)
        summary = {"model": member.model, "count": member.count, "states": made.chain.states, **made.summary}
        return replace(made, summary=summary, notes=made.notes + self._doubts(made.updated))

    def _hazards(self, depths: FloatArray, deepest: float, detail: Detail | None = None) -> tuple[Hazards | None, Json]:
        if not (overload := self._member.overload):
            return None, {}
        corrosion = detail.corrosion if detail else None
        modes = modes_of(self._member, overload, deepest, corrosion, self._context)
        with located("overload"):
            found = hazards(modes, depths, self._timeline.step, corrosion)
        table = {"depths": depths, "annual_pf": dict(zip(modes, special.ndtr(-found.beta[:, 0]), strict=True))}
        if corrosion:
            table["annual_pf_at_end"] = dict(zip(modes, special.ndtr(-found.beta[:, -1]), strict=True))
        return found, {"overload": table}

    def _finished(self, chain: Chain, overload: Hazards | None, summary: Json, notes: tuple[str, ...] = ()) -> Compiled:
        chain = replace(overload.added_to(chain) if overload else chain, retire=self._member.repair == "retire")
        return Compiled(chain, update(chain, self._history, self._timeline.past), self._history, summary, notes)

    def _matrix(self, member: keys.MatrixMember) -> Compiled:
        transitions: FloatArray = np.array(member.transitions)
        transitions /= transitions.sum(axis=1, keepdims=True)
        step, notes = self._timeline.step, []
        if member.step is not None:
            repeats = step / member.step
            if round(repeats) < 1 or abs(repeats - round(repeats)) > 1e-6:
                raise InputError(f"step: life.step must be a whole multiple of the matrix's {member.step:g} years.")
            transitions = np.linalg.matrix_power(transitions, round(repeats))
        elif step != 1:
            notes.append(
                f"its transitions are taken to describe one step of {step:.4g} years. "
                "Give the member a `step` to say what time they describe."
            )
        overload, summary = self._hazards(np.unique(member.depths), max(member.depths))
        return self._finished(from_matrix(transitions, np.array(member.depths)), overload, summary, tuple(notes))

    def _unit_step(self, detail: Detail) -> Compiled:
        each = [unit_step(detail.times(factor), self._timeline.step, self._steps) for factor in self._factors]
        chain, made = mixture([one.chain for one in each], self._weights), each[self._weights.argmax()]
        overload, summary = self._hazards(np.unique(chain.at(0).depth), _deepest(detail))
        phases = {"initiation": _phase(made.initiation), "propagation": _phase(made.propagation)}
        return self._finished(chain, overload, phases | summary, made.notes)

    def _full_distribution(self, detail: Detail) -> Compiled:
        member, timeline, setting = self._member, self._timeline, self._setting
        slowest = np.prod([span_of(each, low=-4)[0] for each in (detail.level, detail.bias, detail.geometry)])
        overload, summary = self._hazards(
            depth_grid(GrowthCurve(detail.times(self._factors.min()), float(slowest)).end), _deepest(detail), detail
        )
        starts_again = member.repair != "retire" or setting.after_failure != "abandon" or self._may_renew
        rarest = 1e-6 if any(record.found for record in self._history) else 1e-2 if timeline.past else 1.0
        request = Request(
            timeline.step,
            self._steps,
            member.repair != "as-new" and starts_again,
            self._ground_to,
            bool(overload),
            rarest,
        )
        intervals = np.array([max(timeline.steps // 5, 1)])
        plans = [periodic_plans(timeline.steps, np.array([timeline.steps]), 0)]
        plans += [periodic_plans(timeline.steps, intervals, method) for method in range(min(len(setting.methods), 3))]

        def finish(chain: Chain) -> tuple[Compiled, Probe]:
            made = self._finished(chain, overload, summary)
            events = follow(replace(setting, systems=()), Member("", made.chain, Prices()), np.vstack(plans))
            totals = np.append(events.failures.sum(axis=1), events.repairs.sum(axis=1))
            return made, Probe(totals, timeline.into_years @ events.failures.T)

        found = refine(detail, request, finish, self._factors, self._weights)
        made, notes = found.made, []
        if found.excess > 1:
            notes.append(
                f"at the finest resolution that fits, its expected failures and repairs may still be off by "
                f"{found.cost_error:.1%}, and its annual probabilities by {found.pf_error:.0%}."
            )
        summary = {"error": {"cost": found.cost_error, "annual_pf": found.pf_error}, **_mean_lives(detail), **summary}
        cracks = CrackLives(
            detail,
            timeline.step,
            timeline.past,
            timeline.steps,
            request.keep_place,
            overload,
            self._history,
            made.updated.evidence,
        )
        return replace(made, summary=summary, notes=tuple(notes), cracks=cracks)

    def _doubts(self, updated: Updated) -> tuple[str, ...]:
        notes = [
            f"the model gives the record at {record.steps * self._timeline.step:g} years a chance of only "
            f"{chance:.1g}. "
            "Check both."
            for record, chance in zip(self._history, updated.chances, strict=True)
            if chance < _SURPRISING * (1.0 if record.depth is None else 0.1)
        ]
        if updated.survival < _SURPRISING:
            notes.append(f"the model gives it a chance of only {updated.survival:.1g} to be in service now. Check it.")
        if any(each.found and "repaired" not in each.model_fields_set for each in self._member.history):
            notes.append("a crack in its history is taken to be still there. Say `repaired = true` or `false`.")
        return tuple(notes)


def _history(member: keys.AnyMember, setting: Problem) -> tuple[Record, ...]:
    methods, records = {method.name: method.pod for method in setting.methods}, []
    for number, each in enumerate(member.history, 1):
        with within(f"history.item {number}"):
            with located("time"):
                steps = whole_steps(each.time, setting.timeline.step)
            if steps > setting.timeline.past:
                raise InputError(f"time: {each.time:g} is after life.now, which is {setting.timeline.now:g}.")
            if each.method is not None and each.method not in methods:
                raise InputError(f'method: no method "{each.method}". {suggest(each.method, methods)}')
            if each.repaired and member.repair == "retire":
                raise InputError("repaired: a repair retires this member, so it would not be in service now.")
        pod = None if each.method is None else methods[each.method]
        records.append(Record(steps, pod, bool(each.found), each.depth, each.error or 0.0, each.repaired))
    return tuple(sorted(records, key=lambda record: record.steps))


def _deepest(detail: Detail) -> float:
    end = detail.critical_depth
    return end.at_most if isinstance(end, Toughness) else mean_of(end)


def _described(physics: Physics) -> Json:
    found: Json = {"cycles_per_year": physics.detail.spectrum.cycles_per_year}
    if fit := physics.calibration:
        c = fit.detail.paris.c
        found["calibration"] = {
            "stress_level": mean_of(fit.detail.level),
            "c": {"dist": "lognormal", **vars(c)},
            "times": fit.times,
            "sn_beta": fit.sn_beta,
            "crack_beta": fit.crack_beta,
        }
    return found


def _mean_lives(detail: Detail) -> Json:
    """Without corrosion. A threshold or a cut-off can make a life endless."""
    found = {}
    if not (detail.sn and detail.sn.slopes.cutoff):
        found["initiation"] = {"mean": initiation_life(detail).mean}
    return found if detail.paris.slopes.cutoff else found | {"propagation": {"mean": propagation_life(detail).mean}}


def _phase(phase: Phase) -> Json:
    life = phase.life
    return {
        "mean": life.mean,
        "variance": life.variance,
        "stages": phase.stages,
        "variance_reached": phase.variance_reached,
    }
