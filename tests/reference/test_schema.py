"""The published schema takes what bathtub takes, and catches slips."""

import json
import tomllib
from datetime import date

import pytest
from jsonschema import Draft7Validator
from pydantic import ValidationError

from bathtub.demo.exports import sample_files
from bathtub.settings.plant import PlantSettings
from tests.plants import weibull_rows, write_log
from tests.reference.make import FOLDER
from tests.test_docs import blocks

SCHEMA = json.loads((FOLDER / "plant.schema.json").read_text("utf-8"))


def faults(text):
    """Editors hand TOML's dates to a schema as text."""
    table = json.loads(json.dumps(tomllib.loads(text), default=lambda moment: moment.isoformat()))
    validator = Draft7Validator(SCHEMA, format_checker=Draft7Validator.FORMAT_CHECKER)
    return [error.message for error in validator.iter_errors(table)]


def test_the_command_writes_a_sound_schema_beside_the_settings(bathtub, tmp_path):
    answer = bathtub("schema", "--plant", tmp_path)
    assert "#:schema ./plant.schema.json" in answer.err
    assert json.loads((tmp_path / "plant.schema.json").read_text("utf-8")) == SCHEMA
    Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("block", blocks("toml"))
def test_the_manuals_examples_are_valid(block):
    assert faults(block) == []


def test_the_demo_is_valid():
    assert faults(sample_files(date(2026, 1, 1))["plant.toml"]) == []


def test_what_init_writes_is_valid(bathtub, tmp_path):
    write_log(tmp_path, weibull_rows("seal", 3, 2000))
    written = bathtub("init", "--print", "--plant", tmp_path).out
    assert "[[source]]" in written
    assert faults(written) == []


@pytest.mark.parametrize(
    "text",
    [
        'stale_after = "1.5 W"',
        "observed_from = 2019-01-01T06:00:00",
        'defaults = { lead_time = "30d", current_age = 4000 }',
        'email = { from = "a@example.com", to = "b@example.com", alerts_to = ["c@example.com"] }',
        'source = [{ class = "pump", sheet = [1, "Orders"], languages = "en", class_from = -1 }]',
        'source = [{ attributes = "Make", classes = { truck = 17 }, components = { seal = "gland" } }]',
        'source = [{ columns = { time = [["Day", "Hour"], "Created"], cost = [], asset = "Unit" } }]',
        'fault_tree.trip = { top = "or(A, B)", events = { A = 0.1, B = { probability = 0.2 } } }',
        "chain.press = { up = [1], rates = [[1, 2, 0.1], [2, 1, 0.5]] }",
    ],
)
def test_each_short_way_of_writing_is_valid(text):
    PlantSettings.model_validate(tomllib.loads(text))
    assert faults(text) == []


@pytest.mark.parametrize(
    "text",
    [
        'timzone = "UTC"',
        "family.seal.planed_cost = 1",
        'email.sender = "a@example.com"',
        'source = [{ columns = { tim = "Day" } }]',
        'source = [{ events = { PM01 = "failed" } }]',
        'system.line.blocks.A = { mean_lif = "1y" }',
        'stale_after = "a fortnight"',
        "defaults.max_risk = 5",
        "email.timeout = 60",
        'planning.stop = [{ name = "Spring", start = "April", end = 2026-04-10 }]',
        'chain.press = { up = ["a"], rates = [["a", "b", "often"]] }',
    ],
)
def test_a_slip_that_bathtub_refuses_is_not_valid(text):
    with pytest.raises(ValidationError):
        PlantSettings.model_validate(tomllib.loads(text))
    assert faults(text)
