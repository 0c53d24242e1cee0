"""Paths for any law and any distributions. Each place has lines of its own, in standard normal space.

All lines run in the direction that changes the life most, and a lattice spreads them over the other directions. Cracks
are grown at a few points of each line, and the paths between those are interpolated.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from lcc import _limits
from lcc._errors import InputError
from lcc._interpolation import cell_of, positions_in_rows
from lcc._types import FloatArray, IntArray
from lcc.fatigue.detail import Detail
from lcc.paths.curves import Grower, grid_position
from lcc.paths.lattice import normal_points, point_count
from lcc.paths.lines import Depths, Measurement, Nodes, nodes_of, step_ends
from lcc.paths.paths import Paths, Weights, own_weights
from lcc.paths.places import even_grid, stress_grid
from lcc.paths.resolution import Request, Resolution
from lcc.probability.distributions import Distribution, Value, normal_pdf
from lcc.probability.lattice import positive, product_of

_PACE = ("paris.c", "sn.k")  # on which the life depends smoothly, whatever the law
_ENOUGH_SCATTER = 0.15  # of ln(life), for these alone to make the lines
_LEAST_SCATTER = 0.08  # of ln(life) at one place, at the coarse level; see `_Layout.loose`
_BETWEEN = 6  # lives are interpolated by cubics to this many points between two cracks grown, and then linearly
_MANY_LINES = 3000  # beyond which the errors of single lines at a jump cancel well enough
_NUMBERS_AT_ONCE = 400_000


class _Layout:
    """Which variables belong to the place, which to the life, and in what direction the lines run."""

    def __init__(self, detail: Detail, request: Request, resolution: Resolution) -> None:
        self.detail, self.request, self.resolution = detail, request, resolution
        self.variables: dict[str, Value] = dict(detail.variables)
        del self.variables["stress.bias"]
        self.variables["stress"] = product_of((detail.level, detail.bias))
        if detail.sn is None:  # geometry and stress then act only as a product
            self.variables |= {"stress": product_of((detail.level, detail.bias, detail.geometry)), "geometry": 1.0}
        effects = self._effects()
        of_place = ["stress", "geometry"] if request.keep_place else ["stress"]
        self.effects = {name: effect for name, effect in effects.items() if name not in of_place}
        scatter = math.hypot(*self.effects.values())
        if request.measured and "paris.c" in self.effects:  # once the depth is known, only the pace is left to scatter
            scatter = abs(self.effects["paris.c"])
        elif request.measured:
            scatter = 0.0

        # Where a life is all but certain at a known place, the places would have to be countless. So a small part of
        # their scatter is drawn again with each life. A first life does not change by that, and later ones hardly.
        self.loose = 0.0
        wanted, place_scatter = _LEAST_SCATTER / resolution.fineness, math.hypot(*(effects.get(n, 0) for n in of_place))
        if scatter < wanted and place_scatter > 0:
            self.loose = min(math.sqrt(wanted**2 - scatter**2) / place_scatter, 0.9)
            self.effects |= {name: self.loose * effects[name] for name in of_place if name in effects}
            scatter = math.hypot(scatter, self.loose * place_scatter)
        self.of_place = of_place

        # With a knee or a threshold, stress tells more at other levels than where its effect was measured.
        straight = detail.paris.slopes.straight and (detail.sn is None or detail.sn.slopes.straight)
        spacings = {
            name: resolution.spacing(scatter, abs(effects.get(name, 0.0)) * (1.0 if straight else 1.2))
            for name in of_place
        }
        merge = not (self.loose or request.grinding)
        self.stress = stress_grid(self.variables["stress"], spacings["stress"], request, resolution, merge)
        geometry, chances = np.zeros(1), np.ones(1)
        if "geometry" in of_place and "geometry" in effects:
            geometry, chances = even_grid(spacings["geometry"], resolution)
        chances = np.kron(self.stress.chances, chances)
        likely = np.flatnonzero(chances.max(axis=0) > 100 * resolution.negligible)
        self.chances = chances[:, likely]
        self.stress_node, self.geometry = likely // len(geometry), geometry[likely % len(geometry)]

    def _effects(self) -> dict[str, float]:
        """Of a standard deviation of each random variable on ln(life), near where failures come from."""
        random = [name for name, value in self.variables.items() if isinstance(value, Distribution)]
        grower = Grower(replace(self.detail, corrosion=None), self.request.step, 0, 32)

        def log_lives(u: dict[str, FloatArray]) -> FloatArray:
            drawn = {name: positive(value, u.get(name, np.zeros(1)))[:, None] for name, value in self.variables.items()}
            curves = grower.grow(drawn)
            return np.log(curves.waiting + curves.growing)[:, 0]

        harmful = {"critical_depth": -1.0, "sn.k": -1.0, "paris.threshold": -1.0}
        signs = {name: harmful.get(name, 1.0) for name in random}
        harm = np.arange(0.0, 3.1, 0.5)
        in_time = log_lives({name: signs[name] * harm for name in random}) < math.log(4 * self.request.steps)
        centre = harm[in_time.argmax()] if in_time.any() else harm[-1]
        # The differences are taken on the harmful side, where no crack is arrested.
        nudges = np.vstack([np.zeros(len(random)), 0.5 * np.eye(len(random))])
        lives = log_lives({name: signs[name] * (centre + nudges[:, i]) for i, name in enumerate(random)})
        return {name: signs[name] * min(max(2 * (lives[0] - lives[i + 1]), 1e-3), 3.0) for i, name in enumerate(random)}

    @cached_property
    def axes(self) -> tuple[FloatArray, FloatArray]:
        """The lines' direction, towards long lives; and the directions across them, as [variable, direction]."""
        effects = np.array(list(self.effects.values()))
        if not len(effects):
            return effects, np.zeros((0, 0))
        # With all variables in it, the direction leaves the lattice little to do. But cracks must then be grown at many
        # points of each line, and a threshold under ranges of fixed size would put a jump between those.
        pace = np.where([name in _PACE for name in self.effects], effects, 0.0)
        jumps = self.detail.paris.slopes.cutoff and self.detail.spectrum.shape == np.inf
        along = pace if np.linalg.norm(pace) >= _ENOUGH_SCATTER and (jumps or len(effects) <= 2) else effects
        if "sn.k" in self.effects:  # the date on which the crack starts must move along a line too, to be cut there
            k = list(self.effects).index("sn.k")
            along = along.copy()
            along[k] = -max(abs(along[k]), 0.6 * float(np.linalg.norm(np.delete(along, k))))
        along = -along / np.linalg.norm(along)
        others = np.delete(np.eye(len(along)), np.abs(along).argmax(), axis=1)
        return along, np.linalg.qr(np.column_stack([along, others]))[0][:, 1:]

    def lattice(self, multiple: float) -> "_Lattice":
        along, across = self.axes
        effects = np.array(list(self.effects.values()))
        spacing = self.resolution.spacing(max(abs(along @ effects), 1e-9), float(np.linalg.norm(effects @ across)))
        places, dimensions = len(self.stress_node), across.shape[1]
        if dimensions > 1:  # the places' lattices are shifted against each other, so each needs fewer points
            multiple *= max(min(1.0, (8 / places) ** 0.5), 0.3)
        elif self.detail.sn:  # a crack appears at once, which puts a jump into what inspections find
            multiple *= 3
        count = point_count(dimensions, spacing, self.resolution, multiple)
        if places * count * (self.request.steps + 30) > _limits.PATH_PANELS:
            raise InputError(
                "this member needs more paths than fit in memory. Use a longer life.step, or fewer random variables."
            )
        points, weights = normal_points(dimensions, count, self.resolution, places)
        node = np.repeat(np.arange(places), count)
        return _Lattice(node, weights.ravel(), across @ points.reshape(dimensions, len(node)))

    def drawn(self, lattice: "_Lattice", lines: slice, positions: FloatArray) -> dict[str, FloatArray]:
        """Each variable as [line, position], or as [line, 1] if it does not change along the lines."""
        node = lattice.node[lines]
        u: dict[str, FloatArray] = {name: np.zeros((len(node), 1)) for name in self.variables}
        for name, slope, origin in zip(self.effects, self.axes[0], lattice.origins[:, lines], strict=True):
            u[name] = origin[:, None] + slope * positions if slope else origin[:, None]
        at_place = {"stress": self.stress.u[self.stress_node[node]], "geometry": self.geometry[node]}
        for name in self.of_place:
            u[name] = math.sqrt(1 - self.loose**2) * at_place[name][:, None] + self.loose * u[name]
        values = {
            name: positive(value, u[name]) for name, value in (self.variables | {"stress": self.stress.own}).items()
        }
        values["stress"] = values["stress"] * self.stress.factor[self.stress_node[node], None]
        return values


@dataclass(frozen=True)
class _Lattice:
    node: IntArray  # of each line: its node of stress and geometry
    weight: FloatArray  # given that node
    origins: FloatArray  # [variable, line]


class _Lines:
    narrow = 0.024

    def __init__(self, layout: _Layout, lattice: _Lattice, birth: int, ground_to: float | None = None) -> None:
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


@dataclass(frozen=True)
class Material(Weights):
    """Weights that know where each path lies among all, so that a ground crack can grow on in the same material.

    The paths of a lattice are laid end to end, line by line, each as long as its chance on its line.
    """

    lattice: _Lattice
    starts: FloatArray
    lengths: FloatArray

    def scaled(self, by_place: FloatArray, by_path: FloatArray) -> "Material":
        return replace(self, matrix=super().scaled(by_place, by_path).matrix)

    def moved_to(self, other: "Material", chances: FloatArray) -> FloatArray:
        """Chances on these paths, as chances on other paths of the same lattice."""
        order = np.argsort(self.paths.order)
        starts, lengths, chances = self.starts[order], self.lengths[order], chances[order]
        edges = np.maximum.accumulate(np.column_stack([starts, starts + lengths]).ravel())
        sums = np.repeat(np.append(0.0, np.cumsum(chances)), 2)[1:-1]
        lower, upper = (np.interp(each, edges, sums) for each in (other.starts, other.starts + other.lengths))
        return np.maximum(upper - lower, 0.0)


class Integrated:
    def __init__(self, detail: Detail, request: Request, resolution: Resolution) -> None:
        self._layout = _Layout(detail, request, resolution)
        self._resolution, self.chances = resolution, self._layout.chances

    @cached_property
    def _lattice(self) -> _Lattice:
        return self._layout.lattice(1.0)

    def weighed(self, birth: int, nodes_in_place: FloatArray | None, belief: FloatArray) -> Weights:
        return self._weighed(_Lines(self._layout, self._lattice, birth), nodes_in_place, belief, ())

    def anchored(
        self,
        birth: int,
        nodes_in_place: FloatArray | None,
        belief: FloatArray,
        measured: Sequence[Measurement],
        multiple: float,
    ) -> Weights:
        # Each place has its own lines already, and together they fill the gaps.
        multiple = max(multiple / len(self.chances[0]) ** 0.5, 1.0)
        return self._weighed(
            _Lines(self._layout, self._layout.lattice(multiple), birth), nodes_in_place, belief, measured
        )

    def _weighed(
        self, lines: _Lines, nodes_in_place: FloatArray | None, belief: FloatArray, measured: Sequence[Measurement]
    ) -> Material:
        nodes = nodes_of(lines, self._resolution, measured)
        on_line = lines.weights(nodes)
        weight = on_line * lines.lattice.weight[nodes.line]
        of_nodes = belief if nodes_in_place is None else belief @ nodes_in_place
        importance = weight * of_nodes[lines.lattice.node[nodes.line]]
        if measured:
            importance *= np.exp(measured[0].log_likelihood(lines, nodes))
        # A path that outlasts the structure adds only to repairs, which are not needed to as many digits.
        outlasts = lines.failure_steps(nodes.line, nodes.position) > lines.horizon
        least = self._resolution.negligible * importance.sum() * np.where(outlasts, 1e3, 1.0)
        return self._material(lines, nodes, on_line, weight, np.flatnonzero(importance >= least), nodes_in_place)

    def ground(self, birth: int, nodes_in_place: FloatArray | None, before: Material, depth: float) -> Material:
        """The lives of cracks that are ground to this depth, with a weight of 1 at each path's own place."""
        lines = _Lines(self._layout, before.lattice, birth, depth)
        nodes = nodes_of(lines, self._resolution)
        belongs = None if nodes_in_place is None else 1.0 * (nodes_in_place > 0)
        ones = np.ones(len(nodes.line))
        return self._material(lines, nodes, lines.weights(nodes), ones, np.arange(len(ones)), belongs)

    def _material(
        self,
        lines: _Lines,
        nodes: Nodes,
        on_line: FloatArray,
        weight: FloatArray,
        kept: IntArray,
        nodes_in_place: FloatArray | None,
    ) -> Material:
        paths = Paths(lines, nodes.take(kept))
        kept = kept[paths.order]
        node = lines.lattice.node[paths.nodes.line]
        if nodes_in_place is None:
            matrix = own_weights(paths, node, weight[kept], len(self.chances[0])).matrix
        else:
            matrix = nodes_in_place[:, node] * weight[kept]
        return Material(paths, matrix, lines.lattice, (np.cumsum(on_line) - on_line)[kept], on_line[kept])
