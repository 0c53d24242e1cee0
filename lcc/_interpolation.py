"""Linear interpolation that is quicker than `numpy.interp`, or that works on many curves at once."""

import numpy as np

from lcc._types import FloatArray, IntArray, Real


def cell_of(position: Real, points: int) -> tuple[IntArray, FloatArray]:
    """For positions counted in points of an even grid: the point below each, and the share of the way to the next."""
    position = np.minimum(np.maximum(position, 0.0), points - 1.000000001)
    below = position.astype(np.intp)
    return below, position - below


class EvenTable:
    """A function given at evenly spaced points from `first` to `last`, and level beyond them. It needs no search."""

    def __init__(self, first: float, last: float, values: FloatArray) -> None:
        self._first, self._per_unit = first, (len(values) - 1) / (last - first)
        self._values, self._rises = values, np.diff(values)

    def __call__(self, x: Real) -> FloatArray:
        below, share = cell_of((x - self._first) * self._per_unit, len(self._values))
        return self._values.take(below) + share * self._rises.take(below)


def positions_in_rows(curves: FloatArray, values: FloatArray) -> FloatArray:
    """Where each rising row of `curves` reaches the values in that row of `values`, counted in points."""
    low, high = curves[:, :1], curves[:, -1:]
    span = np.maximum(high - low, 1e-300)
    # The rows are laid end to end, each scaled to a length of 1, so that one search serves them all.
    row = 2.0 * np.arange(len(curves))[:, None]
    joined = (row + (curves - low) / span).ravel()
    wanted = row + (np.clip(values, low, high) - low) / span
    return np.interp(wanted, joined, np.tile(np.arange(curves.shape[1], dtype=float), len(curves)))
