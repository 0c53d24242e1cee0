"""`model = "full-distribution"`: Paris's law with all the scatter that was given, followed on weighted paths."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from lcc.corrosion.wall import Wall
from lcc.fatigue.detail import Detail
from lcc.fatigue.life import initiation_life, propagation_life
from lcc.fatigue.overload import depth_grid
from lcc.members.corrosion import thinnest_in_service
from lcc.members.fatigue import FatigueModel
from lcc.members.model import BuiltMember, Setting
from lcc.members.notes import Note
from lcc.members.overload import solve_by_wall, solve_overload
from lcc.members.physics import Physics, physics_of
from lcc.paths.grown_cells import Thinning
from lcc.paths.resolution import Request
from lcc.planning.ageing.corroding import WallAgeing
from lcc.planning.ageing.paths import PathAgeing
from lcc.planning.detection import size_read_by
from lcc.planning.timeline import Timeline
from lcc.planning.updating import Record
from lcc.probability.lattice import span_of
from lcc.results.inspection.member import FatigueFigures, OverloadResult, Phase
from lcc.scenario.signature import signature
from lcc.simulation.cracks import CrackLives
from lcc.simulation.lives import Lives

_NOT_OF_THE_CRACK = ("count", "costs", "methods", "max_annual_pf", "min_annual_beta", "repairs", "history", "corrosion")

_ROUGH_IN_A_THINNING_WALL = (
    "in a thinning wall, growth with a knee or a threshold, or an S-N cut-off, is followed only roughly, and the "
    "stated numerical error leaves that out. Add a [simulation] to check its fatigue failures."
)


class FullDistributionMember(FatigueModel):
    """A fatigue crack that grows by Paris's law, with the whole distribution of every variable. The usual choice."""

    most_factor_values = 2000

    model: Literal["full-distribution"]

    def build(self, setting: Setting, records: tuple[Record, ...]) -> BuiltMember:
        physics, timeline = physics_of(self, setting, records), setting.timeline
        detail = physics.detail
        deepest = _deepest_possible(detail, setting.factor_values.min())
        request = self._request(setting, records)
        corroding, overload = None, None
        if wall := self.wall:
            corroding, overload = self._corroding(wall, physics, setting, request, records, deepest)
        notes = physics.notes
        uses_the_grid = setting.may_be_replaced or setting.may_be_protected or not self._wall_is_known(setting, records)
        if corroding and uses_the_grid and _is_rough_in_a_thinning_wall(detail):
            notes = (*notes, Note(_ROUGH_IN_A_THINNING_WALL))
        ageing: PathAgeing | WallAgeing
        if corroding and not self._wall_is_known(setting, records):
            ageing, evidence, states = corroding, corroding.evidence, corroding.states
        else:
            hazards = None
            if self.overload:
                exposure = replace(self.exposure, corrosion=detail.corrosion)
                solved = solve_overload(
                    self.overload, exposure, depth_grid(deepest), physics.deepest, timeline.step, setting.context
                )
                hazards, overload = solved.hazards, solved.result
            on_paths = PathAgeing(
                detail, request, timeline.past, records, hazards, self.repair_retires, setting.problem.hides_failures
            )
            ageing, evidence = on_paths.examined()
            states = ageing.paths
        usual_first = min(span_of(detail.initial_depth).median, deepest)
        return BuiltMember(
            ageing=ageing,
            evidence=evidence,
            survivor=ageing.without_history() if records else None,
            depths=usual_first * (deepest / usual_first) ** (np.arange(7) / 6),
            states=states,
            figures=self._figures(physics),
            overload=overload,
            notes=notes,
            corroding=corroding,
        )

    def _wall_is_known(self, setting: Setting, records: tuple[Record, ...]) -> bool:
        """Whether it is so at every age, unless it is replaced or protected. Weighted paths are then the more exact."""
        may_be_plated = any(each.below_thickness for each in (self.own_repairs, *setting.repairs_on_offer))
        was_gauged = any(record.thickness or record.plated for record in records)
        return self.has_steady_corrosion and not may_be_plated and not was_gauged

    def _corroding(
        self,
        wall: Wall,
        physics: Physics,
        setting: Setting,
        request: Request,
        records: tuple[Record, ...],
        deepest: float,
    ) -> tuple[WallAgeing, OverloadResult | None]:
        detail, step = replace(physics.detail, corrosion=None), request.step
        thinnest = thinnest_in_service(wall, request.steps * step)
        hazards, overload = None, None
        if self.overload:
            exposure = replace(self.exposure, thinnest=thinnest)
            solved = solve_by_wall(self.overload, exposure, depth_grid(deepest), physics.deepest, step, setting.context)
            hazards, overload = solved.hazards, solved.result
        traffic = detail.with_steady_stress().traffic
        stresses = traffic.stress if traffic else (1.0,)
        usual_wall = max(wall.thickness - wall.typical_loss(request.steps * step / 2), (wall.thickness + thinnest) / 2)
        thinning = Thinning(
            wall.thickness,
            least=min(*stresses, 1.0),
            usual=wall.thickness / usual_wall * max(stresses),
            most=wall.thickness / thinnest * max(*stresses, 1.0),
        )
        crack_name = (signature(self, _NOT_OF_THE_CRACK), signature(list(setting.changes)))
        redraws = self.repair == "as-new"
        ageing = WallAgeing(wall, request, records, hazards, self.repair_retires, redraws, detail, thinning, crack_name)
        return replace(ageing, hidden=setting.problem.hides_failures and not detail.found), overload

    def sampled_lives(self, member: BuiltMember, timeline: Timeline) -> Lives:
        """The simulation grows cracks of its own, so that it is an independent check of the paths."""
        if member.corroding:
            return super().sampled_lives(member, timeline)
        ageing = member.ageing
        assert isinstance(ageing, PathAgeing)
        return CrackLives(
            ageing.detail,
            timeline.step,
            timeline.past,
            timeline.steps,
            ageing.request.keep_site,
            ageing.hazards,
            ageing.history,
            member.evidence.total,
            hidden=ageing.hidden,
        )

    def _request(self, setting: Setting, records: tuple[Record, ...]) -> Request:
        """What the paths must be ready for. Each thing that cannot happen makes them fewer."""
        repairs = (self.own_repairs, *setting.repairs_on_offer)
        may_start_again = (
            not self.repair_retires
            or setting.problem.after_failure != "abandon"
            or setting.may_be_replaced
            or any(each.grind_up_to for each in repairs)
        )
        keeps_its_site = self.repair != "as-new" and may_start_again
        is_ground_to_a_depth = any(each.ground_to for each in repairs)
        was_measured = any(record.measured for record in records)
        return Request(
            setting.timeline.step,
            setting.steps_from_new,
            keeps_its_site,
            is_ground_to_a_depth,
            was_measured,
            tuple(setting.factor_values.tolist()),
            tuple(setting.factor_chances.tolist()),
            now=setting.timeline.past,
            looks_for_leaks=any(size_read_by(method.pod) == "through" for method in setting.problem.methods),
        )

    def _figures(self, physics: Physics) -> FatigueFigures:
        """Mean lives are without corrosion. A threshold or a cut-off can make a life endless, so it has no mean."""
        detail = physics.detail
        initiation, propagation = None, None
        if not (detail.sn and detail.sn.slopes.cutoff):
            initiation = Phase(mean=initiation_life(detail).mean)
        if not (detail.paris.slopes.cutoff or detail.surface):  # the formulas of the mean know no length
            propagation = Phase(mean=propagation_life(detail).mean)
        return FatigueFigures(
            model=self.model,
            cycles_per_year=detail.spectrum.cycles_per_year,
            calibration=physics.calibration,
            initiation=initiation,
            propagation=propagation,
        )


def _is_rough_in_a_thinning_wall(detail: Detail) -> bool:
    """A knee in an S-N curve does no harm, since initiation is a Miner sum anyway."""
    has_one_slope = detail.paris.slopes.straight and detail.paris.random_threshold is None
    return not has_one_slope or (detail.sn is not None and bool(detail.sn.slopes.cutoff))


def _deepest_possible(detail: Detail, lowest_factor: float) -> float:
    """In mm. A critical depth from toughness is greatest where the stress is lowest."""
    lowest_stress = lowest_factor * math.prod(span_of(each, low=-4).low for each in detail.of_the_site)
    highest_resistance = span_of(detail.variables["critical_depth"], high=4.5).high
    return float(detail.end_depth(highest_resistance, lowest_stress))
