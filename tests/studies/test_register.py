import numpy as np
import pytest

import lcc
from tests.cracks import joint
from tests.support import pile, solve


def with_rows(scenario, tmp_path, text, **keys):
    (tmp_path / "register.csv").write_text(text, encoding="utf-8")
    return scenario | {
        "register": {"file": str(tmp_path / "register.csv"), "template": next(iter(scenario["members"])), **keys}
    }


def test_each_row_is_the_template_with_its_own_values(tmp_path):
    text = "Name;Stress.RMS (ksi);Consequence (kEUR);Access cost;Notes\n007;1,1;900;2;bent\nB;;;;\n"
    found = solve(with_rows(pile(), tmp_path, text, ignore=["notes"]))
    plain = pile()["members"]["pile"]
    first = plain | {"stress": plain["stress"] | {"rms": "1.1 ksi"}, "costs": {"failure": 900, "access": 2}}
    assert found["strategies"] == solve(pile() | {"members": {"007": first, "B": plain}})["strategies"]


def test_all_bad_rows_are_reported_at_once(tmp_path):
    with pytest.raises(lcc.InputError) as refused:
        solve(with_rows(pile(), tmp_path, "name,stress.rms,count\na,7,1\nb,-1,1\na,7,1\nd,7,1.5\ne,-2,1\n"))
    assert [line.split("register.csv: ")[1] for line in str(refused.value).splitlines()] == [
        "rows 3, 6: stress.rms: must be above 0.",
        'row 4: name: "a" is used twice.',
        "row 5: count: expected a whole number, and got 1.5.",
    ]


CALIBRATED = {
    "model": "full-distribution",
    "repair": "as-new",
    "calibrate": {"sn": "dnv-cp-F-design", "fatigue_life": 30},
}


@pytest.mark.parametrize(
    ("member", "column", "values"),
    [
        (
            joint(repair="as-new", history=[{"time": 2, "method": "diver", "found": False}])["members"]["joint"],
            "stress.rms",
            np.linspace(5, 10, 18),
        ),
        (CALIBRATED, "fatigue life", np.geomspace(12, 90, 18)),
    ],
)
def test_a_row_is_computed_as_if_it_were_written_by_hand(member, column, values, tmp_path):
    text = f"name,{column}\n" + "".join(f"m{i},{value}\n" for i, value in enumerate(values))
    scenario = with_rows(joint() | {"members": {"joint": member}}, tmp_path, text)
    rows, other = (solve(scenario, life__now=2, register__interpolate=each) for each in (True, False))
    assert rows["strategies"] == other["strategies"]
    key = "members__joint__" + {"stress.rms": "stress__rms", "fatigue life": "calibrate__fatigue_life"}[column]
    for i in (0, 9, 17):
        alone = solve(joint() | {"members": {"joint": member}}, life__now=2, **{key: float(values[i])})
        assert rows["strategies"]["plan"]["annual_pf"][f"m{i}"] == pytest.approx(
            alone["strategies"]["plan"]["annual_pf"]["joint"], rel=1e-9, abs=0
        )


def test_cores_do_not_change_a_register(tmp_path):
    text = "name,stress.rms\n" + "".join(f"m{i},{6 + i / 5}\n" for i in range(10))
    scenario = with_rows(pile(), tmp_path, text) | {"strategies": {"s": {"kind": "campaign"}}, "life": {"years": 18}}
    steps = []
    assert lcc.run(scenario, jobs=2, progress=lambda what, *_: steps.append(what)).to_dict() == solve(scenario)
    assert {"Building the members", "Planning each member"} <= set(steps)
