"""Tasks that are found in a log with no setting."""

import numpy as np
import pytest

from bathtub.tasks.programme import programme_of
from bathtub.tasks.texts import interval_in, words_of
from tests.tasks.logs import meter, on, orders, task_log


def found(rows, today, **more):
    return programme_of(task_log(rows, today, **more)).tasks


def test_dates_and_asset_numbers_in_the_text_make_no_new_task():
    rows = orders("P-1", lambda day: f"Grease P-1, {on(day):%d/%m/%Y} ({on(day):%B})", range(0, 200, 14))
    (task,) = found(rows, 200)
    assert (task.every_days, task.times_done, task.last_done) == (14, 15, on(196))
    assert [each.due_on for each in task.occurrences] == [on(day) for day in (210, 224, 238, 252)]


def test_a_number_that_recurs_tells_tasks_apart_and_one_that_runs_on_does_not():
    rows = orders("P-1", "Change filter 2", range(0, 300, 30)) + orders(
        "P-1", "Change filter 4", range(5, 300, 60)
    )
    rows += orders("P-1", lambda day: f"Planned service at {1000 + 12 * day} km", range(0, 300, 21))
    intervals = {task.name: round(task.every_days) for task in found(rows, 300)}
    assert intervals == {"Change filter 2": 30, "Change filter 4": 61, "Planned service at … km": 21}


def test_a_plan_number_joins_orders_whatever_they_say():
    texts = iter(["Service", "Check and grease", "Round", "Look over", "Service again"])
    rows = orders("P-1", lambda _: next(texts), range(0, 140, 28), plan_number="77")
    rows += orders("P-1", "Oil", range(0, 140, 7), plan_number="78")
    assert {(task.plan_number, task.every_days) for task in found(rows, 140)} == {("77", 28), ("78", 7)}


def test_skipped_jobs_do_not_lengthen_the_interval():
    (task,) = found(orders("P-1", "Round", [7 * week for week in range(30) if week % 4 != 2]), 205)
    assert task.every_days == 7


def test_a_round_of_working_days_is_not_foreseen_at_weekends():
    (task,) = found(orders("P-1", "Round", [day for day in range(90) if on(day).weekday() < 5]), 90)
    assert {each.due_on.weekday() for each in task.occurrences} == {0, 1, 2, 3, 4}
    assert task.every_days == pytest.approx(1.4, abs=0.1)


def test_a_thin_record_borrows_from_like_assets():
    rows = [row for name in "ABC" for row in orders(name, "Vibration route", range(0, 400, 91))]
    new = next(task for task in found(rows + orders("D", "Vibration route", [380]), 400) if task.asset == "D")
    assert new.due_on == on(471)
    assert not found(orders("D", "Vibration route", [380]), 400)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("6MO PM", 182.625),
        ("Two-monthly service", 60.875),
        ("Semi-annual check", 182.625),
        ("Line 2 pump", None),
    ],
)
def test_a_text_may_name_its_interval(text, days):
    assert interval_in(words_of(text)) == days


def test_a_meter_is_used_where_it_explains_the_gaps_better():
    days = np.arange(0, 601)
    use = np.append(0, np.cumsum(np.where(days[:-1] // 70 % 2, 5, 20)))
    done = np.searchsorted(use, np.arange(0, use[-1], 500))
    rows = orders("T-1", "Service", done) + orders("T-1", "Wash", range(0, 600, 28))
    tasks = {task.name: task for task in found(rows, 600, meters={"T-1": {"hours": meter(days, use)}})}
    assert (tasks["Service"].meter, tasks["Service"].every_units, tasks["Wash"].meter) == ("hours", 500, "")


def test_a_task_that_was_given_up_has_lapsed_and_one_on_a_retired_machine_is_gone():
    rows = orders("P-1", "Round", range(0, 100, 7)) + orders("P-2", "Round", range(0, 200, 7))
    (task,) = found(rows, 200, retired={"P-2": 199})
    assert (task.asset, task.lapsed, task.occurrences, task.times_a_year) == ("P-1", True, (), 0)


@pytest.mark.parametrize(("day", "is_dated", "due"), [(114, True, 114), (100, False, 112)])
def test_an_open_order_is_the_next_occurrence_and_not_another(day, is_dated, due):
    raised = orders("P-1", "Round", [day], is_open=True, is_dated=is_dated, order_id="9")
    (task,) = found(orders("P-1", "Round", range(0, 100, 28)) + raised, 105)
    assert [(each.due_on, each.order_id) for each in task.occurrences] == [(on(due), "9"), (on(due + 28), "")]


def test_few_jobs_that_come_at_random_are_taken_for_tasks():
    rng = np.random.default_rng(1)
    rows = [row for n in range(200) for row in orders(f"A{n}", "Weld guard", rng.integers(0, 700, 4))]
    assert len(found(rows, 700)) <= 10


def test_hours_are_logged_or_else_those_of_the_same_job_elsewhere():
    rows = orders("A", "Round", range(0, 99, 7), labour_hours=2.0, trade="fitter") + orders(
        "B", "Round", range(0, 99, 7)
    )
    assert [(task.labour_hours, task.hours_from, task.trade) for task in found(rows, 99)] == [
        (2, "logged", "fitter"),
        (2, "estimated", ""),
    ]


def test_with_no_labour_logged_a_task_is_estimated_to_take_as_long_as_its_stop():
    (task,) = found(orders("A", "Two-monthly service", range(0, 400, 61), downtime=4.0), 400)
    assert (task.hours_per_year, task.hours_from) == (24, "estimated")


@pytest.mark.parametrize(
    ("asset", "text", "every", "lapsed"),
    [
        ("K-1", "Audit", 28, 0),
        ("K-2", "Kiln gear audit", 28, 0),
        ("K-1", "Wash", 28, 1),
        ("K-1", "Audit", 7, 1),
    ],
)
def test_a_task_that_goes_on_under_other_words_or_another_asset_has_not_lapsed(asset, text, every, lapsed):
    rows = orders("K-1", "Kiln gear audit", range(0, 200, 28)) + orders(asset, text, range(224, 500, every))
    assert sorted(task.lapsed for task in found(rows, 500)) == [False] + [True] * lapsed


def test_a_task_whose_order_has_long_been_open_is_stalled_and_not_lapsed():
    raised = orders("P-1", "Round", [105], is_open=True, order_id="9")
    (task,) = found(orders("P-1", "Round", range(0, 100, 7)) + raised, 300)
    assert (task.lapsed, [each.order_id for each in task.occurrences]) == (False, ["9"])


def test_no_second_job_is_due_while_the_first_is_overdue():
    raised = orders("P-1", "Round", [112], is_open=True, order_id="9")
    (task,) = found(orders("P-1", "Round", range(0, 100, 28)) + raised, 145)
    assert [each.due_on for each in task.occurrences[:2]] == [on(112), on(173)]


def test_a_thin_record_does_not_outweigh_the_interval_in_the_text():
    (task,) = found(orders("A", "Yearly inspection", [0, 28]), 200)
    assert (task.every_days, task.lapsed) == (365.25, False)
    rows = [row for name in "ABCDEF" for row in orders(name, "2 yr PM", [0, 365, 730])]
    tasks = found(rows + orders("G", "2 yr PM", [300]), 740)
    assert {task.asset: task.every_days for task in tasks} == dict.fromkeys("ABCDEF", 365.25) | {"G": 730.5}
