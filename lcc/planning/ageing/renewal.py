"""Fixed plans on weighted paths, by the renewal equation.

One life gives f(b, k), its chance of failing in step k if born at b, and r(b, d), that of a repair on date d. Then

    F(k) = F₀(k) + Σ n(b) f(b, k)        R(d) = R₀(d) + Σ n(b) r(b, d)

where n(b) is what repairs and renewals make new at b. It is solved forwards in time, for each place.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lcc._types import BoolArray, FloatArray, IntArray
from lcc.paths import store
from lcc.planning.ageing.path_life import PathLife
from lcc.planning.ageing.visits import VisitTree
from lcc.planning.events import COUNTS
from lcc.planning.problem import IDLE, REPLACE, Plan, Problem, Repairs, comes_back

_NUMBERS_AT_ONCE = 1_500_000  # lives × paths, for several plans
_MOST_NUMBERS = 12_000_000  # the same, for one plan


@dataclass(frozen=True)
class Lives:
    """What the equation needs of a member."""

    present: PathLife
    born_at: Callable[[int], PathLife]
    alike: bool  # whether lives are the same at every birth
    retire: bool
    renewal_gap: int = 1  # above 1, a member renewed at once waits for a visit or a multiple of these steps


@dataclass(frozen=True)
class _Round:
    """One birth in each of some plans."""

    plans: IntArray | slice
    lives: slice  # in its block's tree
    date: tuple[IntArray, IntArray]  # plan and step
    replaces: BoolArray  # [plan, 1]
    waited: FloatArray | None  # [plan, 1, step]: 1 for the steps whose failures are renewed at this birth


@dataclass(frozen=True)
class _Block:
    tree: VisitTree
    rounds: list[_Round]


class _Births:
    """When lives begin under some plans. It does not depend on the member, so the rows of a register share it."""

    def __init__(self, plans: Plan, births: BoolArray, back: BoolArray, alike: bool, most_lives: int) -> None:
        self.first = VisitTree(plans, np.arange(len(plans)), np.zeros(len(plans), dtype=int))
        self._plans, self._back = plans, back
        plan, step = np.nonzero(births)
        previous = np.where(np.diff(plan, prepend=-1) == 0, np.roll(step, 1), -1)
        # Each plan's births must be met in their order. Lives that differ by birth must also be met a date at a time.
        rank = (np.cumsum(births, axis=1) - 1)[plan, step] if alike else step
        order = np.argsort(rank, kind="stable")
        self._plan, self._step, self._previous = plan[order], step[order], previous[order]
        edges = [0, *(np.flatnonzero(np.diff(rank[order])) + 1).tolist(), len(order)] if len(order) else []
        self.blocks: list[_Block] = []
        while len(edges) > 1:
            rounds = max(1, int(np.searchsorted(edges, edges[0] + most_lives, side="right")) - 1) if alike else 1
            self.blocks.append(self._block(edges[: rounds + 1]))
            edges = edges[rounds:]

    def _block(self, edges: list[int]) -> _Block:
        rounds, steps = [], np.arange(self._plans.shape[1])
        for low, high in zip(edges, edges[1:], strict=False):
            plan, step, waited = self._plan[low:high], self._step[low:high], None
            if (back := self._back[plan, step]).any():
                since = (steps > self._previous[low:high, None]) & (steps <= step[:, None]) & back[:, None]
                waited = since[:, None].astype(np.float32)
            rows = slice(None) if len(plan) == len(self._plans) else plan
            replaces = self._plans[plan, step][:, None] == REPLACE
            rounds.append(_Round(rows, slice(low - edges[0], high - edges[0]), (plan, step), replaces, waited))
        whole = slice(edges[0], edges[-1])
        return _Block(VisitTree(self._plans, self._plan[whole], self._step[whole] + 1), rounds)

    @property
    def bytes(self) -> int:
        return (16 * self._plans.shape[1] + 1000) * (len(self._plan) + len(self._plans))


class _OneLife:
    """f and r for all the lives of a tree. What is tallied at a visit: cracks met beyond each of `depths`."""

    def __init__(self, problem: Problem, repairs: Repairs) -> None:
        self._pods, self._success = tuple(method.pod for method in problem.methods), repairs.success
        self.depths = [repairs.min_depth]
        if repairs.grind_up_to:
            self.depths.append(repairs.grind_up_to)
        if repairs.min_depth and any(method.false_call for method in problem.methods):
            self.depths.append(0.0)

    def __call__(self, life: PathLife, tree: VisitTree) -> tuple[FloatArray, FloatArray]:
        """Failures as [age × leaf, place], and tallies as [node, depth, place]."""
        places = life.weights.places
        failures, tallies = (
            np.zeros((tree.ages + 1, tree.leaves, places)),
            np.zeros((tree.nodes, len(self.depths), places)),
        )
        (self._by_steps if life.hazards else self._by_visits)(life, tree, failures, tallies)
        return failures.reshape(-1, places), tallies

    def _visit(self, life: PathLife, unseen: FloatArray, action: IntArray, age: IntArray) -> FloatArray:
        """Take what is repaired out of `unseen`, which is [node, path]. Returns the tallies."""
        rows, tallies = life.row_of(action, age), np.empty((len(age), len(self.depths), life.weights.places))
        for kind in reversed(range(len(self.depths))):
            met = life.detection(self._pods, self.depths[kind])(rows)
            met *= unseen
            tallies[:, kind] = life.by_place(met)
        if self._success < 1:
            met *= np.where(action == REPLACE, 1.0, self._success)[:, None]
        unseen -= met
        return tallies

    def _by_visits(self, life: PathLife, tree: VisitTree, failures: FloatArray, tallies: FloatArray) -> None:
        """Without overload each path fails at one age, so nothing need be done between visits."""
        age_now, unseen, node = max(-life.born, 0), life.start[None], 1
        at_leaves = [unseen]
        for level in tree.levels:
            unseen = unseen.take(level.parent, axis=0)
            tallies[node : node + len(unseen)] = self._visit(life, unseen, level.action, age_now + level.age)
            at_leaves.append(unseen.take(level.leaves, axis=0))
            node += len(unseen)
        failures[1:] = life.weights.failing(np.concatenate(at_leaves), age_now + 1, tree.ages)

    def _by_steps(self, life: PathLife, tree: VisitTree, failures: FloatArray, tallies: FloatArray) -> None:
        spans, nodes, actions = tree.by_age
        leaves = np.argsort(-spans, kind="stable")  # so that those still running are the first
        nodes, actions, running = nodes[leaves], actions[leaves], np.searchsorted(-spans[leaves], -np.arange(tree.ages))
        age_now, left = max(-life.born, 0), np.ones((len(leaves), len(life.paths)))
        for age, count in enumerate(running.tolist()):
            left = left[:count]
            failed = left * life.failing(life.born + age_now + age)
            failures[age + 1, leaves[:count]] = life.by_place(failed)
            left -= failed
            if len(due := np.flatnonzero(nodes[:count, age + 1])):
                unseen, ages = left[due], np.full(len(due), age_now + age + 1)
                tallies[nodes[due, age + 1]] = self._visit(life, unseen, actions[due, age + 1], ages)
                left[due] = unseen


def counts(problem: Problem, lives: Lives, repairs: Repairs, plans: Plan, places: FloatArray) -> FloatArray:
    """[row, belief, plan, step], for each row of `places`, which holds chances of the places.

    The rows are `COUNTS`, and then the chance of beginning the step retired.
    """
    paths = max(len(lives.present.paths), lives.present.weights.places * plans.shape[1])
    most_lives = 2 ** int(np.log2(max(_MOST_NUMBERS / paths, 1)))
    key = (
        plans.tobytes(),
        plans.shape,
        plans.dtype.str,
        problem.after_failure,
        most_lives,
        lives.alike,
        lives.renewal_gap,
    )
    welding_renews = not lives.retire or bool(repairs.grind_up_to)
    batches = store.kept(
        (*key, welding_renews),
        lambda: _batches(problem, lives, plans, welding_renews, most_lives),
        lambda made: sum(births.bytes for births in made),
    )
    one_life = _OneLife(problem, repairs)
    parts = [_solved(lives, repairs, one_life, births) for births in batches]
    failures, tallies = (np.concatenate([part[i] @ places.T for part in parts]) for i in (0, 1))
    return _accounts(problem, lives.retire, repairs, plans, failures.transpose(2, 0, 1), tallies.transpose(2, 3, 0, 1))


def _batches(problem: Problem, lives: Lives, plans: Plan, repairs_renew: bool, most_lives: int) -> list[_Births]:
    back = comes_back(problem.after_failure, plans)
    if lives.renewal_gap > 1:
        back = back & ((plans != IDLE) | (np.arange(1, plans.shape[1] + 1) % lives.renewal_gap == 0))
    births = back | (plans != IDLE if repairs_renew else plans == REPLACE)
    births[:, -1] = False
    # Where lives differ by birth, a block holds those of one date only.
    at_once = births.sum(axis=1) + 1 if lives.alike else np.ones(len(plans), dtype=int)
    share = np.cumsum(at_once) // max(most_lives * _NUMBERS_AT_ONCE // _MOST_NUMBERS, 1)
    edges = [0, *(np.flatnonzero(np.diff(share)) + 1).tolist(), len(plans)]
    batches = [slice(low, high) for low, high in zip(edges, edges[1:], strict=False)]
    return [_Births(plans[each], births[each], back[each], lives.alike, most_lives) for each in batches]


def _solved(lives: Lives, repairs: Repairs, one_life: _OneLife, births: _Births) -> tuple[FloatArray, FloatArray]:
    """Failures as [plan, step, place], and tallies as [plan, step, depth, place]."""
    failing, met = one_life(lives.present, births.first)
    failures, tallies = failing.take(births.first.failure_at, axis=0), met.take(births.first.node_at, axis=0)
    for block in births.blocks:
        tree = block.tree
        failing, met = one_life(lives.born_at(int(tree.births.min())), tree)
        for each in block.rounds:
            at_birth = tallies[each.date]
            new = at_birth[:, 0]
            if lives.retire or repairs.success < 1:
                welded = at_birth[:, 1] if repairs.grind_up_to else new
                new = np.where(each.replaces, new, repairs.success * (new - welded * lives.retire))
            if each.waited is not None:
                new = new + (each.waited @ failures[each.plans])[:, 0]
            failures[each.plans] += new[:, None] * failing.take(tree.failure_at[each.lives], axis=0)
            tallies[each.plans] += new[:, None, None] * met.take(tree.node_at[each.lives], axis=0)
    return failures, tallies


def _accounts(
    problem: Problem, retire: bool, repairs: Repairs, plans: Plan, failures: FloatArray, tallies: FloatArray
) -> FloatArray:
    """`failures` is [belief, plan, step], and `tallies` has a first axis for the depths of `_OneLife`."""
    table = np.zeros((len(COUNTS) + 1, *failures.shape))
    _, down, inspected, welded, ground, false_calls, replaced, fees, retired = table
    table[0], inspects, rule = failures, plans >= 0, problem.after_failure
    welded[:] = tallies[1 if repairs.grind_up_to else 0] * inspects
    if repairs.grind_up_to:
        ground[:] = tallies[0] * inspects - welded
    replaced[:] = tallies[0] * (plans == REPLACE)
    if rule != "renew":
        so_far = np.cumsum(failures, axis=-1)
        renewed = np.maximum.accumulate(so_far * comes_back(rule, plans), axis=-1) if rule != "abandon" else 0.0
        down[..., 1:] = (so_far - renewed)[..., :-1]
    if retire:
        retired[..., 1:] = repairs.success * np.cumsum(welded, axis=-1)[..., :-1]
    in_service = np.maximum(1 - retired - down - failures, 0.0)
    inspected[:] = inspects * (in_service if rule == "abandon" else np.maximum(1 - retired, 0.0))
    cost, false_call = np.array([*((each.cost, each.false_call) for each in problem.methods), (0, 0), (0, 0)]).T
    fees[:] = cost[plans] * inspected
    if false_call.any():
        false_calls[:] = false_call[plans] * np.maximum(in_service - tallies[-1 if repairs.min_depth else 0], 0.0)
    return table
