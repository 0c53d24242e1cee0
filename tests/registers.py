"""A register in which every row has its own thickness, class, life, prices, limit and history. It is illustrative."""

import numpy as np

from tests.support import lognormal

CLASSES = ("dnv-cp-D-design", "dnv-cp-F-design", "dnv-air-F1-design")


def register(folder, rows, seed=0, **life):
    rng, lines, records = np.random.default_rng(seed), [], []
    for i in range(rows):
        thickness, years = round(rng.uniform(12, 50), 1), round(rng.uniform(25, 200), 1)
        prices = rng.choice([1500, 6000]), rng.choice([3e-3, 1e-2]), rng.integers(1, 5)
        lines.append(",".join(map(str, (f"H{i}", years, thickness, thickness, rng.choice(CLASSES), *prices))))
        if rng.random() < 0.5:
            records.append(f"H{i},3,acfm,no,,,")
        if rng.random() < 0.1:
            records.append(f"H{i},5,acfm,yes,{rng.uniform(0.6, 1.5):.1f},0.3,yes")
    heading = "name,fatigue life,thickness,critical_depth,detail class,consequence,max_annual_pf,access cost"
    (folder / "register.csv").write_text("\n".join([heading, *lines]))
    (folder / "records.csv").write_text("\n".join(["member,time,method,found,depth,error,repaired", *records]))
    member = {
        "model": "full-distribution",
        "calibrate": {"sn": CLASSES[0], "fatigue_life": 100},
        "thickness": 25,
        "initial_depth": lognormal(0.15, 0.66),
        "critical_depth": 25,
        "geometry": {"shape": "weld-toe"},
        "stress": {"spectrum": "weibull", "shape": 1, "cycles_per_year": 5e6, "bias": lognormal(1, 0.2)},
    }
    return {
        "format": 1,
        "life": {"years": 21, "now": 6, "discount_rate": 0.04, "after_failure": "abandon", **life},
        "costs": {"campaign": 40, "repair": 40, "failure": 1500},
        "methods": {"acfm": {"cost": 3, "pod": {"curve": "log-logistic", "a50": 1.5, "slope": 2.5}}},
        "members": {"spot": member},
        "register": {"file": str(folder / "register.csv"), "template": "spot"},
        "records": {"file": str(folder / "records.csv")},
        "strategies": {"campaigns": {"kind": "campaign"}},
    }
