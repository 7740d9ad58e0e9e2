"""The page of views: the columns of a new database, with their descriptions."""

from tempfile import TemporaryDirectory

from sqlalchemy import inspect

from bathtub.store.engine import open_database
from bathtub.store.questions.views import DESCRIPTIONS, RESULT_VIEWS, describe_columns
from tests.reference.markdown import page, table
from tests.reference.source import Undescribed, required

INTRODUCTION = """Every view and column. [The guide](../views.md#words-and-units) explains the words and
units. A view that has a twin shows the latest finished run; its twin shows every finished run, with a
`run_id`."""


def views_page():
    with TemporaryDirectory() as folder, open_database(f"sqlite:///{folder}/empty.db") as engine:
        for view in inspect(engine).get_view_names():
            required(DESCRIPTIONS["view"].get(view.removesuffix("_by_run")), f"The view {view} (views.toml)")
        parts = [part for view in DESCRIPTIONS["view"] for part in section(engine, view)]
    return page("Views", INTRODUCTION, *parts)


def section(engine, view):
    about = DESCRIPTIONS["view"][view]
    try:
        columns = describe_columns(engine, view).rows
    except KeyError as column:
        raise Undescribed(f"The column {column} of {view} has no description in views.toml.") from None
    twin = f"Its twin is `{view}_by_run`." if view in RESULT_VIEWS else ""
    like = about.get("like")
    inherited = describe_columns(engine, like).rows if like else []
    shared = f"It has the columns of [`{like}`](#{like}), and these are new or differ." if like else ""
    yield f"## {view}"
    yield " ".join(filter(None, [required(about["meaning"], view), about.get("note"), twin, shared]))
    rows = [
        (f"`{name}`", unit, required(meaning, f"{view}.{name}"))
        for name, unit, meaning in columns
        if (name, unit, meaning) not in inherited
    ]
    yield table(("Column", "Unit", "Meaning"), rows)
