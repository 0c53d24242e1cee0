"""Getting a piece of work done: waiting for the weather and for a crew, with the most urgent work first."""

import math
from collections.abc import Callable, Generator
from heapq import heappop, heappush
from itertools import count
from typing import Any, TypeAlias

import simpy
from simpy.events import EventPriority

from lcc.simulation.logistics import Calendar

Process: TypeAlias = Generator[simpy.Event, Any, Any]
Wanted: TypeAlias = Callable[[], bool]

# What happens at one instant happens in the order of the model's rules.
FAILURE, INSPECTION, RENEWAL, DISPATCH, END = map(EventPriority, range(2, 7))


class _Moment(simpy.Event):
    """An event that succeeds at the time for which it is scheduled, as a timeout does."""

    _ok, _value = True, None


def at(env: simpy.Environment, time: float, rank: EventPriority) -> simpy.Event:
    """A timeout with a rank among the events of the same instant. An infinite time never comes."""
    event = _Moment(env)
    if time < math.inf:
        env.schedule(event, rank, max(time - env.now, 0))
    return event


class Crew:
    """The teams of one kind. Work in hand is not interrupted.

    A SimPy resource would choose its next user as soon as it is free. A team chooses only when it can start, so that
    work which arrives at the same instant, or while it waits for weather, gets its turn.
    """

    def __init__(self, env: simpy.Environment, teams: int, calendar: Calendar, end: float) -> None:
        self.worked = 0.0  # team-steps, up to the end of life
        self._env, self._calendar, self._end = env, calendar, end
        self._free = teams
        self._waiting: list[tuple[float, int, float, Wanted | None, simpy.Event]] = []  # a heap
        self._arrivals = count()
        self._dispatch_is_due = False
        self._workable_until = -math.inf  # the end of the spell in which work was last dispatched

    def work(self, steps: float, urgency: float, wanted: Wanted | None = None) -> simpy.Event:
        """The event that `steps` of work are done, or are no longer wanted when their turn comes."""
        done = _Moment(self._env)
        heappush(self._waiting, (-urgency, next(self._arrivals), steps, wanted, done))
        if self._free and not self._dispatch_is_due:
            self._plan_dispatch()
        return done

    def _plan_dispatch(self) -> None:
        self._dispatch_is_due = True
        start = now = self._env.now
        if now >= self._workable_until:
            start, self._workable_until = self._calendar.next_spell(now)
        if start < math.inf:
            dispatch = _Moment(self._env)
            dispatch.callbacks.append(self._dispatch)
            self._env.schedule(dispatch, DISPATCH, start - now)

    def _dispatch(self, _: simpy.Event) -> None:
        self._dispatch_is_due = False
        _urgency, _arrival, steps, wanted, done = heappop(self._waiting)
        if wanted is None or wanted():
            self._free -= 1
            done.callbacks.append(self._release)
            self._start(steps, done)
        else:
            self._env.schedule(done, INSPECTION)
        if self._free and self._waiting:
            self._plan_dispatch()

    def _start(self, steps: float, done: simpy.Event) -> None:
        now = self._env.now
        finish = now + steps
        if finish > self._workable_until:
            finish = self._calendar.finish(now, steps)
        if finish <= self._end:
            self.worked += steps
            self._env.schedule(done, INSPECTION, finish - now)
        else:
            self.worked += self._calendar.workable_until(self._end) - self._calendar.workable_until(now)

    def _release(self, _: simpy.Event) -> None:
        self._free += 1
        if self._waiting and not self._dispatch_is_due:
            self._plan_dispatch()
