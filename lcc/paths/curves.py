"""Many cracks at once, each with its own variables, grown by any law. Times are in steps from the birth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lcc._interpolation import cell_of, positions_in_rows
from lcc._types import FloatArray, Real
from lcc.fatigue.detail import Corrosion, Detail
from lcc.fatigue.spectra import Slopes

_ENDLESS = 1e9  # steps: what a crack that does not grow is given, so that every time is finite
_INSTANT = 1e-6
_EDGE = 2e-3  # of the time of growth, within which the grid of shares grows no finer
_LOGIT_RANGE = float(np.log(1 / _EDGE + 1))


def share_grid(points: int) -> FloatArray:
    """Shares of the time of growth, dense at both ends, where the depth's logarithm bends most."""
    return special.expit(np.linspace(-_LOGIT_RANGE, _LOGIT_RANGE, points)) * (1 + 2 * _EDGE) - _EDGE


def grid_position(share: FloatArray, points: int) -> FloatArray:
    """The inverse of `share_grid`, counted in points."""
    return (np.log((share + _EDGE) / (1 + _EDGE - share)) / _LOGIT_RANGE + 1) * ((points - 1) / 2)


@dataclass(frozen=True)
class Curves:
    """The arrays broadcast against each other."""

    waiting: FloatArray  # until the crack starts
    growing: FloatArray  # from then to failure
    log_start: FloatArray  # of its first depth
    log_span: FloatArray  # from there to the critical depth
    progress: FloatArray  # the share of that span, with a last axis for the times of `share_grid`


@dataclass(frozen=True)
class Grower:
    detail: Detail
    step: float  # years
    birth: int  # steps from new
    levels: int  # of depth, between which the law is integrated

    def grow(self, drawn: Mapping[str, FloatArray]) -> Curves:
        """`drawn` has the keys of `Detail.variables`, with the whole stress under "stress", and no "stress.bias"."""
        stress = drawn["stress"] * drawn["geometry"]
        end = np.log(self.detail.end_depth(drawn["critical_depth"], stress))
        start = np.minimum(np.log(drawn["initial_depth"]), end)
        start, span = np.broadcast_arrays(start, end - start)
        logs = start[..., None] + span[..., None] * np.linspace(0, 1, self.levels)
        waiting = self._waiting(drawn)
        if corrosion := self.detail.corrosion:
            times = self._corroding_times(corrosion, drawn, logs, waiting)
            growing = self._first_too_deep(corrosion, drawn, logs, times, waiting)
            share = growing / times[..., -1]
        else:
            times = self._steady_times(drawn, logs)
            growing, share = times[..., -1] / drawn["paris.c"], np.ones(times.shape[:-1])
        rows = times.reshape(-1, self.levels)
        wanted = (share * times[..., -1]).reshape(-1, 1) * share_grid(2 * self.levels)
        level = positions_in_rows(rows, wanted).reshape(*times.shape[:-1], -1)
        progress = (level / (self.levels - 1)).astype(np.float32)
        return Curves(waiting, np.clip(growing, _INSTANT, _ENDLESS), start, span, progress)

    def _log_rate(self, log_depth: FloatArray, stress: Real, slopes: Slopes) -> FloatArray:
        """ln of the growth of ln(depth) in a step, over c."""
        quick = replace(self.detail, spectrum=self.detail.spectrum.tabulated)
        rate = quick.growth_rate(np.exp(log_depth), stress, slopes) * self.step
        return np.log(np.maximum(rate, 1e-100)) - log_depth

    def _steady_times(self, drawn: Mapping[str, FloatArray], logs: FloatArray) -> FloatArray:
        """To each level of depth, times c. Exact where the rate is a power of the depth between two levels."""
        threshold = drawn["paris.threshold"][..., None] if "paris.threshold" in drawn else None
        slopes = self.detail.paris.slopes_for(drawn["paris.c"][..., None], threshold)
        pace = -self._log_rate(logs, (drawn["stress"] * drawn["geometry"])[..., None], slopes)
        pace = np.minimum(pace, np.log(_ENDLESS * drawn["paris.c"].max()) + 10)
        times = np.zeros(pace.shape)
        spans = np.maximum(np.diff(logs), 1e-30) * np.exp(pace[..., :-1]) * special.exprel(np.diff(pace))
        np.cumsum(spans, axis=-1, out=times[..., 1:])
        return times

    def _slices(self, corrosion: Corrosion) -> tuple[FloatArray, FloatArray]:
        """The ends of the spans of time in which the stress is held steady, and its factor in each."""
        ages = np.linspace(corrosion.start, corrosion.end, self.levels)
        factors = corrosion.stress_factor(np.concatenate([ages[:1], (ages[1:] + ages[:-1]) / 2, ages[-1:]]))
        ends = np.append(ages / self.step - self.birth, np.inf)
        return ends[ends > 0], factors[ends > 0]

    def _waiting(self, drawn: Mapping[str, FloatArray]) -> FloatArray:
        sn, spectrum = self.detail.sn, self.detail.spectrum.tabulated
        if sn is None:
            return np.zeros((1, 1))
        if self.detail.corrosion is None:
            rate = sn.damage_rate(spectrum, drawn["stress"]) * self.step
            return np.minimum(drawn["sn.k"] / np.maximum(rate, 1e-100), _ENDLESS)
        waiting, damage_left, begun = np.zeros((1, 1)), drawn["sn.k"], 0.0
        for end, factor in zip(*self._slices(self.detail.corrosion), strict=True):
            rate = np.maximum(sn.damage_rate(spectrum, drawn["stress"] * factor) * self.step, 1e-100)
            spent = np.minimum(damage_left / rate, end - begun)
            waiting, damage_left, begun = (
                waiting + spent,
                np.where(spent < end - begun, 0, damage_left - spent * rate),
                end,
            )
        return np.minimum(waiting, _ENDLESS)

    def _corroding_times(
        self, corrosion: Corrosion, drawn: Mapping[str, FloatArray], logs: FloatArray, waiting: FloatArray
    ) -> FloatArray:
        """To each level, from the crack's start. Each move ends at the next level or the next slice of time.

        So a crack that waits below a threshold sets off when corrosion lifts it over.
        """
        shape = np.broadcast_shapes(waiting.shape, *(each.shape for each in drawn.values()))

        def flat(values: Real) -> FloatArray:
            return np.broadcast_to(values, shape).ravel()

        stress, c, begins = flat(drawn["stress"] * drawn["geometry"]), flat(drawn["paris.c"]), flat(waiting)
        threshold = flat(drawn["paris.threshold"]) if "paris.threshold" in drawn else None
        first, gap = flat(logs[..., 0]), flat(np.maximum(logs[..., 1] - logs[..., 0], 1e-30))
        ends, factors = self._slices(corrosion)
        times = np.zeros((len(c), self.levels))
        crack, level, time = np.arange(len(c)), np.zeros(len(c), dtype=int), np.zeros(len(c))
        left, current = gap.copy(), np.searchsorted(ends, begins, side="right")
        hard_threshold = self.detail.spectrum.shape == np.inf and self.detail.paris.slopes.cutoff > 0
        while len(crack):
            slopes = self.detail.paris.slopes_for(c[crack], None if threshold is None else threshold[crack])
            middle = first[crack] + (level + 0.5) * gap[crack]
            if hard_threshold:  # whether a crack sets off at all is decided at its first depth
                middle = np.where(level == 0, first[crack], middle)
            rate = c[crack] * np.exp(self._log_rate(middle, stress[crack] * factors[current], slopes))
            needed = np.minimum(left / np.maximum(rate, 1e-100), _ENDLESS)
            available = ends[current] - begins[crack] - time
            arrives, spent = needed <= available, np.minimum(needed, available)
            time, level, current = time + spent, level + arrives, current + ~arrives
            left = np.where(arrives, gap[crack], np.maximum(left - spent * rate, 0.0))
            times[crack[arrives], level[arrives]] = time[arrives]
            if (done := level == self.levels - 1).any():
                crack, level, time, left, current = (each[~done] for each in (crack, level, time, left, current))
        return np.maximum(times, 1e-30 * np.arange(self.levels)).reshape(*shape, self.levels)

    def _first_too_deep(
        self,
        corrosion: Corrosion,
        drawn: Mapping[str, FloatArray],
        logs: FloatArray,
        times: FloatArray,
        waiting: FloatArray,
    ) -> FloatArray:
        """The time of growth. Corrosion raises the peak stress, and brings the back of the wall nearer."""
        age = self.step * (self.birth + waiting[..., None] + times)
        stress = (drawn["stress"] * drawn["geometry"])[..., None] * corrosion.stress_factor(age)
        critical = np.minimum(self.detail.end_depth(drawn["critical_depth"][..., None], stress), corrosion.wall(age))
        beyond = np.maximum.accumulate(logs - np.log(critical), axis=-1).reshape(-1, self.levels)
        beyond = beyond + 1e-12 * np.arange(self.levels)
        below, share = cell_of(positions_in_rows(beyond, np.zeros((len(beyond), 1)))[:, 0], self.levels)
        rows, crack = times.reshape(-1, self.levels), np.arange(len(beyond))
        return (rows[crack, below] * (1 - share) + rows[crack, below + 1] * share).reshape(times.shape[:-1])
