"""Times in years, as whole numbers of steps."""

import math

from lcc._errors import InputError
from lcc.planning.timeline import Timeline

_TOLERANCE = 1e-4  # of a step, so that 0.333333 passes for a third


def whole_steps(years: float, step: float, least: int = 0) -> int:
    """Refuses a time that lies between two steps, or has fewer than `least`."""
    count = years / step
    if round(count) < least:
        raise InputError(f"must be at least one step, which is {step:.6g} years.")
    if abs(count - round(count)) > max(_TOLERANCE, 1e-5 * count):
        below, above = math.floor(count) * step, math.ceil(count) * step
        nearest = f"{below:.6g} or {above:.6g}" if below > 0 else f"{above:.6g}"
        raise InputError(
            f"{years:.6g} years is not a whole number of steps of {step:.6g} years. Use {nearest}, or change life.step."
        )
    return round(count)


def step_ending_at(time: float, timeline: Timeline) -> int:
    """The index of the step at whose end a planned date falls."""
    index = whole_steps(time, timeline.step) - timeline.past - 1
    if not 0 <= index < timeline.steps:
        raise InputError(
            f"{time:g} is outside the life. A date lies after {timeline.now:g}, and at most at {timeline.times[-1]:g}."
        )
    return index


def in_years(steps: int, timeline: Timeline) -> float:
    """Rounded, so that three steps of 0.1 years are 0.3."""
    return round(steps * timeline.step, 10)
