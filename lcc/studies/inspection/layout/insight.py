"""Why this plan: what inspecting is worth, what more safety costs, who is at risk, and what other prices would do."""

from dataclasses import replace

import numpy as np

from lcc.planning import front as fronts
from lcc.planning.certain import repairs_now
from lcc.planning.evaluate import Evaluation
from lcc.planning.own_costs import own_costs
from lcc.planning.problem import Problem, Repairs, actions_of
from lcc.planning.timeline import Timeline
from lcc.results.inspection.insight import CostTable, FrontPoint, RankedMember, ValueOfInspection, WhatIfTables
from lcc.results.inspection.strategy import StrategyResult
from lcc.structure.build import Structure
from lcc.studies.inspection.plans import Outcome

_DISCOUNT_RATES = np.arange(21) / 200


def value_of_inspection(
    structure: Structure, outcomes: dict[str, Outcome], strategies: dict[str, StrategyResult], shown: str
) -> ValueOfInspection:
    """Among the strategies that are no live policies."""
    outcomes = {name: outcome for name, outcome in outcomes.items() if not outcome.strategy.is_live}
    cost = outcomes[shown].cost
    informed = min(
        sum(outcome.evaluated.informed.values()) + outcome.certain_costs.get("changes", 0.0)
        for outcome in outcomes.values()
    )
    bounds = [min(informed, *map(_bound_from_perfect_information, outcomes.values()))]
    # A search's bound says nothing of a strategy with other repairs, care or changes.
    all_are_alike = len({(id(structure.problems[name]), each.certain_cost) for name, each in outcomes.items()}) == 1
    for strategy in strategies.values():
        bound = strategy.choice.bound_on_all_strategies
        if all_are_alike and bound is not None:
            bounds.append(bound)
    return ValueOfInspection(
        no_inspection=outcomes[shown].uninspected.total[0],
        recommended=cost,
        perfect_information=informed,
        lower_bound=min(max(bounds), cost),
    )


def _bound_from_perfect_information(outcome: Outcome) -> float:
    """The informed owner cannot act before the end of the first step, and keeps to the member's rules of repair.

    The care of a known crack is bound by neither, so where that may help, the member counts as free.
    """
    bound = outcome.certain_cost
    for member in outcome.own.problem.members:
        may_do_better = member.care is not None and (repairs_now(member) or member.repairs != Repairs())
        if not may_do_better:
            bound += outcome.evaluated.informed[member.name]
    return bound


def what_if(timeline: Timeline, outcomes: dict[str, Outcome]) -> WhatIfTables:
    """This is exact: expected counts do not depend on prices, and each part of cost is linear in its price."""
    rates = np.union1d(_DISCOUNT_RATES, [timeline.discount_rate])
    years_from_now = timeline.step * np.arange(1, timeline.steps + 1)
    discount = (1 + rates[:, None]) ** -years_from_now

    def table(found: Evaluation, outcome: Outcome) -> CostTable:
        costs = {part: discount @ paid.T for part, paid in found.payments.items() if paid.any()}  # [rate, plan]
        for part, certain in outcome.certain_payments.items():
            by_rate = certain.now + discount @ certain.by_step
            costs[part] = costs.get(part, 0.0) + np.outer(by_rate, np.ones(len(found.total)))
        return {part: cost.tolist() for part, cost in costs.items()}

    return WhatIfTables(
        rates=rates.tolist(),
        strategies={name: table(outcome.own, outcome) for name, outcome in outcomes.items()},
        curves={name: table(each.planned.curve, each) for name, each in outcomes.items() if each.planned.curve},
    )


def front(problem: Problem, outcomes: dict[str, Outcome], strategies: dict[str, StrategyResult]) -> list[FrontPoint]:
    """Of the strategies and all that their searches tried. Plans that break the calendar are left out."""
    points = []
    for name, strategy in strategies.items():
        if outcomes[name].violations.keeps_calendar:
            points.append(fronts.Point(strategy.cost.total, strategy.worst_annual_pf, strategy.times, name))
    for outcome in outcomes.values():
        if outcome.planned.tried:
            tried = fronts.points_of(outcome.planned.tried)
            points += [replace(point, cost=point.cost + outcome.certain_cost) for point in tried]
    with_best_dates = [name for name, outcome in outcomes.items() if outcome.planned.has_best_dates]
    if with_best_dates and fronts.has_searches_of_its_own(problem):
        points += fronts.points_of(fronts.under_other_limits(problem, strategies[with_best_dates[0]].worst_annual_pf))
    return [
        FrontPoint(cost=point.cost, worst_annual_pf=point.worst_annual_pf, strategy=point.strategy, times=point.times)
        for point in fronts.best_points(points)
    ]


def ranking(shown: Outcome) -> list[RankedMember] | None:
    """The members by their risk if left alone, with what the plan spends on each. None for a single member."""
    problem = shown.own.problem
    if len(problem.members) == 1:
        return None
    left_alone, planned = own_costs(shown.uninspected), own_costs(shown.own)
    actions = actions_of(shown.planned.programme)
    rows = []
    for i, member in enumerate(problem.members):
        removed = left_alone.risk[i] - planned.risk[i]
        spending = planned.spending[i] + repairs_now(member) * member.prices.repair
        rows.append(
            RankedMember(
                member=member.name,
                risk_uninspected=left_alone.risk[i],
                risk=planned.risk[i],
                spending=spending,
                removed_per_cost=removed / spending if spending else None,
                worst_annual_pf=shown.own.worst_pf[i, 0],
                times=problem.timeline.times[actions[i] >= 0].tolist(),
            )
        )
    return sorted(rows, key=lambda row: -row.risk_uninspected)
