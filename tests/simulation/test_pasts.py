"""Members given their histories, against quadrature. With m = 2 a crack's depth is a0 × exp(rate × age)."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

import lcc
from lcc._errors import ComputationError
from lcc._parallel import Workers
from lcc.fatigue import spectra
from lcc.fatigue.detail import Detail, ParisLaw
from lcc.fatigue.overload import Hazards
from lcc.planning.detection import ExponentialPod
from lcc.planning.problem import Prices, Problem
from lcc.planning.timeline import Timeline
from lcc.planning.updating import Record
from lcc.probability.distributions import Lognormal
from lcc.simulation import cracks
from lcc.simulation import runs as simulation
from lcc.simulation.cracks import CrackLives
from lcc.simulation.logistics import Logistics
from lcc.simulation.random_numbers import Purpose, RandomNumbers
from lcc.simulation.runs import with_pools
from lcc.simulation.structure import Factor, Group, Model, first_lives
from tests.cracks import joint
from tests.support import solve

RATE, CRITICAL, NOW = 0.1, 20.0, 10  # a year, at the medians; mm; years
POD = ExponentialPod(0.5, 1.0)
DETAIL = Detail(
    spectra.constant(1e6),
    50.0,
    ParisLaw(Lognormal(np.log(RATE / (1e6 * np.pi * 50**2)), 0.3), spectra.Slopes(2)),
    Lognormal(np.log(0.4), 0.4),
    CRITICAL,
    bias=Lognormal(0.0, 0.15),
)
RATE_SCATTER = np.hypot(0.3, 2 * 0.15)
U = np.linspace(-9, 9, 1801)


def measured(steps, depth, error, repaired=False):
    return Record(steps, POD, True, depth, error, repaired)


def lives_with(*history, detail=DETAIL, evidence=1e-6, hazards=None):
    return CrackLives(detail, 1.0, NOW, 30, True, hazards, history, evidence)


def sampled_log_rates(lives, factor=1.0, count=2000):
    found = [lives.first(random.Random(seed), 0, factor) for seed in range(count)]
    return np.log([np.log(life.depth(0) / life.depth(-1)) for life in found]), found


def chance_of_measuring(rate, record):
    """For each rate, up to a constant: an integral over the true depth, which gives the initial one."""
    depth = record.measured + record.error * np.linspace(-5, 5, 41)[:, None]
    density = stats.norm.pdf(np.log(depth) - rate * record.steps, np.log(0.4), 0.4) / depth
    return (density * POD(depth) * stats.norm.pdf(depth, record.measured, record.error)).sum(axis=0)


def assert_distributed_as(sample, values, weights, within=0.12):
    """The mean and the standard deviation, to within a share of the standard deviation."""
    mean = np.average(values, weights=weights)
    std = np.sqrt(np.average((values - mean) ** 2, weights=weights))
    assert [sample.mean(), sample.std()] == pytest.approx([mean, std], abs=within * std)


@pytest.mark.parametrize(("depth", "error", "factor"), [(1.5, 0.01, 1), (1.5, 1e-6, 1), (9, 0.01, 1), (1.5, 0.01, 1.4)])
def test_a_sharp_measurement_gives_the_rates_of_bayes_rule(depth, error, factor):
    record = measured(NOW, depth, error)
    sample, lives = sampled_log_rates(lives_with(record), factor)
    rates = RATE * factor**2 * np.exp(RATE_SCATTER * U)
    weights = stats.norm.pdf(U) * chance_of_measuring(rates, record)
    assert_distributed_as(sample, np.log(rates), weights, within=0.25 if error < 0.001 else 0.12)
    assert np.std([life.depth(0) for life in lives]) == pytest.approx(error, rel=0.1)


def test_two_sharp_measurements_fix_the_rate():
    sample, _ = sampled_log_rates(lives_with(measured(5, 1.0, 0.001), measured(NOW, 2.0, 0.001)), count=500)
    assert np.exp(sample).mean() == pytest.approx(np.log(2) / 5, rel=1e-3)
    assert np.exp(sample).std() == pytest.approx(np.hypot(0.001, 0.0005) / 5, rel=0.15)


@pytest.mark.parametrize(("error", "evidence"), [(0.01, 1e-6), (0.2, 0.02)])
def test_a_repaired_crack_tells_of_the_stress_at_its_site(error, evidence):
    record = measured(6, 1.5, error, repaired=True)
    sample, _ = sampled_log_rates(lives_with(record, evidence=evidence))
    u = np.linspace(-6, 6, 121)
    rates = RATE * np.exp(0.3 * u[:, None] + 0.3 * u)  # [bias, c]
    of_bias = stats.norm.pdf(u) * (chance_of_measuring(rates.ravel(), record).reshape(rates.shape) @ stats.norm.pdf(u))
    survives = special.ndtr((np.log(CRITICAL / 0.4) - 4 * rates) / 0.4)
    assert_distributed_as(sample, np.log(rates), of_bias[:, None] * stats.norm.pdf(u) * survives)


def test_survival_against_long_odds_leaves_the_slowest_cracks():
    factor = 7.0
    sample, lives = sampled_log_rates(lives_with(), factor)
    rates = RATE * factor**2 * np.exp(RATE_SCATTER * U)
    weights = stats.norm.pdf(U) * special.ndtr((np.log(CRITICAL / 0.4) - NOW * rates) / 0.4)
    assert weights.sum() * 0.01 < 1e-8
    assert_distributed_as(sample, np.log(rates), weights)
    assert min(life.fails_at for life in lives) >= 1


def test_a_factor_at_which_the_history_is_far_less_likely_is_still_sampled():
    _, lives = sampled_log_rates(lives_with(evidence=0.5), 7.0, count=5)
    assert all(life.depth(0) < CRITICAL for life in lives)


def test_surviving_overloads_speaks_for_a_crack_that_was_shallow():
    hazards = Hazards(np.array([0.0, 2.0]), np.zeros(1), np.array([[[2.0, -4.0]]]), 1.0)
    record = measured(NOW, 1.5, 0.001)
    sample, _ = sampled_log_rates(lives_with(record, hazards=hazards))
    rates = RATE * np.exp(RATE_SCATTER * U)
    survives = special.ndtr(2 - 3 * 1.5 * np.exp(-rates * np.arange(1, NOW + 1)[:, None])).prod(axis=0)
    assert_distributed_as(sample, np.log(rates), stats.norm.pdf(U) * chance_of_measuring(rates, record) * survives)


def with_shared_factor(seed, runs):
    """The factor's logarithm and the rate's in each run, and the mean of the latter that Bayes's rule gives."""
    record, u = measured(NOW, 1.5, 0.01), np.linspace(-4.2, 6, 400)
    factor = Factor(np.exp(0.15 * u).tolist(), np.cumsum(stats.norm.pdf(u) / stats.norm.pdf(u).sum()).tolist())
    group = Group("joint", 1, Prices(), False, lives_with(record), factor=0)
    model = with_pools(Model(Problem(Timeline(30), (), ()), (group,), Logistics(), (factor,)), seed, Workers())
    draws = [RandomNumbers(seed, run) for run in range(runs)]
    indices = [factor.index_at(each.uniform(Purpose.SHARED)) for each in draws]
    lives = [first_lives(model, each)[0] for each in draws]
    log_rates = np.linspace(-6, 0, 600)
    weights = stats.norm.pdf(log_rates, np.log(RATE) + 0.3 * u[:, None], RATE_SCATTER)
    weights *= chance_of_measuring(np.exp(log_rates), record)
    expected = weights @ log_rates / weights.sum(axis=1)
    return u[indices], np.log([np.log(life.depth(0) / life.depth(-1)) for life in lives]), expected[indices]


def test_pooled_pasts_follow_the_shared_factor_of_their_run():
    u, log_rates, expected = with_shared_factor(seed=0, runs=4000)
    assert np.polyfit(u, log_rates, 1) == pytest.approx(np.polyfit(u, expected, 1), abs=0.02)
    assert np.polyfit(u, expected, 1)[0] > 0.1


def test_an_impossible_history_is_reported():
    detail = replace(DETAIL, paris=ParisLaw(1e-30, spectra.Slopes(2)), initial_depth=0.1)
    with pytest.raises(ComputationError, match="no past that agrees"):
        lives_with(measured(NOW, 1.5, 0.01), detail=detail).first(random.Random(0), 0, 1.0)


def sharply_measured():
    history = [{"time": 5, "method": "diver", "found": True, "repaired": False, "depth": 1.5, "error": 0.01}]
    scenario = joint(history=history, count=5)
    scenario["life"]["now"] = 5
    return scenario


def test_a_sharply_measured_member_agrees_with_the_chain():
    for each in solve(sharply_measured(), simulation={"runs": 500})["strategies"].values():
        simulated = each["simulation"]
        assert simulated["mean"] == pytest.approx(each["cost"]["total"], abs=4 * simulated["std_error"])


def test_each_pool_is_made_once_and_is_the_same_on_every_worker(monkeypatch):
    monkeypatch.setattr(simulation, "_LIVES_IN_A_BATCH", 200)
    scenario = sharply_measured() | {"simulation": {"runs": 15}}  # two batches
    scenario["members"]["other"] = scenario["members"]["joint"]
    on_two_cores = lcc.run(scenario, jobs=2).to_dict()
    made, pool_of = [], cracks.pool_of
    monkeypatch.setattr(cracks, "pool_of", lambda *given: made.append(given) or pool_of(*given))
    assert lcc.run(scenario).to_dict() == on_two_cores
    assert len(made) == 2
