"""The B10 that is printed agrees with the Kaplan-Meier curve, whatever the lives' true law."""

import numpy as np
import pytest

from bathtub.models import LifeTable, kaplan_meier, model_lives

LIVES = {
    "bathtub": lambda rng, n: np.minimum(3000 * rng.weibull(0.5, n), 1000 * rng.weibull(8, n)),
    "sudden": lambda rng, n: np.minimum(1500 * rng.weibull(0.6, n), 1000 * rng.weibull(300, n)),
    "mixed": lambda rng, n: np.where(
        rng.random(n) < 0.25, 30 * rng.weibull(1.5, n), 1000 * rng.weibull(4, n)
    ),
    "lognormal": lambda rng, n: rng.lognormal(6, 1, n),
}


@pytest.mark.parametrize("kind", LIVES)
def test_b10_lies_within_the_kaplan_meier_bounds(kind):
    """Those are 90% bounds, which even the true law's B10 leaves one time in ten."""
    within = []
    for seed, parts in enumerate([14, 30, 60, 120, 300]):
        table = LifeTable(LIVES[kind](np.random.default_rng(seed), parts))
        curve, b10 = kaplan_meier(table), model_lives(table).b10
        low, high = (curve.ages[np.argmax(bound <= 0.9)] for bound in (curve.low, curve.high))
        low = 0 if low == curve.ages[0] else low
        assert low / 2 <= b10 <= 2 * high
        within.append(low <= b10 <= high)
    assert sum(within) >= 4


def test_sudden_wear_after_early_failures_is_no_constant_rate():
    life = model_lives(LifeTable(LIVES["sudden"](np.random.default_rng(0), 50)))
    assert (life.law_name, life.phase) == ("competing_weibulls", "bathtub")
