"""When stated tasks fall due."""

from datetime import date

import pytest

from bathtub.tasks.log import as_day
from bathtub.tasks.programme import programme_of
from bathtub.tasks.records import Task
from bathtub.tasks.stated import StatedTask
from tests.tasks.logs import meter, on, orders, task_log


def stated(name, statutory=False, **keys):
    task = Task(asset="", name=name, origin="stated", every_days=None, statutory=statutory)
    return StatedTask(task=task, assets=frozenset(["A"]), match=(name,), **keys)


def dates(task):
    return [each.due_on for each in task.occurrences]


def test_months_are_the_calendars_and_keep_the_end_of_the_month():
    (task,) = programme_of(
        task_log(orders("A", "Test", [30]), 31, weeks=14), [stated("test", months=1)]
    ).tasks
    assert dates(task) == [date(2025, 2, 28), date(2025, 3, 31), date(2025, 4, 30)]


@pytest.mark.parametrize(("from_due", "due"), [(False, date(2025, 7, 20)), (True, date(2025, 7, 1))])
def test_a_late_job_moves_the_next_only_if_counted_from_when_done(from_due, due):
    log = task_log(orders("A", "Test", [0, 109]), 120)
    (task,) = programme_of(log, [stated("test", months=3, from_due=from_due)]).tasks
    assert (task.due_on, task.on_time_share) == (due, 0)


def test_a_task_that_was_never_logged_is_first_due_as_stated():
    log = task_log(orders("A", "Other", [0]), 10)
    (task,) = programme_of(log, [stated("test", days=7, first_due=as_day(on(60)))]).tasks
    assert dates(task) == [on(60)]


@pytest.mark.parametrize(("daily", "due", "clock"), [(10, 50, "running_hours"), (1, 181, ""), (0, 181, "")])
def test_the_meter_or_the_calendar_whichever_comes_first(daily, due, clock):
    log = task_log(orders("A", "Oil", [0]), 20, meters={"A": {"hours": meter([0, 20], [0, 20 * daily])}})
    (task,) = programme_of(log, [stated("oil", months=6, meters={"running_hours": 500})]).tasks
    assert (task.due_on, task.meter) == (on(due), clock)


def test_a_larger_service_stands_in_for_those_that_it_includes():
    services = [
        stated("1000 h", meters={"hours": 1000}, includes=frozenset(["500 h", "250 h"])),
        stated("500 h", meters={"hours": 500}, includes=frozenset(["250 h"])),
        stated("250 h", meters={"hours": 250}),
    ]
    rows = (
        orders("A", "250h service", [75])
        + orders("A", "1000 h service", [100])
        + orders("A", "1250 h", [104])
    )
    log = task_log(rows, 107, weeks=17, meters={"A": {"hours": meter([0, 107], [0, 1070])}})
    tasks = programme_of(log, services).tasks
    assert [dates(task) for task in tasks] == [[on(200)], [on(150)], [on(125), on(175), on(225)]]
    assert [task.times_a_year for task in tasks] == pytest.approx([3.65, 3.65, 7.3], abs=0.01)


@pytest.mark.parametrize(("statutory", "expected"), [(False, []), (True, [on(28)])])
def test_a_statutory_task_does_not_wait_for_a_larger_one(statutory, expected):
    both = [stated("big", days=30, includes=frozenset(["small"])), stated("small", statutory, days=28)]
    assert dates(programme_of(task_log(orders("A", "big", [0]), 1, weeks=5), both).tasks[1]) == expected


def test_its_orders_are_not_found_again_and_an_open_one_is_its_next():
    rows = orders("A", "Weekly test", range(0, 70, 7)) + orders(
        "A", "Weekly test", [70], is_open=True, order_id="5"
    )
    (task,) = programme_of(task_log(rows, 68, weeks=2), [stated("test", days=7)]).tasks
    assert [(each.due_on, each.order_id) for each in task.occurrences] == [(on(70), "5"), (on(77), "")]
