"""The keys of `[life]`, and the timeline and the calendar that they stand for."""

import math
from collections.abc import Iterable
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from lcc import _limits
from lcc._errors import InputError, within
from lcc._wording import number
from lcc.members.model import Model
from lcc.planning.problem import Calendar
from lcc.planning.steps import whole_steps
from lcc.planning.timeline import Timeline
from lcc.scenario.fields import (
    Age,
    AgeOrDate,
    AnnualBeta,
    AnnualPf,
    Date,
    Duration,
    Number,
    Table,
    annual_limit,
    key_error,
    or_date,
)
from lcc.scenario.fragments import stated_bounds
from lcc.structure.dates import years_in_service
from lcc.structure.months import Months, steps_outside

_LOWEST_RATE, _HIGHEST_RATE = -0.2, 1
_IN_ORDER = "a span of dates is [first, last], in that order."


def _as_span(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else (given, given)


Span = Annotated[tuple[Age, Age], BeforeValidator(_as_span, json_schema_input_type=Age | tuple[Age, Age])]


class Life(Table):
    """The time that the study covers, and the owner's constraints."""

    years: Annotated[Duration, Field(le=_limits.YEARS), *or_date(gt=0, le=_limits.YEARS)]
    """The structure's age at the end of life, in years, or with `in_service` a calendar date. An age is a whole number
    of steps."""
    now: AgeOrDate = 0.0
    """The structure's age in years, or with `in_service` a calendar date. Results cover only what follows. Members
    are known to be in service now, unless failures are hidden."""
    in_service: Date | None = None
    """The date of entry into service. With it, any age may be a calendar date, which is moved to the nearest step."""
    step: Duration = 1.0
    """The time step, in years. Inspections and replacements fall on the ends of steps."""
    discount_rate: Annotated[Number, stated_bounds(gt=_LOWEST_RATE, lt=_HIGHEST_RATE)] = 0.0
    """The discount rate, as a fraction a year: 0.03 is 3%."""
    after_failure: Literal["renew", "renew-at-inspection", "abandon", "hidden"] = "renew"
    """When a failed member comes back new: at once, on its next visit, or never. With "hidden", a failure goes
    unnoticed, and stays until an inspection finds it and it is repaired at `costs.repair`, or until it is replaced."""
    max_annual_pf: AnnualPf | None = None
    """A limit on each member's probability of failure in a year, or a name from `lcc catalogue max_annual_pf`."""
    min_annual_beta: AnnualBeta | None = None
    """The same target as a reliability index β, which stands for a probability of Φ(−β). Of both, the stricter
    holds."""
    max_gap: Duration | None = None
    """The longest time without a visit, in years. It counts from the last inspection in a history, or else from now, up
    to the end of life. A visit that is already overdue falls due at the end of the first step."""
    barred: list[Span] = Field(default_factory=list, max_length=_limits.STEPS)
    """Ages at which nothing may be done, in years, or with `in_service` calendar dates. Each is one age or a span, as
    in `[12, [20, 23]]`."""
    campaign_months: Months | None = None
    """The month in which campaigns sail, or several, by name or from 1 to 12, as in `["May", "June"]`. All other dates
    are barred. It needs `in_service`."""

    @property
    def limit(self) -> float | None:
        return annual_limit(self.max_annual_pf, self.min_annual_beta)

    def true_age(self, time: float | date | str) -> float:
        """Of an age, a calendar date or "now". It is not moved to a step."""
        if isinstance(time, str):
            return self.true_age(self.now)
        return years_in_service(time, self.in_service) if isinstance(time, date) else time

    def timeline(self) -> Timeline:
        if self.years / self.step > _limits.STEPS + 0.5:
            raise InputError(
                f"the life has {number(self.years / self.step)} steps, and the limit is {_limits.STEPS:,}. "
                "Use a longer step.",
                key="life.step",
            )
        with within("life.years"):
            steps = whole_steps(self.years, self.step, least=1)
        with within("life.now"):
            past = whole_steps(self.now, self.step)
            if past >= steps:
                raise InputError("must be before life.years, which is the age at the end of life.")
        return Timeline(steps - past, self.years / steps, self.discount_rate, past)

    def calendar(self, timeline: Timeline, members: Iterable[Model]) -> Calendar:
        barred = self._barred_steps(timeline)
        slack = 1e-3 * timeline.step
        now_is_barred = any(first - slack <= timeline.now <= last + slack for first, last in self.barred)
        if self.max_gap is None:
            return Calendar(barred=barred, now_is_barred=now_is_barred)
        max_gap = math.floor(self.max_gap / timeline.step + 1e-4)
        if max_gap < 1:
            raise InputError("must be at least one step.", key="life.max_gap")
        last_inspections = []
        for member in members:
            if times := [event.time for event in member.history if event.method]:
                last_inspections.append(max(times))
        longest_wait = round((self.now - min(last_inspections, default=self.now)) / timeline.step)
        # An inspection that is overdue falls due on the first date.
        return Calendar(max_gap, max(min(longest_wait, max_gap - 1), 0), barred, now_is_barred)

    def _barred_steps(self, timeline: Timeline) -> frozenset[int]:
        barred: set[int] = set()
        slack = 1e-3 * timeline.step
        for first, last in self.barred:
            if last < first:  # one is an age, and the other was a date
                raise InputError(_IN_ORDER, key="life.barred")
            if first == last:  # a single date between two steps would bar nothing
                with within("life.barred"):
                    whole_steps(first, timeline.step)
            barred.update(k for k, time in enumerate(timeline.times) if first - slack <= time <= last + slack)
        if self.campaign_months and self.in_service:
            barred.update(steps_outside(self.campaign_months, self.in_service, timeline))
        return frozenset(barred)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if any(type(first) is type(last) and last < first for first, last in self.barred):
            raise key_error("barred", _IN_ORDER)
        if self.campaign_months and self.in_service is None:
            raise key_error("campaign_months", "this needs life.in_service, the date of entry into service.")
        if not _LOWEST_RATE < self.discount_rate < _HIGHEST_RATE:
            raise key_error("discount_rate", "give a fraction between -0.2 and 1, such as 0.03 for 3% a year.")
        return self
