import numpy as np
import pytest

import lcc
from lcc.planning.timeline import Timeline
from lcc.simulation.logistics import Calendar, Logistics, Weather
from tests.support import ROOT, brace, solve


def clockwork(*depths):
    """A member that moves one state a year, and fails after the last."""
    matrix = np.eye(len(depths) + 1, k=1)
    matrix[-1, -1] = 1
    return {"model": "matrix", "depths": list(depths), "transitions": matrix.tolist()}


def life(members, times=(1,), years=4, **logistics):
    """The first run's events as (time, event, member), and the strategy's result."""
    scenario = brace() | {
        "life": {"years": years},
        "members": members,
        "strategies": {"plan": {"kind": "schedule", "times": list(times), "method": "diver"}},
        "simulation": {"runs": 2, **logistics},
    }
    result = solve(scenario, methods__diver__pod__rate=1e3)
    log = result["simulation"]["events"]
    return list(zip(log["time"], log["event"], log["member"], strict=True)), result["strategies"]["plan"]["simulation"]


def times_of(event, log):
    return [time for time, kind, _ in log if kind == event]


@pytest.mark.parametrize(("crew", "finished"), [(1, [1.1, 1.2, 1.3, 1.4]), (2, [1.1, 1.1, 1.2, 1.2])])
def test_members_queue_for_the_crew(crew, finished):
    log, found = life({"m": clockwork(*[0] * 9) | {"count": 4}}, crews={"divers": crew}, inspection={"duration": 0.1})
    assert times_of("inspection", log) == finished
    assert found["crew_use"]["divers"] == pytest.approx(0.4 / (4 * crew))


def test_work_waits_for_the_season_and_pauses_over_winter():
    log, _ = life({"m": clockwork(*[0] * 9)}, season=[7, 9], inspection={"duration": 0.35})
    assert times_of("campaign", log) == [1.5]
    assert times_of("inspection", log) == [2.6]


def test_a_season_may_span_the_new_year():
    log, _ = life({"m": clockwork(*[0] * 9)}, season=[11, 2], start_month=5, inspection={"duration": 0.3})
    assert times_of("inspection", log) == [1.8]


def test_a_crack_that_waits_for_its_repair_can_fail():
    log, found = life({"m": clockwork(0, 3)}, years=3, repair={"lead_time": 1.5})
    assert (times_of("crack found", log), times_of("failure", log)) == ([1], [2])
    assert found["cost"]["repair"] == 0


def test_downtime_is_paid_until_the_replacement_is_in():
    _, found = life({"m": clockwork(0, 0)}, times=[], replacement={"lead_time": 1, "duration": 0.5})
    assert found["cost"]["downtime"] == pytest.approx(25 * 1.5)
    assert found["availability"] == pytest.approx(1 - 1.5 / 4)


def test_failures_are_served_first_and_then_the_deepest_crack():
    members = {"shallow": clockwork(0, 2, 2, 2), "deep": clockwork(0, 7, 7, 7), "late": clockwork(0, 0)}
    work = {"duration": 0.05, "lead_time": 0.8}
    log, _ = life(members, crews={"divers": 1}, season=[7, 9], repair=work, replacement={"duration": 0.05})
    served = [(time, member) for time, kind, member in log if kind in ("repair", "renewal")]
    assert served == [(2.55, "late"), (2.6, "deep"), (2.65, "shallow")]


def test_a_campaign_is_skipped_while_the_last_goes_on():
    _, found = life({"m": clockwork(*[0] * 9)}, times=[1, 2, 3], inspection={"duration": 1.5})
    assert (found["skipped_campaigns"], found["cost"]["campaign"]) == (1, 6)


def test_weather_has_its_share_of_good_time_and_its_mean_wait():
    calendar = Calendar(Logistics(weather=Weather(0.7, 0.01)), Timeline(500), seed=1)
    assert calendar.workable_until(500) / 500 == pytest.approx(0.7, abs=0.01)
    waits = [calendar.next_workable(time) - time for time in np.arange(0, 499, 0.05)]
    assert np.mean(waits) == pytest.approx(0.3 * 0.01, rel=0.08)


def test_one_crew_and_a_short_season_change_the_best_strategy():
    result = solve(ROOT / "scenarios" / "one_crew.toml")
    assert (result["simulation"]["recommended_without_logistics"], result["recommended"]) == ("cheap", "sensitive")
    assert result["warnings"] == []


def test_an_unknown_crew_is_refused():
    with pytest.raises(lcc.InputError, match=r'simulation\.repair\.crew: no crew "diver"'):
        solve(brace(), simulation={"crews": {"divers": 1}, "repair": {"crew": "diver"}})
