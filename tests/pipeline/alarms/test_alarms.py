import os
from datetime import UTC, datetime, timedelta

import pytest

from bathtub.base.paths import database_url as url_of
from bathtub.pipeline.alarms import with_alarms
from bathtub.pipeline.ingest import ingest
from bathtub.plant import open_plant
from bathtub.results import RunSummary
from bathtub.store.engine import open_database
from tests.plants import write_settings

NOW = datetime.now(UTC)
TWO_SOURCES = '[[source]]\npath = "inbox/north*"\n{}\n[[source]]\npath = "inbox/south*"\n'


def rows(kind, first, last=0, step=1, asset="P"):
    """One row every `step` days, from so many days ago to so many."""
    reading = "hours,{}" if kind == "reading" else ","
    return [
        f"{asset}{kind}{ago},{NOW - timedelta(days=ago + 0.1):%Y-%m-%d %H:%M},{asset}-{ago % 5},seal,{kind},"
        + reading.format(9000 - 10 * ago)
        for ago in range(first, last - 1, -step)
    ]


@pytest.fixture
def export(tmp_path):
    def write(name, lines, days_ago=0):
        path = tmp_path / "inbox" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join(["event_id,time,asset,component,event,meter,reading", *lines]), "utf-8")
        os.utime(path, (NOW.timestamp() - 86400 * days_ago - 60,) * 2)
        return path

    return write


@pytest.fixture
def alarms(tmp_path):
    def found(settings=None):
        if settings is not None:
            write_settings(tmp_path, settings)
        plant = open_plant(tmp_path)
        with open_database(url_of(tmp_path)) as engine:
            summary = RunSummary("", "", "UTC", NOW, NOW, NOW, newest_event=NOW)
            return list(map(str, with_alarms(plant, engine, ingest(plant, engine, now=NOW), summary).urgent))

    return found


@pytest.mark.parametrize(
    ("stopped", "going", "words"),
    [
        ("failure", ["reading"], "The work orders in inbox/log.csv have stopped"),
        ("reading", ["failure"], "The meter readings in inbox/log.csv have stopped"),
        ("failure", ["preventive"], "The faults in"),
        ("preventive", ["failure"], "The planned replacements in"),
    ],
)
def test_a_kind_of_row_that_stops_while_others_go_on_is_named(export, alarms, stopped, going, words):
    export("log.csv", rows(stopped, 400, 90, 2) + [row for kind in going for row in rows(kind, 400, 0, 2)])
    [alarm] = alarms()
    assert (words in alarm, "90 days before" in alarm) == (True, True)


def test_each_kind_is_judged_by_its_own_rhythm(export, alarms):
    export("log.csv", rows("failure", 800, 80, 90) + rows("other", 800) + rows("reading", 760, 40, 30))
    assert alarms() == []


def test_one_source_of_two_stops_unless_it_is_meant_to(export, alarms, database_url):
    export("north.csv", rows("failure", 400, 60, asset="N"))
    export("south.csv", rows("failure", 400))
    [alarm] = alarms(TWO_SOURCES.format(""))
    assert "The work orders in inbox/north.csv have stopped" in alarm
    assert alarms(TWO_SOURCES.format('stale_after = "100y"')) == []


def test_old_copies_that_take_rows_from_an_export_do_not_hide_that_it_stopped(export, alarms):
    for ago in (22, 21, 20):
        export("log.csv", rows("failure", 200, ago), days_ago=ago)
    export("log (1).csv", rows("failure", 180, 150) + rows("failure", 100, 70), days_ago=5)
    export("meters.csv", rows("reading", 200))
    [alarm] = alarms()
    assert "The work orders in inbox/log.csv have stopped" in alarm


def test_a_source_may_be_given_less_time_than_the_plant(export, alarms):
    export("north.csv", rows("failure", 100, 4, asset="N"))
    export("south.csv", rows("failure", 100))
    assert (alarms(TWO_SOURCES.format("")), len(alarms(TWO_SOURCES.format('stale_after = "2d"')))) == ([], 1)


def test_an_old_systems_log_is_taken_over_by_the_new_ones(export, alarms):
    export("north.csv", rows("failure", 900, 300))
    export("south.csv", rows("failure", 320, step=2))
    assert alarms(TWO_SOURCES.format("")) == []


def test_a_monthly_export_is_not_late_before_its_month_is_out(export, alarms):
    export("south.csv", rows("reading", 200))
    for last in (115, 85, 55, 25):
        export(f"north-{last}.csv", rows("failure", last + 29, last), days_ago=last)
    assert alarms(TWO_SOURCES.format("")) == []


def test_a_new_code_is_told_with_its_file_and_edit_until_it_is_made(export, alarms, database_url):
    export("log.csv", rows("failure", 100, 3), days_ago=3)
    export("new.csv", rows("ZM07", 1))
    [alarm] = alarms()
    assert all(
        words in alarm for words in ("inbox/new.csv had 2 of its 2", "no meaning", 'events = { "ZM07" = ')
    )
    assert alarms('[[source]]\nevents = { ZM07 = "failure" }') == []


def test_a_new_code_is_seen_among_the_old_rows_of_a_growing_export(export, alarms):
    export("log.csv", rows("failure", 100, 4) + rows("ZM07", 3))
    assert "had 4 of its 101 rows rejected" in alarms()[0]


def test_a_few_bad_rows_are_no_alarm_and_a_file_of_them_is_until_it_is_replaced(export, alarms):
    bad = [f"X{number},2020-01-01,,seal,failure,," for number in range(5)]
    export("log.csv", rows("failure", 100) + bad, days_ago=0.01)
    assert alarms() == []
    path = export("new.csv", [row.replace("X", "Y") for row in bad], days_ago=0.005)
    assert "--withdraw" in alarms()[0]
    path.unlink()
    assert len(alarms()) == 1
    export("newer.csv", rows("repair", 0))
    assert alarms() == []


def test_an_export_that_shrinks_is_told(export, alarms):
    export("log.csv", rows("failure", 200, 1), days_ago=1)
    assert alarms() == []
    export("log.csv", rows("failure", 200, 180))
    assert "it holds 21, and held at least 200" in alarms()[0]


@pytest.mark.parametrize(
    ("later", "is_told"),
    [
        (rows("failure", 30), False),
        (rows("failure", 400, step=10), True),  # a tenth of each month's rows
        (rows("failure", 1), True),  # the week between the two is missing
    ],
)
def test_a_whole_history_may_give_way_to_a_rolling_export(export, alarms, later, is_told):
    export("log.csv", rows("failure", 400, 10), days_ago=10)
    alarms()
    export("log.csv", later)
    assert any("have fallen suddenly: it holds" in each for each in alarms()) == is_told


def test_faults_that_thin_out_among_steady_work_are_told(export, alarms):
    faults = [row for asset in "ABC" for row in rows("failure", 300, 30, asset=asset)]
    export("log.csv", faults + rows("failure", 24, step=6) + rows("other", 300) + rows("preventive", 300))
    [alarm] = alarms()
    assert "The faults in inbox/log.csv have fallen suddenly: 5 in the 30 days" in alarm


def test_old_faults_that_a_new_export_calls_something_else_are_told(export, alarms, database_url):
    faults = rows("failure", 199)
    export("log.csv", faults[:-1], days_ago=1)
    assert alarms() == []
    export("log.csv", [row.replace(",failure,", ",other,") for row in faults[:150]] + faults[150:])
    assert "150 that earlier exports held" in alarms()[0]
