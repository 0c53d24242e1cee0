"""A finding on one member changes what is believed of a shared factor, and so of every member that shares it."""

from dataclasses import replace

import numpy as np
from scipy import special

from lcc._errors import InputError
from lcc.studies.inspection.members import Compiled
from lcc.studies.inspection.schema import Inspection
from lcc.studies.inspection.shared import FactorValues

_RULED_OUT = 1e-14  # beside the likeliest value


def coupled(
    scenario: Inspection, compiled: dict[str, Compiled], factors: dict[str, FactorValues]
) -> tuple[dict[str, Compiled], dict[str, FactorValues]]:
    """The members updated on all records; and for each that shares a factor, what is now believed of that."""
    logs = {id(each): np.log(each.chances) for each in factors.values()}
    for name, shared in factors.items():
        likelihood = np.maximum(compiled[name].evidence.by_factor, 1e-300)
        logs[id(shared)] = logs[id(shared)] + scenario.members[name].count * np.log(likelihood)
    posteriors = {key: special.softmax(each) for key, each in logs.items()}
    for posterior in posteriors.values():
        if max(posterior[0], posterior[-1]) > 0.01 or posterior.max() > 0.75:
            raise InputError(
                "shared: the members' survival and records put a factor far out in its tail, or pin it more closely "
                "than can be computed. Check the factor and the stresses."
            )
    believed: dict[int, FactorValues] = {}
    updated: dict[int, Compiled] = {}
    for name, shared in factors.items():
        posterior, made = posteriors[id(shared)], compiled[name]
        kept = posterior > _RULED_OUT * posterior.max()
        now = believed.setdefault(id(shared), replace(shared, u=shared.u[kept], posterior=posterior[kept]))
        if id(made) not in updated:
            updated[id(made)] = replace(made, ageing=made.ageing.believing(kept, now.chances))
    members = compiled | {name: updated[id(compiled[name])] for name in factors}
    return members, {name: believed[id(shared)] for name, shared in factors.items()}
