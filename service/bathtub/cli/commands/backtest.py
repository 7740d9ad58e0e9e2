"""`bathtub backtest`"""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bathtub.cli.options import HERE, AsOf, PlantFolder, parse_as_of
from bathtub.cli.terminal import progress_bar, show, tell

if TYPE_CHECKING:
    import pandas as pd

    from bathtub.advice import Backtest
    from bathtub.plant import Plant

FAMILIES_SHOWN = 20


def backtest(
    periods: Annotated[
        int | None, typer.Option(min=1, max=120, help="How many past periods: 4, or fewer on a large plant.")
    ] = None,
    days: Annotated[
        int | None, typer.Option(min=1, max=3660, help="The length of each; by default it suits the log.")
    ] = None,
    as_of: AsOf = None,
    output: Annotated[
        Literal["table", "json"],
        typer.Option("--format", help="A table lists the 20 families with most failures, and JSON all."),
    ] = "table",
    folder: PlantFolder = HERE,
) -> None:
    """Refit at past dates, and compare the failures forecast with those that followed."""
    moment = parse_as_of(as_of)
    from bathtub.plant import open_plant

    plant = open_plant(folder)
    from bathtub.cli.stored_results import read_results
    from bathtub.pipeline.backtest import backtest_plant
    from bathtub.pipeline.guesses import with_confirmed_families
    from bathtub.pipeline.history import plant_history
    from bathtub.pipeline.unlike_parts import with_unlike_parts

    now = datetime.now(UTC)
    events, assets, attributes = _logs(plant, now)
    history = plant_history(events, assets, plant.settings, as_of=moment, now=now, attributes=attributes)
    with read_results(plant.database_url) as engine:
        history = with_unlike_parts(plant.settings, engine, with_confirmed_families(plant, engine, history))
    with progress_bar() as progress:
        result = backtest_plant(
            events,
            assets,
            plant.settings,
            history,
            periods=periods,
            days=days,
            attributes=attributes,
            progress=progress,
        )
    show(_json(result) if output == "json" else "\n".join(_lines(result)))


def _logs(plant: "Plant", now: datetime) -> tuple["pd.DataFrame", ...]:
    """The stored events, register and attributes. A plant that has never run has its logs ingested first."""
    from bathtub.pipeline.ingest import ingest
    from bathtub.pipeline.tasks import read_logs
    from bathtub.store.engine import NoDatabase, open_database, read_database
    from bathtub.store.locks import run_lock

    try:
        with read_database(plant.database_url) as engine:
            return read_logs(engine, plant.settings)
    except NoDatabase:
        if not plant.inbox.is_dir() and not plant.settings.source:
            raise
    with open_database(plant.database_url) as engine, run_lock(engine):
        for line in ingest(plant, engine, now=now).lines():
            tell(line)
        return read_logs(engine, plant.settings)


def _json(result: "Backtest") -> str:
    import json
    from dataclasses import asdict

    sentences = {"summary": str(result.summary), "notes": [str(note) for note in result.notes]}
    return json.dumps(asdict(result) | sentences, default=datetime.isoformat, indent=2)


def _lines(result: "Backtest") -> list[str]:
    lines = [str(sentence) for sentence in (result.summary, *result.notes)]
    if not result.periods:
        return lines
    counts = f"{'actual':>8}{'predicted':>11}{'constant rate':>15}"
    lines += ["", f"{'period':<24}{counts}  90% interval"]
    lines += [
        f"{each.start:%Y-%m-%d} to {each.end:%Y-%m-%d}{each.actual:>8,}{each.predicted:>11,.1f}"
        f"{each.constant_rate:>15,.1f}  {each.predicted_low:,} to {each.predicted_high:,}"
        for each in result.periods
    ]
    families = sorted(result.families, key=lambda each: -each.actual)[:FAMILIES_SHOWN]
    width = max(24, *(len(each.family) for each in families))
    lines += ["", f"{'family':<{width}}{counts}"]
    lines += [
        f"{each.family:<{width}}{each.actual:>8,}{each.predicted:>11,.1f}{each.constant_rate:>15,.1f}"
        for each in families
    ]
    if hidden := len(result.families) - len(families):
        lines.append(f"and {hidden:,} more: see --format json")
    lines += ["", f"{'risk in the period':<24}{'actual':>8}{'predicted':>11}{'parts':>15}"]
    lines += [
        f"{f'{each.risk_from:.0%} to {each.risk_to:.0%}':<24}{each.actual:>8,}{each.predicted:>11,.1f}"
        f"{each.parts:>15,}"
        for each in result.risk_groups
    ]
    return lines
