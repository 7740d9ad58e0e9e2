"""One faint age among many families is not fairly sure."""

from dataclasses import replace

import numpy as np
from scipy import stats

from bathtub.advice.false_discovery import among_all
from bathtub.models import LifeTable
from tests.advice.samples import advice_for, even_lives, priced


def test_faint_wear_is_fairly_sure_alone_but_not_among_two_hundred_and_plain_wear_stays_sure():
    practice = priced(10)
    faint, plain, none = (
        advice_for(even_lives(stats.weibull_min(shape, scale=1000), count), practice)
        for shape, count in ((2.2, 12), (3, 40), (1, 12))
    )
    assert among_all([(faint, practice)])[0].confidence == "fairly_sure"
    judged = among_all([(each, practice) for each in (faint, plain, *[none] * 198)])
    assert [each.confidence for each in judged[:2]] == ["unsure", "sure"]
    assert "Among 200 families" in str(judged[0].notes[-1])
    assert replace(judged[0], confidence="fairly_sure", notes=faint.notes) == faint


def test_where_nothing_wears_the_p_values_are_not_too_small():
    rng = np.random.default_rng(2)
    tables = (LifeTable(rng.exponential(1000, 10), np.ones(10, dtype=bool)) for _ in range(60))
    p_values = np.array([advice_for(table, priced()).wear_p_value for table in tables])
    assert (p_values < 0.05).mean() <= 0.1 and p_values.min() > 1e-3
