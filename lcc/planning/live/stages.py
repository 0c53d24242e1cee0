"""A solution as arrays by step: the choices backwards from the end of life, and then their effects forwards."""

from dataclasses import dataclass

import numpy as np

from lcc._types import FloatArray, IntArray
from lcc.planning.live.kinds import EFFECTS, REPAIR
from lcc.planning.live.lateness import Promises, lateness_of, promises_at_end, promises_before
from lcc.planning.live.outline import DOWN, NEW, PRESENT, YES
from lcc.planning.live.plans import Plans
from lcc.planning.problem import TINY


@dataclass(frozen=True)
class Stage:
    """The best plan from the start of one step, for each slot and point. Arrays begin with those two."""

    costs: FloatArray  # [slot, point, class]
    promises: Promises
    action: IntArray
    sequels: IntArray  # [slot, point, 2]: the points from which it goes on, by the branches of its action


def best_stages(plans: Plans, prices: FloatArray) -> list[Stage]:
    """By step, with one more for the end of life. `prices` is [step, effect], in present values."""
    steps = plans.outline.kind.steps
    shape = (NEW + steps, plans.points.count)
    nothing = np.zeros(shape, dtype=int)
    costs = np.zeros((*shape, plans.outline.size), dtype=np.float32)
    stages = [Stage(costs, promises_at_end(plans.points, NEW + steps), nothing, nothing)]
    for step in reversed(range(steps)):
        stages.append(_stage_before(plans, step, prices[step], stages[-1]))
    return stages[::-1]


def _stage_before(plans: Plans, step: int, price: FloatArray, later: Stage) -> Stage:
    outline, points = plans.outline, plans.points
    kind, phases, next_slots = outline.kind, outline.phases(step), outline.next_slots(step)
    later_costs, later_promises = later.costs[next_slots].astype(float), later.promises.of(next_slots)
    of_starting = (outline.starts * later.costs[: NEW + 1, 0]).sum(axis=1)
    after_jump = of_starting[outline.jump_slots[phases], None]  # [slot, action, 1]

    sequel, by_branch = _best_sequels(plans, phases, later_costs, later_promises)
    by_action = plans.effects_at_points[phases] @ price + by_branch[:, outline.branches].sum(axis=2)
    by_action += plans.jumps_at_points[phases] * after_jump
    by_action += kind.price_of_lateness * points.lateness[phases]
    by_action[~outline.is_allowed[phases]] = np.inf
    if step in kind.problem.calendar.barred:
        by_action[:, REPAIR:] = np.inf
    action = by_action.argmin(axis=1)  # [slot, point]

    slots, each_point = np.arange(len(phases))[:, None], np.arange(points.count)
    branches = outline.branches[action]  # [slot, point, 2]
    sequels = sequel[slots[..., None], branches, each_point[:, None]]
    likelihood = outline.likelihood[phases]
    at_end = later_costs[slots, sequels[..., 0]] * likelihood[slots, branches[..., 0]]  # [slot, point, class]
    at_end += later_costs[slots, sequels[..., 1]] * likelihood[slots, branches[..., 1]]
    of_step = outline.effects[phases] @ price + outline.jump_chances[phases] * after_jump
    costs = at_end @ outline.move[phases].mT + of_step[slots, action]

    if_quiet = later_promises.of((slots, sequels[..., 0]))
    promises = promises_before(points, phases, action, if_quiet)
    return Stage(costs.astype(np.float32), promises, action.astype(np.int16), sequels.astype(np.int8))


def _best_sequels(plans: Plans, phases: IntArray, costs: FloatArray, promises: Promises) -> tuple[IntArray, FloatArray]:
    """The later plan that each branch of each point goes on with, and its cost. Both are [slot, branch, point]."""
    points, kind = plans.points, plans.outline.kind
    shape = points.chances_ahead[phases].shape
    ahead = points.ahead[phases].reshape(len(phases), -1, plans.outline.size)  # branches and points share an axis
    scores = ahead @ costs.mT  # [slot, branch and point, later plan]
    if not kind.has_constraints:
        best = scores.argmin(axis=-1)[..., None]
        return best.reshape(shape), np.take_along_axis(scores, best, axis=-1).reshape(shape)

    chances = points.chances_ahead[phases].reshape(len(phases), -1, 1)
    since_visit = points.since_visit_ahead[phases].reshape(len(phases), -1)
    lateness = lateness_of(kind, promises, ahead / np.maximum(chances, TINY), since_visit)
    penalties = kind.price_of_lateness * chances * lateness
    best = (scores + penalties).argmin(axis=-1)[..., None]
    penalty = np.take_along_axis(penalties, best, axis=-1).reshape(shape)
    penalty[:, YES] = 0.0  # the inspection is not to blame for a repair that has to wait after it
    return best.reshape(shape), np.take_along_axis(scores, best, axis=-1).reshape(shape) + penalty


def effects_of_starts(plans: Plans, stages: list[Stage]) -> FloatArray:
    """[step at which a unit starts in a slot, slot up to NEW, step, effect], with all the lives that follow.

    A unit starts in the slot PRESENT only now, and in NEW only later.
    """
    steps = plans.outline.kind.steps
    effects, jumps = _single_lives(plans, stages)
    for start in reversed(range(steps)):
        later = effects[start + 1 :].reshape(-1, steps * EFFECTS)
        effects[start] += (jumps[start, :, start:].reshape(NEW + 1, -1) @ later).reshape(NEW + 1, steps, EFFECTS)
    return effects


def _single_lives(plans: Plans, stages: list[Stage]) -> tuple[FloatArray, FloatArray]:
    """For each start, the effects up to its first jump, and the chance of that as [start, slot, step, next slot].

    The lives of all dates are carried forwards together, each in the slot of its age.
    """
    outline, point_count = plans.outline, plans.points.count
    steps, actions = outline.kind.steps, np.arange(len(outline.kind.actions))
    effects = np.zeros((steps + 1, NEW + 1, steps, EFFECTS))
    jumps = np.zeros((steps, NEW + 1, steps, NEW + 1))
    chances = np.zeros((NEW, point_count, outline.size))  # [slot, point, class]
    chances[PRESENT, 0] = outline.starts[PRESENT]
    for step, stage in enumerate(stages[:-1]):
        phases = outline.phases(step)
        chances[DOWN : NEW + 1, 0] = outline.starts[DOWN : len(phases)]
        by_action = (stage.action[:, None] == actions[:, None]) @ chances  # [slot, action, class]
        jumping = (by_action * outline.jump_chances[phases]).sum(axis=-1)
        origin = ([0, step, step, *range(step, 0, -1)], np.minimum(np.arange(len(phases)), NEW), step)
        effects[origin] = np.einsum("sac,sace->se", by_action, outline.effects[phases])
        jumps[origin] = np.einsum("sa,san->sn", jumping, outline.jump_slots[phases, :, None] == np.arange(NEW + 1))

        slot, point = np.nonzero(chances.any(axis=-1))  # few of the points are reached
        moved = (chances @ outline.move[phases])[slot, point]
        branches = outline.branches[stage.action[slot, point]]
        flows = moved[:, None] * outline.likelihood[phases[slot, None], branches]  # [reached, 2, class]
        chances = np.zeros((NEW + step + 1, point_count, outline.size))
        np.add.at(chances, (outline.next_slots(step)[slot, None], stage.sequels[slot, point]), flows)
    return effects, jumps
