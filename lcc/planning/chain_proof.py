"""Where all members are chains, a plan's cost is linear in one short vector. That allows a search that can prove."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from lcc._types import FloatArray, Sparse
from lcc.planning.ageing.chains import ChainAgeing
from lcc.planning.beam import Relaxation, improve, search
from lcc.planning.problem import Plan, Problem
from lcc.planning.rules import Candidates, candidates
from lcc.planning.tree import Move

_SMALL = 60_000  # states × steps × methods, up to which branch and bound is tried
_MOST_STATES = 50_000


@dataclass(frozen=True)
class Dates:
    plan: Plan
    lower_bound: float | None = None  # on the cost of any plan that keeps the constraints, where the problem is small
    exact: bool = False


class _OpenLoop:
    """All members under one plan. Their vectors stand end to end, and a last entry of 1 pays for campaigns."""

    def __init__(self, problem: Problem, chains: list[ChainAgeing], actions: Sequence[int]) -> None:
        self.problem, self.actions = problem, actions
        self._members = [each.operators(problem, member) for each, member in zip(chains, problem.members, strict=True)]
        self.start = np.concatenate([*(each.start for each in self._members), [1.0]])
        self._visits: dict[int, Move] = {}

    def _cost(self, vectors: list[FloatArray], fixed: float) -> FloatArray:
        return np.concatenate(
            [*(each.weight * cost for each, cost in zip(self.problem.members, vectors, strict=True)), [fixed]]
        )

    @cached_property
    def _step(self) -> Move:
        parts = [each.step for each in self._members]
        return Move(self._cost([each.cost for each in parts], 0.0), None, _stacked([each.move for each in parts], 1.0))

    def ageing(self, k: int) -> Move:
        return self._step

    def visit(self, k: int, action: int) -> Move:
        if action not in self._visits:
            parts = [each.visit(action) for each in self._members]
            mends = [sparse.csr_array((len(each.stay),) * 2) if each.mend is None else each.mend for each in parts]
            renews = any(each.renew.nnz for each in parts)
            self._visits[action] = Move(
                self._cost([each.cost for each in parts], self.problem.campaign * (action >= 0)),
                np.concatenate([*(each.stay for each in parts), [1.0]]),
                _stacked(mends) if any(each.nnz for each in mends) else None,
                _stacked([each.renew for each in parts]) if renews else None,
                _stacked([each.fresh for each in parts]) if renews else None,
            )
        return self._visits[action]

    @cached_property
    def _risks(self) -> FloatArray:
        rows = [
            sparse.csr_array(each.step.failing[None] / member.max_annual_pf)
            for each, member in zip(self._members, self.problem.members, strict=True)
        ]
        return _stacked(rows).toarray()

    def risks(self, k: int) -> FloatArray | None:
        return self._risks if self.problem.limited else None


def _stacked(blocks: list[Sparse], corner: float = 0.0) -> Sparse:
    return sparse.csr_array(sparse.block_diag([*blocks, sparse.csr_array([[corner]])], format="csr"))


def improved_and_proven(problem: Problem, methods: Sequence[int], plans: Plan, prove: bool) -> Dates | None:
    """From the best of these plans. None unless the members are a few chains."""
    chains = [member.ageing for member in problem.members if isinstance(member.ageing, ChainAgeing)]
    if len(chains) < len(problem.members) or len(chains) * sum(each.chain.states for each in chains) > _MOST_STATES:
        return None
    tree, pool = _OpenLoop(problem, chains, methods), candidates(problem, plans)
    size = len(tree.start) * problem.timeline.steps
    if pool.feasible.any() or size <= _SMALL:
        width = int(np.clip(1_500_000 / size, 6, 96)) * (3 if problem.limited else 1)
        plan = improve(tree, tree.start, pool.plans[pool.best()], width, others=pool.plans)
        pool = candidates(problem, np.vstack([pool.plans, plan]))
    if prove and size * len(methods) <= _SMALL:
        return _prove(tree, pool)
    return Dates(pool.plans[pool.best()])


def _prove(tree: _OpenLoop, pool: Candidates) -> Dates:
    """Branch and bound, within a fixed effort."""
    best = pool.best()
    size, plan = len(tree.start), pool.plans[best]
    likely, x = [], np.tile(tree.start[:, None], len(pool.plans))
    for k in range(len(plan)):
        likely.append(x)
        x = tree.ageing(k).forward(x)
        x = np.hstack(
            [tree.visit(k, action).forward(x[:, i : i + 1]) for i, action in enumerate(pool.plans[:, k].tolist())]
        )
    relaxation = Relaxation(tree, size, int(np.clip(40_000 / size, 32, 256)))
    for k in reversed(range(1, len(plan))):
        relaxation.step_back(k, likely[k])
    cost = pool.found.total[best] if pool.feasible[best] else np.inf
    width = 3e9 / (len(plan) * (size + 30) * relaxation.values.shape[1] * (len(tree.actions) + 1))
    found = search(tree, tree.start, relaxation.guide, int(np.clip(width, 256, 100_000)), ceiling=cost * (1 - 1e-10))
    if len(found.costs):
        plan, cost = found.plans[0], found.costs[0]
    if cost == np.inf:
        return Dates(plan)
    return Dates(plan, min(cost, found.dropped), found.dropped >= cost * (1 - 1e-9))
