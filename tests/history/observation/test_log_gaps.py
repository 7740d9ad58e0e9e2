import numpy as np
import pytest

from tests.history.logs import history_of, warnings_of


def daily(event, days):
    return [(24 * day, f"P{day % 7}", "seal", event) for day in days]


def test_a_missing_export_is_reported():
    plant = history_of(daily("failure", [*range(100), *range(200, 300)]))

    assert "between 2020-04-09 and 2020-07-19" in warnings_of(plant)


def test_work_orders_that_stop_while_meter_readings_go_on_are_reported():
    plant = history_of(daily("failure", range(100)) + daily("reading", range(300)))

    assert "between 2020-04-09 and 2020-10-26" in warnings_of(plant)


@pytest.mark.parametrize(("observed_from", "warned"), [(None, False), (0, True), (24 * 200, False)])
def test_failures_that_are_logged_only_later_than_other_work_are_reported(observed_from, warned):
    plant = history_of(
        daily("preventive", range(200)) + daily("failure", range(200, 300)), observed_from=observed_from
    )

    assert ("no failure is logged until 2020-07-19" in warnings_of(plant)) == warned
    assert (plant.observed_from.date().isoformat() == "2020-07-19") != warned


@pytest.mark.parametrize("seed", range(10))
def test_a_sparse_but_steady_log_raises_no_alarm(seed):
    days = np.random.default_rng(seed).integers(0, 3650, 40)

    assert history_of(daily("failure", days), observed_from=0).warnings == ()


@pytest.mark.parametrize(
    ("days", "more_rows", "register", "in_service"),
    [
        pytest.param(range(100), [], [], False, id="busy, then gone"),
        pytest.param(range(100), [], [("A", "")], True, id="registered"),
        pytest.param(range(100), [(24 * 900, "A", "", "other")], [], True, id="still inspected"),
        pytest.param(range(10), [], [], True, id="one burst"),
        pytest.param(range(0, 600, 15), [], [], True, id="never very busy"),
    ],
)
def test_a_busy_machine_that_drops_out_of_the_log_is_taken_to_be_retired(
    days, more_rows, register, in_service
):
    rows = [*[(24 * day, "A", "boom", "failure") for day in days], *more_rows]
    rows += [(0, "A", "hose", "repair"), (0, "A", "tooth", "repair")]

    plant = history_of(rows + daily("failure", range(0, 1001, 10)), register=register)

    (position,) = plant.families["boom"].positions.itertuples()
    assert (position.in_service, position.exposure) == (in_service, 24 * (1000 if in_service else 99))
    assert ("taken to be retired: A." in warnings_of(plant)) != in_service


def test_a_machine_whose_one_troublesome_part_falls_quiet_runs_on_with_a_warning():
    rows = [(24 * day, "A", "boom", "failure") for day in range(100)]

    plant = history_of(rows + daily("failure", range(0, 1001, 10)))

    assert plant.families["boom"].lives["exit_age"].max() == 24 * (1000 - 99)
    assert "before its end: A. They count as still running" in warnings_of(plant)


def test_one_stray_late_date_retires_no_machine():
    rows = [(24 * day, "A", "boom", "failure") for day in range(100)]

    plant = history_of(rows + daily("failure", [1000]))

    assert plant.families["boom"].positions["in_service"].item()
    assert "dropped out" not in warnings_of(plant)
