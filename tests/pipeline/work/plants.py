"""Plants with work of every kind, run with no backtest and no report."""

import shutil
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from unittest.mock import patch

from bathtub.advice import Backtest
from bathtub.base.messages import say
from bathtub.pipeline.run import run_pipeline
from bathtub.plant import open_plant
from bathtub.report.mail import mail_content
from bathtub.store.engine import open_database

CASES = Path(__file__).parent / "cases"


def case(folder, name, *edits):
    """`edits` are pairs: a text of the case's plant.toml, and what replaces it."""
    shutil.copytree(CASES / name, folder, dirs_exist_ok=True)
    text = (folder / "plant.toml").read_text()
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    (folder / "plant.toml").write_text("report.charted_families = 0\nworkers.count = 1\n" + text)


def run(folder, as_of):
    plant, moment = open_plant(folder), datetime.fromisoformat(as_of).replace(tzinfo=UTC)
    with (
        open_database(plant.database_url) as engine,
        patch("bathtub.pipeline.run.write_report"),
        patch("bathtub.pipeline.run.backtest_plant", return_value=Backtest("unknown", say("Skipped."))),
    ):
        return run_pipeline(plant, engine, as_of=moment).record


def mail(folder, record, **scope):
    plant = open_plant(folder)
    with open_database(plant.database_url) as engine:
        sent = mail_content(plant, engine, record, **scope)
    return replace(sent, text=sent.text.replace("\xa0", " "))


def days(rows):
    return [f"{day:%m-%d}" for day in rows["planned_on"].dropna()]
