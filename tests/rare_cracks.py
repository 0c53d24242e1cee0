"""An independent reference for rare failures: importance sampling of whole cracks, and random members to try it on.

It shares no code with lcc. A member is retired when found and abandoned when failed, so only first lives matter.
"""

import numpy as np
from scipy import special, stats

from tests.support import lognormal

YEARS = 20
POD = {"curve": "log-logistic", "a50": 2.0, "slope": 2.5}
PLANS = {"never": (), "plan": (4, 8, 12, 16)}
_LEVELS = 48


def random_member(rng, variables=None):
    """With `variables` = 9, everything that can be random is."""

    def chance(share):
        return variables == 9 or rng.random() < share

    def law(mean, low, high):
        family = rng.choice(["lognormal", "lognormal", "lognormal", "gamma", "weibull"])
        return {"dist": str(family), "mean": mean, "cov": rng.uniform(low, high)}

    scatter = float(rng.choice([0.03, 0.1, 0.3, 0.5, 0.8])) if variables is None else 0.4
    scale = rng.uniform(5, 11)
    stress = {"spectrum": "weibull", "shape": 1, "cycles_per_year": 5e6}
    stress |= {"scale": lognormal(scale, 0.08) if chance(0.2) else scale}
    stress |= {"bias": law(1, 0.05, 0.2) if chance(0.8) else 1}
    paris = {"m": 3, "units": "mm-MPa", "c": lognormal(2.5e-13, scatter) if chance(0.8) else law(2.5e-13, 0.1, 0.5)}
    if chance(0.3):
        paris |= {"m2": 5.1, "knee": 60, "scatter_ratio": rng.uniform(1, 1.8)}
    if chance(0.3):
        paris["threshold"] = lognormal(30, 0.3) if chance(0.5) else 30
    member = {
        "model": "full-distribution",
        "repair": "retire",
        "stress": stress,
        "paris": paris,
        "initial_depth": law(0.3, 0.2, 0.7) if chance(0.8) else 0.3,
        "critical_depth": lognormal(14, 0.25) if chance(0.3) else 18,
        "geometry": lognormal(1.12, 0.08) if chance(0.25) else 1.12,
    }
    if chance(0.3):
        member["sn"] = {"m": 3, "k": lognormal(1e11, rng.uniform(0.2, 0.7))}
    return member, lognormal(1, 0.1) if variables == 9 else None


def scenario_of(member, shared=None, now=0):
    strategies = {name: {"kind": "schedule", "times": [t for t in times if t > now]} for name, times in PLANS.items()}
    scenario = {
        "format": 1,
        "life": {"years": YEARS, "now": now, "after_failure": "abandon"},
        "costs": {"repair": 10, "failure": 1000},
        "methods": {"ndt": {"cost": 0, "pod": POD}},
        "members": {"joint": member},
        "strategies": strategies | {"never": {"kind": "none"}},
    }
    return scenario | ({"shared": {"load": {"members": ["joint"], "factor": shared}}} if shared else {})


def _quantiles(law):
    """A function from standard normal values to the variable's."""
    mean, cov = law["mean"], law["cov"]
    if law["dist"] == "lognormal":
        return lambda u: mean / np.hypot(1, cov) * np.exp(np.sqrt(np.log1p(cov**2)) * u)
    if law["dist"] == "gamma":
        peer = stats.gamma(cov**-2, scale=mean * cov**2)
    else:
        shapes = np.geomspace(60, 0.5, 4000)
        shape = np.interp(cov, np.sqrt(special.gamma(1 + 2 / shapes) / special.gamma(1 + 1 / shapes) ** 2 - 1), shapes)
        peer = stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))
    grid = np.linspace(-12, 12, 4001)
    logs = np.log(np.where(grid < 0, peer.ppf(special.ndtr(grid)), peer.isf(special.ndtr(-grid))))
    return lambda u: np.exp(np.interp(u, grid, logs))


def _beyond(power, x):
    """∫ s^power e^(−s) ds from x on, from a table."""
    grid = np.linspace(-12, 6, 6001)
    logs = np.log(special.gammaincc(1 + power, np.exp(grid)))
    position = np.clip((np.log(np.maximum(x, 1e-30)) + 12) / 0.003, 0, 5999.999)
    low = position.astype(int)
    return special.gamma(1 + power) * np.exp(logs[low] + (position - low) * (logs[low + 1] - logs[low]))


def _grown(member, values):
    """[crack, level]: the ages at which each crack reaches each depth, and those depths' logarithms."""
    law, stress = member["paris"], values["scale"] * values["bias"] * values["shared"]
    start = np.minimum(values["initial_depth"], values["critical_depth"])
    logs = np.linspace(np.log(start), np.log(values["critical_depth"]), _LEVELS, axis=1)
    middle = np.exp((logs[:, 1:] + logs[:, :-1]) / 2)
    scale = (stress * values["geometry"])[:, None] * np.sqrt(np.pi * middle)
    c, threshold = values["c"][:, None], values["threshold"][:, None]
    if "m2" in law:
        median = _quantiles(law["c"])(0.0)
        lower = median * law["knee"] ** (3 - law["m2"]) * (c / median) ** law["scatter_ratio"]
        knee = np.maximum((c / lower) ** (1 / (law["m2"] - 3)), threshold)
        between = np.maximum(_beyond(law["m2"], threshold / scale) - _beyond(law["m2"], knee / scale), 0)
        rate = c * scale**3 * _beyond(3, knee / scale) + lower * scale ** law["m2"] * between
    else:
        rate = c * scale**3 * _beyond(3, threshold / scale)
    spans = np.diff(logs) * middle / np.maximum(5e6 * rate, 1e-100)
    waiting = values["k"] / (5e6 * 6 * stress**3)
    return waiting[:, None] + np.column_stack([np.zeros(len(c)), np.cumsum(spans, axis=1)]), logs


def _depth(ages, logs, age):
    after = np.clip((ages <= age).sum(axis=1), 1, _LEVELS - 1)
    rows = np.arange(len(ages))
    share = np.clip((age - ages[rows, after - 1]) / (ages[rows, after] - ages[rows, after - 1] + 1e-300), 0, 1)
    return np.exp(logs[rows, after - 1] + share * (logs[:, 1] - logs[:, 0])) * (ages[:, 0] <= age)


def _pod(depth):
    return 1 - 1 / (1 + (depth / POD["a50"]) ** POD["slope"])


def sampled(member, shared=None, now=0, count=2**12, batches=32):
    """For each plan: the annual probabilities and then the repairs, and their standard errors."""
    laws = {
        "scale": member["stress"]["scale"],
        "bias": member["stress"]["bias"],
        "c": member["paris"]["c"],
        "threshold": member["paris"].get("threshold", 0),
        "k": member["sn"]["k"] if "sn" in member else 0,
        "shared": shared or 1,
    } | {key: member[key] for key in ("initial_depth", "critical_depth", "geometry")}
    random = {name: _quantiles(law) for name, law in laws.items() if isinstance(law, dict)}

    def grown(u):
        values = {name: np.full(len(u), float(law)) for name, law in laws.items() if name not in random}
        return _grown(member, values | {name: each(u[:, i]) for i, (name, each) in enumerate(random.items())})

    # The proposal is a mixture of normals along the way of steepest descent of the life.
    centres = [np.zeros(len(random))]
    for _ in range(7):
        lives = np.log(grown(centres[-1] + 0.01 * np.vstack([0 * centres[0], np.eye(len(random))]))[0][:, -1] + 1e-9)
        centres.append(centres[-1] - (lives[1:] - lives[0]) / (np.linalg.norm(lives[1:] - lives[0]) + 1e-300))
    centres, width, found = np.array(centres), 1.25, []
    for seed in range(batches):
        cube = stats.qmc.Sobol(len(random) + 1, seed=seed).random(count)
        u = centres[(8 * cube[:, 0]).astype(int)] + width * special.ndtri(np.clip(cube[:, 1:], 1e-12, 1 - 1e-12))
        proposal = np.exp(-0.5 * (((u[:, None] - centres) / width) ** 2).sum(axis=2)).mean(axis=1) / width ** len(
            random
        )
        ages, logs = grown(u)
        weight = np.exp(-0.5 * (u**2).sum(axis=1)) / proposal * (ages[:, -1] > now if now else 1)
        for record in member.get("history", []):
            depth = _depth(ages, logs, record["time"])
            weight = weight * (_pod(depth) if "depth" in record else 1 - _pod(depth))
            if "depth" in record:
                weight = weight * np.exp(-0.5 * ((depth - record["depth"]) / record["error"]) ** 2)
        year, outcomes = np.clip(np.ceil(ages[:, -1]), 1, YEARS + 1).astype(int), []
        for dates in PLANS.values():
            left, repairs = weight / weight.sum(), 0.0
            for date in (each for each in dates if each > now):
                met = left * _pod(_depth(ages, logs, date)) * (year > date)
                left, repairs = left - met, repairs + met.sum()
            outcomes.append([*np.bincount(year, left, YEARS + 2)[now + 1 : YEARS + 1], repairs])
        found.append(outcomes)
    mean, error = np.mean(found, axis=0), np.std(found, axis=0, ddof=1) / np.sqrt(batches)
    return {name: (mean[i], error[i]) for i, name in enumerate(PLANS)}
