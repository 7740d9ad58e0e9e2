import tomllib
from difflib import ndiff

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bathtub.base.toml.edits import Insert, Put, Rename, edited

WITH_HEADERS = """\
# Our plant.
name   = 'North'   # as on the gate

# The nightly export.
[[source]]
path = "inbox/*.csv"
slotted = [
  "seal",  # one at each end
  "belt",
]

# Agreed with the planners.
[source.events]
Z1 = "repair"   # breakdowns
Z2 = "other"

[[source.rules]]  # false calls
when.Outcome = ["none"]
means = "other"

# Only the dear ones.
[source.components]
seal = ["seal"]
belt = []

# From the buyers.
[family."pump/seal"]
planned_cost = 400  # 2024 prices

# Who is told.
[email]
to = ["planning@example.com"]
"""
INLINE = """\
source = [{ path = "a.csv", events = { Z1 = "repair", Z2 = "other" }, rules = [{ when = { a = "b" }, means = "other" }], components = { seal = ["seal"], belt = [] } }]  # one line
family = { "pump/seal" = { planned_cost = 400 } }
"""  # noqa: E501
DOTTED = """\
family."pump/seal".planned_cost = 400  # dotted
[[source]]
events.Z1 = "repair"  # breakdowns
path = "a.csv"
events.Z2 = "other"
components.seal = ["seal"]
components.belt = []
rules = [
  # False calls.
  { when = { a = "b" }, means = "other" },
]"""
SCATTERED = """\
[family."pump/seal"]
planned_cost = 400
[[source]]
path = "a.csv"
rules = [{ when = { a = "b" }, means = "other" }]
[email]  # in between
to = []
[source.events]
Z1 = "repair"
Z2 = "other"
[family.fan]
planned_cost = 1
[source.components]
seal = ["seal"]
belt = []
"""
LAYOUTS = {"headers": WITH_HEADERS, "inline": INLINE, "dotted": DOTTED, "scattered": SCATTERED}
RULE = {"when": {"Line no.": ["1", "2"]}, "means": "ignore"}


def changes(before, after):
    return [line for line in ndiff(before.splitlines(), after.splitlines()) if line[0] in "+-" and line[2:]]


def comments(text):
    return [line[line.index("#") :] for line in text.splitlines() if "#" in line]


def test_a_changed_value_keeps_its_line_and_touches_no_other():
    after = edited(WITH_HEADERS, [Put(("source", 0, "events", "Z1"), "failure")])
    assert after == WITH_HEADERS.replace('Z1 = "repair"', 'Z1 = "failure"')


def test_a_new_key_does_not_part_a_comment_from_the_header_below_it():
    after = edited(
        WITH_HEADERS, [Put(("currency",), "EUR"), Put(("source", 0, "components", "hose"), ["hose"])]
    )
    assert after == WITH_HEADERS.replace("gate\n", 'gate\ncurrency = "EUR"\n').replace(
        "belt = []\n", 'belt = []\nhose = ["hose"]\n'
    )


def test_nor_does_a_new_table():
    after = edited(WITH_HEADERS, [Put(("family", "fan/belt", "units_per_asset"), 2)])
    assert '\n\n[family."fan/belt"]\nunits_per_asset = 2\n\n# Who is told.\n[email]' in after


def test_a_removed_table_leaves_the_comment_of_the_next():
    after = edited(WITH_HEADERS, [Put(("source", 0, "rules", 0), None)])
    assert [line[0] for line in changes(WITH_HEADERS, after)] == ["-"] * 3
    assert "# Only the dear ones.\n[source.components]" in after


def test_the_items_that_stay_in_a_list_keep_their_comments():
    after = edited(WITH_HEADERS, [Put(("source", 0, "slotted"), ["seal", "hose"])])
    assert changes(WITH_HEADERS, after) == ['-   "belt",', '+   "hose",']


def test_a_renamed_table_keeps_its_keys_and_the_comments_around_it():
    after = edited(WITH_HEADERS, [Rename(("family", "pump/seal"), "pump/gland")])
    assert after == WITH_HEADERS.replace("pump/seal", "pump/gland")


def test_an_edit_that_changes_nothing_gives_the_same_text():
    assert (
        edited(DOTTED, [Put(("source", 0, "events", "Z2"), "other"), Put(("absent", "key"), None)]) == DOTTED
    )


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_every_kind_of_edit_works_however_a_person_wrote_the_tables(text):
    edits = [
        Put(("timezone",), "Europe/Paris"),
        Put(("source", 0, "events", "Z 3"), "ignore"),
        Put(("source", 0, "events", "Z1"), "failure"),
        Put(("source", 0, "components", "belt"), None),
        Put(("source", 0, "words", "other"), ["wait"]),
        Put(("source", 0, "guesses"), []),
        Insert(("source", 0, "rules", 0), RULE),
        Rename(("family", "pump/seal"), "pump/gland"),
        Put(("family", "pump/gland", "failure_cost"), 9000),
        Put(("family", "fan/belt", "current_age"), "26w"),
        Insert(
            ("source", 1),
            {"path": "b.csv", "columns": {"asset": ["A", "B"]}, "rules": [RULE], "event": "repair"},
        ),
    ]
    after = edited(text, edits)
    values = tomllib.loads(after)
    first, second = values["source"]
    assert first["events"] == {"Z1": "failure", "Z2": "other", "Z 3": "ignore"}
    assert (first["components"], first["words"]) == ({"seal": ["seal"]}, {"other": ["wait"]})
    assert [rule["means"] for rule in first["rules"]] == ["ignore", "other"]
    assert values["family"]["pump/gland"] == {"planned_cost": 400, "failure_cost": 9000}
    assert (second["event"], second["rules"], values["timezone"]) == ("repair", [RULE], "Europe/Paris")
    assert sorted(comments(after)) == sorted(comments(text))


@given(st.text(st.characters(codec="utf-8"), max_size=12), st.sampled_from(list(LAYOUTS.values())))
def test_a_logs_text_cannot_break_out_of_its_key_or_value(text, layout):
    text = f'{text}"\n[email]\n#\\'
    edits = [Put(("source", 0, "components", text), [text]), Put(("name",), text)]
    wanted = tomllib.loads(layout) | {"name": text}
    wanted["source"][0]["components"][text] = [text]
    assert tomllib.loads(edited(layout, edits)) == wanted
