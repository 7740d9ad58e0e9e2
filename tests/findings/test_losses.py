from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from bathtub.findings.jack_knife import jack_knife
from bathtub.findings.losses import loss_table, ranked
from bathtub.findings.months import class_months, indicators
from tests.findings.plants import START, fleet, log_of, steady


@pytest.mark.parametrize(("period", "days"), [("month", 30), ("quarter", 91), ("year", 365)])
@pytest.mark.parametrize(("dimension", "column"), [("asset", "asset"), ("part", "component")])
def test_each_period_is_the_sum_of_its_rows(dimension, column, period, days):
    rng = np.random.default_rng(1)
    log = fleet(rng, steady(rng, machines=6, yearly=40))
    table = ranked(loss_table(log), dimension, period, "cost")
    assert table["cost"].is_monotonic_decreasing
    for name, row in table.iterrows():
        own = log.rows[log.rows["is_fault"] & (log.rows[column] == name)]
        ago = (log.end - own["time"]).dt.days
        assert row["faults"] == (ago < days).sum()
        assert row["cost"] == pytest.approx(own["cost"][ago < days].sum())
        assert row["cost_before"] == pytest.approx(own["cost"][ago.between(days, 2 * days - 1)].sum())


def test_an_order_on_two_parts_is_one_fault_of_its_machine_and_one_of_each_part():
    order = {"day": 3, "asset": "A", "event_id": "7", "cost": 50.0, "downtime": 2.0}
    losses = loss_table(log_of([order | {"component": "seal"}, order | {"component": "belt"}], 10))
    figures = ["faults", "downtime", "cost"]
    assert ranked(losses, "asset", "all", "cost")[figures].to_numpy().tolist() == [[1, 4, 100]]
    assert ranked(losses, "part", "all", "cost")[figures].to_numpy().tolist() == [[1, 2, 50]] * 2


def test_no_period_holds_more_hours_of_a_machine_than_it_has():
    rows = [{"day": 700, "asset": "A", "downtime": 9000.0}, {"day": 700, "asset": "B", "downtime": 10.0}]
    losses = loss_table(log_of(rows, 800))
    assert ranked(losses, "asset", "year", "downtime")["downtime"].tolist() == pytest.approx([8760, 10])
    assert ranked(losses, "class", "all", "downtime")["downtime"].item() == 9010


def test_a_trickle_of_old_orders_is_no_period_to_compare_with():
    days = [0, 150, 300, *np.arange(500, 800, 0.5)]
    log = replace(log_of({"day": days, "asset": "A"}, 800), complete_from=START + timedelta(days=500))
    before = loss_table(log).query("dimension == 'asset'").set_index("period")["faults_before"]
    assert before["quarter"] == 182
    assert before[["year", "all"]].isna().all()


def test_a_stray_row_long_after_the_rest_counts_only_in_the_whole_log():
    log = log_of({"day": [*np.arange(0.25, 800, 0.5), 1300], "asset": "A"}, 1300)
    assert (log.without_strays.end - START).days == 799
    table = loss_table(log).query("dimension == 'asset'").set_index("period")
    assert table["faults"].to_dict() == {"month": 60, "quarter": 182, "year": 730, "all": 1601}
    assert table["faults_before"]["year"] == 730


def test_a_fleet_that_has_gained_machines_is_not_compared_with_the_year_before():
    old, new = np.arange(1, 800, 4), np.arange(500, 800, 4)
    log = log_of({"day": [*old, *new], "asset": ["A"] * len(old) + ["B"] * len(new)}, 800)
    log.machines.loc["B", "observed_from"] = START + timedelta(days=500)
    before = loss_table(log).set_index(["dimension", "name", "period"])["faults_before"]
    assert before["asset", "A", "year"] == 91
    assert np.isnan([before["asset", "B", "year"], before["class", "", "year"]]).all()
    assert before["class", "", "quarter"] == 46


def test_a_long_stop_is_spread_over_its_months():
    rows = [
        {"day": 30, "asset": "A", "downtime": 60.0},  # 31 January; with the next, to 3 February
        {"day": 31, "asset": "A", "downtime": 12.0},
        {"day": 40, "asset": "A", "is_fault": False},
        {"day": 41, "asset": "B", "is_fault": False},
        {"day": 42, "asset": "B", "is_fault": False},
    ]
    months = indicators(class_months(log_of(rows, 60)))
    assert months["hours_down"].tolist() == [24, 48]
    february = months.loc["2020-02"]
    assert february[["mtbf", "mttr", "planned_share"]].tolist() == [2 * 29 * 24, 12, 0.75]
    assert february["availability"] == pytest.approx(1 - 48 / (2 * 29 * 24))


def test_a_log_of_bare_faults_gives_no_availability_and_no_planned_share():
    months = class_months(log_of({"day": [1, 40], "asset": "A"}, 60))
    assert months[["mttr", "availability", "planned_share"]].isna().all(axis=None)


def test_the_jack_knife_parts_chronic_from_acute_at_the_means():
    faults = pd.Series({"jam": 30, "shaft": 2, "motor": 15, "lamp": 1, "untimed": 9})
    points, count, each = jack_knife(faults, pd.Series([15, 60, 68, 1, 0], faults.index))
    assert (count, each) == (48 / 4, 144 / 48)
    assert set(points.index[points["chronic"]]) == {"jam", "motor"}
    assert set(points.index[points["acute"]]) == {"shaft", "motor"}


def test_a_log_that_gives_no_days_compares_one_month_with_the_one_before():
    firsts = np.repeat([0, 31, 59, 90], [3, 4, 5, 6])
    losses = loss_table(log_of({"day": firsts, "asset": "A"}, 90.01))
    assert ranked(losses, "asset", "month", "faults")[["faults", "faults_before"]].to_numpy().tolist() == [
        [6, 5]
    ]
