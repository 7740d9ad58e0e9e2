"""A log of routine orders alone, which its system raises six weeks before they are done."""

from datetime import date, datetime, timedelta

import pytest

from bathtub.operations.nightly import run_nightly
from bathtub.plant import open_plant
from tests.plants import ask, write_settings

SETTINGS = """
[workers]
count = 1
[[source]]
no_component = "repair"
events = { PM = "preventive" }
columns = { time = "raised", created = "raised", closed = "done", restored = [] }
[task."Door test"]
assets = ["A", "Z"]
every = "1y"
first_due = 2026-01-01
"""


def day(number):
    return date(2025, 1, 6) + timedelta(number)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planned")
    write_settings(folder, SETTINGS)
    rows = [f"{day(at - 42)},{day(at)},A,PM,Grease the chain,closed" for at in range(0, 281, 28)]
    (folder / "inbox").mkdir()
    (folder / "inbox" / "log.csv").write_text(
        "\n".join(["raised,done,asset,event,description,status", *rows])
    )
    run_nightly(open_plant(folder), as_of=datetime.fromisoformat(str(day(270))))
    return folder


def test_a_task_is_dated_by_when_it_was_done_and_not_by_when_it_was_raised(folder):
    (task,) = ask(folder, "SELECT last_done, due_on FROM tasks WHERE origin = 'found'")
    assert [str(each)[:10] for each in task.values()] == [str(day(252)), str(day(280))]


def test_no_fault_is_an_answer(folder):
    (notice,) = ask(folder, "SELECT * FROM notices WHERE code = 'no-fault'")
    assert (notice["severity"], "repair" in notice["remedy"]) == ("warning", False)
    assert "Part of the logs is missing" not in (folder / "out" / "latest.html").read_text(encoding="utf-8")


def test_a_machine_with_only_routine_work_is_in_the_logs(folder):
    (notice,) = ask(folder, "SELECT fact FROM notices WHERE code = 'setting-unmatched'")
    assert '"Z"' in notice["fact"]
