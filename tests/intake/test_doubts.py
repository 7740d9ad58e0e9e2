"""Each implausible reading is said first, and the edit that it offers mends it."""

import pytest

from bathtub.intake.loader import open_table
from bathtub.intake.trial import try_source
from bathtub.settings.sources import Source
from tests.intake.sites import BARE, LOG


def days(header, *rows):
    return header, *(f"2024-01-{day:02},{row}" for day, row in enumerate(rows, 1))


def first_edit(outcome):
    assert outcome.lines()[0] == f"Warning: {outcome.quality.warnings[0]}"
    assert outcome.lines().count(outcome.lines()[0]) == 1
    return outcome.quality.warnings[0].remedy.values["setting"]


def test_a_log_with_no_fault_names_the_code_that_stops_machines(site):
    site.rules('event = "other"')
    outcome = site.read(*days("time,asset,event,downtime", "P1,Z1,", "P1,Z1,", "P1,Z2,4"))
    assert outcome.quality.alarms == outcome.quality.warnings[:1]
    site.rules(f'event = "other"\n{first_edit(outcome)}')
    assert site.ingest().quality.warnings == ()
    assert site.events("event") == ["other", "other", "repair"]


def test_a_code_of_planned_work_is_never_offered_as_the_faults(site):
    site.rules('event = "other"')
    (notice,) = site.read(*days("time,asset,event", "P1,other", "P1,Inspection")).quality.warnings
    assert (notice.severity, "only planned work" in str(notice)) == ("warning", True)
    outcome = site.read(*days("time,asset,event", "P1,other", "P1,Inspection", "P1,Inspection", "P1,Z2"))
    assert first_edit(outcome) == 'events = { "Z2" = "repair" }'


def test_readings_alone_raise_no_doubt(site):
    assert site.read(*days("time,asset,meter,reading", "P1,km,5")).quality.warnings == ()


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Why cancelled", ["", "", "twice"]),
        ("Cancelled?", ["No", "No", "Yes"]),
        ("Stage", ["Done", "Done", "Rejected"]),
    ],
)
def test_cancellations_left_unread(site, header, cells):
    outcome = site.read(*days(f"{BARE},{header}", *(f"P1,seal,failure,{cell}" for cell in cells)))
    site.rules(first_edit(outcome))
    assert (site.ingest().quality.warnings, len(site.events("time"))) == ((), 2)


@pytest.mark.parametrize(
    ("header", "field"), [("Invoice amount", "cost"), ("Line downtime total", "downtime")]
)
def test_money_or_downtime_left_unread(site, header, field):
    outcome = site.read(*days(f"{BARE},Cost centre,{header}", "P1,seal,failure,4100,12"))
    site.rules(f'unread = ["{header}"]')
    assert site.ingest().quality.warnings == ()
    site.rules(f"columns = {{ {first_edit(outcome)} }}")
    assert (site.ingest().quality.warnings, site.events(field)) == ((), [12])


def test_a_country_is_no_cancellation_nor_is_one_that_the_status_already_shows(site):
    rows = [
        "P1,seal,failure,CAN,TECO,Done",
        "P1,seal,failure,USA,DLFL,Cancelled",
        "P1,seal,failure,MEX,TECO,Done",
    ]
    assert site.read(*days(f"{BARE},Country,status,Stage", *rows)).quality.warnings == ()


@pytest.mark.parametrize("status", ["REL PRT", "DLFL"])
def test_a_status_that_takes_most_orders(site, status):
    outcome = site.read(*days(f"{BARE},status", *[f"P1,seal,failure,{status}"] * 12, "P1,seal,failure,TECO"))
    site.rules(first_edit(outcome))
    assert (site.ingest().quality.warnings, site.events("event")) == ((), ["failure"] * 13)


def test_an_id_that_joins_most_rows(site):
    outcome = site.read(LOG, *(f"7,2024-01-{day:02},P1,seal,failure" for day in range(1, 20)))
    assert "share their id with another, and are joined to it (18)" in outcome.lines()[0]
    site.rules("columns = { event_id = [] }")
    assert (site.ingest().quality.warnings, len(site.events("time"))) == ((), 19)


def test_many_files_have_one_line(site):
    for day in range(1, 9):
        site.drop(f"{day}.csv", *days(BARE, *["P1,seal,failure"] * day))
    assert site.ingest().results()[:-1] == ["8 files: 8 new, 0 changed, 28 known, 0 ignored, 0 rejected"]


def test_a_trial_in_memory_reads_as_an_ingest_does(site):
    rows = ["P1,seal,failure,3", "P2,seal,mended,4", "P1,belt,repair,5"]
    paths = [site.drop(f"{n}.csv", *days(f"{BARE},Amount", *rows[:n])) for n in (2, 3)]
    trial = try_source({path.name: open_table(path, Source()) for path in paths}, Source())
    quality = site.ingest().quality
    assert (trial.counts, trial.doubts) == (quality.total, quality.warnings[:1])
    assert (trial.events["component"].tolist(), len(trial.doubts)) == (["seal", "belt"], 1)


def test_many_rejected_rows_come_first_with_the_cure_for_the_commonest(site):
    outcome = site.read(*days(BARE, "P1,seal,failure", "P1,seal,ZX", "P1,seal,ZX", ",seal,failure"))
    assert outcome.lines()[0].startswith("Warning: Rejected rows: 3, against 1")
    assert outcome.lines()[0].endswith('events = { "ZX" = "..." }')


def test_a_file_that_is_set_aside_after_it_was_read_raises_no_more_doubts(site):
    rules = 'event = "other"\nguesses = ["event"]\n'
    site.rules(rules)
    before = site.read(*days("time,asset,Amount spent", "P1,120", "P2,80")).quality
    assert {each.code for each in before.warnings} == {"no-fault", "costs-unread"} and before.guesses
    site.rules(f'{rules}holds = "ignore"')
    after = site.ingest().quality
    assert [each.code for each in after.warnings] == ["tables-set-aside"] and not after.guesses
