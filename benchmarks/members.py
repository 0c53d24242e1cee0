"""Single full-distribution members: their best interval and dates, an adaptive policy, and a very long life."""

import statistics
import tomllib
import tracemalloc
from functools import partial

from peers import damocles_disk
from timing import SHARED, report, seconds

import lcc

FILES = sorted((SHARED / "cases" / "members").glob("*.toml"))


def report_all(what, files, changes, plan, goals):
    times = {file.stem: seconds(partial(lcc.run, file, set=changes), 2) for file in files}
    print(", ".join(f"{name} {taken:.2f} s" for name, taken in times.items()))
    report(f"{what}, the median / one plan by damocles", statistics.median(times.values()), plan, goals[0])
    report(f"{what}, the slowest / one plan by damocles", max(times.values()), plan, goals[1])


def peak_megabytes(steps):
    tracemalloc.start()
    changes = {"life.step": 20 / steps, "strategies": {"every-2": {"kind": "periodic", "interval": 2}}}
    lcc.run(SHARED / "cases" / "members" / "monthly-steps.toml", set=changes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    plan = seconds(damocles_disk, 2)
    report_all("Best interval and dates", FILES, {}, plan, ("0.3 or less", "1 or less"))
    yearly = [file for file in FILES if "step" not in tomllib.loads(file.read_text())["life"]]
    report_all("An adaptive policy", yearly, {"strategies": {"policy": {"kind": "adaptive"}}}, plan, ("", "2 or less"))
    report("Peak memory, 2,400 steps / 240", peak_megabytes(2400), peak_megabytes(240), "10 or less", "MB")
