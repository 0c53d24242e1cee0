"""Keys that several strategies have: methods by name, and times in years."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from lcc._errors import InputError, suggest, within
from lcc.planning.problem import Problem
from lcc.planning.steps import step_ending_at, whole_steps
from lcc.planning.timeline import Timeline
from lcc.scenario.fields import age_or_date, is_date, number, or_word
from lcc.scenario.fragments import DATE_SCHEMA, number_schema


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def planned_time(given: Any) -> Any:
    """An age in years, or a calendar date, which is an age too by the time that the strategy is checked."""
    return age_or_date(given) if is_date(given) else number(given, "year")


TIME_SCHEMA = number_schema("year", gt=0)
YearsOrOptimal = Annotated[Any, *or_word("optimal", lambda value: number(value, "year"), TIME_SCHEMA)]
AGE_SCHEMA = {"anyOf": [TIME_SCHEMA, DATE_SCHEMA]}
AgeOrOptimal = Annotated[Any, *or_word("optimal", planned_time, AGE_SCHEMA)]
Methods = Annotated[list[str], Field(min_length=1), BeforeValidator(_as_list, json_schema_input_type=str | list[str])]


def methods_named(given: list[str] | None, problem: Problem) -> list[int]:
    """Their indices in `problem.methods`, which are a plan's actions. With none named, it is all of them."""
    names = [method.name for method in problem.methods]
    if not names:
        raise InputError("this strategy inspects, so the scenario needs a [methods.<name>] table.", key="method")
    for name in given or ():
        if name not in names:
            raise InputError(f'no method "{name}". {suggest(name, names)}', key="method")
    return [names.index(name) for name in given or names]


def methods_on_offer(given: list[str] | None, problem: Problem) -> list[int]:
    """For a search to choose among."""
    return sorted(set(methods_named(given, problem)))


def one_method(given: str | None, problem: Problem) -> int:
    """It need not be named if there is only one."""
    indices = methods_named(None if given is None else [given], problem)
    if len(indices) > 1:
        names = [method.name for method in problem.methods]
        raise InputError(f"say which to use. {suggest('', names)}", key="method")
    return indices[0]


def steps_in(key: str, years: float | str | None, problem: Problem) -> int | None:
    """A length of time as a whole number of steps. None if it is left out or "optimal"."""
    if not isinstance(years, float):
        return None
    with within(key):
        return whole_steps(years, problem.timeline.step, least=1)


def steps_ending_at(key: str, ages: list[float], problem: Problem) -> list[int]:
    """The positions of these dates in a plan."""
    with within(key):
        steps = [step_ending_at(age, problem.timeline) for age in ages]
        for age, step in zip(ages, steps, strict=True):
            if steps.count(step) > 1:
                raise InputError(f"{age:g} is listed twice.")
    return steps


def steps_from_now(time: float | str, timeline: Timeline) -> int:
    """For what may be done at once, and is of no use at the end of life. `time` is an age, or "now"."""
    if isinstance(time, str):
        return 0
    steps = whole_steps(time, timeline.step) - timeline.past
    if not 0 <= steps < timeline.steps:
        raise InputError(
            f"the age {time:g} is outside the rest of the life. It must be life.now, which is {timeline.now:g}, or "
            f"later, and before {timeline.times[-1]:g}."
        )
    return steps
