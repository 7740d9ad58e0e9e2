import numpy as np
import pandas as pd
import pytest

from bathtub.history.downtime import counted_once
from bathtub.history.instants import HOUR, instants
from tests.history.logs import history_of


def hours_of(starts, lengths, **columns):
    rows = {"machine": "A", "event_id": "", "is_fault": True, "downtime": np.array(lengths, float)}
    return counted_once(pd.DataFrame(rows | {"time": np.array(starts) * HOUR} | columns))


@pytest.mark.parametrize("seed", range(20))
def test_the_shares_add_up_to_the_hours_in_which_each_machine_was_down(seed):
    rng = np.random.default_rng(seed)
    starts, lengths, machines = rng.integers(0, 400, 60), rng.integers(0, 30, 60), rng.integers(0, 3, 60)
    is_fault = rng.random(60) < 0.7
    shares = hours_of(starts, lengths, machine=machines, is_fault=is_fault)
    for machine in range(3):
        for rows in (machines == machine, (machines == machine) & is_fault):
            down = {
                hour
                for at, long in zip(starts[rows], lengths[rows], strict=True)
                for hour in range(at, at + long)
            }
            assert shares[rows].sum() == pytest.approx(len(down))
    assert (shares <= lengths + 1e-9).all()


def test_stops_of_one_date_lie_apart_as_far_as_the_day_has_room():
    shares = hours_of([0, 0, 48, 48, 96, 96, 240], [2, 5, 16, 16, 72, 72, np.nan])
    assert shares == pytest.approx([2, 5, 12, 12, 36, 36, np.nan], nan_ok=True)


def test_stops_dated_only_by_their_month_add_up():
    months = instants(pd.Series(pd.date_range("2025-01-01", periods=4, freq="MS", tz="America/Sao_Paulo")))
    assert hours_of(months.repeat(5) // HOUR, [100] * 20).sum() == pytest.approx(2000)


def test_alarms_at_the_same_times_each_day_are_not_taken_for_dates():
    starts = [24 * day + hour for day in range(40) for hour in (8, 9)]
    assert hours_of(starts, [2] * 80).sum() == pytest.approx(3 * 40)


def test_the_parts_of_an_order_and_the_sources_of_a_stop_share_it():
    assert hours_of([0, 0], [4, 4], event_id="7").tolist() == [2, 2]
    assert hours_of([0, 0], [4, 4], source=["alarms", "orders"]).tolist() == [2, 2]


def test_a_part_ages_between_two_stops_of_one_job():
    rows = [(0, "P1", "belt", "install"), *((at, "P1", "belt", "repair", {"downtime": 1}) for at in (10, 22))]
    assert history_of(rows, until=100).families["belt"].positions["age"].item() == 98
