"""How plans keep a limit on the annual failure probability, and the longest gap.

A limit holds given the findings, so it is no price, and a plan that keeps it for one belief may pass it for another.
So each plan carries its *peaks*: the risk over the limit, by class, in the worst step of each of its next few
stretches without an inspection, if those inspections say no. It also knows for how long it leaves the unit alone.
A plan is *late* for a belief by as much as it passes either.
"""

from typing import NamedTuple

import numpy as np

from lcc._types import FloatArray, IntArray
from lcc.planning.live.kinds import INSPECT, REPAIR, WAIT, Kind
from lcc.planning.live.points import Points
from lcc.planning.problem import TINY

_WEIGHTS_OF_PEAKS = (1.0, 0.3, 0.1)  # a later one can still be mended, by planning again
_LEAST_CHANCE = 0.05  # of a no, by which the risks after it are divided


class Promises(NamedTuple):
    """Those of several plans. Both arrays begin with the same axes, of which the last runs over the plans."""

    unattended: IntArray  # steps, up to the end of the first with a visit
    peaks: FloatArray  # [..., peak, class]; there are no peaks without a limit

    def of(self, index: int | IntArray | tuple[IntArray, IntArray]) -> "Promises":
        return Promises(self.unattended[index], self.peaks[index])


def promises_at_end(points: Points, slots: int) -> Promises:
    peaks = len(_WEIGHTS_OF_PEAKS) if points.outline.kind.member.max_annual_pf < np.inf else 0
    shape = (slots, points.count)
    return Promises(np.zeros(shape, dtype=np.int16), np.zeros((*shape, peaks, points.outline.size), dtype=np.float32))


def lateness_of(kind: Kind, promises: Promises, beliefs: FloatArray, since_visit: IntArray) -> FloatArray:
    """[..., belief, plan], for beliefs as [..., belief, class] and their steps since a visit as [..., belief]."""
    lateness = np.zeros(1, dtype=np.float32)
    if kind.max_gap < np.inf:
        gap = promises.unattended[..., None, :] + since_visit[..., None].astype(np.float32)
        lateness = np.maximum(gap - np.float32(kind.max_gap), 0)
    if promises.peaks.size:
        single = beliefs.astype(np.float32)
        for weight, peak in zip(_WEIGHTS_OF_PEAKS, np.moveaxis(promises.peaks, -2, 0), strict=True):
            lateness = lateness + weight * np.maximum(single @ peak.mT - 1, 0)
    return lateness


def promises_before(points: Points, phases: IntArray, action: IntArray, later: Promises) -> Promises:
    """Of plans that take `action`, which is [slot, point]. `later` is for their sequels if the step shows nothing."""
    unattended = np.where(action == WAIT, later.unattended + 1, 1).astype(np.int16)
    if not later.peaks.size:
        return Promises(unattended, later.peaks)
    outline, beliefs = points.outline, points.beliefs[phases]
    slots, quiet_branch = np.arange(len(phases))[:, None], outline.branches[action, 0]
    likelihood = outline.likelihood[phases][slots, quiet_branch]
    chance = np.maximum(points.chances_ahead[phases[:, None], quiet_branch, np.arange(points.count)], _LEAST_CHANCE)
    at_end = later.peaks * (likelihood / chance[..., None])[:, :, None]
    carried = at_end @ outline.move[phases].mT[:, None]  # [slot, point, peak, class]

    now = np.broadcast_to(points.risk_over_limit[phases, None], beliefs.shape)
    is_worse_now = (beliefs * (now - carried[:, :, 0])).sum(axis=-1) > TINY
    peaks = carried.copy()
    inspects = action >= INSPECT
    peaks[inspects, 1:] = carried[inspects, :-1]
    peaks[inspects | is_worse_now, 0] = now[inspects | is_worse_now]
    peaks[action == REPAIR] = 0.0
    return Promises(unattended, peaks.astype(np.float32))
