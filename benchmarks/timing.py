"""What the benchmarks share: timing, and a line of report for each ratio."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

SCENARIOS = Path(__file__).parents[1] / "scenarios"
SHARED = Path(__file__).parents[2] / "shared"  # the acceptance cases and jobs, beside the clone


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several timings."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def command(*words, output=subprocess.DEVNULL):
    """Run lcc with these arguments. Returns the seconds that it takes, and its peak memory in kB."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "lcc", *map(str, words)], stdout=output, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss


def one_plan():
    """Seconds. It runs apart, since a command's peak memory starts from that of the process that calls it."""
    code = "import peers, timing; print(timing.seconds(peers.damocles_disk, 2))"
    return float(subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent))


def report(what: str, first: float, second: float, goal: str = "", unit: str = "s") -> None:
    print(
        f"{what}: {first:.4g} {unit} / {second:.4g} {unit} = {first / second:.3g}"
        + (f" (goal: {goal})" if goal else "")
    )
