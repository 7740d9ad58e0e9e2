"""Routine tasks, from the log and plant.toml to the view and the report."""

from datetime import date, datetime, timedelta

import pytest
from pydantic import ValidationError

from bathtub.operations.nightly import run_nightly
from bathtub.pipeline.systems.latest_fits import latest_fits
from bathtub.plant import open_plant
from bathtub.settings.plant import PlantSettings
from bathtub.store.engine import read_database
from tests.plants import START, ask, write_log, write_settings
from tests.web.setup.conftest import Planner
from tests.web.sites import serving

SETTINGS = """
[workers]
count = 1
[[source]]
components = { small = ["250 h", "500 h", "1000 h"], large = ["1000 h"] }
no_component = "repair"
[defaults]
clock = "calendar"
[family."digger/small"]
clock = "hours"
[family."digger/large"]
clock = "hours"
[family."digger/oil filter"]
clock = "hours"
[task."250 h service"]
classes = "digger"
match = "250 h"
every = { hours = 250, calendar = "6mo" }
renews = "oil filter"
[task."1000 h service"]
classes = "digger"
every = { hours = 1000 }
includes = "250 h service"
labour_hours = 8
[task."Rope test"]
assets = ["L1", "L9"]
every = { starts = 900, calendar = "1y" }
"""
TODAY = 407


def day(number):
    return str(START.date() + timedelta(days=number))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, blank = tmp_path_factory.mktemp("tasks"), ("", "", "")
    rows = [(24 * at, "X1", "", "reading", "digger", "", "hours", 10 * at, *blank) for at in range(0, 406, 3)]
    for at, text in ((375, "250 h service"), (400, "1000 h service")):
        rows.append((24 * at, "X1", "", "preventive", "digger", text, "", "", *blank))
    for n in range(4):
        lift = (f"L{n}", "")
        rows += [(24 * at, *lift, "repair", "lift", "Stopped", "", "", *blank) for at in range(n, 400, 47)]
        service = ("preventive", "lift", "Two-monthly service", "", "", 4, "fitter", f"PM{n}")
        rows += [(24 * at, *lift, *service) for at in range(10 + n, 400, 61)]
    write_log(
        folder,
        rows,
        extra=("class", "description", "meter", "reading", "labour_hours", "trade", "plan_number"),
    )
    write_settings(folder, SETTINGS)
    run_nightly(open_plant(folder), as_of=datetime.fromisoformat(day(TODAY)))
    return folder


def test_the_view_has_found_and_stated_tasks(folder):
    rows = {(row["asset"], row["task"]): row for row in ask(folder, "SELECT * FROM tasks")}
    lift, small = rows["L0", "Two-monthly service"], rows["X1", "250 h service"]
    assert (lift["origin"], lift["trade"], lift["plan_number"], lift["hours_from"]) == (
        "found",
        "fitter",
        "PM0",
        "logged",
    )
    assert (lift["hours_per_year"], lift["on_time_share"], str(lift["due_on"])[:10]) == (24, 1, day(437))
    assert [str(small[name])[:10] for name in ("last_done", "due_on")] == [day(400), day(425)]


def test_a_service_renews_every_part_that_names_it_and_those_of_the_tasks_it_includes(folder):
    ages = ask(folder, "SELECT component, age FROM counters WHERE asset = 'X1' AND component != ''")
    assert {row["component"]: round(row["age"]) for row in ages} == {
        "small": 70,
        "large": 70,
        "oil filter": 70,
    }


def test_a_system_between_runs_sees_the_parts_that_a_task_renews(folder):
    plant = open_plant(folder)
    with read_database(plant.database_url) as engine:
        filters = latest_fits(plant, engine).history.families["digger/oil filter"]
    assert filters.positions["age"].round().tolist() == [70]


def test_a_serviced_machine_is_not_said_to_be_run_to_failure(folder):
    report = (folder / "out" / "latest.html").read_text(encoding="utf-8")
    assert "Two-monthly service" in report and "h of work" in report and "Routine tasks" in report
    (lift,) = ask(folder, "SELECT reason FROM advice WHERE family = 'lift'")
    assert "no age" in lift["reason"] and "to failure" not in lift["reason"]


def test_a_task_that_cannot_be_dated_as_stated_is_reported(folder):
    facts = {row["code"]: row["fact"] for row in ask(folder, "SELECT * FROM notices")}
    assert "L1" in facts["task-meter-unread"] and "L1" in facts["task-never-logged"]
    assert any("L9" in fact for fact in facts.values())


def test_a_found_task_is_adopted_in_set_up(folder, monkeypatch):
    monkeypatch.setattr("bathtub.web.setup.runner.Runner.start", lambda *_: None)
    with serving(folder) as client:
        planner = Planner(client, folder)
        planner.answer("tasks", "confirm")  # with every box ticked
        task = planner.settings.task["Two-monthly service"]
        assert (task.every, len(task.assets)) == ({"calendar": "2mo"}, 4)
        assert "checkbox" not in client.get("/setup/tasks").text.partition("<form method")[2]


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ({"every": 500}, "or a meter"),
        ({"every": "1.5mo"}, "whole days"),
        ({"every": {"hours": 0}}, "above 0"),
        ({"includes": "oil"}, "includes itself"),
        ({"includes": "oill"}, 'did you mean "oil"'),
        ({"classes": []}, "which machines"),
        ({"first_due": date(1, 1, 1)}, "1900"),
    ],
)
def test_a_task_that_makes_no_sense_is_refused(keys, error):
    with pytest.raises(ValidationError, match=error):
        PlantSettings.model_validate({"task": {"oil": {"classes": "pump", "every": "6mo"} | keys}})
