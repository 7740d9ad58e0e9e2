from collections import Counter

import pandas as pd
import pytest

from bathtub.base.errors import UsageError
from bathtub.plant import open_plant
from tests.pipeline.plans import MONDAY_HOUR, SETTINGS, STOP, day, family, job, run, workshop
from tests.plants import ask, write_log, write_settings


def test_with_no_planning_table_each_job_falls_in_its_week_or_shares_a_visit(tmp_path):
    workshop(tmp_path)
    record = run(tmp_path)
    rows = ask(tmp_path, "SELECT * FROM plan")
    for row in (row for row in rows if row["family"] == "seal"):
        assert row["planned_on"].isocalendar()[:2] == max(row["due_on"].date(), day(0)).isocalendar()[:2]
        assert (row["cost"], row["labour_hours"], row["awaits_acceptance"]) == (100, 4, 1)
        assert "not yet accepted" in row["reason"]
    assert Counter(row["family"] for row in rows) == {"seal": 6, "filter": 2, "hose": 1}
    one, other = job(record, "F-1", "filter"), job(record, "F-1", "hose")
    assert one.planned_on == other.planned_on <= other.limit_on == pd.Timestamp(day(16), tz="UTC")
    assert (one.cost + other.cost, one.awaits_acceptance, other.awaits_acceptance) == (140, 0, 0)
    assert job(record, "F-2", "filter").planned_on.date() == day(0)


def test_the_year_ahead_agrees_with_the_long_run_and_the_spares(tmp_path):
    workshop(tmp_path, SETTINGS.partition("[family.filter]")[0])
    record = run(tmp_path)
    seal, plan = family(record, "seal"), record.plan
    years = ((plan.year.end - plan.year.start).days + 1) / 365.25
    assert plan.year.replacements + plan.year.faults == pytest.approx(
        years * seal.spares.expected_use, rel=0.1
    )
    total = plan.year.planned_cost + plan.year.unplanned_cost
    assert total == pytest.approx(years * seal.advice.advised.cost_per_year, rel=0.15)
    assert sum(month.unplanned_cost for month in plan.months) == pytest.approx(plan.year.unplanned_cost)
    assert plan.year.labour_hours == pytest.approx(4 * plan.year.replacements)


def test_work_that_cannot_be_placed_says_why_and_what_it_risks(tmp_path):
    stop = STOP + 'hours = 4\nassets = ["p-1", "P-2", "P-99"]'
    seals = "[family.seal]\nneeds_stop = true\ncurrent_age = 1200\n"
    workshop(tmp_path, f"{SETTINGS}{seals}[planning]\nhours_per_week = 3\n{stop}")
    record = run(tmp_path)
    (placed,) = ask(tmp_path, "SELECT asset, stop FROM plan WHERE planned_on IS NOT NULL")
    assert (placed["asset"] in ("P-1", "P-2"), placed["stop"]) == (True, "May")
    seal, hose = job(record, "P-3", "seal"), job(record, "F-1", "hose")
    assert (seal.why, hose.why, hose.breaks_limit) == ("no_stop", "too_long", 1)
    assert seal.risk > 0.8
    assert "needs a stop" in seal.reason and "chance that it fails" in seal.reason
    assert "P-99" in str(record.plan.warnings[0])
    weekly = next(each for each in record.plan.extra_hours if each.stop is None)
    assert (weekly.more_placed, weekly.more_within_limits) == (3, 1)


def test_a_ceiling_on_risk_is_a_limit(tmp_path):
    workshop(tmp_path, SETTINGS + "[family.seal]\nmax_risk = 0.02\n[planning]\nhours_per_week = 8\n")
    seals = [row for row in run(tmp_path).jobs.itertuples() if row.family == "seal"]
    assert any(row.breaks_limit for row in seals)
    assert all(row.breaks_limit or row.planned_on.date() <= max(row.limit_on.date(), day(6)) for row in seals)


def test_a_part_on_order_shows_the_order_and_is_not_proposed_again(tmp_path):
    workshop(tmp_path, SETTINGS + "[planning]\nhours_per_week = 40\n")
    orders = [
        (MONDAY_HOUR - 48, "F-2", "filter", "preventive", "WO-1", "open"),
        (MONDAY_HOUR - 24 * 50, "F-1", "filter", "preventive", "WO-2", "open"),
        (MONDAY_HOUR - 48, "F-1", "hose", "other", "WO-3", "open"),
        (MONDAY_HOUR + 48, "F-1", "hose", "preventive", "WO-4", "open"),
    ]
    write_log(tmp_path, orders, "orders.csv", ("event_id", "status"))
    record = run(tmp_path)
    shown = ask(tmp_path, "SELECT open_order FROM counters WHERE asset LIKE 'F%' ORDER BY asset, component")
    assert [row["open_order"] for row in shown] == ["WO-2", None, "WO-1"]
    assert set(record.jobs["family"]) == {"seal", "hose"}
    flags = {each.order_id: each.flag and str(each.flag) for each in record.plan.open_orders}
    assert flags == {"WO-2": "Open for 50 days: have it done, or close it.", "WO-1": None, "WO-3": None}
    this_week = record.jobs[record.jobs["week"] == "2022-W16"]
    assert record.plan.loads[0].hours == this_week["labour_hours"].sum() + 4


@pytest.mark.parametrize(
    ("wrong", "told"),
    [
        (STOP.replace("05-18", "05-10"), "must end on or after its start"),
        (STOP + STOP, 'two stops are named "May"'),
        ("[planning]\nweeks = 500", "planning.weeks"),
        ("[planning]\nhours_per_week = -1", "planning.hours_per_week"),
        ('[planning.csv]\ncolumns = { aset = "A" }', 'did you mean "asset"'),
        ('[planning.csv]\ndate_format = "%s"', "day, month and year"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, wrong, told):
    write_settings(tmp_path, wrong)
    with pytest.raises(UsageError, match=told):
        open_plant(tmp_path)
