"""A live policy for a whole structure. Its state is one belief for each unit."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

from lcc.planning.live.beliefs import Belief, Branch, Finding, Step, belief_now
from lcc.planning.live.decision import Decision, Group
from lcc.planning.live.effort import effort_for
from lcc.planning.live.joint import Joint
from lcc.planning.live.kinds import EFFECTS, kinds_of
from lcc.planning.live.library import library_of
from lcc.planning.live.options import Options
from lcc.planning.live.outline import Outline
from lcc.planning.live.plans import Plans
from lcc.planning.live.points import Points
from lcc.planning.live.shelf import Shelf
from lcc.planning.problem import Member, Problem

Beliefs: TypeAlias = tuple[Belief, ...]  # in the order of `Planner.units`
_Census: TypeAlias = tuple[tuple[Belief, int], ...]  # the different beliefs, with the number of units of each

_BYTES_REMEMBERED = 200_000_000  # for each of the two caches of beliefs
_BYTES_OF_PLANS = 800_000_000  # of all kinds
_LEAST_BYTES_OF_PLANS = 3_000_000  # of one
_DECISIONS_REMEMBERED = 2_000


class Planner:
    """Making one does the planning. `methods` are those on offer."""

    def __init__(self, problem: Problem, methods: Sequence[int], max_visits: float) -> None:
        self.problem = problem
        self.units = units_of(problem)
        kind_of = kinds_of(problem, methods)
        kinds = sorted(set(kind_of.values()), key=lambda kind: kind.number)
        self.kind_count = len(kinds)
        now = [belief_now(kind) for kind in kinds]
        self.start: Beliefs = tuple(now[kind_of[member.name].number] for member in self.units.values())

        effort = effort_for(len(kinds), problem.timeline.steps, any(kind.has_constraints for kind in kinds))
        self._joint = Joint(problem, kinds, max_visits)
        plans = [Plans(Points(Outline(each), effort.points), self._joint.effects_shared_by(each.kind)) for each in now]
        horizon = self._joint.from_step(0, [(belief.kind, belief.failed, belief.kind.count) for belief in now])
        library = library_of(plans, horizon, effort)
        room = max(_BYTES_OF_PLANS // len(kinds), _LEAST_BYTES_OF_PLANS)
        self._shelves = [Shelf(own, solutions, room) for own, solutions in zip(plans, library, strict=True)]

        of_belief = 16 * sum(len(belief.x) for belief in now) / len(now)
        of_options = 8 * EFFECTS * problem.timeline.steps * len(library[0]) * (1 + len(methods))
        self.branches = lru_cache(int(_BYTES_REMEMBERED / (3 * of_belief + 3_000)))(self._branches)
        self._options = lru_cache(int(_BYTES_REMEMBERED / (of_belief + of_options + 3_000)))(self._new_options)
        self._actions = lru_cache(_DECISIONS_REMEMBERED)(self._actions_by_key)
        self._decision = lru_cache(1)(self._new_decision)
        self.advise(self.start)  # this builds the plans of the present lives, which belongs to the planning

    def advise(self, beliefs: Beliefs) -> list[int]:
        """An action for each unit. Of units that are alike, the first get the work."""
        actions = {key: iter(own) for key, own in self._actions(_census(beliefs)).items()}
        return [next(actions[belief.key]) for belief in beliefs]

    def decision(self, beliefs: Beliefs) -> Decision:
        return self._decision(_census(beliefs))

    def costs_by_finding(self, beliefs: Beliefs) -> dict[tuple[Belief, int], dict[Finding, float]]:
        """By each belief with the action that it is advised: roughly what follows from each finding."""
        decision = self.decision(beliefs)
        pairs = [(party.group.belief, party.action) for party in decision.parties]
        return dict(zip(pairs, decision.costs_by_finding(), strict=True))

    def _new_decision(self, census: _Census) -> Decision:
        out = [(belief.kind, 1.0 if belief.is_gone else belief.failed, count) for belief, count in census]
        horizon = self._joint.from_step(census[0][0].step, out)
        return Decision(horizon, [Group(belief, count, self._options(belief)) for belief, count in census])

    def _actions_by_key(self, census: _Census) -> dict[bytes, list[int]]:
        actions: dict[bytes, list[int]] = {belief.key: [] for belief, _ in census}
        for party in self._decision(census).parties:
            actions[party.group.belief.key] += [party.action] * party.count
        return {key: sorted(own, reverse=True) for key, own in actions.items()}

    def _new_options(self, belief: Belief) -> Options:
        return Options(self._shelves[belief.kind.number], belief)

    @staticmethod
    def _branches(belief: Belief, action: int) -> list[Branch]:
        return Step(belief).branches(action)


def units_of(problem: Problem) -> dict[str, Member]:
    """The name of each unit, with its member. A group `weld` has `weld#1`, `weld#2` and so on.

    A unit that has records of its own is a member already, under such a name. It stands in its place in the group.
    """
    with_records = {each.name: each for each in problem.members if each.group in problem.by_name and "#" in each.name}
    groups = {member.group for member in with_records.values()}
    units: dict[str, Member] = {}
    for member in problem.members:
        if member.count > 1 or member.name in groups:
            units |= _units_of_group(problem, member, with_records)
        elif member.name not in with_records:
            units[member.name] = member
    return units | with_records


def _units_of_group(problem: Problem, group: Member, with_records: dict[str, Member]) -> dict[str, Member]:
    units, number, left = {}, 1, group.count
    while left or f"{group.name}#{number}" in with_records:
        name = f"{group.name}#{number}"
        if name in with_records:
            units[name] = with_records[name]
        elif name not in problem.by_name:
            units[name] = group
            left -= 1
        number += 1
    return units


def _census(beliefs: Beliefs) -> _Census:
    """Those most at risk come first, and so choose first. The order never depends on that of the units."""
    counts = Counter(beliefs)
    return tuple(sorted(counts.items(), key=lambda item: (-item[0].failed - item[0].failing, item[0].key)))
