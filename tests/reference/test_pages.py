"""docs/reference/ is what the code says today."""

import sys
import tomllib
from copy import deepcopy
from importlib import import_module
from pathlib import Path
from typing import Annotated

import pytest
import typer

from bathtub.cli.app import build_app
from bathtub.settings.section import Section
from bathtub.store.questions.views import DESCRIPTIONS
from tests.reference import commands, python_api, schema, views
from tests.reference.make import FILES, FOLDER
from tests.reference.source import Undescribed

RELEASED = tomllib.loads(Path(__file__).with_name("released_names.toml").read_text("utf-8"))


class Bare(Section):
    size: int = 1


@pytest.mark.parametrize("name", FILES)
def test_the_reference_is_up_to_date(name):
    is_current = (FOLDER / name).read_text("utf-8") == FILES[name]()
    assert is_current, f"docs/reference/{name} is stale: run `make reference`."


@pytest.mark.parametrize("package", RELEASED)
def test_the_released_python_names_are_still_public_and_documented(package):
    module, page = import_module(f"bathtub.{package}"), (FOLDER / "python-api.md").read_text("utf-8")
    section = page.partition(f"## bathtub.{package}\n")[2].partition("\n## ")[0]
    for name in RELEASED[package]:
        assert name in module.__all__
        assert hasattr(module, name)
        assert f"**`{name}`**" in section


def test_a_setting_needs_a_description():
    with pytest.raises(Undescribed, match=r"Bare\.size"):
        Bare.model_json_schema(schema_generator=schema.AsWritten)


@pytest.mark.parametrize("steps", [["spares"], ["spares", "columns", "stock"]])
def test_a_view_and_a_column_need_one(monkeypatch, steps):
    table = deepcopy(DESCRIPTIONS["view"])
    monkeypatch.setitem(DESCRIPTIONS, "view", table)
    for step in steps[:-1]:
        table = table[step]
    del table[steps[-1]]
    with pytest.raises(Undescribed, match=steps[-1]):
        views.views_page()


def test_an_option_needs_one(monkeypatch):
    def weigh(load: Annotated[int, typer.Option()] = 1):
        """Weigh it."""

    app = build_app()
    app.command()(weigh)
    monkeypatch.setattr(commands, "build_app", lambda: app)
    with pytest.raises(Undescribed, match="--load"):
        commands.commands_page()


def test_a_public_name_needs_one():
    with pytest.raises(Undescribed, match="RELEASED"):
        python_api.entry(sys.modules[__name__], "RELEASED")
