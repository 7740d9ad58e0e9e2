"""How long the schedule of all work takes, and how still it holds.

python -m tests.benchmarks.schedule speed 20000
python -m tests.benchmarks.schedule replay
"""

import random
import sys
import time
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pandas as pd

from bathtub.advice import advise_family
from bathtub.history import build_history
from bathtub.models import model_history
from bathtub.pipeline.advise import AdviceJob, family_result
from bathtub.pipeline.plan import Commitments, plan
from bathtub.pipeline.practice import practice_of
from bathtub.settings.plant import PlantSettings
from bathtub.tasks.records import Occurrence, Task

MONDAY = datetime(2026, 1, 5, 4, tzinfo=UTC)
TRADES = ("mechanic", "electrician", "rigger")
DAYS = 182


def works(occurrences, seed=1):
    """Stated tasks, a tenth of them statutory; a backlog; and two parts on each machine that wear out.

    Each trade has a tenth more hours than its tasks take.
    """
    chance, tasks, today = random.Random(seed), [], MONDAY.date()
    machines = [f"M-{number}" for number in range(occurrences // 40)]
    while sum(len(each.occurrences) for each in tasks) < occurrences:
        every = chance.choice([7, 14, 28, 91, 182])
        days = range(chance.randrange(every), DAYS, every)
        tasks.append(
            Task(
                asset=chance.choice(machines),
                name=f"task {len(tasks)}",
                origin="stated",
                every_days=every,
                labour_hours=chance.choice([0.5, 1, 2, 4]),
                trade=chance.choice(TRADES),
                statutory=chance.random() < 0.1,
                occurrences=tuple(Occurrence(today + timedelta(day)) for day in days),
            )
        )
    blank = dict.fromkeys(("component", "slot", "description", "like_trade"), "")
    orders = pd.DataFrame(
        {
            "order_id": str(number),
            "asset": chance.choice(machines),
            "raised": MONDAY - timedelta(chance.randrange(1, 120)),
            "labour_hours": chance.choice([1, 2, 4, 8]),
            "trade": chance.choice(TRADES),
            "priority": chance.choice("2334"),
        }
        for number in range(occurrences // 20)
    ).assign(kind="other", planned=pd.NaT, like_hours=float("nan"), **blank)
    rows = [
        (MONDAY - timedelta(chance.randrange(1, 360)), machine, part, "install")
        for machine in machines
        for part in ("filter", "belt")
    ]
    hours = dict.fromkeys(TRADES, 0)
    for task in tasks:
        hours[task.trade] += 1.1 * 7 * task.labour_hours / task.every_days
    costs = {"planned_cost": 800, "failure_cost": 6000, "setup_cost": 300}
    settings = PlantSettings.model_validate(
        {
            "defaults": costs | {"current_age": "1y", "labour_hours": 2, "trade": "mechanic"},
            "planning": {"trades": hours, "days_off": [date(2026, 4, 6)]},
        }
    )
    events = pd.DataFrame(rows, columns=["time", "asset", "component", "event"])
    return settings, events, Commitments({}, orders, tuple(tasks))


def planned(settings, events, commitments, now):
    """The plan, and the CPU time of its stage."""
    history, results, advised = build_history(events, now=now, cut_at_now=True), [], []
    for family in history.families.values():
        model, practice = model_history(family), practice_of(settings, family)
        advised.append(advise_family(family, model, practice))
        results.append(family_result(AdviceJob(family, practice, model, None), advised[-1]))
    began = time.process_time()
    return plan(settings, history, results, advised, commitments), time.process_time() - began


def speed(occurrences):
    made, seconds = planned(*works(occurrences), MONDAY)
    print(made.work.groupby("kind")["planned_on"].agg(jobs="size", placed="count"))
    late = made.work.query("statutory == 1 and not planned_on <= due_on")
    print(f"Gap {made.summary.gap:.2%}; {len(late)} statutory tasks late; {seconds:.1f} s of CPU")


def replay(occurrences=1000, weeks=6):
    """Each Monday the last week's work has been done as planned, and nothing else has happened."""
    for remembers in (False, True):
        settings, events, commitments = works(occurrences)
        before, changed, compared = None, 0, 0
        for week in range(weeks + 1):
            now = MONDAY + timedelta(weeks=week)
            work = planned(settings, events, commitments, now)[0].work
            if before is not None:
                occurrence = before["due_on"].where(before["kind"] == "task")
                both = before.assign(occurrence=occurrence).merge(
                    work.assign(occurrence=work["due_on"].where(work["kind"] == "task")),
                    on=["asset", "subject", "occurrence"],
                )
                both = both[both["planned_on_x"] < pd.Timestamp(now).normalize() + timedelta(weeks=4)]
                changed, compared = changed + (both["week_x"] != both["week_y"]).sum(), compared + len(both)
            done = work[work["week"] == f"{now:%G-W%V}"]
            events, commitments = after(done, events, commitments)
            before, commitments = work, replace(commitments, earlier=work if remembers else work[:0])
        print(f"Given the last plan: {remembers}. Of {compared} jobs, {changed / compared:.1%} change week.")


def after(done, events, commitments):
    fitted = done[done["kind"] == "replacement"].rename(columns={"planned_on": "time", "part": "component"})
    fitted = fitted[["time", "asset", "component"]].assign(event="preventive")
    over = {(row.what, row.due_on.date()) for row in done[done["kind"] == "task"].itertuples()}
    tasks = [
        replace(task, occurrences=tuple(it for it in task.occurrences if (task.name, it.due_on) not in over))
        for task in commitments.tasks
    ]
    orders = commitments.orders[~commitments.orders["order_id"].isin(done["order_id"])]
    return pd.concat([events, fitted] if len(fitted) else [events]), replace(
        commitments, tasks=tasks, orders=orders
    )


if __name__ == "__main__":
    {"speed": speed, "replay": replay}[sys.argv[1]](*map(int, sys.argv[2:]))
