"""Lines of paths, and the Gauss nodes along them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from typing import Protocol

import numpy as np

from lcc._types import BoolArray, FloatArray, IntArray
from lcc.paths.resolution import SEARCH, Resolution

_ERRORS = np.arange(-8.0, 9.0, 2.0)  # around a measured depth, at which a line is cut
_HALVINGS = 36


class Depths(Protocol):
    def __call__(self, ages: IntArray, first: int = 0) -> FloatArray:
        """In mm as [age, path], for the paths from `first` on. Ages are in steps."""


class Lines(Protocol):
    """The lives that begin on one date. Along each line, a higher position is a longer life."""

    @property
    def horizon(self) -> int:
        """Steps from the birth to the end of the structure's life."""

    @property
    def narrow(self) -> float:
        """The width below which a panel does with one node fewer."""

    def cuts(self) -> FloatArray:
        """[line, cut], rising. No panel between them holds the end of a step."""

    def failure_steps(self, line: IntArray, position: FloatArray) -> IntArray:
        """The age at the end of the step in which each path fails: from 1 to `horizon + 1`, which stands for never."""

    def depths(self, line: IntArray, position: FloatArray) -> Depths: ...


@dataclass(frozen=True)
class Measurement:
    age: int  # steps since the life began
    depth: float  # mm
    error: float

    def log_likelihood(self, lines: Lines, nodes: "Nodes") -> FloatArray:
        """For each node, over the largest. A crack that has failed or not yet started cannot have been measured."""
        depth = lines.depths(nodes.line, nodes.position)(np.array([self.age]))[0]
        possible = (depth > 0) & (lines.failure_steps(nodes.line, nodes.position) > self.age)
        logs = np.where(possible, -0.5 * ((depth - self.depth) / self.error) ** 2, -1e300)
        return logs - logs.max()


@dataclass(frozen=True)
class Nodes:
    """One for each path. The two ends of a line have no width, and stand for all that lies beyond them."""

    line: IntArray
    position: FloatArray
    width: FloatArray  # Gauss's weight
    start: FloatArray  # of the stretch of line that the node stands for
    end: IntArray  # -1 and 1 at a line's two ends, and otherwise 0

    def take(self, chosen: IntArray | BoolArray) -> "Nodes":
        return Nodes(*(getattr(self, each.name)[chosen] for each in fields(self)))


def step_ends(horizon: int) -> FloatArray:
    """The lives, in steps, at which lines are cut. Past the horizon, a life matters only for what inspections find."""
    beyond = 2.0 ** np.arange(np.log2(100 * horizon))
    return np.append(np.arange(1.0, horizon + 1), horizon + beyond)


@cache
def _gauss_rules(most: int) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights on (0, 1), as [number of nodes, node], padded with zeros."""
    nodes, weights = np.zeros((2, most + 1, most))
    for count in range(1, most + 1):
        x, w = np.polynomial.legendre.leggauss(count)
        nodes[count, :count], weights[count, :count] = (x + 1) / 2, w / 2
    return nodes, weights


def nodes_of(lines: Lines, resolution: Resolution, measured: Sequence[Measurement] = ()) -> Nodes:
    """In the order of the lines, and along each."""
    cuts, most = lines.cuts(), resolution.gauss_nodes
    if measured:
        anchors = [_anchors(lines, cuts, each) for each in measured]
        cuts = np.sort(np.hstack([cuts, *anchors]), axis=1)
        if not resolution.far:  # beyond its anchors, the first measurement rules a line out
            cuts = _between(cuts, anchors[0].min(axis=1), anchors[0].max(axis=1))
    panel = np.diff(cuts)
    count = np.full(panel.shape, most)
    if not measured:
        count[panel < lines.narrow * (5 if resolution.level == SEARCH else 1)] = most - 1
    at, weights = (rule[count] for rule in _gauss_rules(most))
    first, panel = cuts[:, :-1, None], panel[:, :, None]

    def with_ends(inner: FloatArray, low: FloatArray, high: FloatArray) -> FloatArray:
        return np.column_stack([low, inner.reshape(len(cuts), -1), high]).ravel()

    low, high, none = cuts[:, 0] - 1e-9, cuts[:, -1] + 1e-9, np.zeros(len(cuts))
    width = with_ends(panel * weights, none, none)
    end = with_ends(np.zeros(at.shape), none - 1, none + 1).astype(np.int8)
    nodes = Nodes(
        np.repeat(np.arange(len(cuts)), len(width) // len(cuts)),
        with_ends(first + panel * at, low, high),
        width,
        with_ends(first + panel * (np.cumsum(weights, axis=2) - weights), low, high),
        end,
    )
    return nodes.take((width > 0) | (end != 0))


def _between(cuts: FloatArray, low: FloatArray, high: FloatArray) -> FloatArray:
    """Each line's cuts within its two bounds. Lines with fewer repeat their last."""
    first, last = (cuts < low[:, None]).sum(axis=1), (cuts <= high[:, None]).sum(axis=1) - 1
    columns = np.minimum(first[:, None] + np.arange(max((last - first).max(), 1) + 1), last[:, None])
    return np.take_along_axis(cuts, columns, axis=1)


def _anchors(lines: Lines, cuts: FloatArray, measured: Measurement) -> FloatArray:
    """[line, cut]: where the crack has the measured depth, give or take some errors. Found by bisection."""
    line = np.repeat(np.arange(len(cuts)), len(_ERRORS))
    wanted = np.tile(measured.depth + measured.error * _ERRORS, len(cuts))
    low, high, age = cuts[line, 0], cuts[line, -1], np.array([measured.age])
    halvings = min(_HALVINGS, 12 + int(np.log2(1 + measured.depth / measured.error)))
    for _ in range(halvings):
        middle = (low + high) / 2
        deeper = lines.depths(line, middle)(age)[0] > wanted
        low, high = np.where(deeper, middle, low), np.where(deeper, high, middle)
    # The outer ends of the brackets, so that a jump from no crack to a deep one is not left outside the anchors.
    return np.where(wanted > measured.depth, low, high).reshape(len(cuts), -1)
