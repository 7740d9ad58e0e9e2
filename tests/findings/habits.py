"""Plants in which nothing wears, worsens or differs, but whose logs have the habits of real ones.

Every part fails at a constant rate, the same on each machine of a class. A habit changes only which faults
are logged, and how. Times are days since 2020.
"""

import numpy as np
import pandas as pd

from bathtub.advice import Backtest
from bathtub.base.fields import EVENT_COLUMNS, NUMBER_FIELDS, TIME_FIELDS
from bathtub.base.notices import verbatim
from bathtub.base.progress import silent
from bathtub.intake.quality import DataQuality
from bathtub.pipeline.analysis import begin_analysis
from bathtub.pipeline.findings import find, logged_work
from bathtub.pipeline.history import plant_history
from bathtub.pipeline.plan import read_commitments
from bathtub.pipeline.summary import summarise
from bathtub.pipeline.workers.dispatch import Workers
from bathtub.report.cards import Stakes
from bathtub.report.findings.worsening import UPKEEP
from bathtub.report.sections.first_screen import cards_of
from bathtub.report.sections.overview import overview_of
from bathtub.report.wording import Wording
from bathtub.results import RunRecord
from bathtub.settings.plant import PlantSettings
from bathtub.tasks.programme import Programme
from tests.history.logs import START, register_of

PARTS = ["seal", "bearing", "hose"]
CLAIMS = {
    "trend": {"worsening", "renewals"},
    "bad actor": {"bad-actors"},
    "repeat": {"repeats", "after-work"},
    "age": {"intervals", "leads"},
}


def steady_plant(rng):
    """8 to 30 machines of one or two classes, each with 3 to 25 faults a year and a service every month."""
    machines, days, classes = rng.integers(8, 31), rng.integers(730, 1826), rng.integers(1, 3)
    yearly = np.exp(rng.uniform(np.log(3), np.log(25), classes))[np.arange(machines) % classes]
    machine = np.repeat(np.arange(machines), rng.poisson(yearly * days / 365))
    faults = pd.DataFrame({"machine": machine, "day": rng.uniform(0, days, len(machine))})
    faults["component"] = rng.choice(PARTS, len(faults), p=[0.5, 0.3, 0.2])
    faults["event"] = np.where(rng.random(len(faults)) < rng.choice([0.3, 1]), "failure", "repair")
    faults["cost"] = rng.lognormal(6, 1.2, len(faults))
    due = np.argwhere((np.arange(days) - rng.integers(30, size=(machines, 1))) % 30 == 0)
    services = pd.DataFrame(due, columns=["machine", "day"]).assign(component="", event="other", cost=100.0)
    # Many exports hold the faults alone.
    rows = pd.concat([faults, services], ignore_index=True) if rng.random() < 0.5 else faults
    return rows.assign(
        asset_class="C" + (rows["machine"] % classes).astype(str),
        event_id="E" + rows.index.astype(str),
        share=rows["day"] / days,
        all_open=False,
    )


def _for_each_machine(rows, values):
    return values(rows["machine"].max() + 1)[rows["machine"]]


def thin_start(rng, rows):
    """A trickle for a fifth to half of the log, which then fills at once or over up to a third of it."""
    begins, ramp, trickle = rng.uniform(0.2, 0.5), rng.uniform(0, 0.33), rng.uniform(0.01, 0.25)
    return rows[rng.random(len(rows)) < np.interp(rows["share"], [begins, begins + ramp], [trickle, 1])]


def growing_fleet(rng, rows):
    """Three machines in four join on the way, and there is no register to say when."""
    return rows[rows["share"] > _for_each_machine(rows, lambda count: rng.uniform(-0.3, 0.9, count))]


def backlog(rng, rows):
    """Only the orders still open. Most are closed within months, and a few linger. Half show no status."""
    stays = rng.exponential(np.where(rng.random(len(rows)) < 0.85, rng.uniform(60, 200), 600))
    rows = rows[(rows["day"] + stays > rows["day"].max()) & (rows["event"] != "other")]
    return rows.assign(event="repair", all_open=rng.random() < 0.5)


def campaigns(rng, rows):
    """Each machine runs for three weeks to three months, then stands for as long."""
    length = rng.uniform(21, 90)
    phase = _for_each_machine(rows, lambda count: rng.uniform(0, 2 * length, count))
    return rows[(rows["day"] + phase) % (2 * length) < length]


def huge_order(rng, rows):
    """An overhaul in the last year: one order on six parts, over a month, as dear as all the rest."""
    parts = [*PARTS, "frame", "motor", "paint"]
    lines = rows[rows["event"] != "other"].sample(1, random_state=rng).iloc[[0] * len(parts)]
    days = rows["day"].max() - rng.uniform(30, 330) + rng.uniform(0, 30, len(parts))
    lines = lines.assign(day=days, share=days / rows["day"].max(), event_id="overhaul", component=parts)
    return pd.concat([rows, lines.assign(cost=rows["cost"].sum() / len(parts))], ignore_index=True)


def one_word(rng, rows):
    """The three parts go by one word, as sensors or hoses do."""
    rows = rows.assign(component=rows["component"].mask(rows["component"] != "", "sensor"))
    return rows.drop_duplicates(["event_id", "component"])  # as the intake joins an order's lines


def storms(rng, rows):
    """The whole plant's faults follow the seasons, and one week in twenty has four times as many."""
    weeks = np.where(rng.random(300) < 0.05, 1, 0.25)[(rows["day"] // 7).astype(int)]
    season = 0.7 + 0.3 * np.sin(2 * np.pi * (rows["day"] / 365 + rng.random()))
    return rows[(rng.random(len(rows)) < weeks * season) | (rows["event"] == "other")]


HABITS = [huge_order, one_word, storms, campaigns, growing_fleet, thin_start, backlog]


def no_habit(rng, rows):
    return rows


def mixture(rng, rows):
    for place in sorted(rng.choice(len(HABITS), rng.integers(2, 4), replace=False)):
        rows = HABITS[place](rng, rows)
    return rows


def events_of(rows):
    events = rows.assign(asset="M" + rows["machine"].astype(str), source="log.csv")
    events["time"] = START + pd.to_timedelta(rows["day"], unit="D").dt.round("min")
    blanks = dict.fromkeys(EVENT_COLUMNS, "") | dict.fromkeys(NUMBER_FIELDS, np.nan)
    blanks |= dict.fromkeys(TIME_FIELDS, pd.Series(pd.NaT, events.index, "datetime64[ns, UTC]"))
    events = events.assign(**{name: blanks[name] for name in EVENT_COLUMNS if name not in events})
    return events.sort_values("time", ignore_index=True)


def record_of(rows, engine):
    """The run of these rows, but for the intake, tasks, backtest and charts. `engine` holds no log."""
    events = events_of(rows)
    source = {"path": "log.csv", "languages": ["en"], "components": {"sensor": []}}
    settings = PlantSettings(source=[source], defaults={"planned_cost": 200, "failure_cost": 2000})
    now, assets = events["time"].max().to_pydatetime(), register_of()
    history = plant_history(events, assets, settings, as_of=None, now=now)
    analysis = begin_analysis(settings, history, read_commitments(engine, now), Workers(None), silent)()
    return RunRecord(
        id=1,
        summary=summarise(settings, history, as_of_given=False, started_at=now),
        families=analysis.families,
        counters=analysis.plan.counters,
        jobs=analysis.plan.jobs,
        work=analysis.plan.work,
        plan=analysis.plan.summary,
        systems=analysis.systems,
        backtest=Backtest("unknown", verbatim("")),
        quality=DataQuality(),
        **vars(find(engine, settings, logged_work(settings, history, events, assets), Programme())),
    )


def claims_of(record):
    """The kinds of claim on any card, even one that a fuller first screen would leave for further down."""
    words, stakes = Wording(), Stakes(record)
    cards = {card.id for card in cards_of(words, stakes, overview_of(words, record))}
    # Bad actors that are also the worst assets are told on that card, and lose their own.
    cards |= {card.id for card in UPKEEP.cards(words, stakes)}
    # An age that the counters follow is a claim, whatever the cards say.
    cards |= {"intervals" for each in record.families if each.advice.replace_age or each.advice.groups}
    return {claim for claim, ids in CLAIMS.items() if ids & cards}


def false_claims(habit, seed, engine):
    rng = np.random.default_rng([seed, *habit.__name__.encode()])
    return claims_of(record_of(habit(rng, steady_plant(rng)), engine))
