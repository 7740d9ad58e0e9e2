from bathtub.web.setup.guess_marks import without_marks
from tests.web.setup.exports import as_csv, orders

TWO_SOURCES = """\
[[source]]
path = "a.csv"
[source.events]
A = "repair"  # 5 rows; GUESS: not known

[[source]]
path = "b.csv"
class = "pump"  # GUESS: the assets are all of one class
event = "repair"  # GUESS

[source.events]  # agreed with the planners
"x # GUESS: y" = "other"
B = "repair"  # 5 rows; GUESS: not known; such as "leak"
[source.statuses]
Parked = "cancelled"  # 2 rows; GUESS

# GUESS: words that overrule the code.
[source.words]
fault = [
  "leak",  # GUESS; or "drip"
]
"""


def test_only_the_marks_of_the_confirmed_keys_of_one_source_go():
    after = without_marks(TWO_SOURCES, 1, ("event", "events", "rules", "words"))
    pairs = zip(TWO_SOURCES.split("\n"), after.split("\n"), strict=True)
    assert [new for old, new in pairs if new != old] == [
        'event = "repair"',
        'B = "repair"  # 5 rows; not known; such as "leak"',
        'Parked = "cancelled"  # 2 rows',
        "# words that overrule the code.",
        '  "leak",  # or "drip"',
    ]


def test_no_mark_of_inits_is_left_once_each_step_is_confirmed(bathtub, planner):
    export = planner.folder / "jobs.csv"
    export.write_bytes(as_csv(orders()))
    assert bathtub("init", export).status == 0
    settings = planner.folder / "plant.toml"
    planner.answer("columns", "confirm")
    assert "rows; GUESS" in settings.read_text(encoding="utf-8")
    planner.answer("codes", "confirm")
    assert "rows; GUESS" not in settings.read_text(encoding="utf-8")
    assert "# GUESS: the parts" in settings.read_text(encoding="utf-8")
    planner.answer("parts", "confirm")
    assert "GUESS" not in settings.read_text(encoding="utf-8")
    assert planner.source.guesses == ()
