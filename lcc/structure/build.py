"""From a valid scenario to a planning problem. All bad input is refused here, before any search starts."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date

from lcc._errors import InputError, suggest, within
from lcc.members.model import BuiltMember, Model, Setting
from lcc.members.origins import Origins
from lcc.members.traffic import doubts_of_changes
from lcc.models.full_distribution import FullDistributionMember
from lcc.planning.problem import Care, Member, Prices, Problem, Repairs
from lcc.planning.shared_factor import UpdatedFactor
from lcc.planning.timeline import Timeline
from lcc.results.inspection.member import PastRecord
from lcc.scenario.context import Context
from lcc.simulation import structure as simulation
from lcc.strategies.adaptive import Adaptive
from lcc.strategies.base import Strategy
from lcc.strategies.changes import by_date
from lcc.strategies.none import NoInspection
from lcc.strategies.periodic import Periodic
from lcc.strategies.repair import Repair
from lcc.strategies.replacement import Replacement
from lcc.structure.ages import Ages, with_ages, with_steps_in_campaign_months
from lcc.structure.blame import blaming
from lcc.structure.hidden import check_hidden_failures, warn_of_gauges
from lcc.structure.keys import Inspection
from lcc.structure.members import build_members
from lcc.structure.methods import methods_of
from lcc.structure.moved_dates import warn_of_moved_dates
from lcc.structure.options import check_care, members_under, problem_under
from lcc.structure.records import refusing_their_codes_too, with_records
from lcc.structure.register import with_register
from lcc.structure.shared import factors_of, knowing_all_records, updated_factors
from lcc.structure.simulated import simulated_structure
from lcc.structure.systems import systems_of
from lcc.structure.walls import check_plating, covered_members, with_other_walls


@dataclass(frozen=True)
class Structure:
    scenario: Inspection  # with its register's rows as members, its records in their histories, and its dates as ages
    written: Inspection  # with those rows and the items too, but with its dates as they were given
    origins: Origins
    members: dict[str, BuiltMember]
    members_under: dict[str, dict[str, BuiltMember]]  # by strategy: `members`, or those built with its changes of use
    factors: dict[str, UpdatedFactor]  # those that members share, by name
    strategies: dict[str, Strategy]
    problem: Problem  # with each member's own repairs and loads, and no care for a known crack
    problems: dict[str, Problem]  # by strategy; one with its own repairs, loads or care has its own problem
    simulated: simulation.Model | None
    in_service: date | None  # as it was given; in `scenario` it is the date from which ages count
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # by member, and then by heading
    records: dict[str, list[PastRecord]] = field(default_factory=dict)  # by member, in the order of time
    # By strategy: for each of its protections, the members covered. Its problem is still without them.
    covered: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)


def build(scenario: Inspection, context: Context) -> Structure:
    context.workers.begin("Reading the members and their records")
    with refusing_their_codes_too(scenario, context):
        written, register = with_register(scenario, context)
    in_service = written.life.in_service
    written = with_steps_in_campaign_months(written, context)
    ages = Ages(written.life)
    scenario = with_ages(written, Origins(register.places), ages)
    scenario, written, records, labels = with_records(scenario, written, register, ages, context)
    origins = Origins(register.places, scenario.groups)
    ages.warn_of_moves(context)
    timeline, systems = scenario.life.timeline(), systems_of(scenario)
    methods = methods_of(scenario.methods, scenario.members.values(), context)
    strategies = scenario.strategies or _usual_strategies(scenario, context)
    calendar = scenario.life.calendar(timeline, scenario.members.values())
    without_members = Problem(timeline, (), methods, scenario.costs.campaign, scenario.life.after_failure, calendar)
    covered = {}
    for name, strategy in strategies.items():
        with within(f"strategies.{name}"):
            _check(strategy, scenario, without_members)
            covered[name] = covered_members(strategy, scenario, without_members)
        for doubt in doubts_of_changes(strategy.changes):
            context.warn(f"strategies.{name}.{doubt}")
    if any(member.has_known_crack for member in scenario.members.values()):
        warn_of_moved_dates(written, origins, context)
    replaces = any(strategy.needs_replacement_price for strategy in strategies.values())
    prices = {}
    for name, keys in scenario.members.items():
        with blaming(name, origins):
            prices[name] = _prices(scenario, keys, replaces)
            _permitted_methods(scenario, keys)
    check_plating(scenario, strategies, context)
    priors = factors_of(scenario, systems)

    context.workers.begin("Building the members")
    own_repairs = {name: strategy.repairs.rules for name, strategy in strategies.items() if strategy.repairs}
    may_be_replaced = any(strategy.may_replace for strategy in strategies.values())
    may_be_protected = any(strategy.protection for strategy in strategies.values())
    repairs_on_offer = tuple(own_repairs.values())
    setting = Setting(without_members, context, repairs_on_offer, may_be_replaced, may_be_protected=may_be_protected)
    built = build_members(scenario.members, origins, priors, setting)
    factors = updated_factors(scenario, built, priors)
    factor_of_member = {name: factors[prior.name] for name, prior in priors.items()}
    built = knowing_all_records(built, factor_of_member)

    members = tuple(_member(name, scenario, built[name], prices[name], timeline) for name in scenario.members)
    problem = replace(without_members, members=members, systems=systems, workers=context.workers)
    warn_of_gauges(problem, built, context)
    built_under = members_under(strategies, scenario.members, origins, built, factor_of_member, setting)
    problems = _problems(strategies, scenario, problem, built, built_under, covered)
    simulated = None
    if scenario.simulation:
        believed = {name: factor.now for name, factor in factor_of_member.items()}
        simulated = simulated_structure(scenario, problem, built, believed)
    return Structure(
        scenario,
        written,
        origins,
        built,
        built_under,
        factors,
        strategies,
        problem,
        problems,
        simulated,
        in_service,
        labels,
        records,
        covered,
    )


def _check(strategy: Strategy, scenario: Inspection, setting: Problem) -> None:
    strategy.check(setting)
    by_date(strategy.changes, setting.timeline)
    if care := strategy.care(setting):
        check_care(care, scenario.members)
    if scenario.shared:
        strategy.check_with_shared_factor()


def _problems(
    strategies: dict[str, Strategy],
    scenario: Inspection,
    problem: Problem,
    built: dict[str, BuiltMember],
    built_under: dict[str, dict[str, BuiltMember]],
    covered: dict[str, list[tuple[str, ...]]],
) -> dict[str, Problem]:
    """Strategies that treat the members alike share a problem, and so the work of planning."""
    alike: dict[tuple[int, Repairs | None, Care | None, frozenset[str]], Problem]
    alike = {(id(built), None, None, frozenset()): problem}
    problems = {}
    for name, strategy in strategies.items():
        with within(f"strategies.{name}"):
            repairs = strategy.repairs.rules if strategy.repairs else None
            care = strategy.care(problem.setting)
            other_walls = with_other_walls(strategy, covered[name], problem, built)
            key = (id(built_under[name]), repairs, care, other_walls)
            if key not in alike:
                alike[key] = problem_under(problem, scenario.members, built_under[name], repairs, care, other_walls)
            problems[name] = alike[key]
            check_hidden_failures(problems[name])
            strategy.check_members(problems[name])
    return problems


def _usual_strategies(scenario: Inspection, context: Context) -> dict[str, Strategy]:
    """For a scenario that names none."""
    strategies: dict[str, Strategy] = {"never": NoInspection(kind="none")}
    members = scenario.members.values()
    has_more_to_find = scenario.life.after_failure == "hidden" or any(member.wall for member in members)
    if any(member.has_crack for member in members) or (scenario.methods and has_more_to_find):
        for method in scenario.methods:
            strategies[f"best-{method}"] = Periodic(kind="periodic", interval="optimal", method=method)
        if _offers_a_repair(members):
            strategies["repair-now"] = Repair(kind="repair", times=["now"])
            for method in scenario.methods:
                with_repair = Repair(kind="repair", times=["now"], interval="optimal", method=method)
                strategies[f"repair-now-best-{method}"] = with_repair
        if not scenario.methods:
            context.warn("methods: none is given, so no inspection is planned. Add a [methods.<name>] table.")
    elif scenario.costs.replacement is not None or all(member.costs.replacement is not None for member in members):
        strategies["best-age"] = Replacement(kind="replacement", age="optimal")
        if len(members) > 1:
            strategies["own-ages"] = Adaptive(kind="adaptive")
    else:
        context.warn("costs.replacement: it is not given, and no member has a crack to find, so nothing is planned.")
    return strategies


def _offers_a_repair(members: Collection[Model]) -> bool:
    """Whether a member has `crack`, and no known crack is in a chain, which cannot plan its repair."""
    cracked = [member for member in members if member.has_known_crack]
    followed = [member for member in cracked if isinstance(member, FullDistributionMember)]
    return len(followed) == len(cracked) and any(member.crack for member in followed)


def _prices(scenario: Inspection, member: Model, needs_replacement: bool) -> Prices:
    """The member's own, and otherwise the study's."""
    given = {}
    for key, own_price in member.costs:
        price = getattr(scenario.costs, key) if own_price is None else own_price
        if price is not None:
            given[key] = price
    if "failure" not in given:
        raise InputError("a failure has no price. Give costs.failure, for the study or for this member.")
    if needs_replacement and "replacement" not in given:
        raise InputError("a replacement has no price. Give costs.replacement, for the study or for this member.")
    given.setdefault("false_call", given.get("repair", 0.0))
    return Prices(**given)


def _member(name: str, scenario: Inspection, built: BuiltMember, prices: Prices, timeline: Timeline) -> Member:
    keys = scenario.members[name]
    limit = keys.own_limit or scenario.life.limit or math.inf
    age, methods = keys.age_in_steps(timeline), _permitted_methods(scenario, keys)
    member = Member(name, built.ageing, prices, keys.count, keys.own_repairs, limit, age, methods=methods)
    since_records = [timeline.past - round(event.time / timeline.step) for event in keys.history]
    since_record = min(since_records, default=None)
    return replace(member, since_record=since_record, has_crack=keys.has_crack, group=scenario.groups.get(name))


def _permitted_methods(scenario: Inspection, member: Model) -> frozenset[int] | None:
    """Their positions among the scenario's methods. None if all are permitted."""
    if member.methods is None:
        return None
    names = list(scenario.methods)
    for name in member.methods:
        if name not in names:
            raise InputError(f'no method "{name}". {suggest(name, names)}', key="methods")
    permitted = frozenset(map(names.index, member.methods))
    return None if len(permitted) == len(names) else permitted
