"""What each view and column means, as `views.toml` says."""

import tomllib
from importlib.resources import files

from sqlalchemy import Engine, inspect

from bathtub.store.questions.free_sql import Answer

DESCRIPTIONS = tomllib.loads(files(__package__).joinpath("views.toml").read_text("utf-8"))
MEANINGS: dict[str, str] = {name: view["meaning"] for name, view in DESCRIPTIONS["view"].items()}
RESULT_VIEWS = {name: MEANINGS[name] for name, view in DESCRIPTIONS["view"].items() if view.get("by_run")}


def describe_views(engine: Engine) -> Answer:
    """Each result view also has a twin, NAME_by_run, with every finished run and its `run_id`."""
    inspector = inspect(engine)
    rows = [
        (view, meaning, ", ".join(column["name"] for column in inspector.get_columns(view)))
        for view, meaning in MEANINGS.items()
    ]
    return Answer(["view", "meaning", "columns"], rows)


def describe_columns(engine: Engine, view: str) -> Answer:
    own = DESCRIPTIONS["view"][view.removesuffix("_by_run")]
    inherited = DESCRIPTIONS["view"][own["like"]]["columns"] if "like" in own else {}
    known = DESCRIPTIONS["common"] | inherited | own["columns"]
    rows = [(column["name"], *known[column["name"]]) for column in inspect(engine).get_columns(view)]
    return Answer(["column", "unit", "meaning"], rows)
