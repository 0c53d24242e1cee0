"""What a model of a member is. Each file in `lcc/models` extends `Model`."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from lcc import _limits
from lcc._errors import InputError
from lcc._types import FloatArray
from lcc.chain.chain import Chain
from lcc.corrosion.wall import Wall
from lcc.members.history import PastEvent, doubts_of_history, doubts_of_last_reading, records_of
from lcc.members.keys import MemberCosts, RepairOptions
from lcc.members.notes import Note
from lcc.members.overload import Exposure, Overload, solve_overload
from lcc.members.surface import NEEDS_A_LENGTH
from lcc.members.traffic import Change
from lcc.planning.ageing.chains import ChainAgeing
from lcc.planning.ageing.corroding import WallAgeing
from lcc.planning.ageing.interface import Ageing
from lcc.planning.detection import StatePod, size_read_by
from lcc.planning.problem import Problem, Repairs
from lcc.planning.shared_factor import FactorValues
from lcc.planning.timeline import Timeline
from lcc.planning.updating import Evidence, Record, update
from lcc.probability.distributions import Distribution, typical
from lcc.results.inspection.member import Figures, MemberResult, OverloadResult
from lcc.scenario.context import Context
from lcc.scenario.data_file import DataFile
from lcc.scenario.fields import AnnualBeta, AnnualPf, Table, Whole, annual_limit
from lcc.simulation.corroding import CorrodingLives
from lcc.simulation.lives import ChainLives, Lives


@dataclass(frozen=True)
class Setting:
    """All that a model may need to know beside its own keys."""

    problem: Problem  # without members: the timeline, the methods, and what follows a failure
    context: Context  # reads data files
    repairs_on_offer: tuple[Repairs, ...] = ()  # those of the strategies, beside the member's own
    may_be_replaced: bool = False  # by some strategy
    factor: FactorValues | None = None  # the stress factor that the member shares, if any
    changes: tuple[Change, ...] = ()  # of use, which one strategy imposes on all members
    may_be_protected: bool = False  # by some strategy

    @property
    def timeline(self) -> Timeline:
        return self.problem.timeline

    @property
    def steps_from_new(self) -> int:
        """To the end of life."""
        return self.timeline.past + self.timeline.steps

    @property
    def factor_values(self) -> FloatArray:
        return self.factor.values if self.factor else np.ones(1)

    @property
    def factor_chances(self) -> FloatArray:
        return self.factor.chances if self.factor else np.ones(1)


@dataclass(frozen=True)
class BuiltMember:
    """A member as it stands now."""

    ageing: Ageing  # all that planning sees of it
    evidence: Evidence  # how well its history fits the model
    survivor: Ageing | None  # if it has a history: the same member, knowing only that it has survived
    depths: FloatArray  # mm, rising: those of a chain's states, or some from a usual first depth to the deepest
    states: int  # of its chain, or the number of its paths
    figures: Figures
    overload: OverloadResult | None
    notes: tuple[Note, ...]
    # For a member that corrodes: what can follow a new wall or a protected one. Most often it is `ageing` itself.
    corroding: WallAgeing | None = None
    conditions: int | None = None  # of a `matrix` member: the number of its states as given, failure included


class Model(Table):
    """The keys that every member has. A subclass adds its own, and builds the member from them."""

    has_crack: ClassVar[bool] = True  # otherwise there is nothing to inspect for, and no depths are reported
    has_stress: ClassVar[bool] = False  # otherwise a strategy's changes of use do nothing for it
    most_factor_values: ClassVar[int] = 45  # of a shared factor; a chain needs a run of states for each
    tornado_factors: ClassVar[
        dict[str, float]
    ] = {}  # dotted keys that an empty [tornado] divides and multiplies by these

    model: str
    """How the member ages."""
    count: Annotated[Whole, Field(ge=1, le=_limits.MEMBER_COUNT)] = 1
    """The number of members that are alike. They age independently."""
    costs: MemberCosts = Field(default_factory=MemberCosts)
    """Prices for this member alone: any of `[costs]` but `campaign`."""
    repair: Literal["as-new", "same-location", "retire"] = "same-location"
    """What a repair or a renewal does. "same-location" keeps the stress and the geometry, which belong to the site, and
    "as-new" draws them again too, and with a new wall the rate of corrosion and the minimum. The two differ only for
    `full-distribution` and `wall-loss`. "retire" takes a member out of service once its crack is repaired."""
    repairs: RepairOptions | None = None
    """Which cracks are repaired, and how. Without it, every crack found is welded, and that always works."""
    methods: list[str] | None = None
    """The names of the methods that are permitted on this member. Without it, all are. An empty list means that it
    cannot be inspected. Its history may use any."""
    max_annual_pf: AnnualPf | None = None
    """This member's limit on its probability of failure in a year, or a name from `lcc catalogue max_annual_pf`.
    It overrules the target in `[life]`."""
    min_annual_beta: AnnualBeta | None = None
    """The same target as a reliability index β, which stands for a probability of Φ(−β). Of both, the stricter
    holds."""
    overload: Overload | None = None
    """Failure under the year's largest load, beside failure by ageing."""
    history: list[PastEvent] = Field(default_factory=list, max_length=_limits.STEPS)
    """Past inspections and repairs, up to `life.now`."""

    @abstractmethod
    def build(self, setting: Setting, records: tuple[Record, ...]) -> BuiltMember:
        """`records` is the member's history, in the order of time. A Markov chain needs only `self.from_chain`."""

    def sampled_lives(self, member: BuiltMember, timeline: Timeline) -> Lives:
        """For the simulation: the less that shares with planning, the better a check it is.

        This samples the walls of a member that corrodes, and walks the chain of any other.
        """
        if corroding := member.corroding:  # it is only read as a description
            return CorrodingLives(
                corroding.wall,
                corroding.detail,
                timeline.step,
                timeline.past,
                timeline.steps,
                corroding.redraws,
                corroding.hazards,
                corroding.history,
                hidden=corroding.hidden,
            )
        assert isinstance(member.ageing, ChainAgeing)
        return ChainLives(member.ageing.chain, timeline.steps)

    def sensitivity_to(self, factor: Distribution) -> float | None:
        """The scatter that a factor on the stress gives to ln(life), over the member's own. None without a stress."""
        return None

    @property
    def has_depths(self) -> bool:
        """Whether it has a crack whose depth is known in each state, and so can be reported."""
        return self.has_crack

    @property
    def has_length(self) -> bool:
        """Whether its crack has a length beside its depth."""
        return False

    @property
    def grows_through_the_wall(self) -> bool:
        return False

    @property
    def has_known_crack(self) -> bool:
        """Whether a crack has been found, and has not been repaired since. The times of the history are ages."""
        is_cracked = False
        for event in sorted(self.history, key=lambda each: each.time):
            is_cracked = (is_cracked or bool(event.found)) and not event.repaired
        return is_cracked

    @property
    def wall(self) -> Wall | None:
        """None unless it corrodes. The dates among its keys must be ages."""
        return None

    @property
    def exposure(self) -> Exposure:
        return Exposure()

    @property
    def data_files(self) -> list[DataFile]:
        """Those that `build` reads."""
        if self.overload and self.overload.waves:
            return [self.overload.waves]
        return []

    @property
    def own_limit(self) -> float | None:
        return annual_limit(self.max_annual_pf, self.min_annual_beta)

    @property
    def own_repairs(self) -> Repairs:
        return self.repairs.rules if self.repairs else Repairs()

    @property
    def repair_retires(self) -> bool:
        return self.repair == "retire"

    def age_in_steps(self, timeline: Timeline) -> int:
        """From when it was new or last repaired or plated, up to now."""
        last_repair = max((event.time for event in self.history if event.repaired or event.plated), default=0.0)
        return timeline.past - round(last_repair / timeline.step)

    def from_chain(
        self,
        chain: Chain,
        setting: Setting,
        records: tuple[Record, ...],
        figures: Figures,
        warnings: Sequence[str] = (),
        deepest: float = 0.0,
    ) -> BuiltMember:
        """Add overload to a chain that starts from new, and bring it up to now.

        Give `deepest`, in mm, if its last state stands for cracks deeper than that state's own depth.
        """
        if isinstance(warnings, str):
            raise TypeError("warnings is a list of sentences, not one sentence.")
        timeline, depths = setting.timeline, np.unique(chain.depth)
        overload = None
        if self.overload:
            solved = solve_overload(
                self.overload, self.exposure, depths, deepest or depths[-1], timeline.step, setting.context
            )
            chain, overload = replace(chain, hazard=solved.hazards.at(chain.depth, 0)), solved.result
        hidden = setting.problem.hides_failures
        now, evidence = update(chain, records, timeline.past, deepest, hidden)
        survivor = None
        if records:
            without_records, _ = update(chain, (), timeline.past, hidden=hidden)
            survivor = ChainAgeing(without_records, timeline.steps, self.repair_retires)
        return BuiltMember(
            ageing=ChainAgeing(now, timeline.steps, self.repair_retires),
            evidence=evidence,
            survivor=survivor,
            depths=depths,
            states=chain.states,
            figures=figures,
            overload=overload,
            notes=tuple(map(Note, warnings)),
        )


def build_member(keys: Model, setting: Setting) -> BuiltMember:
    """Let the model build it, and then judge its history."""
    _check_lengths_exist(keys, setting.problem)
    _check_states_match(keys, setting.problem)
    _check_wall_corrodes(keys)
    records = records_of(keys.history, setting.problem, keys.repair_retires)
    member = keys.build(setting, records)
    _check_figures(member.figures, keys.model)
    member.evidence.refuse_the_impossible(any(record.measured is not None for record in records))
    doubts = doubts_of_history(keys.history, records, member.evidence, setting.timeline.step)
    if keys.wall is not None and keys.wall.min_thickness is not None:
        doubts += doubts_of_last_reading(keys.history, typical(keys.wall.min_thickness), member.evidence)
    return replace(member, notes=(*member.notes, *doubts))


def _check_lengths_exist(keys: Model, problem: Problem) -> None:
    """A curve or a record of length must never be read as one of depth."""
    if keys.has_length or not keys.has_crack:
        return
    for method in problem.methods:
        if size_read_by(method.pod) == "length":
            raise InputError(f'methods.{method.name}.pod has size = "length", which {NEEDS_A_LENGTH}')
    for number, event in enumerate(keys.history, 1):
        if event.length is not None:
            raise InputError(f"this {NEEDS_A_LENGTH}", key=f"history.item {number}.length")


def _check_states_match(keys: Model, problem: Problem) -> None:
    if keys.model == "matrix":  # it checks their number itself
        return
    for method in problem.methods:
        if isinstance(method.pod, StatePod):
            raise InputError(f'methods.{method.name}.pod is by states, so every member needs model = "matrix".')


def _check_wall_corrodes(keys: Model) -> None:
    if keys.wall is not None:
        return
    for number, event in enumerate(keys.history, 1):
        if event.thickness is not None or event.plated:
            key = "plated" if event.thickness is None else "thickness"
            raise InputError("this needs a member with corrosion.", key=f"history.item {number}.{key}")


def _check_figures(figures: Figures, model: str) -> None:
    """They must be such that the saved result opens again. This is a fault of the code, so it is no `InputError`."""
    name = type(figures).__name__
    if figures.model != model:
        raise ValueError(f'{name} has model = "{figures.model}", and its member has "{model}".')
    if taken := type(figures).model_fields.keys() & MemberResult.model_fields.keys():
        raise ValueError(f'{name} has the key "{min(taken)}", which every member has already. Rename it.')
