"""`model = "life"`: a member with a distribution of life and no crack, such as a fender or a bearing.

Its state is its age in steps, so its chain is exact: it fails at the end of the step in which its life ends.
"""

import math
import random
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator
from scipy import sparse, special

from lcc._errors import within
from lcc._types import FloatArray
from lcc.chain.chain import Chain, simple_chain
from lcc.members.model import BuiltMember, Model, Setting
from lcc.planning.timeline import Timeline
from lcc.planning.updating import Record
from lcc.probability.distributions import Distribution, Value, mean_of
from lcc.probability.moments import chance_of_zero_or_less
from lcc.results.inspection.member import Figures
from lcc.scenario.fields import key_error, uncertain
from lcc.simulation.lives import Life, Lives

_MOST_BELOW_ZERO = 0.005  # the chance of a life of 0 or less, which counts as failure in the first step
_OUT_OF_REACH = 1e-30  # a chance of survival below which an age gets no state
_ROUNDING = 1e-9  # of a step, so that a life of 0.3 years ends with the third step of 0.1


class LifeFigures(Figures):
    model: Literal["life"]
    mean_life: float  # years

    def columns(self) -> dict[str, float | None]:
        return {"Mean life (years)": self.mean_life}


class LifeMember(Model):
    """A member that fails when its life is over. It has no crack, so inspections find nothing."""

    has_crack = False
    tornado_factors: ClassVar[dict[str, float]] = {"life": 4 / 3, "life.scale": 4 / 3}

    model: Literal["life"]
    life: Annotated[Any, uncertain("year")]
    """The time from new to failure, in years. Each renewal, replacement or past repair draws a new one."""

    def build(self, setting: Setting, records: tuple[Record, ...]) -> BuiltMember:
        chain = _chain_of_ages(self.life, setting.timeline.step, setting.steps_from_new)
        with within("life"):
            figures = LifeFigures(model=self.model, mean_life=mean_of(self.life))
        return self.from_chain(chain, setting, records, figures)

    def sampled_lives(self, member: BuiltMember, timeline: Timeline) -> Lives:
        if self.overload or member.evidence.failed:  # which the chain holds
            return super().sampled_lives(member, timeline)
        return _DrawnLives(self.life, timeline.step, self.age_in_steps(timeline))

    @model_validator(mode="after")
    def _is_a_life(self) -> Self:
        below_zero = chance_of_zero_or_less(self.life)
        if below_zero > _MOST_BELOW_ZERO:
            raise key_error(
                "life",
                f"it is 0 or less with probability {below_zero:.2g}. "
                'Use a distribution of positive values, such as "weibull" or "lognormal".',
            )
        if any(event.found for event in self.history):
            raise key_error("history", "a life member has no crack to find. A past renewal is `repaired = true`.")
        return self


def _steps_lived(years: float, step: float) -> int:
    """Up to the end of the step in which a life of this length ends."""
    return max(math.ceil(years / step - _ROUNDING), 1)


def _log_survival(life: Value, step: float, steps: int) -> FloatArray:
    """At the end of each of the first steps from new. Logarithms keep both tails accurate."""
    counts = np.arange(1, steps + 1)
    if isinstance(life, Distribution):
        return special.log_ndtr(-life.to_normal(counts * step))
    return np.where(counts < _steps_lived(life, step), 0.0, -np.inf)


def _chain_of_ages(life: Value, step: float, steps: int) -> Chain:
    """State k is an age of k steps. A member that does not fail moves on to the next."""
    at_end = _log_survival(life, step, steps)
    at_start = np.append(0.0, at_end[:-1])
    ages = int((at_start > math.log(_OUT_OF_REACH)).sum())
    log_of_lasting = np.minimum(at_end[:ages] - at_start[:ages], 0.0)
    # The oldest state leads back to itself. That takes effect only out of reach, or after the end of the study.
    older = np.minimum(np.arange(ages) + 1, ages - 1)
    growth = sparse.csr_array((np.exp(log_of_lasting), (older, np.arange(ages))), shape=(ages, ages))
    return simple_chain(growth, worn_out=np.abs(np.expm1(log_of_lasting)), depth=np.zeros(ages))


@dataclass(frozen=True)
class _DrawnLife:
    fails_at: float  # in steps from now

    def depth(self, time: float) -> float:
        return 0.0


@dataclass(frozen=True)
class _DrawnLives:
    """For the simulation. It draws from the distribution itself, and so checks the chain."""

    life: Value
    step: float  # years
    age: int  # in steps, of the member that is in service now

    def first(self, rng: random.Random, factor_index: int, factor: float) -> Life:
        return _DrawnLife(self._steps_left(rng, self.age))

    def renewed(self, rng: random.Random, born: float, last: Life) -> Life:
        return _DrawnLife(born + self._steps_left(rng, age=0))

    def ground(self, rng: random.Random, born: float, last: Life, depth: float) -> Life:
        raise AssertionError("no crack is ever found, so none is ground")

    def _steps_left(self, rng: random.Random, age: int) -> int:
        """Given that the life has lasted to this age."""
        years = self.life
        if isinstance(years, Distribution):
            chance_of_this_age = years.sf(age * self.step) if age else 1.0
            chance_of_longer = chance_of_this_age * (1.0 - rng.random())
            years = float(years.from_normal(-special.ndtri(chance_of_longer)))
        return max(_steps_lived(years, self.step) - age, 1)
