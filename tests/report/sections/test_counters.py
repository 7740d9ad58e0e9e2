from dataclasses import replace

import pytest

from bathtub.report.sections.counters import clocked_counters, due_parts, riskiest_not_due


@pytest.fixture
def overdue(works_run):
    """A seal with much money at risk, and a belt with little, both half as old again as allowed."""
    counters = (
        works_run.record.counters.drop_duplicates("family")
        .set_index("family")
        .loc[["pump/seal", "blower/belt"]]
    )
    counters = counters.reset_index().assign(
        status="overdue", age=1500.0, potential=1000.0, money_at_risk=[900, 1]
    )
    return replace(works_run.record, counters=counters)


def test_a_part_past_a_legal_limit_outranks_any_money(works_run, overdue):
    assert [part.family for part in due_parts(clocked_counters(overdue))] == ["pump/seal", "blower/belt"]
    belt = works_run.family("blower/belt")
    belt = replace(belt, practice=replace(belt.practice, life_limit=1400))
    limited = due_parts(clocked_counters(replace(overdue, families=(belt, works_run.family("pump/seal")))))
    assert [(part.family, part.limited) for part in limited] == [("blower/belt", True), ("pump/seal", False)]


def test_a_bar_is_in_proportion_to_the_age_until_it_is_full(overdue):
    part = due_parts(clocked_counters(overdue))[0]
    bars = [replace(part, age=age).bar for age in (0, 500, 1000, 1500, 9000)]
    assert bars == [(0, 0), (30, 0), (60, 0), (60, 30), (60, 40)]


@pytest.mark.parametrize(("never_exchanged", "listed"), [(True, 1), (False, 2)])
def test_no_spare_is_urged_for_faults_that_name_no_part(overdue, never_exchanged, listed):
    counters = clocked_counters(overdue).assign(
        status="no_limit", risk_30d=0.5, component=["seal", ""], age_is_minimum=never_exchanged
    )
    assert [part.component for part in riskiest_not_due(counters, 6)] == ["seal", ""][:listed]
