"""The mean and variance of the initiation life and of the propagation life."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from lcc._errors import InputError
from lcc._types import FloatArray
from lcc.fatigue.detail import Detail, Toughness
from lcc.fatigue.growth import GrowthCurve, UnitGrowth, unit_growth
from lcc.fatigue.paris import depth_after, growth_integral
from lcc.probability.distributions import Distribution, Value, mean_of
from lcc.probability.lattice import log_law, positive
from lcc.probability.moments import chance_of_zero_or_less, has_moment, nodes, power_moment, tail_cut

_Factors = dict[str, tuple[Value, float]]  # by key: a variable, and the power of it that the life goes with


@dataclass(frozen=True)
class LifeMoments:
    mean: float  # years
    variance: float
    notes: tuple[str, ...] = ()


def initiation_life(detail: Detail) -> LifeMoments:
    if (sn := detail.sn) is None:
        return LifeMoments(0.0, 0.0)
    power = -sn.slopes.lowest
    stresses = {"stress": (detail.level, power), "stress.bias": (detail.bias, power)}
    if sn.slopes.straight:
        years = 1 / sn.damage_rate(detail.spectrum, 1.0)
        return _product("initiation", years, years**2, {"sn.k": (sn.k, 1.0), **stresses}, {})
    stress, weights = _stress_nodes(stresses)
    years = 1 / sn.damage_rate(detail.spectrum, stress)
    return _product("initiation", weights @ years, weights @ years**2, {"sn.k": (sn.k, 1.0)}, stresses)


def _has_closed_form(detail: Detail) -> bool:
    return detail.paris.slopes.straight and detail.shape is None and not isinstance(detail.critical_depth, Toughness)


def propagation_life(detail: Detail) -> LifeMoments:
    m = detail.paris.slopes.lowest
    stresses = {"stress": (detail.level, -m), "stress.bias": (detail.bias, -m), "geometry": (detail.geometry, -m)}
    depth_power = 1 - m / 2
    if depth_power > -1e-3 and chance_of_zero_or_less(detail.initial_depth) > 0:
        depth_power = -1e-3  # negative depths are cut for any m
    factors, counted = {"paris.c": (detail.paris.c, -1.0)}, {"initial_depth": (detail.initial_depth, depth_power)}
    end = detail.variables["critical_depth"]
    if detail.paris.slopes.straight and not isinstance(detail.critical_depth, Toughness):
        growth = unit_growth(detail) if detail.shape else None
        first, second = _growth_moments(growth, m, detail.initial_depth, end, depth_power)
        years = 1 / (detail.paris.to_mm_mpa * detail.spectrum.yearly(detail.paris.slopes, 1.0))
        return _product("propagation", first * years, second * years**2, factors | stresses, counted)
    ends, end_weights = nodes(end, 1.0, points=61)
    starts = [nodes(detail.initial_depth, order * depth_power, points=481) for order in (1, 2)]
    constants: Iterable[tuple[float | None, float]] = [(None, 1.0)]
    if detail.paris.knee_moves:  # c is then no mere factor of the life
        u, weights = np.polynomial.hermite_e.hermegauss(7)
        constants = zip(positive(detail.paris.c, u), weights / weights.sum(), strict=True)
        factors, counted = {}, counted | factors
    moments = np.zeros(2)
    for (c, c_weight), (stress, weight) in product(constants, zip(*_stress_nodes(stresses), strict=True)):
        curve = GrowthCurve(detail, stress, c)
        for i, (start, weights) in enumerate(starts):
            life = np.maximum(curve.time_left(start)[:, None] - curve.time_left(detail.end_depth(ends, stress)), 0)
            moments[i] += c_weight * weight * (weights @ (life / (c or 1.0)) ** (i + 1) @ end_weights)
    return _product("propagation", moments[0], moments[1], factors, counted | stresses)


@lru_cache(maxsize=256)  # the rows of a register share these
def _growth_moments(
    growth: UnitGrowth | None, m: float, initial_depth: Value, critical_depth: Value, depth_power: float
) -> tuple[float, float]:
    """The first two, of the integral of `UnitGrowth`. Without one, the geometry factor is constant."""
    end, end_weights = nodes(critical_depth, 1.0, points=61)
    moments = []
    for order in (1, 2):
        start, weights = nodes(initial_depth, order * depth_power, points=481)
        if growth is None:
            integral = growth_integral(np.minimum(start[:, None], end), end, m)
        else:
            integral = np.maximum(growth.left(start)[:, None] - growth.left(end), 0)
        moments.append(float(weights @ integral**order @ end_weights))
    return moments[0], moments[1]


def typical_depths(detail: Detail, share_of_life: FloatArray) -> FloatArray:
    """The depth after each share of the propagation life, with every variable at its mean."""
    stress = detail.mean_stress
    start, end = mean_of(detail.initial_depth), detail.end_depth(mean_of(detail.variables["critical_depth"]), stress)
    if _has_closed_form(detail):
        return depth_after(start, end, detail.paris.slopes.m, share_of_life)
    curve = GrowthCurve(detail, stress)
    return curve.depth((1 - share_of_life) * curve.time_left(start) + share_of_life * curve.time_left(end))


def _stress_nodes(stresses: _Factors) -> tuple[FloatArray, FloatArray]:
    cuts = [tail_cut(value) for value, power in stresses.values() if not has_moment(value, 2 * power)]
    law = log_law([(value, 1.0) for value, _ in stresses.values()], 0.002).trimmed(max([1e-13, *cuts]), 1e-9)
    logs, weights = law.nodes(0.1, pairs=True)
    return np.exp(logs), weights


def _product(phase: str, first: float, second: float, factors: _Factors, counted: _Factors) -> LifeMoments:
    """Moments of a product of powers. `first` and `second` already hold the variables in `counted`."""
    notes = []
    for name, (value, power) in (factors | counted).items():
        if isinstance(value, Distribution) and not has_moment(value, 2 * power):
            which = "variance" if has_moment(value, power) else "mean and variance"
            notes.append(
                f"the {which} of the {phase} life {'does' if which == 'variance' else 'do'} not exist, because {name} "
                f"can come too near 0. The lowest {tail_cut(value):.1g} of its distribution was left out, and the "
                'result depends on that cut. A "lognormal" variable or the "full-distribution" model avoids this.'
            )
    for value, power in factors.values():
        first, second = first * power_moment(value, power), second * power_moment(value, 2 * power)
    if not (np.isfinite(second) and first > 0):
        raise InputError(f"the {phase} life is 0 or too long to compute. Check the constants and their units.")
    return LifeMoments(first, max(second - first**2, 0.0), tuple(notes))
