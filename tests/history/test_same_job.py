import pytest

from tests.history.logs import family_of, history_of, lives_of

INSTALL = (0, "P1", "seal", "install")


def after_install(*steps, **options):
    return family_of([INSTALL, *[(hour, "P1", "seal", *rest) for hour, *rest in steps]], until=200, **options)


@pytest.mark.parametrize("preventive_at", [92, 100, 108])
def test_a_failure_outranks_a_close_preventive_and_keeps_its_own_time(preventive_at):
    family = after_install((100, "failure"), (preventive_at, "preventive"))

    assert lives_of(family) == [(0, 100, "failure"), (0, 100, "running")]
    assert family.preventives.empty
    assert family.failures["event_id"].tolist() == ["E2"]


def test_a_run_of_close_rows_is_one_event():
    rows = [INSTALL, *[(hour, "P1", "seal", "failure") for hour in (100, 106, 112, 121)]]

    plant = history_of(rows)

    assert lives_of(plant.families["seal"]) == [(0, 100, "failure"), (0, 21, "failure")]
    assert plant.merged_events == 2


def test_a_window_of_zero_merges_only_rows_of_the_same_instant():
    family = after_install((100, "failure"), (100, "preventive"), (100.25, "failure"), merge_within=0)

    assert lives_of(family) == [(0, 100, "failure"), (0, 0.25, "failure"), (0, 99.75, "running")]


def test_rows_on_other_positions_are_never_merged():
    rows = [(9, "P1", "seal", "failure"), (9, "P2", "seal", "failure"), (9, "P2", "shaft", "failure")]

    assert [len(family.failures) for family in history_of(rows).families.values()] == [2, 1]


@pytest.mark.parametrize(
    ("steps", "ended_by", "in_service"),
    [
        ([(100, "repair"), (102, "preventive")], "failure", True),
        ([(100, "failure"), (102, "removal")], "failure", False),
        ([(100, "failure"), (102, "install")], "failure", True),
        ([(100, "install"), (100, "removal")], "removal", True),
        ([(100, "install"), (102, "removal")], "removal", False),
    ],
)
def test_the_rows_of_one_job_decide_its_outcome_together(steps, ended_by, in_service):
    family = after_install(*steps)

    assert lives_of(family)[0] == (0, 100, ended_by)
    assert family.positions["in_service"].item() == in_service


def test_a_job_has_the_total_cost_the_hours_that_its_rows_cover_and_the_mode_that_any_row_gives():
    family = after_install(
        (100, "failure", {"cost": 300, "downtime": 2}),
        (101, "preventive", {"cost": 50, "downtime": 6, "mode": "leak"}),
    )

    assert family.failures[["cost", "downtime", "mode"]].to_numpy().tolist() == [[350, 7, "leak"]]


def test_a_job_with_no_logged_cost_is_not_free():
    assert after_install((100, "failure"), (101, "failure")).failures["cost"].isna().tolist() == [True]


def test_separate_stops_in_one_shift_add_up():
    rows = [(hour, "P1", "belt", "repair", {"downtime": 0.5}) for hour in (100, 100.25, 102, 105)]
    assert family_of(rows).failures["downtime"].tolist() == [1.75]


def test_in_a_log_of_dates_alone_the_stops_of_one_day_add_up():
    rows = [(24 * day, "P1", "belt", "repair", {"downtime": 0.5}) for day in range(20) for _ in range(2)]
    assert family_of(rows).failures["downtime"].tolist() == [1.0] * 20


def test_a_cause_serves_as_the_mode_where_none_is_logged():
    assert family_of([(0, "P1", "belt", "failure", {"cause": "frost"})]).failures["mode"].tolist() == [
        "frost"
    ]


@pytest.mark.parametrize(("hours", "faults"), [(24, [72]), (24 - 1 / 60, [71.95]), (23, [23] * 3)])
def test_one_stop_entered_day_by_day_is_one_failure(hours, faults):
    family = after_install(*[(hour, "failure", {"downtime": hours}) for hour in (48, 72, 96)])

    assert family.failures["downtime"].tolist() == pytest.approx(faults)
    assert not family.warnings
