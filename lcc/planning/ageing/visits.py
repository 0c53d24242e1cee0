"""The visits that many lives meet, as a tree in which lives share all that they have in common.

Ages count from a life's beginning. Under a periodic plan, every life that begins on one of its dates is then the same.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lcc._types import IntArray
from lcc.planning.problem import IDLE, REPLACE, Plan


@dataclass(frozen=True)
class Visits:
    """The nodes of the tree that are a life's first visit, or its second, and so on."""

    parent: IntArray  # among the nodes of the visit before
    age: IntArray
    action: IntArray
    leaves: IntArray  # the nodes after which some life meets no other visit


class VisitTree:
    """Life `i` begins `births[i]` steps from now, and then follows the plan `followed[i]`.

    Nodes are numbered from 1 in the order of `levels`, and 0 is the root, which is also leaf 0.
    """

    def __init__(self, plans: Plan, followed: IntArray, births: IntArray) -> None:
        self.steps = steps = plans.shape[1]
        self.births, self.levels = births, list[Visits]()
        self.leaf = np.zeros(len(births), dtype=np.intp)  # of each life
        self.node_at = np.zeros((len(births), steps), dtype=np.int32)  # [life, step]: the visit at its end
        self._rows: dict[int, IntArray] = {}
        visited = plans != IDLE
        so_far = np.cumsum(visited, axis=1)
        none = int(so_far[:, -1].max())
        dates, actions = np.full((len(plans), none + 1), 2 * steps + 1), np.zeros((len(plans), none + 1), dtype=int)
        plan, step = np.nonzero(visited)
        dates[plan, so_far[plan, step] - 1], actions[plan, so_far[plan, step] - 1] = step + 1, plans[plan, step]
        kinds = int(plans.max()) - REPLACE + 1

        life, node = np.arange(len(births)), np.zeros(len(births), dtype=np.intp)
        cursor = np.where(births > 0, so_far[followed, births - 1], 0)
        self.nodes, self.leaves = 1, 1
        while len(life):
            date, action, birth = dates[followed[life], cursor], actions[followed[life], cursor], births[life]
            due = date <= steps
            keys = (node[due] * (steps + 1) + (date - birth)[due]) * kinds + action[due] - REPLACE
            keys, child = np.unique(keys, return_inverse=True)
            parent, age = np.divmod(keys // kinds, steps + 1)
            following = np.zeros(len(life), dtype=np.intp)
            following[due] = child
            self.node_at[life[due], date[due] - 1] = self.nodes + child
            goes_on = due
            if len(keys) and not due.all():
                # A life may go along to a visit that comes after its own end, and so save a leaf.
                latest = np.maximum(np.searchsorted(parent, node, side="right") - 1, 0)
                rides = ~due & (parent[latest] == node) & (age[latest] >= steps - birth)
                following[rides], goes_on = latest[rides], due | rides
            self._end(life[~goes_on], node[~goes_on])
            if len(keys):
                self.levels.append(Visits(parent, age, keys % kinds + REPLACE, keys[:0]))
                self.nodes += len(keys)
            cursor = np.where(due & (action != REPLACE), cursor + 1, none)[goes_on]
            life, node = life[goes_on], following[goes_on]

    def _end(self, lives: IntArray, nodes: IntArray) -> None:
        if not (self.levels and len(lives)):
            return
        leaves, index = np.unique(nodes, return_inverse=True)
        last = self.levels[-1]
        self.levels[-1] = Visits(last.parent, last.age, last.action, leaves)
        self.leaf[lives], self.leaves = self.leaves + index, self.leaves + len(leaves)

    @cached_property
    def all_visits(self) -> tuple[IntArray, IntArray]:
        """The action and the age of every node. The root's have no meaning."""
        root = np.zeros(1, dtype=int)
        actions = np.concatenate([root, *(level.action for level in self.levels)])
        return actions, np.concatenate([root, *(level.age for level in self.levels)])

    @cached_property
    def ages(self) -> int:
        """The steps that the longest life has."""
        return self.steps - int(self.births.min())

    def rows(self, tallies: int) -> IntArray:
        """[life, kind, step]: rows of a table that holds failures by [age from 0, leaf], then tallies by [node, tally].

        Before a life's birth, and at a step without a visit, they are rows of zeros: those of age 0 and of the root.
        """
        if tallies not in self._rows:
            age = np.maximum(np.arange(1, self.steps + 1) - self.births[:, None], 0)
            first_tally = (self.ages + 1) * self.leaves + tallies * self.node_at
            kinds = [age * self.leaves + self.leaf[:, None], *(first_tally + kind for kind in range(tallies))]
            self._rows[tallies] = np.stack(kinds, axis=1, dtype=np.int32)
        return self._rows[tallies]

    @cached_property
    def by_age(self) -> tuple[IntArray, IntArray, IntArray]:
        """For each leaf: the steps of its longest life; and as [leaf, age], its nodes and their actions."""
        spans = np.zeros(self.leaves, dtype=int)
        np.maximum.at(spans, self.leaf, self.steps - self.births)
        nodes, actions = np.zeros((2, self.leaves, self.steps + 1), dtype=np.int32)
        leaf, node, first_leaf, first_node = np.zeros(0, dtype=int), np.zeros(0, dtype=int), self.leaves, self.nodes
        for level in reversed(self.levels):
            first_leaf, first_node = first_leaf - len(level.leaves), first_node - len(level.age)
            leaf, node = np.append(leaf, first_leaf + np.arange(len(level.leaves))), np.append(node, level.leaves)
            nodes[leaf, level.age[node]], actions[leaf, level.age[node]] = first_node + node, level.action[node]
            node = level.parent[node]
        return spans, nodes, actions
