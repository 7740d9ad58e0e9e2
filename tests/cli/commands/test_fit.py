import json
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

from bathtub.models import LAW_NAMES

ROUGHLY = partial(pytest.approx, rel=1e-3)
FEW_FAILURES = "time,event,count\n1,1,1\n2,1,1\n3,1,1\n4,1,1\n5,1,1\n6,0,100\n"
WORN = "hours\n" + "\n".join(
    f"{age:.1f}" for age in stats.weibull_min.ppf((np.arange(400) + 0.5) / 400, 2.5, scale=1000)
)


@pytest.fixture
def fit(bathtub, tmp_path):
    """The JSON for a path, or for a file's text."""

    def call(file, *options):
        if isinstance(file, str):
            (tmp_path / "lives.csv").write_text(file, encoding="utf-8")
            file = "lives.csv"
        answer = bathtub("fit", file, *options, "--format", "json")
        assert answer.status == 0, answer.err
        return json.loads(answer.out)

    return call


def test_a_pinned_weibull_gives_its_figures_at_the_top_level(fit):
    result = fit(FEW_FAILURES, "--law", "weibull")
    law = stats.weibull_min(result["shape"], scale=result["scale"])
    assert (result["shape"], result["scale"]) == pytest.approx((1.2155, 71.83), rel=1e-4)
    assert result["log_likelihood"] == pytest.approx(law.logpdf([1, 2, 3, 4, 5]).sum() + 100 * law.logsf(6))
    assert (result["mean_life"], result["b10"]) == pytest.approx((law.mean(), law.ppf(0.1)))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bearingcage", {"shape": 2.035319, "scale": 11792.18, "log_likelihood": -76.4369, "b10": 3903}),
        ("shockabsorber", {"shape": 3.16047, "scale": 27718.7, "failures": 11}),
        ("circuit_breaker", {"shape": 3.72675, "scale": 81.147}),
    ],
)
def test_published_weibull_fits(fit, shared_data, name, expected):
    result = fit(shared_data / "lives" / f"{name}.csv", "--law", "weibull")
    assert {key: result[key] for key in expected} == pytest.approx(expected, rel=1e-4)


def test_aarsets_lives_are_a_bathtub(fit, shared_data):
    assert fit(shared_data / "lives" / "aarset.csv")["phase"] == "bathtub"


def test_modes_are_fitted_apart(fit, shared_data):
    modes = fit(shared_data / "lives" / "shockabsorber.csv")["modes"]
    assert [(mode["mode"], mode["failures"]) for mode in modes] == [("Mode1", 7), ("Mode2", 4)]


@pytest.mark.parametrize("law", [law for law in LAW_NAMES if law != "competing_weibulls"])
def test_each_law_can_be_asked_for(fit, law):
    assert (
        fit("time\n" + "\n".join(map(str, [31, 38, 42, 45, 47, 52, 55, 60, 66, 78])), "--law", law)["law"]
        == law
    )


def test_grouped_counts_give_the_textbook_ranks_and_hazard_table(fit):
    result = fit("time,failures\n500,7\n1000,4\n1500,3\n2000,2\n2500,2\n3000,1\n4000,1\n", "--grouped")
    assert [row["median"] for row in result["ranks"]] == pytest.approx(
        [0.33, 0.52, 0.67, 0.77, 0.87, 0.92, 0.97], abs=0.005
    )
    assert [row["survival"] for row in result["kaplan_meier"]] == pytest.approx(
        [0.65, 0.45, 0.3, 0.2, 0.1, 0.05, 0]
    )
    assert [result["hazard_table"][at]["rate_at_start"] for at in (0, -1)] == pytest.approx([7e-4, 1e-3])


def test_costs_give_about_the_known_best_age(fit):
    advice = fit(WORN, "--planned-cost", 100, "--failure-cost", 500)["advice"]
    assert (advice["action"], advice["costs_assumed"]) == ("replace_at_age", False)
    assert (advice["replace_age"], advice["cost_rate"]) == pytest.approx((493, 0.3462), rel=0.05)


def test_a_needless_task_is_stopped(fit):
    advice = fit(WORN, "--planned-cost", 500, "--failure-cost", 500, "--current-age", 300)["advice"]
    assert (advice["action"], advice["replace_age"]) == ("run_to_failure", None)


@pytest.mark.parametrize("rows", ["5,0\n9,0", "5,1", "5,1\n5,1\n5,1", "0,1\n0,1", "0,0", "5,0\n9,1"])
def test_lives_that_give_no_weibull_say_why(fit, rows):
    result = fit(f"time,event\n{rows}\n", "--law", "weibull")
    assert result["shape"] is None
    assert result["reason"]


def test_a_law_that_cannot_be_fitted_is_never_passed_off_in_silence(bathtub, tmp_path):
    (tmp_path / "one.csv").write_text("time\n5\n", encoding="utf-8")
    assert (
        "weibull law cannot be fitted"
        in bathtub("fit", "one.csv", "--law", "weibull", "--format", "json").err
    )


@pytest.mark.parametrize(
    ("law", "ages"),
    [("weibull", "5"), ("gamma", "7\n7\n7"), ("weibull3", "1\n3\n20\n90"), ("discrete_weibull", "5")],
)
def test_no_other_laws_figures_stand_in_for_the_one_asked_for(fit, law, ages):
    result = fit(f"time\n{ages}\n", "--law", law)
    keys = ("law", "shape", "scale", "log_likelihood", "mean_life", "mean_life_low", "b10", "b10_high")
    assert [result[key] for key in keys] == [None] * len(keys)
    assert result["parameters"] == {}
    assert "cannot be fitted" in result["reason"]
    assert not any("mean life" in warning for warning in result["warnings"])


@pytest.mark.parametrize("law", ["normal", "lognormal", "gamma"])
def test_lives_too_alike_for_a_weibull_still_fit_the_other_laws(fit, law):
    ages = np.array([999, 1000, 1001, 1002, 1004])
    result = fit("time\n" + "\n".join(map(str, ages)), "--law", law)
    assert (result["law"], result["shape"]) == (law, None)
    assert result["mean_life"] == pytest.approx(ages.mean(), abs=0.01)
    assert result["b10"] == pytest.approx(stats.norm.ppf(0.1, ages.mean(), ages.std()), abs=0.01)
    assert 998 < result["mean_life_low"] < 1000.5 < 1002 < result["mean_life_high"] < 1004


def test_failures_at_age_zero_add_no_time_in_service(fit):
    result = fit("T,E\n0,1\n0,1\n0,1\n1000,1\n", "--law", "exponential")
    assert (result["mean_life"], result["log_likelihood"]) == pytest.approx((250, -4 * np.log(250) - 4))


def test_the_nist_system_is_improving(fit, shared_data):
    result = fit(shared_data / "lives" / "nist_power_law.csv", "--trend", "--until", 1500)
    law = result["power_law"]
    assert (law["unbiased_shape"], law["mtbf_now"]) == pytest.approx((0.483506, 310.234), rel=1e-5)
    assert result["trend"] == "improving"


def test_a_record_that_ends_at_its_last_failure(fit, shared_data):
    law = fit(shared_data / "lives" / "reliawiki_crow_amsaa.csv", "--trend")["power_law"]
    assert (law["shape"], law["coefficient"]) == pytest.approx((0.6142, 0.4239), rel=1e-3)


def test_a_fleets_power_law_solves_crows_equation(fit):
    result = fit(
        "unit,time,event\na,3,1\na,8,1\na,9,1\na,10,end\nb,4,1\nb,6,end\nc,7,end\n".replace(
            ",1\n", ",failure\n"
        )
    )
    times, ends = np.array([3, 8, 9, 4]), np.array([10, 6, 7])
    shape = optimize.brentq(
        lambda b: 4 / b + np.log(times).sum() - 4 * (ends**b @ np.log(ends)) / (ends**b).sum(), 0.1, 20
    )
    assert result["power_law"]["shape"] == pytest.approx(shape)
    assert result["power_law"]["coefficient"] == pytest.approx(4 / (ends**shape).sum())
    assert [row["mean"] for row in result["mean_cumulative_failures"]] == pytest.approx(
        [1 / 3, 2 / 3, 5 / 3, 8 / 3]
    )


def test_valve_seats_are_a_fleet_and_not_lives(fit, bathtub, shared_data):
    path = shared_data / "lives" / "valveseat.csv"
    result = fit(path)
    assert (result["kind"], result["systems"], result["failures"]) == ("trend", 41, 48)
    refusal = bathtub("fit", path, "--law", "weibull")
    assert (refusal.status, "--renewed" in refusal.err) == (2, True)


@pytest.mark.parametrize("rows", ["5,end", "5,failure", "5,failure\n5,failure\n5,failure\n5,end"])
def test_too_few_failure_times_give_no_verdict(fit, rows):
    assert fit(f"time,event\n{rows}\n", "--trend")["trend"] == "unknown"


@pytest.mark.parametrize(
    ("rows", "options", "heading"),
    [
        ("5,1,wear\n9,1,wear\n12,1,wear\n20,0,", [], "Kaplan-Meier"),
        ("5,0,", [], "Nothing has failed"),
        ("5,1,\n9,1,\n12,1,\n20,0,", ["--trend"], "failures a system"),
        ("5,0,", ["--trend"], "too few failures"),
    ],
)
def test_the_tables_are_printed_for_any_result(bathtub, tmp_path, rows, options, heading):
    (tmp_path / "lives.csv").write_text(f"time,event,mode\n{rows}\n", encoding="utf-8")
    assert heading in bathtub("fit", "lives.csv", "--format", "table", *options).out


def test_the_text_gives_the_answer_and_the_assumed_costs(bathtub, tmp_path):
    (tmp_path / "worn.csv").write_text(WORN, encoding="utf-8")
    text = " ".join(bathtub("fit", "worn.csv").out.split())
    assert "400 failed, 0 suspended; ages in hours" in text
    assert "Phase wear-out" in text
    assert "give --planned-cost and --failure-cost" in text


@pytest.mark.parametrize(
    ("options", "status", "sentence"),
    [
        (["--law", "wiebull"], 2, 'did you mean "weibull"'),
        (["--planned-cost", "5"], 2, "Give both"),
        (["--current-age", "nan"], 2, "above zero"),
        (["--column", "time"], 2, "ROLE=NAME"),
        (["--column", "time=Hours"], 2, 'no column "Hours"'),
        (["--trend", "--grouped"], 2, "only one"),
        (["--shape", "0"], 2, "--shape must be"),
        (["--shape", "2", "--law", "gamma"], 2, "plain Weibull"),
        (["--by", "site"], 2, 'no column "site"'),
        ([], 1, 'lives.csv: Row 3, column "time": "\\x1b[2J" is not a number'),
    ],
)
def test_a_mistake_gets_one_sentence(bathtub, tmp_path, options, status, sentence):
    (tmp_path / "lives.csv").write_text("time\n5\n\x1b[2J\n", encoding="utf-8")
    answer = bathtub("fit", "lives.csv", *options)
    assert (answer.status, answer.out) == (status, "")
    assert sentence in answer.err


def rows_of(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def test_early_failures_that_die_away_are_a_weak_subpopulation(fit, bathtub):
    ages = [0.2, 0.3, 0.5, 1, 1, 2, 3, 5, 7, 9, 14, 22, 30, 41, 66, 90, 130, 210]
    result = fit(rows_of("hours,event,count", [*ages, 2000], [1] * 18 + [0], [1] * 18 + [3000]))
    assert 30 < result["early_until"] < 2000
    assert result["weak_subpopulation"]["share"] == pytest.approx(18 / 3018, rel=1e-3)
    assert (result["law"], result["mean_life"], result["b10"]) == (None, None, None)
    text = bathtub("fit", "lives.csv").out
    assert "About 0.6% of the parts are weak" in text


def test_one_time_inspections_give_the_binomial_maximum(fit, bathtub):
    ages, failed = np.arange(1, 7) * 100, np.array([1, 3, 5, 8, 11, 14])
    result = fit(rows_of("hours,inspected,failed", ages, [50] * 6, failed))
    peer = optimize.minimize(
        lambda logs: (
            -stats.binom.logpmf(failed, 50, 1 - np.exp(-((ages / np.exp(logs[1])) ** logs[0]))).sum()
        ),
        [1, 7],
    ).x
    assert (result["failures"], result["suspensions"]) == (42, 258)
    assert (result["shape"], result["scale"]) == pytest.approx((peer[0], np.exp(peer[1])), rel=1e-3)
    assert (result["advice"]["chance_pays"] or 0) < 0.9
    assert [row["share_failed"] for row in result["inspections"]] == pytest.approx(failed / 50)
    assert result["kaplan_meier"] == result["hazard_table"] == []
    assert "by the law" in bathtub("fit", "lives.csv", "--format", "table").out


def test_rounded_ages_get_no_spike_on_their_last_tie(fit):
    result = fit(rows_of("days,count", [150, 420, 700, 950, 1200, 1500, 1800], [4, 13, 15, 17, 12, 7, 16]))
    assert result["law"] == "weibull"
    assert "competing_weibulls" not in [each["law"] for each in result["candidates"]]
    assert any("--grouped" in warning for warning in result["warnings"])


def test_advice_to_replace_beside_a_constant_rate_says_what_it_assumes(fit):
    result = fit(
        "time,event\n4100,0\n4300,0\n6200,0\n6900,0\n7100,1", "--planned-cost", 1, "--failure-cost", 20
    )
    assert (result["law"], result["advice"]["action"]) == ("exponential", "replace_at_age")
    assert "the advice also allows for wear" in result["reason"]
    said = " ".join([result["advice"]["reason"], *result["advice"]["notes"]])
    assert "This assumes wear, which is not yet proven" in said
    assert said.count("with a Weibull shape of") == said.count("give --shape") == 1


def test_a_fixed_shape_gives_the_closed_form_scale(fit):
    result = fit("time,event,entry\n400,1,0\n700,0,300\n900,1,0", "--shape", 3)
    scale = ((400**3 + 700**3 - 300**3 + 900**3) / 2) ** (1 / 3)
    assert (result["shape"], result["scale"]) == pytest.approx((3, scale))
    assert result["b10"] == pytest.approx(stats.weibull_min.ppf(0.1, 3, scale=scale))
    for bound in (result["scale_low"], result["scale_high"]):
        rate = (scale / bound) ** 3
        assert 2 * 2 * (rate - 1 - np.log(rate)) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=0.01)


def test_a_fixed_shape_bounds_the_life_of_parts_that_never_failed(fit):
    result = fit("time,event,count\n500,0,8", "--shape", 2)
    assert (result["scale"], result["b10"]) == (None, None)
    assert stats.weibull_min.sf(500, 2, scale=result["scale_low"]) ** 8 == pytest.approx(0.1)


def test_a_fixed_shape_cannot_fit_parts_that_never_worked(fit):
    result = fit("time,event\n0,1\n0,1", "--shape", 2)
    assert (result["law"], result["shape_fixed"]) == (None, False)


def test_the_advice_follows_a_fixed_shape_even_where_the_lives_object(fit):
    result = fit(WORN, "--shape", 1)
    assert result["advice"]["action"] == "run_to_failure"
    assert "speak against the shape 1" in result["warnings"][0]


def test_groups_are_fitted_apart_and_compared(fit, bathtub):
    ages = stats.weibull_min.ppf((np.arange(30) + 0.5) / 30, 2.5, scale=1000).round()
    result = fit(rows_of("hours,duty", [*ages, *ages / 2], ["light"] * 30 + ["heavy"] * 30), "--by", "Duty")
    heavy, light = result["groups"]
    shape, _, scale = stats.weibull_min.fit(ages, floc=0)
    assert (light["group"], light["shape"], light["scale"]) == ("light", *map(ROUGHLY, (shape, scale)))
    assert heavy["scale"] == ROUGHLY(scale / 2)
    assert result["regression"]["ratios"][0]["ratio"] == ROUGHLY(2)
    text = " ".join(bathtub("fit", "lives.csv", "--by", "duty").out.split())
    assert 'Where "duty" is light, life is 2 times that for heavy' in text


def test_a_covariate_gives_the_scale_at_the_value_asked_for(fit):
    ages = stats.weibull_min.ppf((np.arange(12) + 0.5) / 12, 2.5, scale=1000).round()
    table = rows_of("hours,heat", [*ages, *ages / 2, *ages / 4], np.repeat([80, 90, 100], 12))
    result = fit(table, "--covariate", "heat=60")
    assert result["regression"]["scale"] == ROUGHLY(4 * stats.weibull_min.fit(ages, floc=0)[2])
    assert 'Each 10 more of "heat" multiplies life by 0.5.' in result["effects"]
    assert "extrapolation" in result["effects"][-1]


def test_fleets_are_judged_group_by_group(fit):
    result = fit("site,unit,time\nn,1,3\nn,1,8\nn,2,9\ns,1,4", "--trend", "--until", 10, "--by", "site")
    assert [(each["group"], each["systems"], each["failures"]) for each in result["groups"]] == [
        ("n", 2, 3),
        ("s", 1, 1),
    ]
