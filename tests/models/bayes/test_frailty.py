from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from bathtub.advice import Fitting, Prior, advise_family, readvise
from bathtub.models import model_history
from bathtub.models.bayes.attributes import Grouping, groupings_of
from bathtub.models.bayes.frailty import EFFECT, Lattice
from bathtub.models.bayes.life_draws import weigh_accounts
from bathtub.models.bayes.likelihood import Observations
from bathtub.models.bayes.prior import FRAILTIES, PlantPrior
from bathtub.models.bayes.weibull_posterior import LOG_SHAPES, VAGUE_WIDTH
from tests.advice.samples import priced, true_cost
from tests.models.bayes.plants import WINDOW, advice_on, old_family, plant_of

WEARS = stats.weibull_min(3, scale=6000)
DUTY = ["heavy", "light"] * 20
BY_DUTY = np.resize([0.5, 1.0], 40)
DECOY = np.random.default_rng(7).choice(["north", "south", "east"], 40)


@pytest.mark.parametrize("codes", [(0, 0, 0, 0), (0, 0, 1, 1)])
def test_the_evidence_agrees_with_integrating_every_effect_by_simulation(codes):
    rng, on = np.random.default_rng(0), np.repeat(np.arange(4), 3)
    exits = np.array([0.3, 0.5, 0.2, 0.4, 0.3, 0.35, 0.9, 1.0, 0.6, 0.5, 0.8, 0.7])
    seen = Observations(on, 0 * exits, exits, np.ones(12), np.resize([1.0, 1, 0], 12), np.ones(4))
    lattice = Lattice(seen, 1.0, weigh_accounts(seen, Prior(), [])[1], PlantPrior())
    found = lattice.log_evidence(lattice.by_group([np.array(codes)], [1])[0])[0, 7]

    shape, count = np.exp(LOG_SHAPES[lattice.rows][7]), 200_000
    log_scales = rng.uniform(-3, 2, (count, 1)) + FRAILTIES[1] * rng.normal(size=(count, 4))
    log_scales += EFFECT * rng.normal(size=(count, 2))[:, codes] * max(codes)
    hazards = (exits / np.exp(log_scales[:, on])) ** shape
    logs = (seen.events * np.log(shape * hazards) - hazards).sum(axis=1)
    assert found == pytest.approx(special.logsumexp(logs) + np.log(5 / count / VAGUE_WIDTH), abs=0.05)


@pytest.fixture(scope="module")
def by_duty():
    family, _ = old_family(WEARS, BY_DUTY, attributes={"duty": DUTY, "area": DECOY})
    return family, advice_on(family, priced(10))


def test_an_attribute_that_halves_the_life_is_found_and_worded(by_duty):
    model = by_duty[1].model
    (effect,) = model.effects
    assert (effect.attribute, effect.value, effect.against) == ("duty", "heavy", "light")
    assert effect.low < 0.5 < effect.high < 0.6
    assert str(effect.finding).startswith("Where duty is heavy, parts last")
    (ratio,) = model.regression.ratios
    assert min(ratio.ratio, 1 / ratio.ratio) == pytest.approx(effect.ratio, rel=0.1)


def test_each_group_gets_its_own_potential(by_duty):
    result = by_duty[1]
    potentials = result.counters["potential"].to_numpy()
    assert potentials / BY_DUTY == pytest.approx(np.full(40, 2300), rel=0.2)
    assert "duty heavy (20) at" in str(result.advice.reason)
    costs = [
        true_cost(WEARS, 10, age / share) / share for age, share in zip(potentials[:2], BY_DUTY, strict=False)
    ]
    assert result.advice.advised.cost_rate == pytest.approx(np.mean(costs), rel=0.1)
    assert result.spares.planned_use == pytest.approx((8766 / potentials).sum(), rel=0.15)


def test_a_what_if_gives_the_groups_that_the_run_would(by_duty):
    family, result = by_duty
    assert (
        readvise(family.lives, result.model, result.advice, priced(4)) == advice_on(family, priced(4)).advice
    )


@pytest.mark.parametrize("spread", [0, 0.6])
@pytest.mark.parametrize("seed", range(3))
def test_a_decoy_column_changes_nothing(seed, spread):
    stretches = np.random.default_rng(seed).lognormal(0, spread, 40)
    family, _ = old_family(WEARS, stretches, seed=seed, attributes={"area": DECOY, "duty": DUTY})
    with_decoy, without = (advice_on(each, priced()) for each in (family, replace(family, attributes={})))
    assert with_decoy.advice == without.advice
    assert with_decoy.counters.equals(without.counters)
    assert not with_decoy.model.effects


def test_two_attributes_that_both_matter_are_crossed():
    maker = np.repeat(["Alfa", "Bravo"], 20)
    family, _ = old_family(
        WEARS, BY_DUTY * np.repeat([1, 0.45], 20), attributes={"duty": DUTY, "maker": maker}
    )
    worst = advice_on(family, priced()).model.effects[0]
    assert {"heavy", "Bravo"} == set(worst.value.split(" + "))
    assert worst.ratio == pytest.approx(0.225, rel=0.2)


def test_a_pinned_law_keeps_the_effect_of_an_attribute():
    family, _ = old_family(stats.lognorm(0.3, scale=6000), BY_DUTY, attributes={"duty": DUTY})
    result = advise_family(family, model_history(family, "lognormal"), priced())
    assert result.model.effects[0].ratio == pytest.approx(0.5, rel=0.1)
    heavy, light = result.counters["potential"][:2]
    assert heavy / light == pytest.approx(0.5, rel=0.2)


def test_having_a_value_only_where_something_failed_is_no_effect():
    family, _ = old_family(stats.expon(scale=25_000), np.ones(120))
    failed = family.positions["asset"].isin(family.failures["asset"])
    crews = tuple("AB"[number % 2] * has for number, has in enumerate(failed))
    assert not advice_on(replace(family, attributes={"crew": crews}), priced()).model.effects


def test_machines_that_differ_hide_no_wear_and_each_is_judged_on_its_record():
    stretches = np.random.default_rng(1).lognormal(0, 0.6, 40)
    family, ages = old_family(WEARS, stretches)
    result = advice_on(family, priced(10))
    assert result.advice.posterior.frailty == 0.6
    assert result.advice.posterior.shape.value == pytest.approx(3, rel=0.2)
    true = 1 - WEARS.sf((ages + 720) / stretches) / WEARS.sf(ages / stretches)
    assert np.corrcoef(result.counters["risk_30d"], true)[0, 1] > 0.9
    assert stats.spearmanr(result.counters["potential"].fillna(1e9), stretches).statistic > 0.8


@pytest.mark.parametrize("event", ["failure", "repair"])
def test_exposure_follows_size(event):
    rng, lengths = np.random.default_rng(0), np.resize([20, 100, 400], 90)
    logs = [
        [(hour, event) for hour in rng.uniform(0, WINDOW, rng.poisson(length / 100))] for length in lengths
    ]
    (pipes,) = plant_of({"main": logs}, attributes={"length": lengths}).families.values()
    risks = advice_on(pipes, priced(), Fitting(size="length")).counters["risk_30d"].to_numpy()
    assert risks == pytest.approx(-np.expm1(-lengths / 100 * 720 / WINDOW), rel=0.35)
    mistyped = advice_on(pipes, priced(), Fitting(size="lenght")).model.warnings
    assert "size_attribute is not used" in str(mistyped[-1])


def test_an_attribute_that_doubles_the_repairs_is_found():
    rng = np.random.default_rng(0)
    logs = [
        [(hour, "repair") for hour in rng.uniform(0, WINDOW, rng.poisson(5 / share))] for share in BY_DUTY
    ]
    (trucks,) = plant_of({"truck": logs}, attributes={"duty": DUTY, "area": DECOY}).families.values()
    (effect,) = advice_on(trucks, priced()).model.effects
    assert (effect.value, effect.of_life) == ("heavy", False)
    assert effect.low < 0.5 < effect.high


def test_numbers_are_banded_and_names_that_single_out_a_position_are_not_tried():
    found = groupings_of({"power": [str(n) for n in range(1, 10)], "serial": [f"S{n}" for n in range(9)]})
    bands = tuple(f"{low}\N{EN DASH}{low + 2}" for low in (1, 4, 7))
    assert found == [Grouping("power", bands, (0, 0, 0, 1, 1, 1, 2, 2, 2))]
