"""A run's notices reach the view, the first screen and every command that shows results."""

import json
import re
import subprocess
import sys

import pytest

from bathtub.store.results.details import findings_from_json, findings_to_json
from tests.plants import COSTS, END_HOUR, ask, small_plant
from tests.report.runs import Page, run_plant

STALE = "Warning: The logs are stale"
REFUSED = "Warning: The file inbox/bad.csv was refused"


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """Stale logs, a refused file and a misspelt family."""
    folder = tmp_path_factory.mktemp("troubled")
    small_plant(folder, f"{COSTS}\n[family.aaa_one]\nplanned_cost = 5\n")
    (folder / "inbox" / "bad.csv").write_text("time,asset,component,event\n01/02/2020,P-1,seal,failure\n")
    with run_plant(folder, hours=(END_HOUR + 5000,)) as run:
        yield folder, run


def test_the_view_keeps_each_fact_apart_from_its_remedy(troubled):
    rows = ask(troubled[0], "SELECT * FROM notices")
    by_code = {row["code"]: row for row in rows}
    assert {row["code"] for row in rows if row["severity"] == "grave"} == {"logs-stale", "file-refused"}
    refused = by_code["file-refused"]
    assert (refused["subject"], "date_order" in refused["fact"]) == ("inbox/bad.csv", False)
    assert refused["remedy"].startswith("Set date_order")
    assert "aaa_one" in by_code["setting-unmatched"]["fact"]
    assert all(re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", code) for code in by_code)


def test_a_name_with_an_underscore_reaches_the_first_screen(troubled):
    assert "aaa_one" in Page(troubled[1].written).within("answer-trust")


@pytest.mark.parametrize(
    "command", ["plan", "plan -o plan.xlsx", "decide", "report", "query due --format csv", "query mtbf"]
)
def test_results_are_not_shown_without_the_grave_notices(bathtub, troubled, command):
    shown = bathtub(*command.split(), "--plant", str(troubled[0]))
    assert (shown.status, shown.err.count(STALE), shown.err.count(REFUSED)) == (0, 1, 1)
    assert "aaa_one" not in shown.err
    assert STALE not in shown.out


def test_a_query_repeats_them_without_loading_numpy(troubled):
    script = "import atexit, sys; atexit.register(lambda: print('numpy' in sys.modules))"
    script += "; from bathtub.cli.app import main; main()"
    call = [sys.executable, "-c", script, "query", "SELECT 1", "--plant", troubled[0]]
    done = subprocess.run(call, capture_output=True, text=True, check=True)
    assert (done.stdout.split()[-1], STALE in done.stderr) == ("False", True)


def test_warnings_that_were_stored_as_sentences_keep_their_rank(troubled):
    stale, empty, misread, minor = ({"template": text, "values": {}} for text in "ABCD")
    stored = json.loads(findings_to_json(troubled[1].record))
    del stored["version"]
    stored["summary"] |= {"warnings": [stale, empty, minor], "alarms": [{"key": "B", "message": empty}]}
    stored["quality"] |= {"warnings": [empty, misread, minor], "doubts": 2, "alarms": [empty]}
    stored["quality"]["refused"] = [{"name": "a.csv", "reason": "It is empty."}]
    found = findings_from_json(json.dumps(stored))
    summary, quality = found.summary, found.quality
    groups = (summary.staleness, summary.alarms, summary.warnings, quality.alarms, quality.warnings)
    assert ["".join(map(str, group)) for group in groups] == ["A", "B", "ABD", "B", "BCD"]
    assert (quality.doubts, quality.refused[0].reason) == (2, "It is empty.")
