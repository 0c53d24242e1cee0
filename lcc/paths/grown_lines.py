"""Lines whose cracks are grown at a few points each. The paths between those are interpolated."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from lcc._interpolation import cell_of, positions_in_rows
from lcc._types import FloatArray, IntArray
from lcc.paths.curves import Grower, grid_position
from lcc.paths.layout import Lattice, Layout
from lcc.paths.lines import Depths, Nodes, step_ends
from lcc.probability.distributions import normal_pdf

_BETWEEN = 6  # lives are interpolated by cubics to this many points between two cracks grown, and then linearly
_MANY_LINES = 3000  # beyond which the errors of single lines at a jump cancel well enough
_NUMBERS_AT_ONCE = 400_000


class GrownLines:
    narrow = 0.024

    def __init__(self, layout: Layout, lattice: Lattice, birth: int, ground_to: float | None = None) -> None:
        resolution, detail = layout.resolution, layout.detail
        self.lattice, self.horizon, self._resolution = lattice, layout.request.steps - birth, resolution
        self._low, self._high = -resolution.reach[1] - 0.3, resolution.reach[0]
        count = math.ceil((self._high - self._low) * min(resolution.fineness, 1.7)) + 1
        positions = np.linspace(self._low, self._high, count)
        if ground_to is not None:
            detail = replace(detail, sn=None)
        self._initiates = detail.sn is not None
        grower = Grower(detail, layout.request.step, birth, round(40 * min(resolution.fineness, 1.7)))
        size, parts = max(1, _NUMBERS_AT_ONCE // (count * grower.levels)), []
        for first in range(0, len(lattice.node), size):
            drawn = layout.drawn(lattice, slice(first, first + size), positions)
            if ground_to is not None:
                drawn["initial_depth"] = np.full((1, 1), ground_to)
            curves, shape = grower.grow(drawn), (len(drawn["stress"]), count)
            figures = (curves.waiting, curves.growing, curves.log_start, curves.log_span)
            parts.append([*(np.broadcast_to(each, shape) for each in figures), curves.progress])
        waiting, growing, start, span, self._progress = (np.concatenate(each) for each in zip(*parts, strict=True))
        self._log_start, self._log_span = _between(start), _between(span)
        waiting, growing = (np.exp(_between(np.log(np.maximum(each, 1e-30)))) for each in (waiting, growing))
        rising = 1e-11 * np.arange(growing.shape[1])
        self._log_lives = np.maximum.accumulate(np.log(waiting + growing), axis=1) + rising
        self._waiting_share = waiting / (waiting + growing)

    def _at(self, table: FloatArray, line: IntArray, position: FloatArray) -> FloatArray:
        points = table.shape[1]
        below, share = cell_of((position - self._low) / (self._high - self._low) * (points - 1), points)
        index = line * points + below
        return table.take(index) * (1 - share) + table.take(index + 1) * share

    def _positions_of(self, log_times: FloatArray, steps: FloatArray) -> FloatArray:
        """[line, step]: where a time that rises along each line equals these."""
        lines, points = log_times.shape
        found = positions_in_rows(log_times, np.broadcast_to(np.log(steps), (lines, len(steps))))
        return self._low + found * ((self._high - self._low) / (points - 1))

    def cuts(self) -> FloatArray:
        lines, at_ends = len(self._log_lives), self._positions_of(self._log_lives, step_ends(self.horizon))
        if self._initiates and lines < _MANY_LINES:
            # A crack appears at once, so what an inspection finds jumps where it starts on that date.
            log_waits = np.maximum.accumulate(self._log_lives + np.log(self._waiting_share), axis=1)
            at_ends = np.hstack([at_ends, self._positions_of(log_waits, np.arange(1.0, self.horizon + 1))])
        # The density's tail is steep, so panels are narrower there.
        fineness = self._resolution.fineness
        tail = np.linspace(self._low, -1.5, math.ceil((-1.5 - self._low) * fineness / 0.6) + 1)
        bulk = np.linspace(-1.5, self._high, math.ceil((self._high + 1.5) * fineness / 1.3) + 1)
        even = np.broadcast_to(np.append(tail, bulk[1:]), (lines, len(tail) + len(bulk) - 1))
        return np.sort(np.hstack([at_ends, even]), axis=1)

    def failure_steps(self, line: IntArray, position: FloatArray) -> IntArray:
        life = np.exp(self._at(self._log_lives, line, position))
        return np.clip(np.ceil(life), 1, self.horizon + 1).astype(int)

    def depths(self, line: IntArray, position: FloatArray) -> Depths:
        life = np.exp(self._at(self._log_lives, line, position))
        waiting = life * self._at(self._waiting_share, line, position) if self._initiates else np.zeros(len(life))
        pace = 1 / np.maximum(life - waiting, 1e-30)
        start, span = self._at(self._log_start, line, position), self._at(self._log_span, line, position)
        _, cracks, shares = self._progress.shape
        table, row, next_crack = self._progress.ravel(), line * shares, None
        if cracks > 1:
            crack, next_crack = cell_of((position - self._low) / (self._high - self._low) * (cracks - 1), cracks)
            row = (line * cracks + crack) * shares

        def depths(ages: IntArray, first: int = 0) -> FloatArray:
            growing = (ages[:, None] - waiting[first:]) * pace[first:]
            below, share = cell_of(grid_position(np.clip(growing, 0, 1), shares), shares)
            index = row[first:] + below
            progress = table.take(index) * (1 - share) + table.take(index + 1) * share
            if next_crack is not None:
                further = table.take(index + shares) * (1 - share) + table.take(index + shares + 1) * share
                progress += next_crack[first:] * (further - progress)
            return np.exp(start[first:] + span[first:] * progress) * (growing >= 0)

        return depths

    def weights(self, nodes: Nodes) -> FloatArray:
        """Of each node, given its line."""
        weights = np.where(
            nodes.end, special.ndtr(-nodes.end * nodes.position), normal_pdf(nodes.position) * nodes.width
        )
        return weights / np.bincount(nodes.line, weights)[nodes.line]


def _between(values: FloatArray) -> FloatArray:
    """Rows with more points, by cubics that are kept between their two neighbours."""
    before = 3 * (values[:, :1] - values[:, 1:2]) + values[:, 2:3]
    after = 3 * (values[:, -1:] - values[:, -2:-1]) + values[:, -3:-2]
    padded = np.hstack([before, values, after])
    a, b, c, d = (padded[:, i : i + values.shape[1] - 1, None] for i in range(4))
    t = np.arange(_BETWEEN) / _BETWEEN
    bend = (2 - t) * (a - 2 * b + c) + (1 + t) * (b - 2 * c + d)
    cubic = np.clip(b + t * (c - b) - t * (1 - t) / 6 * bend, np.minimum(b, c), np.maximum(b, c))
    return np.hstack([cubic.reshape(len(values), -1), values[:, -1:]])
