from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from bathtub.base.messages import say
from bathtub.history import Ageing
from bathtub.models import Trend, control_false_discovery, laplace, model_history, unmodelled
from bathtub.models.recurrent.at_risk_intervals import at_risk_intervals
from bathtub.models.recurrent.bad_actors import tally_assets
from bathtub.models.recurrent.trend import find_trend, with_verdict
from tests.history.logs import at, family_of
from tests.models.fleets import WINDOW, fleet_log, histories_of, weibull_lives


def trend_of(history):
    return find_trend(at_risk_intervals(history))


def changing(factor):
    return lambda rng, hour, position: 6000 * rng.weibull(1.5) / (factor if hour > WINDOW / 2 else 1)


def test_laplace_by_hand():
    assert laplace([60, 80, 100], 100) == approx((80 - 50) / (100 / np.sqrt(36)))
    assert laplace([60, 80, 100]) == approx((70 - 50) / (100 / np.sqrt(24)))
    assert laplace([]) is None


@pytest.mark.parametrize(
    ("factor", "seed", "verdict", "warning"),
    [
        (3, 5, "worsening", "fail sooner"),  # 55 failures in the last year, and 43 in the one before
        (3, 1, "unknown", "fail sooner"),  # 41 and 49
        (1 / 3, 1, "improving", "last longer"),
    ],
)
def test_a_real_change_is_flagged_and_undermines_the_life_fit(factor, seed, verdict, warning):
    (history,) = histories_of(fleet_log(np.random.default_rng(seed), changing(factor), 10))
    (model,) = control_false_discovery([model_history(history)])
    late = (history.failures["time"] > at(WINDOW / 2)).to_numpy()
    assert (model.trend.verdict, model.trend.rate_ratio) == (verdict, approx(late.sum() / (~late).sum()))
    shares = (history.failures["time"] - at(0)) / (at(WINDOW) - at(0))
    assert model.trend.crow_amsaa.shape == approx(-1 / np.log(shares).mean())
    assert warning in str(model.warnings[-1])
    assert control_false_discovery([model]) == [model]


@pytest.mark.parametrize("event", ["repair", "failure"])
def test_a_single_machine_that_fails_ever_more_often_is_worsening(event):
    hours = WINDOW * np.random.default_rng(2).random(30) ** (1 / 3)
    (history,) = histories_of([(hour, "press", "", event) for hour in hours])
    assert trend_of(history).verdict == "worsening"


FLEETS = {
    "constant rate": {"draw": weibull_lives(1, 20_000), "positions": 4},
    "new wearing parts": {"draw": weibull_lives(4, 35_000), "positions": 20},
    "the same without install dates": {"draw": weibull_lives(4, 35_000), "positions": 20, "installs": False},
    "a growing fleet": {"draw": weibull_lives(1, 9_000), "positions": 8, "fitted": np.arange(8) * 6000},
    "bursts": {"draw": weibull_lives(0.5, 4_000), "positions": 4, "fitted": np.full(4, -WINDOW)},
}


@pytest.mark.parametrize("fleet", FLEETS)
def test_unchanging_parts_are_seldom_called_worsening(fleet):
    rng = np.random.default_rng(1)
    rows = [row for number in range(120) for row in fleet_log(rng, name=f"f{number}", **FLEETS[fleet])]
    verdicts = [trend_of(history).verdict for history in histories_of(rows)]
    assert verdicts.count("worsening") <= 0.05 * len(verdicts)


def test_a_machine_that_works_harder_is_not_worsening_by_its_meter():
    def reading(hour):
        return 0.2 * hour + 0.6 * max(hour - WINDOW / 2, 0)

    hours = np.linspace(0, WINDOW, 51)
    at_failures = np.sort(np.random.default_rng(3).uniform(0, reading(WINDOW), 80))
    rows = [(hour, "A", "", "reading", {"meter": "km", "reading": reading(hour)}) for hour in hours]
    rows += [(hour, "A", "tyre", "failure") for hour in np.interp(at_failures, [*map(reading, hours)], hours)]

    assert trend_of(histories_of(rows, ageing=Ageing("km"))[0]).verdict == "stable"
    assert trend_of(histories_of(rows)[0]).verdict == "worsening"


def test_one_storm_is_not_a_trend():
    rows = fleet_log(np.random.default_rng(1), weibull_lives(1, 60_000), 40)
    rows += [(WINDOW - 900 + number / 10, f"seal-{number:03d}", "seal", "failure") for number in range(25)]
    trend = trend_of(*histories_of(rows))
    assert trend.laplace > 3
    assert trend.verdict == "unknown"


def test_mean_cumulative_failures_of_valve_seats_match_a_count_by_hand(shared_data):
    seats = pd.read_csv(shared_data / "lives" / "valveseat.csv")
    rows = [(0, engine, "seat", "install") for engine in seats["engine"].unique()]
    events = {"end": "removal", "replacement": "repair"}
    seats = seats.drop_duplicates()
    rows += [(24 * row.days, row.engine, "seat", events[row.event]) for row in seats.itertuples()]
    curve = trend_of(family_of(rows, merge_within=0)).curve

    ends = seats[seats["event"] == "end"].set_index("engine")["days"]
    residuals, mean = pd.Series(0.0, ends.index), 0
    for row in seats[seats["event"] == "replacement"].itertuples():
        watched = ends >= row.days
        mean += 1 / watched.sum()
        residuals += watched * ((ends.index == row.engine) - 1 / watched.sum()) / watched.sum()
    assert curve.mean_failures[-1] == approx(mean, rel=1e-4)
    assert curve.high[-1] == approx(mean * np.exp(1.6449 * np.sqrt((residuals**2).sum()) / mean), rel=1e-4)


def counted(history):
    tally = tally_assets(at_risk_intervals(history), history.positions["asset"].tolist())
    return replace(unmodelled(history, say("Not fitted.")), tally=tally)


def test_a_weak_sign_is_flagged_alone_but_not_among_many_families():
    model = counted(family_of([(1, "A", "seal", "failure")], until=10))
    weak, strong, none = (
        replace(model, trend=Trend("unknown", say("Not judged."), 30, laplace=score, p_value=p_value))
        for score, p_value in ((2.2, 0.03), (4.9, 1e-6), (0.5, 0.6))
    )
    assert control_false_discovery([weak])[0].trend.verdict == "worsening"
    verdicts = [model.trend.verdict for model in control_false_discovery([weak, strong, *[none] * 50])]
    assert verdicts[:3] == ["unknown", "worsening", "stable"]


def test_only_the_bad_asset_is_named():
    rng = np.random.default_rng(1)
    rows = fleet_log(rng, weibull_lives(1, 10_000), 12)
    rows += [(hour, "seal-003", "seal", "failure") for hour in rng.uniform(0, WINDOW, 20)]
    rows += [
        row for number in range(30) for row in fleet_log(rng, weibull_lives(1, 9000), 8, name=f"f{number}")
    ]
    (actor,) = (
        actor
        for model in control_false_discovery([*map(counted, histories_of(rows))])
        for actor in model.bad_actors
    )
    assert (actor.asset, actor.whole_asset, actor.expected) == ("seal-003", False, approx(5, rel=0.3))


def test_an_asset_a_little_worse_in_every_part_is_named_once():
    rows = [
        (hour, f"P{asset}", f"part{part}", "failure")
        for part in range(10)
        for asset in range(8)
        for hour in np.linspace(100, 40_000, 6 if asset == 2 else 2)
    ]
    (actor,) = (
        actor
        for model in control_false_discovery([*map(counted, histories_of(rows))])
        for actor in model.bad_actors
    )
    assert (actor.asset, actor.whole_asset, actor.failures, actor.expected) == ("P2", True, 60, approx(25))


@pytest.mark.parametrize(("laplace", "verdict"), [(1.5, "stable"), (2.5, "unknown"), (-2.1, "unknown")])
def test_no_trend_is_said_only_where_the_plain_test_sees_none_either(laplace, verdict):
    rows = [(100 * number, "P1", "seal", "repair") for number in range(1, 30)]
    trend = replace(trend_of(family_of(rows)), laplace=laplace, p_value=0.2)
    assert with_verdict(trend, flagged=False).verdict == verdict
