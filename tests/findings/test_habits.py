"""A sample of `python -m tests.benchmarks.findings_calibration false_claims`."""

import numpy as np
import pandas as pd
import pytest

from bathtub.findings.recurrences import faults_after_planned_work, repeat_faults
from bathtub.store.engine import file_url, open_database
from tests.findings.habits import HABITS, claims_of, false_claims, mixture, record_of, steady_plant
from tests.findings.plants import fleet, steady


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    with open_database(file_url(tmp_path_factory.mktemp("habits") / "empty.db")) as opened:
        yield opened


def test_the_habits_of_a_log_seldom_make_a_claim(engine):
    made = {each.__name__: false_claims(each, 1000, engine) for each in (*HABITS, mixture)}
    assert sum(map(bool, made.values())) <= 1, made


def test_a_machine_that_really_goes_wrong_is_claimed(engine):
    rng = np.random.default_rng(1)
    rows = steady_plant(rng)
    days = rows["day"].max() * (1 - rng.exponential(0.15, 120).clip(0, 1))
    extra = rows.iloc[[0] * 240].assign(day=[*days, *(days - 2)], event_id=[f"X{n}" for n in range(240)])
    assert claims_of(record_of(pd.concat([rows, extra], ignore_index=True), engine)) >= {"trend", "bad actor"}


def test_campaigns_seldom_pass_for_repeats_or_for_harmful_work():
    rng, alarms = np.random.default_rng(5), 0
    for _ in range(15):
        runs = (np.arange(730) + rng.integers(120, size=(40, 1))) % 120 < 60
        log = fleet(rng, 2 * steady(rng) * runs)
        alarms += any(
            each.classes or each.cases for each in (repeat_faults(log), faults_after_planned_work(log))
        )
    assert alarms <= 1
