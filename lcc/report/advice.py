"""What `lcc advise` prints."""

from collections.abc import Mapping

from lcc._wording import Pf, number
from lcc.results.inspection.calendar import Almanac
from lcc.results.inspection.live import Cause, Reason, orders_in

_HEADINGS = ("Member", "Action", "Failed now", "Fails in step", "Why")
_CAUSES: dict[Cause, str] = {
    "economy": "it costs least",
    "limit": "for its limit",
    "overdue": "it is overdue",
    "gap": "for life.max_gap",
    "cap": "the campaign is full",
    "barred": "the date is barred",
    "out-of-service": "it is out of service",
}


def text(
    actions: Mapping[str, str], failed: Mapping[str, float], reasons: Mapping[str, Reason], due: float, almanac: Almanac
) -> str:
    """A sentence, and then every member, those with work first. `due` is the age at the step's end."""
    rows = [_HEADINGS]
    for name in sorted(actions, key=lambda name: (actions[name] == "wait", actions[name] != "repair")):
        reason = reasons[name]
        rows.append(
            (name, actions[name], _probability(failed[name]), _probability(reason.failing), _why(reason, almanac))
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [f"In the step from {almanac.names([almanac.now])} to {almanac.name(due)}: {orders_in(actions)}.", ""]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines += ["", "The two numbers are probabilities. The second is for a member that is not repaired."]
    if any(action.startswith("inspect") for action in actions.values()):
        lines.append(
            "Inspect at the step's end. Then add the findings to the records, move life.now on, and ask again."
        )
    return "\n".join(lines)


def _why(reason: Reason, almanac: Almanac) -> str:
    if reason.next_visit is None:
        return _CAUSES[reason.cause]
    return f"{_CAUSES[reason.cause]}; next perhaps {almanac.at(reason.next_visit)}"


def _probability(value: float) -> str:
    return number(Pf(value) if value > 0 else value, 2)
