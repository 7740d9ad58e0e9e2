"""A job that needs a stop is advised no oftener than stops come."""

import pytest

from bathtub.pipeline.stop_gaps import gaps_between
from tests.pipeline.plans import day, family, run
from tests.plants import weibull_rows, write_log, write_settings

SETTINGS = """
[defaults]
planned_cost = 500
failure_cost = 5000
needs_stop = true
[family.hose]
current_age = 1000
"""


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stops")
    lives = {"seal": 1200, "liner": 7000, "hose": 3000}
    write_log(folder, [row for part, scale in lives.items() for row in weibull_rows(part, 4, scale, 8)])
    stops = (f'[[planning.stop]]\nname = "{n}"\nstart = {day(n)}\nend = {day(n)}\n' for n in (20, 141, 263))
    write_settings(folder, SETTINGS + "".join(stops))
    return run(folder)


def test_a_part_that_cannot_last_from_stop_to_stop_is_promised_no_saving(record):
    seal = family(record, "seal")
    assert (seal.advice.replace_age, seal.advice.saving_per_year, seal.spares.planned_use) == (None, 0, 0)
    assert seal.advice.advised.failures_per_year == pytest.approx(8 * 8766 / 1112, rel=0.1)
    assert "stops are up to 122 days apart" in str(seal.advice.reason)


def test_with_regular_stops_the_age_is_a_whole_number_of_gaps(record):
    assert family(record, "liner").advice.replace_age == 122 * 24


def test_an_age_of_today_that_cannot_be_kept_is_reported(record):
    assert "interval-needs-stops" in [each.code for each in family(record, "hose").warnings]


def test_replacements_are_budgeted_only_in_the_months_of_stops(record):
    months = {each.start.month for each in record.plan.months if each.replacements}
    assert months == {day(n).month for n in (20, 141, 263)}


@pytest.mark.parametrize(
    ("days", "gaps"),
    [((), [364]), ((5,), [364]), ((0, 21), [21, 343]), ((0, 371), [371]), ((0, 180, 360), [180, 180])],
)
def test_stops_listed_for_under_a_year_come_again_each_year(days, gaps):
    assert gaps_between(days) == gaps
