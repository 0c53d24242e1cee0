import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcc import InputError
from lcc.chain.unit_step import unit_step
from lcc.fatigue import spectra
from lcc.fatigue.detail import Detail, ParisLaw, SnCurve
from lcc.probability.families import distribution
from tests.support import lognormal, normal, pile, solve


@given(st.floats(15, 40), st.floats(0.1, 0.8), st.sampled_from([2, 3]), st.sampled_from([0.25, 0.5]))
def test_the_chain_has_the_mean_life_and_the_variance_that_it_reports(stress, cov, m, step):
    c, k = (distribution("lognormal", mean=mean, cov=cov) for mean in (3e-13 * 100 ** (3 - m), 1e12))
    made = unit_step(
        Detail(spectra.constant(5e6), stress, ParisLaw(c, spectra.Slopes(m)), 0.5, 20.0, SnCurve(k, spectra.Slopes(3))),
        step,
        10**6,
    )
    visits = np.linalg.inv(np.eye(made.chain.states) - made.chain.growth.toarray().T)
    mean = visits.sum(axis=1)
    variance = (2 * visits @ mean - mean - mean**2)[0]
    phases = made.initiation, made.propagation
    assert mean[0] * step == pytest.approx(sum(each.life.mean for each in phases))
    assert variance * step**2 == pytest.approx(sum(each.variance_reached for each in phases))


def test_a_life_without_scatter_ends_on_time():
    stress = {"spectrum": "constant", "range": 100, "cycles_per_year": 1e4}
    paris = {"m": 2, "units": "mm-MPa", "c": np.log(32) / (np.pi * 1e8 * 10)}
    result = solve(pile(sn=None, geometry=1, stress=stress, paris=paris), life__after_failure="abandon")
    assert result["strategies"]["never"]["annual_pf"]["pile"] == pytest.approx([0] * 9 + [1] + [0] * 20, abs=1e-9)


def test_a_life_far_beyond_the_horizon_needs_few_states():
    member = solve(pile(sn={"m": 3, "k": 1e20}))["members"]["pile"]
    assert member["initiation"]["stages"] > 1e8
    assert member["states"] == 61


@pytest.mark.parametrize(
    ("member", "words"),
    [
        ({"paris": {"m": 3, "units": "mm-MPa", "c": lognormal(3e-13, 0.8)}}, "poorly resolved"),
        ({"paris": {"m": 3, "units": "mm-MPa", "c": lognormal(5e-12, 0.2)}}, "too coarse"),
        ({"paris": {"m": 3, "units": "mm-MPa", "c": normal(3e-13, 6e-14)}}, "do not exist, because paris.c"),
        ({"initial_depth": {"dist": "exponential", "mean": 0.5}}, "variance of the propagation life does not exist"),
    ],
)
def test_a_doubtful_chain_comes_with_a_warning(member, words):
    assert any(words in warning for warning in solve(pile(**member))["warnings"])


def test_a_sound_chain_has_no_warning():
    assert solve(pile())["warnings"] == []


def test_a_variable_that_is_often_negative_is_refused():
    with pytest.raises(InputError, match="geometry: it is 0 or less"):
        solve(pile(geometry=normal(1, 0.6)))
