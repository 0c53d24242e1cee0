"""How well a sampled past of a member agrees with its records, and with its being in service now."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lcc._types import FloatArray
from lcc.fatigue.overload import Hazards
from lcc.planning.updating import Record
from lcc.simulation.growth import Cracks, Drawn, Growth

_BROAD = 2.0  # mm


@dataclass(frozen=True)
class _PastLife:
    """From new or from a repair, to the next repair or to now. Ages are in steps from new."""

    born: int
    end: int
    records: tuple[Record, ...]
    columns: list[int]  # of a past, that hold this life's random variables


@dataclass(frozen=True)
class Followed:
    """Sampled pasts, followed up to now."""

    log_chances: FloatArray  # [past, term], at most 0: of survival and of what was found, then of each measured depth
    drawn: Drawn  # of the life that goes on now
    cracks: Cracks

    def present(self, past: int) -> tuple[Drawn, Cracks]:
        """Copies, so that a life does not keep the rejected pasts in memory."""
        row = slice(past, past + 1)
        drawn = {name: values[row].copy() for name, values in self.drawn.items()}
        return drawn, Cracks(self.cracks.ages[row].copy(), self.cracks.log_depths[row].copy())


class Pasts:
    """A past is a point in standard normal space, with the variables of each life. A repair keeps those in `kept`."""

    def __init__(
        self, growth: Growth, history: Sequence[Record], now: int, kept: Sequence[str], hazards: Hazards | None
    ) -> None:
        self._growth, self._hazards = growth, hazards
        lives = _between_repairs(history, now)
        names = growth.random_variables
        if not set(names) & set(kept):  # earlier lives then say nothing of the present one
            lives = lives[-1:]
        columns: dict[tuple[str, int], int] = {}  # by variable, and the life for which it is drawn
        self._lives = []
        for number, (born, end, records) in enumerate(lives):
            own = [columns.setdefault((name, 0 if name in kept else number), len(columns)) for name in names]
            self._lives.append(_PastLife(born, end, records, own))
        self.dimensions = len(columns)
        self.last_born = self._lives[-1].born

    def present(self, pasts: FloatArray) -> FloatArray:
        """[past, random variable], of the life that goes on now."""
        return pasts[:, self._lives[-1].columns]

    def log_chances(self, pasts: FloatArray, shared: float) -> FloatArray:
        return self.follow(pasts, shared).log_chances

    def follow(self, pasts: FloatArray, shared: float) -> Followed:
        """In logarithms, because a sharp measurement's likelihood underflows a short way from its depth."""
        unmeasured, measured = np.zeros(len(pasts)), []
        for life in self._lives:
            drawn = self._growth.variables(pasts[:, life.columns], shared)
            cracks = self._growth.grow(drawn, life.born)
            for record in life.records:
                depth = cracks.depth_at(record.steps).ravel()
                with np.errstate(divide="ignore"):
                    unmeasured += np.log(replace(record, depth=None).likelihood(depth))
                if record.depth is not None:
                    measured.append(-0.5 * ((depth - record.depth) / record.error) ** 2)
            if life.end > life.born:
                unmeasured += self._log_survival(life, drawn, cracks)
        return Followed(np.column_stack([unmeasured, *measured]), drawn, cracks)

    @property
    def widths(self) -> FloatArray:
        """For each term, about the range of depth that it allows, in mm."""
        errors = [record.error for life in self._lives for record in life.records if record.depth is not None]
        return np.array([max([_BROAD, *errors]), *errors])

    def _log_survival(self, life: _PastLife, drawn: Drawn, cracks: Cracks) -> FloatArray:
        alive = cracks.ages[:, -1] > life.end
        if self._growth.corrodes:
            alive &= ~self._growth.corroded_through(drawn, cracks.depth_at(life.end), life.end).ravel()
        log_chance = np.where(alive, 0.0, -np.inf)
        if self._hazards and alive.any():
            ages = np.arange(life.born, life.end, dtype=float)
            depths = np.array([cracks.depths_of(crack, ages) for crack in np.flatnonzero(alive).tolist()])
            with np.errstate(divide="ignore"):
                log_chance[alive] = np.log1p(-self._hazards.at(depths, ages)).sum(axis=1)
        return log_chance


def _between_repairs(history: Sequence[Record], now: int) -> list[tuple[int, int, tuple[Record, ...]]]:
    """The start, the end and the records of each life."""
    lives, born, first = [], 0, 0
    for number, record in enumerate(history, 1):
        if record.repaired:
            lives.append((born, record.steps, tuple(history[first:number])))
            born, first = record.steps, number
    return [*lives, (born, now, tuple(history[first:]))]
