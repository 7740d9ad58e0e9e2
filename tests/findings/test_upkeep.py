import math

import numpy as np
import pandas as pd
import pytest

from bathtub.findings.upkeep import economic_life, machine_upkeep
from tests.findings.plants import log_of

DAYS = 2922


def test_without_discount_the_economic_life_has_its_closed_form():
    assert economic_life(50_000, 1000) == pytest.approx(math.sqrt(2 * 50_000 / 1000))


@pytest.mark.parametrize(("rate", "onset"), [(0.08, 0), (0.3, 0), (0.08, 4), (1e-9, 4)])
def test_the_economic_life_has_the_least_equivalent_annual_cost(rate, onset):
    ages = np.arange(1, 80_000) / 1000
    discount = (1 + rate) ** -ages
    spent = 50_000 + np.cumsum((700 + 1000 * (ages - onset).clip(0)) * discount) / 1000
    best = ages[np.argmin(spent / np.cumsum(discount))]
    assert economic_life(50_000, 1000, rate, onset) == pytest.approx(best, abs=0.01)


def trucks(**yearly):
    """Each machine has a job every five days, at the yearly cost that its function of age gives."""
    days = np.arange(0.5, DAYS, 5)
    frames = [
        pd.DataFrame(
            {"day": days, "asset": name, "asset_class": "truck", "cost": cost(days / 365.25) / 73.05}
        )
        for name, cost in yearly.items()
    ]
    return pd.concat(frames, ignore_index=True)


def level(ages):
    return np.full(len(ages), 8000.0)


def test_a_rising_machine_is_set_against_its_peers_and_given_its_life():
    rows = trucks(A=lambda ages: 1000 + 4000 * ages, B=level, C=level)
    rising, *others = machine_upkeep(log_of(rows, DAYS, installed=0), {"A": 60_000, "B": 60_000}, 0.08)
    assert (rising.asset, rising.rising, rising.is_spent) == ("A", True, True)
    assert (rising.recent, rising.before, rising.peers) == pytest.approx((31_000, 27_000, 8000), rel=0.01)
    assert rising.life.years == pytest.approx(economic_life(60_000, 4000, 0.08), rel=0.01)
    assert [(each.rising, each.life) for each in others] == [(False, None)] * 2


def test_only_a_rise_beyond_the_plants_outpaces_it():
    def doubling(ages):
        return 100 * 2**ages

    together = machine_upkeep(log_of(trucks(A=doubling, B=doubling, C=doubling), DAYS))
    assert {(each.rising, each.outpaces) for each in together} == {(True, False)}
    alone = machine_upkeep(log_of(trucks(A=doubling, B=level, C=level), DAYS))
    assert [each.asset for each in alone if each.outpaces] == ["A"]


def test_one_dear_job_or_a_late_arrival_is_no_rise():
    rows = trucks(A=level, B=level).query("asset == 'A' or day > 2000").copy()
    rows.loc[rows.query("asset == 'A'").index[-2], "cost"] = 1e5
    assert [each.rising for each in machine_upkeep(log_of(rows, DAYS))] == [False, False]


def test_a_machine_that_is_exchanged_whole_has_no_upkeep():
    assert machine_upkeep(log_of(trucks(A=level).assign(renews=True), DAYS)) == ()


def test_upkeep_that_fell_in_the_last_year_is_not_rising():
    yearly = [10, 30, 60, 100, 150, 200, 90]
    days = np.concatenate([365 * (year + np.arange(count) / count) for year, count in enumerate(yearly)])
    (upkeep,) = machine_upkeep(log_of({"day": days, "asset": "A", "cost": 100.0}, 365 * 7), {"A": 50_000})
    assert (upkeep.fell, upkeep.rising, upkeep.outpaces, upkeep.life) == (True, False, False, None)
