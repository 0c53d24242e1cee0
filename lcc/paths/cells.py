"""Paths for a crack whose stress is not known in advance, since it depends on how the wall corrodes and is plated.

Such a path cannot be cut at the ends of steps. It stands instead for a *cell* of lives under a reference stress, and
its state is the share of its life that is *used*. A higher stress uses that up faster, by as much as it would shorten
the whole life. For a law of one slope this is exact. For any other it leaves out the order in which the stresses come.

The chance of each cell at each site is summed over all lines of the integrated method. A few of those lines then stand
for the shapes of growth that lives of that length have.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lcc._interpolation import cell_of, positions_in_rows
from lcc._types import FloatArray, IntArray
from lcc.fatigue.surface import Size
from lcc.paths.size_curves import position_in_share_grid, share_grid

SHARES = 64  # points of each path's curves
_FACTORS = 16  # at which the tables by stress are held, if there is more than one


@dataclass(frozen=True, eq=False)
class CrackCells:
    """Each array is [path], unless it says otherwise. A *factor* is one on the stress, and 1 is that of a new wall."""

    weights: FloatArray  # [site, path]: the probability of each in a life that begins at that site
    is_found: FloatArray  # 1 for the paths of the crack that was found, and 0 for those of a new life
    widths: FloatArray  # of its cell, as a share of its life
    tilts: FloatArray  # from -1 to 1: by what share the density of lives is higher at its long end than in its middle
    starts: FloatArray  # the share of its life that is used when the crack starts
    sound: FloatArray  # and when it is through the wall; infinite if it fails first
    log_sizes: dict[Size, FloatArray]  # [path, point of `share_grid`], against the share of the time of growth
    exponent: float  # of the stress in the rate of growth
    factors: FloatArray  # rising, and even in their logarithm
    # [factor, path]: the share of its life that a step uses, over factor ** exponent, before and after a crack starts
    initiation_paces: FloatArray | None  # None if they are the same as after
    paces: FloatArray
    ends: FloatArray  # [factor, path]: the share that is used at failure, in a wall that has thinned by that factor
    tables: dict[object, FloatArray] = field(default_factory=dict)  # for its users, as [path, point]

    def __len__(self) -> int:
        return len(self.widths)

    @property
    def size_in_bytes(self) -> int:
        return 8 * len(self) * (len(self.weights) + 6 * SHARES + 3 * len(self.factors))

    def factor_weights(self, factors: FloatArray) -> FloatArray:
        """[..., factor]: what interpolates the tables by stress at these factors."""
        count = len(self.factors)
        if count == 1:
            return np.ones((*factors.shape, 1))
        position = np.interp(np.log(factors), np.log(self.factors), np.arange(count))
        return np.maximum(1 - np.abs(position[..., None] - np.arange(count)), 0.0)

    @cached_property
    def ends_vary(self) -> bool:
        """A few parts in a thousand at the very end of a life are of no account."""
        return bool((self.ends < 0.997).any())

    @cached_property
    def has_one_pace(self) -> bool:
        return self.initiation_paces is None and bool((self.paces == self.paces[0]).all())

    @cached_property
    def has_initiation(self) -> bool:
        return bool((self.starts > 0).any())

    def share_beyond(self, used: FloatArray, mark: FloatArray) -> FloatArray:
        """[..., path]: the share of each cell in which more than this is used. A cell passes a mark bit by bit."""
        beyond = used * (1 / (np.maximum(mark, 1e-200) * self.widths))
        beyond += 0.5 - 1 / self.widths
        return np.minimum(np.maximum(beyond, 0.0, out=beyond), 1.0, out=beyond)

    def share_sound(self, used: FloatArray, ends: FloatArray) -> FloatArray:
        """[..., path]: the share of each cell that has not failed. In the tails the density within it matters."""
        failed = self.share_beyond(used, ends)
        sound = 1 - failed
        failed *= self.tilts
        failed += 1
        return np.multiply(sound, failed, out=sound)

    def share_started(self, used: FloatArray) -> FloatArray:
        return np.where(self.starts > 0, self.share_beyond(used, self.starts), 1.0)

    def used_at(self, size: Size, value: float) -> FloatArray:
        """The share of its life that is used when the crack has this size, in mm. It is infinite if it never has."""
        log_sizes = self.log_sizes[size]
        share = share_of_growth_at(log_sizes, np.full((len(self), 1), math.log(value)))[:, 0]
        return np.where(log_sizes[:, -1] < math.log(value), np.inf, self.starts + (1 - self.starts) * share)

    def share_larger(self, used: FloatArray, size: Size, value: float) -> FloatArray:
        """[..., path]: the share of each cell in which the crack has at least this size."""
        mark = self.used_at(size, value)
        return np.where(mark > 0, self.share_beyond(used, mark), 1.0)

    def along_curves(self, table: FloatArray, used: FloatArray) -> FloatArray:
        """[..., path]: the values of a table of [path, point] where so much is used, or its first ones."""
        share = np.clip((used - self.starts) / np.maximum(1 - self.starts, 1e-12), 0, 1)
        below, towards_next = cell_of(position_in_share_grid(share, SHARES), SHARES)
        index: IntArray = below + SHARES * np.arange(len(self))
        lower = table.take(index)
        return lower + towards_next * (table.take(index + 1) - lower)

    def sizes(self, used: FloatArray, size: Size) -> FloatArray:
        """[..., path], in mm, at the middle of each cell. A crack that has not started has none."""
        if size == "through":
            return np.where(used >= self.sound, np.inf, 0.0)
        return np.exp(self.along_curves(self.log_sizes[size], used)) * (used >= self.starts)

    def joined(self, found: "CrackCells") -> "CrackCells":
        """These paths of a new life, and after them those of the crack that was found."""
        initiation_paces = None
        if self.initiation_paces is not None:
            initiation_paces = np.hstack([self.initiation_paces, found.paces])
        names = ("weights", "widths", "tilts", "starts", "sound", "paces", "ends")
        side_by_side = {name: np.hstack([getattr(self, name), getattr(found, name)]) for name in names}
        return replace(
            self,
            is_found=np.repeat([0.0, 1.0], [len(self), len(found)]),
            log_sizes={size: np.vstack([own, found.log_sizes[size]]) for size, own in self.log_sizes.items()},
            initiation_paces=initiation_paces,
            tables={},
            **side_by_side,  # type: ignore[arg-type]
        )


def share_of_growth_at(log_sizes: FloatArray, wanted: FloatArray) -> FloatArray:
    """[path, case]: the share of the time of growth at which each curve reaches these logarithms of size."""
    rising = np.maximum.accumulate(log_sizes, axis=1) + 1e-12 * np.arange(SHARES)
    return np.maximum(np.interp(positions_in_rows(rising, wanted), np.arange(SHARES), share_grid(SHARES)), 0.0)


def table_factors(least: float, most: float) -> FloatArray:
    return np.geomspace(least, most, _FACTORS)


def at_table_factors(grown_at: FloatArray, values: FloatArray, factors: FloatArray) -> FloatArray:
    """[factor, path], from positive values at the few factors at which the cracks were grown."""
    from scipy.interpolate import PchipInterpolator  # slow to import, and few jobs need it

    curves = PchipInterpolator(np.log(grown_at), np.log(np.maximum(values, 1e-200)))
    return np.exp(curves(np.log(factors)))
