"""Which law is kept, and the phase that goes with it."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from bathtub.models import Law, LifeTable, fit_law, model_lives, solve_weibull
from bathtub.models.estimation.competing_weibulls import hints_at_two_causes
from bathtub.models.estimation.shape_interval import weigh_shape
from bathtub.models.life.goodness_of_fit import fit_p_value
from tests.models.fleets import censored_and_truncated

BATHTUB = Law.of("competing_weibulls", 0.5, 6000, 4, 1000)


def typical(law, size):
    """The sample that a law would give with no luck either way."""
    return LifeTable(law.quantile((np.arange(size) + 0.5) / size))


@pytest.mark.parametrize(
    ("truth", "size", "phase"),
    [
        (Law.exponential(900), 60, "useful"),
        (Law.exponential(900), 4, "unknown"),
        (Law.weibull(0.6, 900), 60, "early"),
        (Law.weibull(3.5, 900), 60, "wear_out"),
        (Law.of("lognormal", 900, 0.5), 300, "wear_out"),
        (Law.of("gamma", 5, 200), 600, "wear_out"),
        (Law.of("weibull3", 1.4, 400, 900), 300, "wear_out"),
        (BATHTUB, 100, "bathtub"),
        (Law.of("competing_weibulls", 1.05, 2000, 9, 1000), 200, "wear_out"),
    ],
)
def test_the_true_law_and_phase_are_found(truth, size, phase):
    life = model_lives(typical(truth, size))
    assert (life.law_name, life.phase, life.warnings) == (truth.name, phase, ())
    assert life.law.values == approx(truth.values, rel=0.1)
    assert life.mean_life_low < truth.mean() < life.mean_life_high
    assert life.b10_low < truth.quantile(0.1) < life.b10_high


def test_a_rival_that_is_barely_better_does_not_displace_the_weibull():
    life = model_lives(typical(Law.of("gamma", 5, 200), 30))
    assert min(life.candidates, key=lambda candidate: candidate.aic).law.name == "gamma"
    assert life.law_name == "weibull"


def test_a_shape_that_is_surely_but_barely_above_one_is_useful_life():
    assert model_lives(typical(Law.weibull(1.06, 900), 3000)).phase == "useful"


def test_zones_meet_where_the_hazard_crosses_its_average():
    life = model_lives(typical(BATHTUB, 100))
    assert life.early_until < life.wear_out_from
    assert life.law.hazard([life.early_until, life.wear_out_from]) == approx(1 / life.mean_life)
    ages = [life.early_until / 2, life.early_until * 1.1, life.wear_out_from * 1.1, np.nan]
    assert list(life.zones(ages)) == ["early", "useful", "wear_out", "unknown"]
    assert list(life.zones(ages, age_is_minimum=True)) == ["unknown", "unknown", "wear_out", "unknown"]


def test_a_pin_sets_the_law_but_does_not_hide_wear_out():
    life = model_lives(typical(Law.weibull(3, 900), 40), "exponential")
    assert (life.law_name, life.pinned, life.phase) == ("exponential", True, "wear_out")
    assert "clearly worse than the Weibull" in str(life.warnings[0])


def test_a_constant_rate_kept_for_want_of_failures_has_the_weibulls_wide_bounds():
    table = typical(Law.exponential(900), 4)
    kept, pinned = model_lives(table), model_lives(table, "exponential")
    assert kept.b10 == pinned.b10
    assert kept.b10_low < pinned.b10_low / 3


def test_two_populations_give_a_warning():
    young, old = typical(Law.weibull(5, 100), 40), typical(Law.weibull(5, 1000), 40)
    life = model_lives(LifeTable(np.append(young.exit_age, old.exit_age)))
    assert any("does not follow" in str(warning) for warning in life.warnings)


@pytest.mark.parametrize("grouped", [False, True])
def test_the_true_law_is_seldom_said_to_fit_badly(grouped):
    rng, p_values = np.random.default_rng(1), []
    for _ in range(40 if grouped else 200):
        lives = rng.weibull(2, 80)
        table = censored_and_truncated(rng, lives)
        if grouped:
            table = LifeTable.grouped(np.arange(1, 7) / 4, np.histogram(lives, np.arange(7) / 4)[0], 80)
        p_values.append(fit_p_value(table, solve_weibull(table)))
    assert np.mean(np.array(p_values) < 0.01) <= 0.03
    assert 0.35 < np.mean(p_values) < 0.75


@pytest.mark.parametrize("size", [2, 3, 5, 15])
def test_a_constant_rate_is_seldom_called_wear_out(size):
    rng = np.random.default_rng(size)
    tables = [LifeTable(rng.exponential(1, size)) for _ in range(400)]
    phases = [weigh_shape(table, law.values[0]).phase for table in tables if (law := solve_weibull(table))]
    assert phases.count("wear_out") <= 0.05 * len(tables)


def test_the_test_of_two_lives_is_the_exact_one():
    """At a constant rate, the smaller of two lives over their sum is uniform from 0 to a half."""
    table = LifeTable([45, 55])
    assert weigh_shape(table, solve_weibull(table).values[0]).p_value == approx(0.1, abs=0.003)


def test_the_search_for_two_causes_finds_what_a_global_search_does():
    rng = np.random.default_rng(5)
    table = censored_and_truncated(rng, BATHTUB.quantile(rng.random(150)))
    best = optimize.differential_evolution(
        lambda logs: -Law.of("competing_weibulls", *np.exp(logs)).log_likelihood(table),
        np.log([(0.2, 2), (300, 1e6), (1, 20), (300, 3000)]),
        seed=1,
        tol=1e-4,
        popsize=8,
    )
    assert fit_law("competing_weibulls", table).log_likelihood(table) == approx(-best.fun, abs=1e-3)


def test_parts_that_fail_on_demand_get_discrete_laws():
    rng = np.random.default_rng(2)
    demands = rng.geometric(0.3, 50)
    steady = model_lives(LifeTable(demands), on_demand=True)
    assert (steady.law_name, steady.phase) == ("geometric", "useful")
    assert steady.law.parameters["probability"] == approx(50 / demands.sum())
    assert steady.log_likelihood == approx(stats.geom(50 / demands.sum()).logpmf(demands).sum())
    wearing = model_lives(LifeTable(np.ceil(typical(Law.weibull(3, 6), 80).exit_age)), on_demand=True)
    assert (wearing.law_name, wearing.phase) == ("discrete_weibull", "wear_out")
    assert wearing.law.values == approx([3, 6], rel=0.05)


def test_the_score_test_spares_most_searches_and_none_that_would_win():
    rng, spared, won = np.random.default_rng(4), 0, 0
    for trial in range(120):
        lives = 1000 * rng.weibull(np.exp(rng.uniform(-0.6, 1.6)), 150)
        if trial % 2:
            other = np.exp(rng.uniform(5.5, 10)) * rng.weibull(np.exp(rng.uniform(-1.2, 3)), 150)
            lives = np.minimum(lives, other)
        ends, entries = rng.uniform(500, 4000, 150), rng.uniform(0, 100, 150) * (trial % 5 == 0)
        seen = lives > entries
        table = LifeTable(np.minimum(lives, ends)[seen], (lives <= ends)[seen], entries[seen])
        weibull = fit_law("weibull", table)
        both = fit_law("competing_weibulls", table, weibull) or weibull
        wins = both.log_likelihood(table) > weibull.log_likelihood(table) + 5
        hinted = hints_at_two_causes(table, weibull)
        assert hinted or not wins
        spared, won = spared + (not hinted), won + wins
    assert spared > 60
    assert won > 10
