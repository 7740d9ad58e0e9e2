import numpy as np
import pytest
from pydantic import TypeAdapter
from scipy import optimize, stats

from bathtub.models import LifeTable
from bathtub.models.estimation.regression import Regression, fit_regression


def fleet(rng, parts, *, heavy_ratio=0.5):
    """Shape 2 and scale 1,000; each 10 degrees take a fifth off the life. Late entries and suspensions."""
    duty, heat = rng.choice(["light", "heavy"], parts), rng.uniform(40, 80, parts).round()
    lives = (
        1000 * np.where(duty == "heavy", heavy_ratio, 1) * 0.8 ** ((heat - 60) / 10) * rng.weibull(2, parts)
    )
    entries = np.where(rng.random(parts) < 0.3, rng.uniform(0, 400, parts), 0)
    ends, seen = entries + rng.uniform(100, 1500, parts), lives > entries
    table = LifeTable(np.minimum(lives, ends), lives <= ends, np.where(seen, entries, 0)).select(seen)
    return table, {"duty": duty[seen], "heat": heat[seen]}


def peer_maximum(table, design):
    """The same likelihood from SciPy's Weibull: log scale, log ratios, log shape."""

    def loss(logs):
        law = stats.weibull_min(np.exp(logs[-1]), scale=np.exp(logs[0] + design @ logs[1:-1]))
        within = np.log(law.sf(table.failed_after) - law.sf(table.exit_age))
        failed = np.where(table.in_interval, within, law.logpdf(table.exit_age))
        each = np.where(table.failed, failed, law.logsf(table.exit_age)) - law.logsf(table.entry_age)
        return -each @ table.count

    with np.errstate(all="ignore"):
        found = optimize.minimize(loss, [6.5, *[0] * design.shape[1], 0.5])
    return np.exp(found.x), -found.fun


@pytest.mark.parametrize("inspected", [False, True])
def test_it_finds_the_maximum_that_scipy_finds(inspected):
    rng = np.random.default_rng(1)
    table, covariates = fleet(rng, 300)
    after = np.maximum(table.exit_age // 200 * 200, table.entry_age) if inspected else None
    table = LifeTable(table.exit_age, table.failed, table.entry_age, rng.integers(1, 4, len(table)), after)
    fit = fit_regression(table, covariates)
    design = np.column_stack(
        [covariates["duty"] == "light", (covariates["heat"] - fit.reference["heat"]) / 10]
    )
    values, log_likelihood = peer_maximum(table, design)
    assert [(each.level, each.step) for each in fit.ratios] == [("light", None), (None, 10)]
    assert [fit.scale, *(each.ratio for each in fit.ratios), fit.shape] == pytest.approx(values, rel=1e-3)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-3)
    assert TypeAdapter(Regression).validate_json(TypeAdapter(Regression).dump_json(fit)) == fit
    assert "np." not in repr(fit)


def test_it_recovers_the_effects_that_were_simulated():
    lives = fleet(np.random.default_rng(2), 3000)
    for duty, heat, scale in [("light", 60, 1000), ("heavy", 70, 400)]:
        fit = fit_regression(*lives, at={"duty": duty, "heat": heat})
        assert [fit.shape, fit.scale] == pytest.approx([2, scale], rel=0.06)
    assert fit.p_value < 1e-9


def test_bounds_on_a_decoy_hold_one_about_nine_times_in_ten():
    rng = np.random.default_rng(3)
    fits = [fit_regression(*fleet(rng, 25, heavy_ratio=1)) for _ in range(30)]
    assert 24 <= sum(fit.ratios[0].low < 1 < fit.ratios[0].high for fit in fits) <= 29


def test_a_level_that_never_failed_has_only_a_lower_bound():
    table = LifeTable([100, 150, 210, 260, 300, 900], [1, 1, 1, 1, 1, 0], count=[1, 1, 1, 1, 1, 10])
    fit = fit_regression(table, {"make": ["a"] * 5 + ["b"]})
    (ratio,) = fit.ratios
    assert (ratio.level, ratio.ratio, ratio.high) == ("b", None, None)
    assert stats.weibull_min.sf(900, fit.shape, scale=fit.scale * ratio.low) ** 10 < 0.11
    assert ratio.low > 4


def test_parts_with_a_missing_value_are_counted_and_left_out():
    table, covariates = fleet(np.random.default_rng(4), 80)
    duty, heat = covariates["duty"].astype(object), covariates["heat"].copy()
    duty[:2], heat[2] = [None, ""], np.nan
    fit = fit_regression(table, {"duty": duty, "heat": heat})
    rest = fit_regression(table.select(np.arange(len(table)) > 2), {"duty": duty[3:], "heat": heat[3:]})
    assert (fit.left_out, fit.ratios) == (3, rest.ratios)


def test_effects_that_the_lives_cannot_fix_give_nothing():
    table, covariates = fleet(np.random.default_rng(5), 60)
    assert fit_regression(table, {}) is None
    assert fit_regression(table, {"site": ["north"] * len(table)}) is None
    assert fit_regression(table, {"size": np.ones(len(table))}) is None
    assert fit_regression(table, covariates | {"twin": 2 * covariates["heat"]}) is None
    assert fit_regression(table, {"serial": [f"s{row}" for row in range(len(table))]}) is None
    assert fit_regression(table, {"ran_on": 1.0 * ~table.failed}) is None
    assert fit_regression(LifeTable([5, 9], [1, 1]), {"duty": ["a", "b"]}) is None
