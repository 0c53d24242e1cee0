"""A corroding member as planning sees it.

`WallAgeing` holds only the member's description and a resolution, so it is small and can be sent to a worker. Its grid
and its present state are built when they are needed, and are kept in `lcc.paths.store` while there is room.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from uuid import uuid4

import numpy as np

from lcc._types import BoolArray, FloatArray
from lcc.corrosion.gamma import GammaGrid
from lcc.corrosion.grid import Span, WallGrid
from lcc.corrosion.power_law import Focus, PowerLawGrid
from lcc.corrosion.wall import Cover, ExposureClock, Wall
from lcc.fatigue.detail import Detail
from lcc.fatigue.overload import WallHazards
from lcc.paths import store
from lcc.paths.cells import CrackCells
from lcc.paths.grown_cells import Thinning, crack_cells
from lcc.paths.resolution import COARSE, NORMAL, SEARCH, Request, Resolution
from lcc.planning.ageing import rows
from lcc.planning.ageing.corroding import wall_plans
from lcc.planning.ageing.corroding.course import Course
from lcc.planning.ageing.corroding.forecast import Forecast, forecast_of
from lcc.planning.ageing.corroding.life import WallLife
from lcc.planning.ageing.corroding.past import Present, present_of
from lcc.planning.ageing.corroding.population import Physics, Population
from lcc.planning.ageing.interface import DepthTrace, Restart
from lcc.planning.events import COUNTS, Events
from lcc.planning.problem import Member, Plan, Policy, Prices, Problem, idle_plans
from lcc.planning.timeline import Timeline
from lcc.planning.updating import Evidence, Record
from lcc.probability.distributions import Distribution

_SMALLEST_PF = 1e-7  # down to which annual probabilities are held to their goal of accuracy
_OF_THE_NEXT_YEAR = 0.1
_FINEST_LEVEL = 5
_MOST_WORK = 2e9  # for one plan, beyond which no finer level is tried
_WORK_AT_ONCE = 1e6  # in one step of a batch of plans, whose arrays then about fit in the processor's cache
_WHOLE_RANGE = Focus(-8.0, 8.0)  # of the rate, in which a history is first looked for
_FEW_PLANS = 12
_ZOOMS = 4
_SEARCH_ERROR = 0.3  # the fraction by which the worst annual probability may be off in a search
_CHARTED_DATES = 240  # at most, for the distribution of depth


@dataclass(frozen=True)
class _Built:
    physics: Physics  # without protection
    present: Present
    sites_given_factor: FloatArray | None  # [value of the shared factor, site of the crack], before the history

    def size_in_bytes(self) -> int:
        population = self.present.population
        of_cracks = 0 if population.cracks is None else 2 * population.cracks.left.size
        return 8 * (population.walls.in_service.size + of_cracks + 30 * self.physics.grid.nodes)


@dataclass(frozen=True, eq=False)
class WallAgeing:
    """Meets `Ageing`, which describes the methods. Its `request` serves the wall too."""

    wall: Wall
    request: Request
    history: tuple[Record, ...] = ()
    hazards: WallHazards | None = None  # of overload
    retire: bool = False
    redraws: bool = False  # whether a new wall draws its rate and its minimum again
    detail: Detail | None = None  # of its crack, if it has one
    thinning: Thinning | None = None  # goes with `detail`
    crack_name: Hashable = None  # members that have the same one share their cracks' paths
    covers: tuple[Cover, ...] = ()
    believed: tuple[float, ...] = ()  # the chances of the shared factor, given the records of all that share it
    hidden: bool = False  # whether it may be failed now, unnoticed
    resolution: Resolution = field(default_factory=Resolution)
    searching: bool = False
    name: str = field(default_factory=lambda: uuid4().hex)  # its key in the store, which its copies share

    # What it is

    @property
    def evidence(self) -> Evidence:
        built = self._at_level(COARSE)._built()
        by_factor = np.full(len(self.request.factors), float(built.present.population.walls.in_service.any()))
        if built.sites_given_factor is not None and by_factor.any():
            prior = self._chances_from_new @ built.sites_given_factor
            by_factor = built.sites_given_factor @ (_crack_sites(built) / np.maximum(prior, 1e-300))
        present = built.present
        failed = float(present.population.failed.sum())
        return Evidence(present.survival, present.surprises, by_factor, failed, present.thin_since_reading)

    @property
    def states(self) -> int:
        return self._at_level(COARSE)._built().physics.grid.nodes

    def without_history(self) -> "WallAgeing":
        """The member if nothing were known but that it has survived. It is coarse, and is meant for a chart."""
        return replace(self._at_level(COARSE), history=(), name=f"{self.name}, survival only")

    def wall_alone(self) -> "WallAgeing":
        """Without its crack and its overload."""
        return replace(self, detail=None, hazards=None, name=f"{self.name}, the wall alone")

    def under(self, covers: tuple[Cover, ...]) -> "WallAgeing":
        return replace(self, covers=covers)

    def given_factor_chances(self, kept: BoolArray, chances: FloatArray) -> "WallAgeing":
        """The chances include what its own history says. That is taken out, since it is weighed in again from new."""
        factors = np.array(self.request.factors)[kept]
        before = chances / np.maximum(self.evidence.by_factor[kept], 1e-200)
        before /= before.sum()
        request = replace(self.request, factors=tuple(factors.tolist()), factor_chances=tuple(before.tolist()))
        return replace(self, request=request, believed=tuple(chances.tolist()), name=f"{self.name}, with all records")

    @property
    def factor_chances(self) -> FloatArray:
        return np.array(self.believed or self.request.factor_chances)

    @property
    def _chances_from_new(self) -> FloatArray:
        """Of the shared factor, before its own history."""
        return np.array(self.request.factor_chances)

    @property
    def has_bounds(self) -> bool:
        return False

    @cached_property
    def first_failures(self) -> FloatArray:
        timeline = Timeline(self._steps_left, self.request.step, past=self.request.now)
        problem = Problem(timeline, (), (), after_failure="abandon")
        quick = self._at_level(COARSE)
        return quick.events(problem, Member("", quick, Prices()), idle_plans(1, timeline.steps)).failures[0]

    @cached_property
    def work(self) -> float:
        """By the states that it has halfway, with a fixed part for each step."""
        physics = self._built().physics
        grid, fineness = physics.grid, physics.grid.span.fineness_for_cracks
        of_walls = self._steps_left / 2 * grid.starts_a_step * grid.nodes * (6 if grid.levels == 1 else 40)
        if physics.cells is None:
            return of_walls * (2 if self.hazards else 1) + 500
        cohorts = 12 * fineness**1.5 * grid.bands * (1 if grid.levels == 1 else 5)
        return 3 * of_walls + cohorts * len(physics.cells) * (130 if self.hazards else 60) + 10_000

    @property
    def _steps_left(self) -> int:
        return self.request.steps - self.request.now

    # Building

    def _built(self) -> _Built:
        def build() -> _Built:
            physics = Physics(self._grid(), self.hazards, self.redraws, self._steps_left)
            sites_given_factor = sites = None
            if self.detail is not None:
                cells, sites_given_factor = self._cells()
                physics = replace(physics, cells=cells, traffic=self.detail.with_steady_stress().traffic)
                sites = self._chances_from_new @ sites_given_factor
            present = present_of(physics, sites, self.history, self.request.now, self.hidden)
            return _Built(physics, present, sites_given_factor)

        return store.kept((self.name, self.resolution), build, _Built.size_in_bytes, shared=False)

    def _cells(self) -> tuple[CrackCells, FloatArray]:
        detail, thinning = self.detail, self.thinning
        assert detail is not None and thinning is not None
        key = ("cells", self.crack_name or self.name, self.request, self.resolution, thinning)
        return store.kept(
            key,
            lambda: crack_cells(detail, self.request, self.resolution, thinning),
            lambda made: made[0].size_in_bytes,
        )

    def _grid(self) -> WallGrid:
        span = Span(self.request.step, self.request.steps, self.resolution.fineness)
        if self.wall.std is not None:
            return GammaGrid(self.wall, span)
        focus = store.kept((self.name, "focus"), self._focus, lambda _: 100)
        return PowerLawGrid(self.wall, span, focus, covers_prior=self.redraws and focus != Focus())

    def _focus(self) -> Focus:
        """Where the history leaves the rate. The wall alone is followed, on ever narrower grids."""
        if not isinstance(self.wall.rate, Distribution) or not any(record.thickness for record in self.history):
            return Focus()
        span, focus = Span(self.request.step, self.request.steps), _WHOLE_RANGE
        # Up to a plating, the readings are of one rate, and a rate that is drawn again needs only the usual grid.
        history = self.history
        if self.redraws and (platings := [i for i, record in enumerate(history) if record.plated]):
            last = history[platings[-1]]
            history = (Record(last.steps, plated=True), *history[platings[-1] + 1 :])
        in_service_until = history[-1].steps if self.hidden else self.request.now
        last_known = max(record.steps for record in history if record.thickness or record.plated)
        since = (last_known * span.step, in_service_until * span.step)
        for _ in range(_ZOOMS):
            grid = PowerLawGrid(self.wall, span, focus, covers_prior=self.redraws and focus is not _WHOLE_RANGE)
            physics = Physics(grid, None, self.redraws, self._steps_left)
            walls = present_of(physics, None, history, last_known).population.walls
            chances = (walls.in_service * (1 - grid.failing(walls.start, *since))).sum(axis=0)
            if not chances.any():
                return focus
            # The rates that only survival rules out stay on the grid, so that the chance of that survival is right.
            as_read = grid.focus_on(walls.in_service.sum(axis=0))
            wider, focus = focus, replace(grid.focus_on(chances), high=as_read.high)
            if focus.std > wider.std / 8:
                break
        return focus

    def _physics(self) -> Physics:
        physics = self._built().physics
        return replace(physics, grid=physics.grid.under(ExposureClock(self.covers)))

    # What happens under a plan or a policy

    def events(self, problem: Problem, member: Member, plans: Plan) -> Events:
        at_once = max(1, int(_WORK_AT_ONCE / self.work))
        batches = [plans[first : first + at_once] for first in range(0, len(plans), at_once)]
        return Events(np.hstack([self._table(problem, member, batch) for batch in batches]))

    def policy_events(self, problem: Problem, member: Member, policy: Policy) -> Events:
        return Events(self._table(problem, member, policy))

    def _table(self, problem: Problem, member: Member, regime: Plan | Policy) -> FloatArray:
        physics = self._physics()
        if wall_plans.applies_to(physics) and not isinstance(regime, Policy):
            now = self._built().present.population
            table = wall_plans.table_of_plans(problem, physics, now, member.repairs, regime)
        else:
            course = self._course(problem, member, regime)
            table = course.table
            if not self.searching and not isinstance(regime, Policy) and len(regime) <= _FEW_PLANS:
                for plan, by_mode in zip(regime, course.by_mode.transpose(1, 0, 2), strict=True):
                    store.kept(self._key_of_modes(problem, member, plan), by_mode.copy, _size_of, shared=False)
        still_there = 1 - table[rows.RETIRED] - table[rows.DOWN] * (problem.after_failure == "abandon")
        for cover in self.covers:
            date = round(cover.start / self.request.step) - self.request.now
            if date > 0:  # a step begins with what the one before has left
                table[rows.PROTECTION, :, date - 1] += cover.cost * still_there[:, date]
        counts = table[: len(COUNTS)]
        if not problem.systems:
            return counts
        by_factor = [table]
        if len(self.request.factors) > 1:
            by_factor = [self._course(problem, member, regime, now).table for now in self._given_each_factor()]
        out_of_service = [each[rows.DOWN] + each[rows.RETIRED] for each in by_factor]
        return np.concatenate([counts, out_of_service, [each[rows.FAILURES] for each in by_factor]])

    def _course(self, problem: Problem, member: Member, regime: Plan | Policy, now: Population | None = None) -> Course:
        course = Course(problem, self._physics(), now or self._built().present.population, member, self.retire, regime)
        course.run()
        return course

    def _given_each_factor(self) -> list[Population]:
        """The member now, if the shared factor were known to have each of its values."""
        built = self._built()
        assert built.sites_given_factor is not None
        prior = np.maximum(self._chances_from_new @ built.sites_given_factor, 1e-300)
        found = []
        for chances in built.sites_given_factor:
            population = built.present.population.for_cases(built.physics, 1)
            assert population.cracks is not None
            ratio = chances / prior
            ratio /= max(ratio @ _crack_sites(built), 1e-300)
            population.replace_cracks(replace(population.cracks, sites=population.cracks.sites * ratio))
            population.weigh_the_failed(ratio)
            found.append(population)
        return found

    def failures_by_mode(self, problem: Problem, member: Member, regime: Plan | Policy) -> FloatArray:
        """[mode, step], in the order of `MODES`. Where only one is possible, only the ratios are right."""
        if self.detail is None and self.hazards is None:
            return np.outer([0.0, 1.0, 0.0], np.ones(problem.timeline.steps))

        def by_mode() -> FloatArray:
            return self._course(problem, member, _as_rows(regime)).by_mode[:, 0]

        if isinstance(regime, Policy):
            return by_mode()
        return store.kept(self._key_of_modes(problem, member, regime), by_mode, _size_of, shared=False)

    def _key_of_modes(self, problem: Problem, member: Member, plan: Plan) -> Hashable:
        """A plan's modes are stored when it is priced, since the report will want them."""
        terms = (member.repairs, member.care, problem.after_failure, self.covers)
        return self.name, self.resolution, terms, plan.tobytes()

    def fate_of_known_crack(
        self, problem: Problem, member: Member, regime: Plan | Policy
    ) -> tuple[FloatArray, FloatArray]:
        """As for `PathAgeing`. A failure in any mode ends the crack."""
        course = self._course(problem, member, _as_rows(regime))
        return course.present_repaired, course.present_failed

    def forecast(self, times: FloatArray) -> Forecast:
        """With no protection, at these ages of the structure, of which the first is now. It is in service now."""
        return forecast_of(self._built().present.population.walls, times)

    def depths_now(self) -> tuple[FloatArray, FloatArray]:
        return _depths_in(self._built().present.population)

    def trace_depths(self, problem: Problem, member: Member, regime: Plan | Policy, trace: DepthTrace) -> None:
        quick, steps = self._at_level(SEARCH), problem.timeline.steps
        now = quick._built().present.population
        course = Course(problem, quick._physics(), now, member, self.retire, _as_rows(regime))

        def after_step(steps_done: int) -> None:
            if steps_done % (1 + steps // _CHARTED_DATES) == 0 or steps_done == steps:
                trace(steps_done, *_depths_in(course.population))

        after_step(0)
        course.run(after_step)

    # Single lives

    @property
    def _for_lives(self) -> "WallAgeing":
        """A life's states are those of the wall times those of the crack, so with a crack they are kept few."""
        return self if self.detail is None else self._at_level(SEARCH)

    def present(self) -> Restart:
        own = self._for_lives
        life = WallLife.present(own._physics(), own._built().present.population, self.request.now)
        return Restart(life, np.ones(1), life.start)

    def restarts(self, problem: Problem, member: Member, policy: Policy) -> list[Restart]:
        own = self._for_lives
        built, physics = own._built(), own._physics()
        by_path = _paths_of_a_new_crack(built)
        walls = built.present.population.walls
        believed = physics.grid.by_site(walls.in_service).sum(axis=0)
        # A wall that is renewed on some date is likely to be one that corrodes fast enough to need it by then.
        renewed = np.cumsum(own._course(problem, member, policy).new_walls, axis=0) + 1e-6 * believed
        restarts = [self.present()]
        for first in range(1, problem.timeline.steps):
            by_site = physics.grid.site_chances if self.redraws else renewed[first] / renewed[first].sum()
            life = WallLife.new(physics, self.request.now, first, by_site, by_path)
            restarts.append(Restart(life, np.ones(1), life.start))
        return restarts

    def start_again(self, step: int, before: Restart) -> Restart:
        """The wall is new too. What has been learnt of its rate holds, and of the crack's site what is known now."""
        own = self._for_lives
        physics = own._physics()
        assert isinstance(before.life, WallLife)
        by_site = before.life.sites_of_wall(before.x)
        if self.redraws or not by_site.any():
            by_site = physics.grid.site_chances
        by_path = _paths_of_a_new_crack(own._built())
        life = WallLife.new(physics, self.request.now, step, by_site / by_site.sum(), by_path / by_path.sum())
        return Restart(life, np.ones(1), life.start)

    @property
    def has_dated_lives(self) -> bool:
        return True

    def costs_if_informed(self, problem: Problem, member: Member) -> FloatArray:
        """It is not known, and no policy can cost less than nothing."""
        return np.zeros((problem.timeline.steps + 1, 1))

    # Accuracy

    def for_searching(self) -> "WallAgeing":
        return self._for_searching

    @cached_property
    def _for_searching(self) -> "WallAgeing":
        if self.searching:
            return self
        return replace(self._at_level(min(self.resolution.level - 2, NORMAL)), searching=True)

    @property
    def search_error(self) -> float | None:
        return _SEARCH_ERROR if self.searching else None

    def measure_for_errors(self, annual_pf: FloatArray) -> FloatArray:
        """A wall's risk can set in abruptly. An error in the year before is then one of a few days in that date."""
        next_year = np.concatenate([annual_pf[..., 1:], annual_pf[..., -1:]], axis=-1)
        return np.maximum(np.maximum(annual_pf, _OF_THE_NEXT_YEAR * next_year), _SMALLEST_PF)

    def coarser(self) -> "WallAgeing":
        return self._at_level(self.resolution.level - 1)

    def finer(self) -> "WallAgeing | None":
        if self.resolution.level >= _FINEST_LEVEL or 4 * self.work * self._steps_left > _MOST_WORK:
            return None
        return self._at_level(self.resolution.level + 1)

    def _at_level(self, level: int) -> "WallAgeing":
        return replace(self, resolution=Resolution(max(level, SEARCH)))


def _size_of(array: FloatArray) -> int:
    return array.nbytes + 500


def _as_rows(regime: Plan | Policy) -> Plan | Policy:
    return regime if isinstance(regime, Policy) else regime[None]


def _crack_sites(built: _Built) -> FloatArray:
    """[site of the crack]: its chance now."""
    population = built.present.population
    assert population.cracks is not None
    return population.cracks.by_site(population.cells).sum(axis=0) + population.sites_of_the_failed


def _paths_of_a_new_crack(built: _Built) -> FloatArray:
    """[path]: the chance of each. A member without a crack has one."""
    cells = built.physics.cells
    if cells is None:
        return np.ones(1)
    return (_crack_sites(built) @ cells.weights) * (1 - cells.is_found)


def _depths_in(population: Population) -> tuple[FloatArray, FloatArray]:
    """The depths that a crack may have, and the chance of each."""
    cracks = population.cracks
    if cracks is None:
        return np.zeros(1), np.array([population.walls.in_service.sum()])
    return population.cells.sizes(cracks.used, "depth").ravel(), cracks.by_path(population.cells).ravel()
