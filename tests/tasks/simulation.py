"""Fleets whose one task has a known effect. `python -m tests.tasks.simulation` prints the review's power."""

import numpy as np
import pandas as pd

from bathtub.tasks.programme import Programme
from bathtub.tasks.records import Task
from bathtub.tasks.review import review

DAYS, EVERY = 1095, 60


def reviewed(seed, ratio=1.0, machines=12, faults=500, in_campaigns=False, **keys):
    """Machines differ, faults have a season and come in bursts, and a fifth of the services find one.

    `ratio` multiplies the rate in the first half of each interval.
    """
    rng, days = np.random.default_rng(seed), np.arange(DAYS)
    season = 1 + 0.7 * np.sin(2 * np.pi * days / (EVERY if in_campaigns else 365) + np.pi)
    tasks, record, logged = [], [], []
    for number in range(machines):
        done = np.cumsum(rng.normal(EVERY, 8, 25)) - rng.uniform(0, EVERY)
        done = EVERY * np.arange(25) + rng.uniform(0, 12, 25) if in_campaigns else done
        done = np.floor(done[(done >= 0) & (done < DAYS)])
        since = days - np.append(-EVERY, done)[np.searchsorted(done, days, "right")]
        rate = (
            faults
            / 1.3
            / machines
            / DAYS
            * rng.gamma(4, 1 / 4)
            * season
            * np.where(since <= EVERY / 2, ratio, 1)
        )
        first = days[rng.random(DAYS) < rate]
        again = (first + rng.integers(1, 6, len(first)))[rng.random(len(first)) < 0.3]
        found = (done + rng.integers(0, 3, len(done)))[rng.random(len(done)) < 0.2]
        logged += [(f"M{number}", "pump", day) for day in (*first, *again, *found)]
        record += [(number, day, 100.0) for day in done]
        usual = {"name": "Service", "origin": "found", "every_days": EVERY, "times_a_year": 365 / EVERY}
        tasks.append(Task(asset=f"M{number}", asset_class="pump", **usual, **keys))
    programme = Programme(tuple(tasks), pd.DataFrame(record, columns=["task", "day", "cost"]))
    return review(programme, pd.DataFrame(logged, columns=["asset", "asset_class", "day"])).tasks[0]


def share_that_help(runs, **plant):
    return np.mean([reviewed(seed, **plant).verdict == "helps" for seed in range(runs)])


if __name__ == "__main__":
    for faults, machines in ((300, 12), (2000, 20)):
        for ratio in (1, 0.9, 0.8, 0.6):
            share = share_that_help(300 if ratio == 1 else 100, ratio=ratio, faults=faults, machines=machines)
            print(f"{faults} faults, {1 - ratio:.0%} fewer: {share:.1%} are said to help")
    print(f"In campaigns, with no effect: {share_that_help(300, in_campaigns=True):.1%}")
