import numpy as np
import pytest

from bathtub.models.recurrent.recent_history import FaultDates, recent_rates
from tests.advice.samples import priced
from tests.models.bayes.plants import WINDOW, advice_on, plant_of

MONTH = 720


def risks_and_truth(rates_at, event, positions=150):
    """`rates_at(rng)` gives a position's faults an hour, for each day up to a month past the log's end."""
    rng, logs, truth = np.random.default_rng(0), [], []
    for _ in range(positions):
        rates = rates_at(rng, (WINDOW + MONTH) // 24)
        days = np.flatnonzero(rng.random(len(rates)) < 24 * rates)
        logs.append([(24 * day + 12, event) for day in days[days < WINDOW // 24]])
        truth.append(1 - (1 - 24 * rates[-30:]).prod())
    (family,) = plant_of({"truck": logs}).families.values()
    return advice_on(family, priced()).counters["risk_30d"].to_numpy(), np.array(truth)


@pytest.mark.parametrize("event", ["repair", "failure"])
def test_the_risk_follows_a_rate_that_has_fallen(event):
    risks, truth = risks_and_truth(lambda _, days: np.geomspace(1e-3, 1.5e-4, days), event)
    # At the overall rate it would be 0.28.
    assert risks.mean() == pytest.approx(truth.mean(), abs=0.035)


@pytest.mark.parametrize("event", ["repair", "failure"])
def test_a_position_in_a_bad_spell_has_the_higher_risk(event):
    def spells(rng, days):
        return np.where(np.cumsum(rng.random(days) < 1 / 200) % 2 == rng.integers(2), 2e-3, 1e-4)

    risks, truth = risks_and_truth(spells, event)
    assert risks[truth > 0.5].mean() > 1.5 * risks[truth < 0.1].mean()
    assert risks.mean() == pytest.approx(truth.mean(), rel=0.15)


@pytest.mark.parametrize("event", ["repair", "failure"])
def test_chance_runs_of_faults_do_not_move_a_steady_risk(event):
    risks, truth = risks_and_truth(lambda _, days: np.full(days, 3e-4), event)
    assert risks == pytest.approx(truth, rel=0.2)


def test_positions_that_only_a_fault_made_known_are_not_expected_to_fail_as_often_as_they_seem_to():
    rng, days, daily, forecast, truth = np.random.default_rng(0), 730, 1 / 1500, 0, 0
    for _ in range(4):
        position = np.repeat(np.arange(3000), rng.poisson(daily * days, 3000))
        on, ago = np.unique(position, return_inverse=True)[1], -days * rng.random(len(position))
        ones, first = np.ones(on.max() + 1), np.zeros(on.max() + 1)
        np.minimum.at(first, on, ago)
        weights, no_life = np.ones(len(on)), np.full(len(on), -1)
        dates = FaultDates(on, ago, weights, no_life, -days * ones, 0 * ones, first, ones == 0, ones, ones)
        forecast += recent_rates([dates], [1.0])[0].risk.sum()
        truth += len(ones) * -np.expm1(-30 * daily)
    assert forecast == pytest.approx(truth, rel=0.15)
