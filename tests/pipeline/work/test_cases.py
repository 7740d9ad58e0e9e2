import shutil

import pytest

from tests.pipeline.work.plants import case, days, mail, run

READ_HOURS = ('event_id = "Order"', 'event_id = "Order", labour_hours = "Work"')


def test_an_open_orders_own_hours_count_against_the_crew(tmp_path):
    case(tmp_path, "routine-work-takes-no-hours", READ_HOURS)
    record = run(tmp_path, "2026-04-20")
    week = record.work[record.work["week"] == "2026-W17"]
    assert week[["order_id", "labour_hours", "hours_from"]].to_numpy().tolist() == [
        ["2001", 2, "logged"],
        ["2002", 6, "logged"],
    ]
    assert (record.plan.loads[0].hours, record.plan.loads[0].capacity) == (8, 8)
    assert record.jobs["planned_on"].notna().all() and "2026-W17" not in set(record.jobs["week"])


def test_the_load_says_so_when_it_leaves_orders_out(tmp_path):
    case(tmp_path, "routine-work-takes-no-hours")
    record = run(tmp_path, "2026-04-20")
    assert "work-without-hours" in [each.code for each in record.notices]
    assert "The hours leave out 2 jobs that have none." in mail(tmp_path, record).text


def test_a_week_of_raised_orders_is_listed_with_its_hours(tmp_path):
    case(tmp_path, "raised-week-shown-as-empty")
    run(tmp_path, "2026-05-25")
    record = run(tmp_path, "2026-06-01")
    sent = mail(tmp_path, record)
    assert "3 jobs in the week of 1 Jun: 12 crew hours" in sent.subject
    assert "Replace seal on P-102 · Tue 2 Jun · June · 4 h · order 2002" in sent.text
    assert next(each.hours for each in record.plan.loads if each.stop) == 12
    assert record.jobs.empty


def test_an_order_missed_in_a_stop_heads_the_mail_and_has_first_call_on_the_next(tmp_path, bathtub):
    case(tmp_path, "order-missed-in-stop", ("2026-07-10\nhours = 60", "2026-07-10\nhours = 4"))
    run(tmp_path, "2026-06-01")
    record = run(tmp_path, "2026-06-08")
    assert "P-101 order 2001 was missed in the stop June" in mail(tmp_path, record).subject
    assert record.work["order_id"][record.work["stop"] == "July"].tolist() == ["2001"]
    assert "Planned for 2026-07-06" in bathtub("plan").out
    assert not any(each.kind == "urgent" for each in run(tmp_path, "2026-06-09").changes)


def test_nothing_is_planned_on_a_holiday_a_day_off_or_a_saturday(tmp_path, bathtub):
    case(
        tmp_path,
        "no-holidays",
        ("hours_per_week = 8", 'hours_per_week = 20\nholidays = "FR"\ndays_off = [2026-05-26]'),
    )
    record = run(tmp_path, "2026-05-25")
    assert (min(days(record.work)), record.plan.loads[0].capacity) == ("05-27", 12)
    defer = ["decide", "defer", "P-102/seal", "--until", "2026-06-20", "--as-of", "2026-05-25T08:00"]
    assert bathtub(*defer).status == 0
    assert days(run(tmp_path, "2026-05-26").jobs.query("asset == 'P-102'")) == ["06-22"]


def test_nothing_is_planned_or_budgeted_on_a_machine_after_it_retires(tmp_path):
    case(tmp_path, "retired-asset")
    record = run(tmp_path, "2026-06-01")
    assert list(record.jobs["asset"]) == list(record.work["asset"]) == ["P2"]
    assert record.plan.months[1].replacements + record.plan.months[2].replacements == pytest.approx(
        1, abs=0.01
    )


def test_a_job_keeps_its_week_from_run_to_run(tmp_path):
    case(tmp_path, "plan-flips")
    weeks = []
    for as_of, export in (("04-20", "inbox"), ("04-27", "week2"), ("05-04", "week3")):
        if export != "inbox":
            shutil.copytree(tmp_path / export, tmp_path / "inbox", dirs_exist_ok=True)
        jobs = run(tmp_path, f"2026-{as_of}T04:00").jobs
        weeks += jobs.query("asset == 'P-106' and component == 'seal'")["week"].tolist()
    assert weeks == [weeks[0]] * 3
