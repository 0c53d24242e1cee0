"""The months in which campaigns sail. Work falls on the ends of steps, so some of those must lie in these months."""

from collections.abc import Collection
from datetime import date
from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from lcc._errors import InputError
from lcc.planning.timeline import Timeline
from lcc.results.inspection.calendar import MONTHS, date_at, months_later

_ONE_MONTH = {"anyOf": [{"type": "integer", "minimum": 1, "maximum": 12}, {"type": "string"}]}


def _month(given: Any) -> int:
    if type(given) in (int, float) and given in range(1, 13):
        return int(given)
    if isinstance(given, str) and len(typed := given.strip().casefold()) >= 3:
        for number, name in enumerate(MONTHS, 1):
            if name.casefold().startswith(typed):
                return number
    raise InputError('give a month by its English name, such as "June", or by its number from 1 to 12.')


def _months(given: Any) -> list[int]:
    listed = given if isinstance(given, list | tuple) else [given]
    if not listed:
        raise InputError("give at least one month.")
    return sorted(set(map(_month, listed)))


Months = Annotated[
    list[int],
    PlainValidator(_months),
    WithJsonSchema({"anyOf": [*_ONE_MONTH["anyOf"], {"type": "array", "items": _ONE_MONTH, "minItems": 1}]}),
]


def start_of_ages(months: Collection[int], in_service: date, step: float) -> date:
    """The latest date up to `in_service` from which a step ends in one of these months each year, or each time."""
    months_a_step = 12 * step
    if months_a_step < 1 + 1e-3:
        return in_service
    whole = round(months_a_step)
    if abs(months_a_step - whole) > 1e-3 or (12 % whole and whole % 12):
        raise InputError("life.step must then be whole years, or 6, 4, 3 or 2 months, or a month or less.")
    months_earlier = min((in_service.month - month) % min(whole, 12) for month in months)
    return months_later(in_service, -months_earlier)


def steps_outside(months: Collection[int], start: date, timeline: Timeline) -> list[int]:
    """The steps that end in other months."""
    return [k for k, age in enumerate(timeline.times.tolist()) if date_at(start, age).month not in months]
