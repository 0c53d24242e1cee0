"""What the benchmarks share: timing, and a line of report for each ratio."""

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


def report(what: str, first: float, second: float, goal: str = "", unit: str = "s") -> None:
    print(
        f"{what}: {first:.4g} {unit} / {second:.4g} {unit} = {first / second:.3g}"
        + (f" (goal: {goal})" if goal else "")
    )
