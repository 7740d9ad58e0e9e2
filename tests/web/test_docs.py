"""The views' descriptions, docs/views.md and docs/web.md, held to the database and the server."""

import json
import re
import uuid
from pathlib import Path
from typing import get_args

import pytest
from sqlalchemy import create_engine, inspect, make_url
from sqlalchemy.exc import ProgrammingError

from bathtub.advice.practice import CostSource
from bathtub.advice.results import Action, Basis, Confidence, Status
from bathtub.base.laws import LawName
from bathtub.base.paths import database_url
from bathtub.models.life.results import Phase
from bathtub.models.results import Verdict
from bathtub.store.engine import open_database, read_database
from bathtub.store.questions.views import DESCRIPTIONS, MEANINGS, describe_columns
from bathtub.systems.results import Change
from tests.plants import ask

VIEWS, WEB = (
    (Path(__file__).parents[2] / "docs" / name).read_text("utf-8") for name in ("views.md", "web.md")
)
SQL_BLOCKS = re.findall(r"```sql\n(.*?)```", VIEWS, re.DOTALL)


def quoted(text):
    return re.findall(r"`([^`\n]+)`", text)


@pytest.fixture
def described(plant_folder):
    """For each view, each column's unit and meaning."""
    with read_database(database_url(plant_folder)) as engine:
        return {
            view: {name: (unit, meaning) for name, unit, meaning in describe_columns(engine, view).rows}
            for view in MEANINGS
        }


def test_no_column_is_described_that_its_view_lacks(described):
    for view, about in DESCRIPTIONS["view"].items():
        assert set(about["columns"]) <= set(described[view]), view


def test_the_command_and_the_api_give_each_columns_description(described, site, bathtub, plant_folder):
    printed = json.loads(bathtub("query", "views", "spares", "--format", "json", "--plant", plant_folder).out)
    assert {row["column"]: (row["unit"], row["meaning"]) for row in printed} == described["spares"]
    assert 'no view "spare"' in bathtub("query", "views", "spare", "--plant", plant_folder).err
    answer = site.get("/openapi.json").json()["paths"]["/api/views/spares_by_run"]["get"]["responses"]["200"]
    columns = answer["content"]["application/json"]["schema"]["properties"]["rows"]["items"]["properties"]
    assert columns["stock"]["description"] == "The number of parts to hold. (count)"


@pytest.mark.parametrize(
    ("view", "column", "codes"),
    [
        ("models", "law", LawName),
        ("models", "phase", Phase),
        ("models", "trend", Verdict),
        ("advice", "action", Action),
        ("advice", "basis", Basis),
        ("advice", "confidence", Confidence),
        ("advice", "planned_cost_source", CostSource),
        ("counters", "status", Status),
        ("upgrades", "change", Change),
    ],
)
def test_each_list_of_codes_is_whole(described, view, column, codes):
    assert set(quoted(described[view][column][1])) == set(get_args(codes))


def test_stored_values_are_as_their_units_say(described, plant_folder):
    fits = {
        "code": lambda value, meaning: value in quoted(meaning),
        "flag": lambda value, _: value in (0, 1),
        "share": lambda value, _: 0 <= value <= 1,
        "time": lambda value, _: value.utcoffset().total_seconds() == 0,
        "text": lambda value, _: isinstance(value, str),
    }
    for view, columns in described.items():
        for row in ask(plant_folder, f"SELECT * FROM {view}"):
            for name, (unit, meaning) in columns.items():
                if unit in fits and row[name] is not None:
                    assert fits[unit](row[name], meaning), (view, name, row[name])


def test_the_reader_role_reads_every_view_and_can_do_nothing_else(postgres_url, bathtub, monkeypatch):
    role = f"reader_{uuid.uuid4().hex}"
    drift, grants, panel = SQL_BLOCKS
    as_reader = make_url(postgres_url).set(username=role, password="choose-a-password")
    with open_database(postgres_url) as owner:
        with owner.begin() as connection:
            connection.connection.driver_connection.execute(grants.replace("bathtub_reader", role))
        reader = create_engine(as_reader, isolation_level="AUTOCOMMIT")
        try:
            with reader.connect() as connection:
                for sql in (
                    drift,
                    panel,
                    *(f"SELECT * FROM {view}" for view in inspect(owner).get_view_names()),
                ):
                    assert connection.exec_driver_sql(sql).all() == []
                for sql in ("SELECT * FROM log_cells", "DELETE FROM runs", "UPDATE advice SET reason = ''"):
                    with pytest.raises(ProgrammingError, match="permission denied"):
                        connection.exec_driver_sql(sql)
            monkeypatch.setenv("BATHTUB_DATABASE", as_reader.render_as_string(hide_password=False))
            assert bathtub("query", "SELECT count(*) AS n FROM events", "--format", "csv").out.split() == [
                "n",
                "0",
            ]
            with owner.begin() as connection:
                connection.exec_driver_sql(f"REVOKE SELECT ON notices FROM {role}")
            answer = bathtub("query", "SELECT count(*) AS n FROM events", "--format", "csv")
            assert (answer.status, answer.out.split(), "grant this role" in answer.err) == (
                0,
                ["n", "0"],
                True,
            )
        finally:
            reader.dispose()
            with owner.begin() as connection:
                connection.exec_driver_sql(f"DROP OWNED BY {role}; DROP ROLE {role}")


def test_every_documented_address_answers(site):
    ours = {"pump/seal": "seal", "P-101": "P-1", "/12": "/1"}
    addresses = {each for each in quoted(WEB) if each.startswith("/")}
    assert len(addresses) > 20
    for address in addresses:
        assert site.get(re.sub("|".join(ours), lambda name: ours[name[0]], address)).status_code == 200, (
            address
        )


def test_every_gauge_is_documented(site):
    assert set(re.findall(r"# TYPE (\w+)", site.get("/metrics").text)) == set(re.findall(r"bathtub_\w+", WEB))
