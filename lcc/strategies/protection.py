"""A strategy's coatings and anodes."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from lcc._errors import InputError, within
from lcc.corrosion.wall import Cover
from lcc.planning.steps import in_years
from lcc.planning.timeline import Timeline
from lcc.scenario.fields import Duration, Money, Number, Table, age_or_date, or_word
from lcc.scenario.fragments import DATE_SCHEMA, number_schema
from lcc.strategies.keys import steps_from_now

_TIME_SCHEMA = {"anyOf": [number_schema("year", ge=0), DATE_SCHEMA, {"const": "now"}]}


def _times(given: Any) -> list[Any]:
    if not isinstance(given, list | tuple):
        raise InputError('expected a list of ages in square brackets, or "optimal".')
    return [each if each == "now" else age_or_date(each) for each in given]


class Protection(Table):
    """A coating or anodes. While it lasts, exposure runs at `1 − efficiency`. It outlasts a new wall."""

    times: Annotated[Any, *or_word("optimal", _times, {"type": "array", "items": _TIME_SCHEMA})]
    """When it is applied: the structure's ages in years, "now", or with `life.in_service` calendar dates. "optimal"
    chooses the best set of dates, which may be empty."""
    life: Duration
    """How long each application lasts, in years."""
    efficiency: Annotated[Number, Field(gt=0, le=1)]
    """The share by which it slows corrosion, as a fraction. Where protections overlap, the highest holds."""
    cost: Money
    """Paid on each date for each member covered, unless it is abandoned or retired, in the study's currency. No
    campaign is paid."""
    members: list[str] | None = Field(default=None, min_length=1)
    """The names of the members that it covers, which may hold `*` and `?`. Without it, that is all that corrode."""

    def dates(self, timeline: Timeline) -> tuple[int, ...]:
        """In steps from now. There are none while they are still to be chosen."""
        if self.times == "optimal":
            return ()
        dates: list[int] = []
        for number, time in enumerate(self.times, 1):
            with within(f"times.item {number}"):
                date = steps_from_now(time, timeline)
                if date in dates:
                    raise InputError("this time is listed twice.")
            dates.append(date)
        return tuple(sorted(dates))

    def cover(self, date: int, timeline: Timeline) -> Cover:
        """`date` is in steps from now."""
        return Cover(in_years(timeline.past + date, timeline), self.life, self.efficiency, self.cost)


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, dict) else given


Protections = Annotated[
    list[Protection],
    Field(max_length=20),
    BeforeValidator(_as_list, json_schema_input_type=Protection | list[Protection]),
]
