"""Rows that count, though something about them should be looked into."""

import re

import pytest

from tests.intake.sites import BARE

ORDERS = "time,raised,asset,component,event"
FALLBACK = 'columns = { time = [["time"], ["raised"]] }'


def codes(outcome):
    return [notice.code for notice in outcome.quality.warnings]


def orders(event, dated, count):
    return [f"{f'2024-0{n}-15' * dated},2024-0{n}-14,P{n},seal,{event}" for n in range(1, count + 1)]


def test_a_planned_replacement_closed_without_the_usual_date_is_flagged(site):
    site.rules(FALLBACK)
    outcome = site.read(ORDERS, *orders("failure", True, 8), ",2024-10-13,P7,seal,preventive")
    (notice,) = outcome.quality.warnings
    assert (notice.code, notice.fact.values["asset"], notice.fact.values["row"]) == (
        "renewal-undated",
        "P7",
        "10",
    )


def test_a_date_that_no_planned_work_has_is_not_missed(site):
    site.rules(FALLBACK)
    assert codes(site.read(ORDERS, *orders("failure", True, 9), *orders("preventive", False, 2))) == []


@pytest.mark.parametrize(("day", "notices"), [(lambda n: 1, ["dated-by-month"]), (lambda n: 1 + n, [])])
def test_faults_that_all_fall_on_one_day_of_the_month_are_dated_to_it(site, day, notices):
    rows = [f"2024-0{1 + n % 3}-{day(n):02},P{n},seal,failure" for n in range(12)]
    assert codes(site.read(BARE, *rows)) == notices


def test_a_machine_is_one_however_a_spreadsheet_grouped_its_digits(site):
    site.read(BARE, "2024-01-05,10000431,seal,failure", name="a.csv")
    site.read(BARE, '2024-02-05,"10,000,431",seal,failure', name="b.csv")
    assert site.events("asset") == ["10000431", "10000431"]


def test_numbers_that_one_list_tells_apart_by_a_point_stay_apart(site):
    site.read(BARE, "2024-01-05,1.001,seal,failure", "2024-02-05,1001,seal,failure")
    assert site.events("asset") == ["1.001", "1001"]


def test_the_edit_for_a_renamed_column_reads_old_and_new_files_alike(site):
    site.rules('columns = { asset = "Unit no" }')
    site.read("time,Unit no,component,event", "2024-01-05,P1,seal,failure", name="a.csv")
    outcome = site.read("time,Unit number,component,event", "2024-02-05,P2,seal,failure", name="b.csv")
    (edit,) = re.findall(r"asset = \[\[.*?\]\]", str(outcome.quality.refused[0].reason))
    site.rules(f"columns = {{ {edit} }}")
    site.ingest()
    assert site.events("asset") == ["P1", "P2"]
