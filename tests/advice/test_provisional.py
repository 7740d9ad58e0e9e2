import itertools

import numpy as np
import pytest
from scipy import special, stats

from bathtub.advice import Costs, Practice, advise_family, best_replacement_age
from bathtub.advice.family import advise_from_evidence
from bathtub.advice.policies.break_even import RATIOS
from bathtub.models import Law
from bathtub.models.bayes.empirical_bayes import NOTHING_WEARS, sceptics_chances
from bathtub.models.bayes.family import family_evidence, taught_by_plant
from bathtub.models.bayes.prior import Prior
from bathtub.models.bayes.records import Fitting
from tests.advice.samples import advised, priced, renewal_log
from tests.history.logs import family_of

WEARS = stats.weibull_min(3, scale=2000)


@pytest.fixture(scope="module")
def under():
    history, model, _ = advised(renewal_log(WEARS, 30, 9000), priced(), until=9000)
    return lambda practice: advise_family(history, model, practice)


@pytest.mark.parametrize("today", [None, 4000])
def test_a_guessed_log_gives_a_lead_and_nothing_falls_due_because_of_it(under, today):
    confirmed = under(priced(current_age=today))
    guessed = under(priced(current_age=today, log_is_guessed=True))
    assert (guessed.advice.replace_age, guessed.advice.saving_share) == (today, 0)
    assert guessed.advice.provisional_age == confirmed.advice.replace_age < 2000
    assert confirmed.advice.provisional_age is None and "overdue" in set(confirmed.counters["status"])
    assert "overdue" not in set(guessed.counters["status"])
    assert "lead to check" in str(guessed.advice.reason)


def test_a_life_limit_holds_whatever_is_guessed(under):
    advice = under(priced(life_limit=1800, log_is_guessed=True)).advice
    assert advice.provisional_age < advice.replace_age == 1800
    assert under(priced(life_limit=300, log_is_guessed=True)).advice.provisional_age is None


def test_the_break_even_is_where_the_advice_turns_and_near_the_true_laws(under):
    ratio = under(priced()).advice.break_even_ratio
    below = RATIOS[RATIOS.index(ratio) - 1]
    assert under(priced(ratio)).advice.replace_age and not under(priced(below)).advice.replace_age

    def gain(failure):
        law = Law.weibull(3, 2000)
        return 1 - best_replacement_age(law, 1, failure).cost_rate * WEARS.mean() / failure

    assert gain(0.75 * ratio) < 0.02 < gain(1.25 * ratio)


def test_no_cost_makes_an_age_pay_where_parts_fail_young():
    young = renewal_log(stats.weibull_min(0.6, scale=1000), 30, 9000)
    assert advised(young, priced(), until=9000)[2].advice.break_even_ratio is None


def test_running_to_failure_on_parts_and_labour_alone_is_not_sure_and_gives_the_break_even(under):
    whole, logged = (
        under(Practice(Costs(3100, 2450, None, "logs", "logs", parts_and_labour_only=only))).advice
        for only in (False, True)
    )
    assert (whole.action, whole.confidence) == ("run_to_failure", "sure")
    assert (logged.action, logged.confidence) == ("run_to_failure", "unsure")
    assert f"costs more than {round(3100 * logged.break_even_ratio, -2):,.0f}" in str(logged.reason)


def logged_costs(**more):
    return Practice(Costs(3100, 2450, None, "logs", "logs", parts_and_labour_only=True), **more)


def test_a_task_against_wear_is_not_stopped_on_parts_and_labour_alone(under):
    advice = under(logged_costs(current_age=1200)).advice
    assert (advice.action, advice.replace_age, advice.confidence) == ("keep_current", 1200, "unsure")
    assert "until the cost of a stop is known" in str(advice.reason)


def test_cheap_parts_and_labour_make_nothing_sure_where_no_break_even_can_be_found():
    history, model, _ = advised(renewal_log(stats.expon(scale=500), 30, 9000), priced(), until=9000)
    random = advise_family(history, model, logged_costs()).advice
    pooled = advise_family(history, model, logged_costs(current_age=800), Fitting(units=6)).advice
    assert (random.break_even_ratio, random.confidence) == (None, "fairly_sure")
    assert "costs no more" not in str(random.reason)
    assert (pooled.action, pooled.confidence) == ("keep_current", "unsure")


@pytest.mark.parametrize(("guessed", "confidence"), [(False, "sure"), (True, "fairly_sure")])
def test_a_failure_that_is_cheap_by_a_guessed_log_is_not_sure(under, guessed, confidence):
    advice = under(Practice(Costs(3100, 2450, None, "logs", "logs"), log_is_guessed=guessed)).advice
    assert (advice.basis, advice.confidence) == ("rule", confidence)


def test_the_sceptics_chances_match_a_sum_over_which_families_wear():
    factors, weights = np.array([0.1, 1.0, 6.0, 30.0]), {}
    for wearing in itertools.product([0, 1], repeat=4):
        before = (1 - NOTHING_WEARS) * special.beta(1 + sum(wearing), 5 - sum(wearing))
        weights[wearing] = (before + NOTHING_WEARS * (not any(wearing))) * np.prod(factors**wearing)
    expected = np.average(list(weights), axis=0, weights=list(weights.values()))
    assert sceptics_chances(factors) == pytest.approx(expected, abs=1e-3)


@pytest.fixture(scope="module")
def faint():
    """A few failures that come at random, in a plant with five other families of a given law."""
    history, model, _ = advised(renewal_log(stats.expon(scale=20_000), 8, 9000, seed=5), priced(), until=9000)

    def among(law, practice):
        others = [family_of(renewal_log(law, 8, 9000, seed=seed), until=9000) for seed in range(5)]
        evidence, *_ = taught_by_plant([family_evidence(each, practice.prior) for each in (history, *others)])
        return advise_from_evidence(history, model, evidence, practice)

    return among


def test_faint_wear_is_a_lead_where_nothing_else_wears_and_advice_where_all_else_does(faint):
    lead = faint(stats.expon(scale=60_000), priced(30))
    assert lead.advice.unproven_age and "No age is supported yet" in str(lead.advice.reason)
    assert (lead.advice.replace_age, lead.advice.saving_share) == (None, 0)
    assert set(lead.counters["status"]) == {"no_limit"} and lead.spares.planned_use == 0
    taught = faint(stats.weibull_min(3, scale=8000), priced(30)).advice
    assert taught.replace_age and taught.unproven_age is None


@pytest.mark.parametrize(
    "stated", [{"prior": Prior(shape=3, spread=0.3)}, {"life_limit": 50_000}, {"max_risk": 0.05}]
)
def test_a_stated_shape_or_limit_needs_no_proof_of_wear(faint, stated):
    assert faint(stats.expon(scale=60_000), priced(30, **stated)).advice.replace_age
