from pathlib import Path
from typing import Annotated

import typer

from bathtub.base.languages import SOURCE_LANGUAGE
from bathtub.cli.options import HERE, PlantFolder
from bathtub.cli.output.tables import Format


def plan(
    folder: PlantFolder = HERE,
    weeks: Annotated[
        int | None, typer.Option(min=1, max=1000, help="Only the jobs of the first weeks.")
    ] = None,
    asset_class: Annotated[str, typer.Option("--class", metavar="NAME", help="Only this class's jobs.")] = "",
    tasks: Annotated[
        bool, typer.Option("--tasks", help="Also the stated tasks that are to be raised.")
    ] = False,
    year: Annotated[bool, typer.Option("--year", help="The year ahead, in place of the jobs.")] = False,
    form: Annotated[
        Format | None, typer.Option("--format", help="By default, the output file's kind, else a table.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save to a file.")
    ] = None,
) -> None:
    """Show the latest run's plan, or save it as xlsx, iCalendar or CSV."""
    from bathtub.cli.output.plan import encode_jobs, encode_year
    from bathtub.cli.output.tables import deliver
    from bathtub.cli.questions import chosen_format
    from bathtub.cli.stored_results import read_results
    from bathtub.plant import open_plant
    from bathtub.report.plan_files import read_extract
    from bathtub.report.wording import Wording
    from bathtub.store.results.runs import finished_run_id

    form = chosen_format(form, output)
    if year and (weeks or asset_class or tasks or form == Format.ics):
        raise typer.BadParameter("--year is of the whole plant and every week, and makes no calendar.")
    plant = open_plant(folder)
    settings = plant.settings
    # The terminal speaks English, whatever the language of the plant's files.
    language = SOURCE_LANGUAGE if form == Format.table else settings.language
    with read_results(plant.database_url) as engine:
        words = Wording(language, settings.zone, settings.currency)
        extract = read_extract(words, engine, finished_run_id(engine), weeks, asset_class, tasks=tasks)
    for_file = output is not None
    if year:
        deliver(encode_year(extract, form, for_file=for_file), form, output)
    else:
        deliver(encode_jobs(extract, form, settings.planning.csv, for_file=for_file), form, output)
