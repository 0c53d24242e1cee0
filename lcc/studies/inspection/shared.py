"""`[systems]` and `[shared]`: members that stand together, and members that share an uncertain stress factor."""

from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np

from lcc import _limits
from lcc._errors import InputError, suggest, within
from lcc._types import FloatArray
from lcc.planning.problem import System
from lcc.probability.distributions import Distribution, normal_pdf
from lcc.probability.lattice import log_scatter
from lcc.probability.moments import chance_of_zero_or_less
from lcc.studies.inspection.member_schema import FatigueMember
from lcc.studies.inspection.schema import Inspection

_MOST_FOR_CHAINS, _MOST_FOR_PATHS = 45, 2000  # values of a factor; a chain needs a run of states for each


@dataclass(frozen=True)
class FactorValues:
    """Values of a shared factor, evenly spaced in standard normal space, where the trapezoid rule is all but exact."""

    name: str
    factor: Distribution
    u: FloatArray
    posterior: FloatArray | None = None  # given all survival and records

    @property
    def values(self) -> FloatArray:
        return np.maximum(self.factor.from_normal(self.u), 1e-3 * self.factor.from_normal(0.0))

    @property
    def chances(self) -> FloatArray:
        chances = normal_pdf(self.u) if self.posterior is None else self.posterior
        return chances / chances.sum()


def _named(patterns: list[str], scenario: Inspection) -> tuple[str, ...]:
    """A name may hold * and ?, to stand for many."""
    names: list[str] = []
    for pattern in patterns:
        found = (
            [pattern]
            if pattern in scenario.members
            else [name for name in scenario.members if fnmatchcase(name, pattern)]
        )
        if not found:
            raise InputError(f'members: no member "{pattern}". {suggest(pattern, scenario.members)}')
        names += found
    return tuple(dict.fromkeys(names))


def systems_of(scenario: Inspection) -> tuple[System, ...]:
    systems = []
    for name, keys in scenario.systems.items():
        with within(f"systems.{name}"):
            members = _named(keys.members, scenario)
            size = sum(scenario.members[each].count for each in members)
            if (needed := keys.needed or size) > size:
                raise InputError(f"needed: the system has only {size:,} member(s).")
            if size - needed > _limits.SYSTEM_SPARES:
                raise InputError(
                    f"needed: {size - needed:,} members could be spared, and the limit is {_limits.SYSTEM_SPARES}."
                )
        systems.append(System(name, members, needed, keys.failure))
    return tuple(systems)


def factors_of(scenario: Inspection, systems: tuple[System, ...]) -> dict[str, FactorValues]:
    """For each member that shares a factor."""
    found: dict[str, FactorValues] = {}
    for name, keys in scenario.shared.items():
        with within(f"shared.{name}"):
            members = _named(keys.members, scenario)
            if not isinstance(keys.factor, Distribution) or chance_of_zero_or_less(keys.factor) > 1e-3:
                raise InputError('factor: give a random variable of positive values, such as a "lognormal" one.')
            ratio = max(_sharpness(each, scenario, keys.factor, found) for each in members)
        together = [
            sum(scenario.members[each].count for each in system.members) - system.needed + 1 for system in systems
        ]
        # A system multiplies its members' probabilities, and each record its likelihood, which sharpens the integrand.
        records = sum(
            scenario.members[each].count * (1 if record.found else 0.2)
            for each in members
            for record in scenario.members[each].history
        )
        gap = min(1.5 / np.sqrt(1 + (max(together, default=1) + records) * ratio**2), 1.0)
        chains = any(scenario.members[each].model == "unit-step" for each in members)
        if 10.5 / gap > (most := _MOST_FOR_CHAINS if chains else _MOST_FOR_PATHS):
            raise InputError(
                f"shared.{name}: it would need more than {most:,} values to be computed accurately. Share it among "
                "fewer members with records, or give the members more scatter of their own."
            )
        found |= dict.fromkeys(members, FactorValues(name, keys.factor, np.arange(-4.2, 6.3, gap)))
    for system in systems:
        if len({id(found[each]) for each in system.members if each in found}) > 1:
            raise InputError(f"systems.{system.name}: its members may share one factor, and not several.")
    return found


def _sharpness(name: str, scenario: Inspection, factor: Distribution, taken: dict[str, FactorValues]) -> float:
    """The factor's scatter of ln(life), over the member's own."""
    member = scenario.members[name]
    if not isinstance(member, FatigueMember):
        raise InputError(f'members: "{name}" is a matrix member, which has no stress.')
    if name in taken:
        raise InputError(f'members: "{name}" already shares another factor.')
    m, own = (member.paris.m, log_scatter(member.paris.c)) if member.paris else (3.0, 0.5)
    bias = log_scatter(member.stress.bias) if member.stress else 0.0
    return m * log_scatter(factor) / max(float(np.hypot(own, m * bias)), 0.1)
