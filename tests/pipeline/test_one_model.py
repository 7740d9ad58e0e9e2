"""The law, the phase and the advice come from one posterior, so they cannot disagree."""

import numpy as np
import pytest
from scipy import stats

from bathtub.advice import Fitting, Practice, advise_lives
from bathtub.history import build_history
from bathtub.models import LifeTable, model_lives
from bathtub.pipeline.advise import AdviceJob, advise, family_result
from bathtub.pipeline.analysis import begin_fitting
from bathtub.pipeline.fit import fit_jobs
from bathtub.pipeline.workers.dispatch import Workers
from bathtub.settings.plant import PlantSettings
from bathtub.store.results.details import family_from_json, family_to_json
from tests.advice.samples import advised, priced
from tests.history.logs import at, events_of, family_of
from tests.models.bayes.plants import advice_on, old_position, plant_of

DAY = 24


def results_of(history, practice, **settings):
    jobs = fit_jobs(PlantSettings.model_validate(settings), history)
    fits = begin_fitting(jobs, Workers(None))()
    asked = [
        AdviceJob(job.history, practice, fit.model, fit.evidence) for job, fit in zip(jobs, fits, strict=True)
    ]
    outcomes = list(map(advise, asked))
    assert not any(outcome.error for outcome in outcomes)
    return [family_result(job, outcome.advised) for job, outcome in zip(asked, outcomes, strict=True)]


def test_no_small_family_is_told_of_a_constant_rate_beside_a_replacement_age():
    rng = np.random.default_rng(0)
    laws = [stats.weibull_min(shape, scale=12_000) for shape in np.resize([0.8, 1, 2, 3, 4], 30)]
    logs = {f"c{n:02d}": [old_position(rng, law)[0] for _ in range(4)] for n, law in enumerate(laws)}
    results = results_of(plant_of(logs), priced(10))
    replaced = [each for each in results if each.advice.action == "replace_at_age"]
    assert 10 < len(replaced) < 25
    for family in replaced:
        life, summary = family.model.life, family.advice.posterior
        assert life.law_name != "exponential"
        assert life.phase in ("wear_out", "unknown")
        assert (life.phase == "wear_out") != ("This assumes wear" in str(family.advice.reason))
        assert summary.hazard.ages[-1] == pytest.approx(summary.oldest, rel=1e-3)
        assert np.all(np.array(summary.survival.low) <= summary.survival.high)
        assert "the plant's other families" in str(summary.grounds)
    assert family_from_json(family_to_json(results[0])) == results[0]


def test_long_survivors_count_against_wear():
    failed = {
        "K1": (100, 467),
        "K2": (150, 691),
        "K3": (60, 606),
        "K4": (270, 420),
        "K5": (366,),
        "K6": (350,),
    }
    failed |= {"K7": (290,), "K8": (577,), "K15": (688,)}
    rows = [(DAY * day, name, "strap", "failure") for name, days in failed.items() for day in days]
    survivors = [(DAY * 115 * (n - 9) + 500, f"K{n}", "strap", "repair") for n in range(9, 15)]
    alone, among = (
        advised(each, priced(), until=731 * DAY, observed_from=0)[2] for each in (rows, rows + survivors)
    )
    assert among.advice.posterior.chance_wear < alone.advice.posterior.chance_wear
    assert among.advice.posterior.scale.value > 1.2 * alone.advice.posterior.scale.value
    assert (among.advice.confidence, among.advice.failures) == ("unsure", 4)
    assert "failures of known age: 4" in str(among.model.life.reason)


def test_the_cost_curve_stays_near_the_ages_seen():
    rng, rows = np.random.default_rng(0), []
    for reel in "ABCDEF":
        rows.append((0, reel, "reel", "install"))
        rows += [
            (hour, reel, "reel", "failure") for hour in np.cumsum(9 + rng.exponential(40, rng.integers(2, 5)))
        ]
        rows += [(hour, reel, "reel", "preventive") for hour in rng.uniform(600, 7500, 2)]
    history, _, result = advised(rows, Practice(), until=7600)
    assert max(result.advice.curve.ages) <= 3.01 * history.lives["exit_age"].max()


def tyre_rows():
    """Six new trucks, each with eight tyres that wear out, in a log that does not say which was changed."""
    hours = np.cumsum(7000 * np.random.default_rng(0).weibull(8, (6, 8, 5)), axis=2)
    return [
        (hour, f"T{n}", "tyre", "failure") for n, truck in enumerate(hours) for hour in truck[truck < 24_000]
    ]


@pytest.mark.parametrize("installed", [False, True])
def test_tyres_that_share_a_name_are_never_said_to_fail_young(installed):
    rows = tyre_rows() + [(0, f"T{n}", "tyre", "install") for n in range(6)] * installed
    result = advice_on(family_of(rows, until=24_000), priced(current_age=6000))
    assert (result.advice.action, result.model.life.phase) == ("keep_current", "unknown")
    assert "no life can be told" in str(result.advice.reason)
    assert result.model.life.mean_life is None


def test_a_stated_number_of_units_gives_each_its_mean_life():
    history = build_history(events_of(tyre_rows()), now=at(24_000), cut_at_now=True)
    (tyres,) = results_of(history, priced(), defaults={"units_per_asset": 8})
    assert tyres.model.life.mean_life == pytest.approx(6600, rel=0.15)
    assert (tyres.advice.replace_age, tyres.model.life.shape) == (None, None)


def test_parts_named_by_a_guess_fail_young_only_once_they_are_known_to_be_single():
    rng = np.random.default_rng(0)
    logs = [old_position(rng, stats.weibull_min(0.6, scale=2000))[0] for _ in range(20)]
    (family,) = plant_of({"pump": logs}).families.values()
    phases = [
        advice_on(family, priced(), Fitting(units, named_by_guess=True)).model.life.phase
        for units in (None, 1)
    ]
    assert phases == ["unknown", "early"]


@pytest.mark.parametrize(("languages", "phase"), [(["en"], "unknown"), ([], "early")])
def test_parts_read_from_free_text_may_be_pooled_even_once_confirmed(languages, phase):
    rng = np.random.default_rng(0)
    history = plant_of(
        {"pump": [old_position(rng, stats.weibull_min(0.6, scale=2000))[0] for _ in range(20)]}
    )
    part = next(iter(history.families)).rpartition("/")[2]
    source = {"path": "log.csv", "languages": languages, "components": {part: [part]}}
    (family,) = results_of(history, priced(), source=[source])
    assert family.model.life.phase == phase


def test_advice_on_one_failure_says_what_it_assumes():
    table = LifeTable([4100, 4300, 6200, 6900, 7100], [0, 0, 0, 0, 1])
    advice = advise_lives(table, model_lives(table), priced(20))
    assert (advice.action, advice.basis) == ("replace_at_age", "prior")
    assert "This assumes wear" in str(advice.reason)
    assert "At a constant rate no age would pay" in str(advice.reason)


@pytest.mark.parametrize("repaired", [1500, 4200, 4320, 8600])
@pytest.mark.parametrize("practice", [Practice(), priced(30)])
def test_one_repair_gives_no_interval(practice, repaired):
    rows = [
        (hour + 90 * n, f"W{n}", "gearbox", "preventive") for n in range(3) for hour in range(0, 4300, 1400)
    ]
    rows += [(repaired, "W1", "gearbox", "repair"), (8700, "W1", "gearbox", "preventive")]
    advice = advised(rows, practice, until=8760)[2].advice
    assert (advice.replace_age, advice.saving_share) == (None, 0)


def test_repairs_of_young_parts_are_not_extrapolated_to_the_longest_unknown_age():
    rows = [(0, "A", "rod", "repair"), (28_000, "B", "rod", "failure"), (28_700, "B", "rod", "repair")]
    history, _, result = advised(rows, priced(), until=29_000)
    logged = len(history.failures) / history.positions["exposure"].sum()
    assert result.advice.today.failure_rate == pytest.approx(logged, rel=0.5)
