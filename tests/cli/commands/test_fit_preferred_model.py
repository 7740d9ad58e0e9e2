"""Every figure of `bathtub fit`, and its advice, follow the model that the lives prefer."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.cli.commands.test_fit import ROUGHLY, fit, rows_of  # noqa: F401

SHARES = (np.arange(15) + 0.5) / 15
LOADS = np.repeat([1, 2, 3], 15)
LOADED = np.tile(stats.weibull_min.ppf(SHARES, 3, scale=20_000), 3) / 10.0 ** (LOADS - 1)
WEAK = rows_of(
    "hours,event,count",
    [750, 880, 950, 1000, 1050, 1100, 1150, 1200, 1250, 1300, *range(300, 2101, 300)],
    [1] * 10 + [0] * 7,
    [1] * 10 + [30, 30, 25, 25, 40, 30, 12],
)
# ruff: noqa: F811


def test_figures_and_advice_are_for_the_stated_covariate(fit):
    result = fit(rows_of("hours,load", LOADED, LOADS), "--covariate", "load=1")
    shape, _, scale = stats.weibull_min.fit(LOADED[:15], floc=0)
    law = stats.weibull_min(shape, scale=scale)
    ages = np.linspace(1, 30_000, 3000)
    best = ages[((1 + 4 * law.cdf(ages)) / np.cumsum(law.sf(ages))).argmin()]
    assert (result["phase"], result["at"], result["b10"]) == ("wear_out", {"load": 1}, ROUGHLY(law.ppf(0.1)))
    assert result["advice"]["replace_age"] == pytest.approx(best, rel=0.1)
    far = fit(rows_of("hours,load", LOADED, LOADS), "--covariate", "load=-3")
    assert far["scale_high"] == pytest.approx(far["regression"]["scale_high"], rel=0.01)


def test_a_lognormal_regression_is_least_squares_on_the_logs(fit):
    ages = LOADED * np.random.default_rng(0).lognormal(0, 0.3, 45)
    result = fit(rows_of("hours,load", ages, LOADS), "--covariate", "load=1", "--law", "lognormal")
    line, (ratio,) = stats.linregress(LOADS - 1, np.log(ages)), result["regression"]["ratios"]
    assert (result["law"], result["regression"]["law"]) == ("lognormal", "lognormal")
    assert result["parameters"]["median"] == ROUGHLY(np.exp(line.intercept))
    assert ratio["ratio"] == ROUGHLY(np.exp(line.slope))
    assert ratio["high"] == ROUGHLY(np.exp(line.slope + stats.t.ppf(0.95, 43) * line.stderr))


@pytest.mark.parametrize("option", ["--by", "--covariate"])
def test_groups_of_unlike_shape_each_get_their_own_law(fit, option):
    ages = [stats.weibull_min.ppf(SHARES, shape, scale=1000) for shape in (4, 0.6)]
    result = fit(rows_of("hours,site", np.concatenate(ages), np.repeat(["A", "B"], 15)), option, "site")
    assert result["effects"][0].startswith('The shape differs with "site"')
    assert not any("No effect" in each for each in result["effects"])
    for group, own, action in zip(result["groups"], ages, ("replace_at_age", "run_to_failure"), strict=True):
        assert group["shape"] == ROUGHLY(stats.weibull_min.fit(own, floc=0)[0])
        assert group["advice"]["action"] == action


def test_sound_parts_are_not_replaced_by_ones_that_may_be_weak(fit):
    result = fit(WEAK)
    assert (result["phase"], result["advice"]["action"]) == ("early", "run_to_failure")
    assert (result["b10"], result["mean_life"], result["wear_out_from"]) == (None, None, None)
    assert fit(WEAK, "--life-limit", 5000)["advice"]["replace_age"] == 5000


def test_repairs_watched_from_a_late_age_count_only_the_watch(fit):
    times = np.array([5200, 5600, 6100, 6500, 6900, 8100, 8500, 9000, 9400, 9800])
    systems, starts = [*"AAAAABBBBBAB"], np.array([5000] * 5 + [8000] * 5 + [5000, 8000])
    events = ["failure"] * 10 + ["end"] * 2
    result = fit(rows_of("system,entry,hours,event", systems, starts, [*times, 7000, 10_000], events))
    assert (result["trend"], result["failures"], result["exposure"]) == ("stable", 10, 4000)
    assert result["laplace"] == ROUGHLY((times - starts[:10] - 1000).sum() / 2000 / np.sqrt(10 / 12))
    assert result["mean_cumulative_failures"][-1]["mean"] == ROUGHLY(10)

    def loss(shape):
        expected = np.array([7, -5, 10, -8]) @ np.array([7.0, 5, 10, 8]) ** (shape - 1)
        return -10 * np.log(shape / expected) - (shape - 1) * np.log(times / 1000).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.1, 5)).x
    assert result["power_law"]["shape"] == ROUGHLY(best)


@pytest.mark.parametrize("start", [0, 5000])
@pytest.mark.parametrize("options", [(), ("--trend", "--failed", "Fail")])
def test_a_start_row_opens_the_watch(fit, start, options):
    times = start + np.array([0, 200, 600, 1100, 1500, 1900, 2000])
    result = fit(rows_of("system,hours,event", "A" * 7, times, ["Start", *["Fail"] * 5, "End"]), *options)
    assert (result["failures"], result["exposure"]) == (5, 2000)


def test_failures_only_at_the_last_inspection_are_no_constant_rate(fit):
    result = fit(
        rows_of("hours,failures", range(100, 1001, 100), [0] * 9 + [8]), "--grouped", "--units", 1000
    )
    at_constant_rate = -np.log(0.9) * 1000 * 1000 / 8
    assert result["law"] == "weibull"
    assert 1000 < result["b10"] < at_constant_rate / 5
