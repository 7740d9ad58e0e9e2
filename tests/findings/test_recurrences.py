import numpy as np
import pytest

from bathtub.findings.recurrences import AROUND_DAYS, WITHIN_DAYS, faults_after_planned_work, repeat_faults
from tests.findings.plants import fleet, log_of, steady

PAIRS = [day + lag for day in range(50, 700, 80) for lag in (0, 2)]


def test_repeats_are_found_with_their_orders_and_the_chance_counted_by_hand():
    (case,) = repeat_faults(
        log_of({"day": PAIRS, "asset": "A", "component": "seal", "cost": 10.0}, 730)
    ).cases
    assert (case.asset, case.subject, case.observed, case.beyond_chance) == ("A", "seal", 9, True)
    # Each fault has one other around it, which could have fallen on any of those days.
    assert case.expected == pytest.approx(18 * WITHIN_DAYS / (2 * AROUND_DAYS))
    assert case.excess == pytest.approx(10 * (9 - case.expected))
    assert [(each.event_id, each.days_after) for each in case.orders[-2:]] == [("E16", None), ("E17", 2)]


@pytest.mark.parametrize(
    "columns",
    [
        {"component": ["seal", "belt"] * 9},
        {"slot": ["left", "right"] * 9},
        {"event_id": [str(number // 2) for number in range(18)]},
        {"downtime": 100.0},
    ],
)
def test_another_part_the_same_order_or_the_same_stop_is_no_repeat(columns):
    assert not repeat_faults(log_of({"day": PAIRS, "asset": "A", **columns}, 730)).cases


def test_faults_after_planned_work_are_found_and_those_before_it_are_not():
    after, before = (
        faults_after_planned_work(log_of({"day": PAIRS, "asset": "A", "is_fault": kinds * 9}, 730))
        for kinds in ([False, True], [True, False])
    )
    assert [(case.observed, case.occasions) for case in after.cases] == [(9, 9)]
    assert [each.is_fault for each in after.cases[0].orders[:2]] == [False, True]
    assert not before.cases


def test_machines_that_only_fail_often_or_all_in_one_season_seldom_stand_out():
    rng, alarms = np.random.default_rng(3), 0
    for _ in range(12):
        log = fleet(rng, steady(rng, 12, yearly=40) * (1 + 0.8 * np.sin(np.arange(730) / 58)))
        alarms += any(find(log).cases for find in (repeat_faults, faults_after_planned_work))
    assert alarms <= 2


def test_a_harmful_service_is_found_among_many_machines():
    rng = np.random.default_rng(4)
    found = faults_after_planned_work(fleet(rng, steady(rng, yearly=6), harm=1))
    assert [case.asset for case in found.cases if case.beyond_chance] == ["M0"]


def test_where_only_a_class_stands_out_its_examples_are_machines_with_several_repeats():
    rng = np.random.default_rng(6)
    rows = [
        {"day": day + lag, "asset": f"M{machine}", "asset_class": "press"}
        for machine in range(40)
        for day in rng.uniform(0, 720, 14)
        for lag in (0, 3)[: 1 + (rng.random() < 0.15)]
    ]
    found = repeat_faults(log_of(rows, 730))
    examples = [case for case in found.cases if not case.beyond_chance]
    assert [each.asset_class for each in found.classes] == ["press"]
    assert examples
    assert all(case.observed >= 3 and case.observed > case.expected and case.orders for case in examples)
