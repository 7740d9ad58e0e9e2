"""Advice to do less changes nothing until a person accepts it."""

import shlex
from dataclasses import replace

import pytest

from bathtub.advice import Advice, Practice
from bathtub.advice.consent import awaits_consent, in_force
from bathtub.advice.results import GroupAdvice
from bathtub.base.messages import say
from tests.pipeline.plans import MONDAY_HOUR, day, family, job, run
from tests.plants import ask, weibull_rows, write_log, write_settings

YEAR = 8766
SETTINGS = """
[defaults]
planned_cost = 100
failure_cost = 500
current_age = "1y"
[family."hot fuse"]
failure_cost = 150
current_age = 1000
"""


def accept(bathtub, advice):
    """With the very command that the advice gives."""
    command = shlex.split(str(advice.reason).split("`")[1])
    answer = bathtub(*command[1:], "--by", "Planner", "--as-of", f"{day(0)}T00:00")
    assert answer.status == 0, answer.err


def test_yearly_parts_that_never_fail_stay_yearly_until_a_step_of_half_is_accepted(bathtub, tmp_path):
    hours = [MONDAY_HOUR + 48 - years * YEAR for years in (1, 2, 3)]
    write_log(tmp_path, [(hour, "B1", f"part{n}", "preventive") for n in range(12) for hour in hours])
    write_settings(tmp_path, SETTINGS)
    record = run(tmp_path)
    for row in ask(tmp_path, "SELECT replace_age, reason FROM advice"):
        assert YEAR < row["replace_age"] <= 1.5 * YEAR
        assert "extrapolation" in row["reason"] and "waits on your yes" in row["reason"]
    assert set(record.counters["potential"]) == {YEAR}
    assert {each.date() for each in record.jobs["planned_on"]} == {day(2)} and len(record.jobs) == 12
    assert not record.jobs["awaits_acceptance"].any()
    assert family(record, "part1").spares.stock >= 1
    assert record.plan.year.replacements == pytest.approx(12, rel=0.05)

    advice = family(record, "part1").advice
    accept(bathtub, advice)
    record = run(tmp_path, 1)
    assert sorted(record.counters["potential"]) == [YEAR] * 11 + [advice.replace_age]
    assert job(record, "B1", "part1").planned_on.date() > day(150)
    assert family(record, "part1").advice.action == "keep_current"


def test_a_wasted_task_keeps_its_stock_and_budget_until_dropping_it_is_accepted(bathtub, tmp_path):
    write_log(tmp_path, weibull_rows("hot fuse", 1, 2000))
    write_settings(tmp_path, SETTINGS)
    before = run(tmp_path)
    fuse = family(before, "hot fuse")
    assert fuse.advice.wasteful_task and set(before.counters["potential"]) == {1000}
    assert fuse.advice.meanwhile == fuse.advice.today
    assert fuse.spares.planned_use > 30 and before.plan.year.replacements > 30

    accept(bathtub, fuse.advice)
    after = run(tmp_path, 1)
    assert after.counters["potential"].isna().all() and after.jobs.empty
    assert family(after, "hot fuse").spares.planned_use == after.plan.year.replacements == 0


def test_of_groups_only_the_shorter_ages_are_in_force():
    ages = {"heavy": 500, "light": 2000, "idle": None}
    groups = tuple(GroupAdvice(say(name), "duty", name, (0,), age) for name, age in ages.items())
    advice, practice = Advice("replace_at_age", 500, say(""), groups=groups), Practice(current_age=1000)
    assert [each.replace_age for each in in_force(advice, practice).groups] == [500, 1000, 1000]
    assert not awaits_consent(advice, replace(practice, current_age=500, accepted_groups=tuple(ages.items())))
