"""`calibrate`: what it assumes where a member is silent, and what is said of the fit."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lcc.fatigue.calibration import Calibration, SnModel
from lcc.members.fatigue import FatigueModel
from lcc.members.geometry import WeldToeGeometry
from lcc.members.laws import Calibrate
from lcc.members.notes import Note
from lcc.members.stress import WeibullStress
from lcc.planning.timeline import Timeline
from lcc.planning.updating import Record
from lcc.probability.distributions import mean_of
from lcc.probability.families import distribution
from lcc.results.inspection.member import CalibrationResult, EarlyYears, FittedConstant

# The scatters are those of the JCSS Probabilistic Model Code.
_MINER = distribution("lognormal", mean=1.0, cov=0.3)
_BIAS = distribution("lognormal", mean=1.0, cov=0.225)  # global stress 0.1 and stress concentration 0.2
_FLAW = distribution("lognormal", mean=0.15, cov=0.66)
_THICKNESS = 25.0  # mm

_FIRST_FITTED = 4  # of the calibration's times: the one at a fifth of the life
_HIGHEST_INDEX = 6.0  # a chance of 1e-9, beyond which a difference is of no account
_CLOSE_IN_INDEX = 0.2
_CLOSE_IN_CHANCE = 1.25  # as a factor


def sn_model(keys: Calibrate, thickness: float | None) -> SnModel:
    return SnModel(keys.sn.curve(thickness), keys.log10_std, keys.miner or _MINER)


def with_assumptions(member: FatigueModel) -> tuple[FatigueModel, list[Note]]:
    """The member with every key that a calibration needs, and notes of what was assumed."""
    assert member.calibrate
    notes = _notes_of_curve_and_life(member.calibrate)
    stress = member.stress or WeibullStress(spectrum="weibull", shape=1.0, cycles_per_year=5e6)
    thickness = member.thickness or _THICKNESS
    defaults = {
        "stress": (stress, "Weibull stress ranges of shape 1, 5e6 a year"),
        "thickness": (thickness, f"a thickness of {_THICKNESS:g} mm"),
        "initial_depth": (_FLAW, "an initial depth of 0.15 mm (cov 0.66)"),
        "critical_depth": (thickness, "failure at the full thickness"),
        "geometry": (WeldToeGeometry(shape="weld-toe"), "a weld toe"),
    }
    if member.has_length:  # it has its own ways to fail
        del defaults["critical_depth"]
    changes: dict[str, Any] = {}
    assumed = []
    for key, (value, words) in defaults.items():
        if key not in member.model_fields_set:
            changes[key] = value
            assumed.append(words)
    if "bias" not in stress.model_fields_set:
        changes["stress"] = stress.model_copy(update={"bias": _BIAS})
        assumed.append("a stress bias with a cov of 0.225")
    if not assumed:
        return member, notes
    return member.model_copy(update=changes), [Note(f"the calibration assumes {'; '.join(assumed)}."), *notes]


def _notes_of_curve_and_life(keys: Calibrate) -> list[Note]:
    """They quote no life, so that the rows of a register share them."""
    notes = []
    if "log10_std" not in keys.model_fields_set:
        text = (
            f"the scatter of its S-N curve is not known. The calibration takes a deviation of {keys.log10_std:g} in "
            "log10 N, with the design curve two of these below the mean. To confirm it, set calibrate.log10_std."
        )
        notes.append(Note(text))
    life = keys.fatigue_life
    if life and life.is_lower_bound:
        notes.append(Note("its fatigue life is a lower bound. The bound itself is used, which is on the safe side."))
    if life and life.years == math.inf:
        text = (
            "its fatigue life is infinite, so it has next to no risk of fatigue. If that is only because the stress "
            "is just below a fatigue limit, give the stress in place of the life, since it may pass that limit."
        )
        notes.append(Note(text))
    return notes


def doubts_of_fit(fit: Calibration) -> list[Note]:
    sn_beta = np.clip(fit.sn_beta[_FIRST_FITTED:], -_HIGHEST_INDEX, _HIGHEST_INDEX)
    crack_beta = np.clip(fit.crack_beta[_FIRST_FITTED:], -_HIGHEST_INDEX, _HIGHEST_INDEX)
    miss = np.abs(sn_beta - crack_beta).max()
    if miss > _CLOSE_IN_INDEX:
        return [Note(f"the calibrated crack model misses the S-N curve's reliability index by up to {miss:.2g}.")]
    return []


def doubts_of_early_years(fit: Calibration, records: Sequence[Record], timeline: Timeline) -> list[Note]:
    """Notes of the ages that the fit does not cover. For a very long or short life, those are all that matter."""
    if fit.typical_life < timeline.step:
        text = (
            "by its S-N curve it usually fails within one step. Only one failure is counted in a step, and no "
            "inspection comes in time. Check the fatigue life or the stress, or shorten life.step."
        )
        return [Note(text)]
    if fit.sn_beta[-1] > _HIGHEST_INDEX and any(record.found for record in records):
        text = (
            "a crack was found, yet its fatigue life is so long that the model takes it for a flaw that hardly grows. "
            "If it grew by fatigue, that life is wrong and the risk is understated."
        )
        return [Note(text)]
    return _doubts_of_early_miss(fit, records, timeline)


def _doubts_of_early_miss(fit: Calibration, records: Sequence[Record], timeline: Timeline) -> list[Note]:
    """Only a member that has not yet passed those years needs the warning. The result holds the figure for all."""
    miss = fit.early
    if miss is None or 1 / _CLOSE_IN_CHANCE < miss.ratio < _CLOSE_IN_CHANCE:
        return []
    last_repair = max((record.steps for record in records if record.repaired), default=0)
    if (timeline.past - last_repair) * timeline.step >= miss.year:
        return []
    side = "on the safe side" if miss.ratio > 1 else "on the unsafe side"
    text = (
        "the calibration follows the S-N curve from a fifth of the life on, and not before. By the end of year "
        f"{miss.year} of a new or repaired joint, the crack model's chance of failure is {miss.ratio:.2g} times the "
        f"curve's, which is {side}."
    )
    return [Note(text, "early years", abs(math.log(miss.ratio)))]


def result_of(fit: Calibration) -> CalibrationResult:
    return CalibrationResult(
        stress_level=mean_of(fit.detail.level),
        c=FittedConstant(dist="lognormal", **vars(fit.detail.paris.c)),
        times=fit.times.tolist(),
        sn_beta=fit.sn_beta.tolist(),
        crack_beta=fit.crack_beta.tolist(),
        early=EarlyYears(year=fit.early.year, ratio=fit.early.ratio) if fit.early else None,
    )
