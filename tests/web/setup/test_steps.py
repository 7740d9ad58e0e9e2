"""Steps 1 to 3, by their forms."""

import io
from dataclasses import replace
from datetime import date

import openpyxl
import pytest

from bathtub.web.setup import workbench
from tests.plants import write_settings
from tests.web.setup.exports import (
    CALL_OUT,
    DROPPED,
    FAULT,
    HEADERS,
    PROJECT,
    ROUND,
    as_csv,
    orders,
    true_totals,
)

ORDERS = orders()
TRUTH = true_totals(ORDERS)
MEANINGS = {FAULT: "repair", CALL_OUT: "repair", ROUND: "other", PROJECT: "other", DROPPED: "cancelled"}
BY_HAND = """\
# Kept by the planners.
name = "North"

[[source]]
path = "inbox/jobs.csv"
columns = { time = "Raised", asset = "Machine", event = "Job type", description = "Job text" }  # as exported
events = { k1 = "failure", K2 = "repair" }  # the rest are new
class_from = "prefix"
components = { seal = ["seal", "gland"], belt = [] }

# From the buyers.
[family."PMP/seal"]
planned_cost = 400
"""


@pytest.fixture
def uploaded(planner):
    planner.upload(as_csv(ORDERS))
    return planner


@pytest.fixture
def by_hand(planner):
    (planner.folder / "inbox").mkdir()
    (planner.folder / "inbox" / "jobs.csv").write_bytes(as_csv(ORDERS))
    write_settings(planner.folder, BY_HAND)
    return planner


def text_of(planner):
    return (planner.folder / "plant.toml").read_text("utf-8")


def test_a_preview_gives_the_true_totals_and_saves_nothing_nor_parses_again(uploaded, monkeypatch):
    before = text_of(uploaded)
    monkeypatch.delattr(workbench, "open_table")
    totals = uploaded.preview("codes", MEANINGS)
    shown = [totals[name].split()[0] for name in ("Faults", "Machines affected", "Cost", "Downtime")]
    assert shown == [f"{figure:,}" for figure in TRUTH.values()]
    assert text_of(uploaded) == before


def test_confirming_a_step_clears_its_guesses_and_no_others_and_saving_clears_none(uploaded):
    guessed = set(uploaded.source.guesses)
    assert {"columns", "events", "components"} <= guessed
    uploaded.answer("codes", "apply", {PROJECT: "ignore"})
    assert (set(uploaded.source.guesses), uploaded.source.events[PROJECT]) == (guessed, "ignore")
    assert uploaded.answer("columns", "confirm").url.path == "/setup/codes"
    assert set(uploaded.source.guesses) == guessed - {"columns"}
    uploaded.answer("codes", "confirm", MEANINGS)
    assert set(uploaded.source.guesses) == guessed & {"components", "classes"}


def test_a_form_does_not_overwrite_what_was_edited_since_it_was_shown(uploaded):
    seen = uploaded.look("codes")
    write_settings(uploaded.folder, theirs := f"# Mine.\n{text_of(uploaded)}")
    assert uploaded.answer("codes", "confirm", MEANINGS, seen=seen).status_code == 409
    assert text_of(uploaded) == theirs


def test_another_column_of_codes_brings_its_own_guesses(uploaded):
    uploaded.answer("columns", "apply", {"Kind of work": "none"})
    assert (uploaded.source.events, uploaded.source.event) == ({}, "repair")
    uploaded.answer("columns", "confirm", {"Kind of work": "Job type"})
    assert (set(uploaded.source.events), uploaded.source.event) == ({FAULT, CALL_OUT, ROUND, PROJECT}, None)
    assert "events" in uploaded.source.guesses


def test_the_parts_follow_the_codes_that_are_called_faults(uploaded):
    uploaded.answer("codes", "apply", {FAULT: "ignore"})
    assert "seal" not in uploaded.source.components
    uploaded.answer("codes", "apply", {FAULT: "repair"})
    assert "seal" in uploaded.source.components


def test_a_file_about_one_machine_is_read_once_that_is_named(planner):
    own = [order for order in ORDERS if order.machine == "PMP-01"]
    planner.upload(as_csv(own, without=["Machine"]))
    page = planner.answer(
        "columns", "confirm", {"Machine": "none", "The machine, where no column names it": ""}
    )
    assert page.url.path == "/setup/columns" and "Choose the column that names the machine" in page.text
    assert "columns" in planner.source.guesses
    planner.answer("columns", "confirm", {"The machine, where no column names it": "Feed 1"})
    assert planner.preview("codes", {FAULT: "repair"})["Machines affected"] == "1"
    assert "seal" in planner.source.components


def test_a_file_whose_date_was_not_found_is_read_once_its_columns_are_joined(planner):
    rows = [f"{own.machine},{own.time.year},{own.time.month},{own.time.day},{own.text}" for own in ORDERS]
    planner.upload("\n".join(["Machine,q1,q2,q3,Job text", *rows]).encode())
    assert (
        "Choose the column that holds the date" in planner.answer("columns", "apply", {"Date": "none"}).text
    )
    planner.answer("columns", "apply", {"Date": "q1", "Date: a second column": "with q2"})
    page = planner.answer("columns", "confirm", {"Date: a second column": "with q3"})
    assert page.url.path == "/setup/codes" and "Jun\xa02025" in page.text
    assert "seal" in planner.source.components


def test_dates_that_read_both_ways_are_asked_about(planner):
    page = planner.upload(
        as_csv([own for own in ORDERS[::9] if own.time.day < 13][::-1][:6], dates="%d/%m/%Y")
    )
    assert "can be read in two ways" in page.text
    assert planner.answer("columns", "confirm", {"Dates are written": "dmy"}).url.path == "/setup/codes"


def test_another_sheet_is_proposed_afresh(planner):
    book = openpyxl.Workbook()
    book.active.title = "Jobs"
    for line in (
        as_csv([replace(own, text=own.text.replace(",", "")) for own in ORDERS]).decode().splitlines()
    ):
        book.active.append(line.split(","))
    stops = book.create_sheet("Stops")
    for row in [
        ("Date", "Asset", "Minutes down"),
        *((f"2025-01-{n}", f"M{n % 3}", 30) for n in range(13, 25)),
    ]:
        stops.append(row)
    book.save(content := io.BytesIO())
    planner.upload(content.getvalue(), "book.xlsx")
    assert planner.source.sheet == "Jobs"
    planner.client.post("/edit/setup/sheets", data=planner.look("sheets").fields | {"sheet": "Stops"})
    assert (planner.look("columns").totals["Faults"], planner.source.components) == ("12", {})


def test_parts_are_merged_renamed_dropped_and_counted(uploaded):
    uploaded.answer("codes", "apply", MEANINGS)
    answers = {"Name of gland": "Seal", "Name of belt": "drive belt", "Keep bolt?": "drop"}
    uploaded.answer("parts", "apply", answers | {"How many of bearing on a machine": "2"})
    parts = uploaded.source.components
    assert (parts["seal"], parts["drive belt"]) == (("seal", "gland"), ("belt",))
    assert parts.keys().isdisjoint({"gland", "Seal", "belt", "bolt"})
    assert uploaded.settings.family["PMP/bearing"].units_per_asset == 2
    totals, renewals = (
        uploaded.look("parts").totals,
        sum("eplace" in o.text and "bolt" not in o.text for o in ORDERS),
    )
    assert (totals["Faults"], totals["Parts replaced on failure"]) == (str(TRUTH["faults"]), str(renewals))


def test_parts_that_a_column_names_are_merged_or_left_out(planner):
    rows = [
        f"2025-01-{n + 10},P{n % 2},{part},failure" for n, part in enumerate(["seal", "packing", "lamp"] * 4)
    ]
    planner.upload("\n".join(["time,asset,component,event", *rows]).encode())
    planner.answer("parts", "apply", {"Name of packing": "seal", "Keep lamp?": "ignore"})
    form = planner.look("parts")
    assert form.totals["Faults"] == "8"
    assert {"Name of seal", "Name of packing", "Name of lamp"} & form.names.keys() == {"Name of seal"}


def test_a_new_name_holds_in_every_source_and_a_register_names_the_family(planner):
    planner.upload(b"asset,class,installed\nP0,pump,2020-01-01\nP1,pump,2020-01-01\n", "machines.csv")
    planner.upload(
        b"time,asset,component,event\n2025-01-20,P0,c1,failure\n2025-01-21,p1,c1,failure\n", "faults.csv"
    )
    planner.upload(b"time,asset,component,event,cost\n2024-01-20,P0,C1,preventive,5\n", "planned.csv")
    planner.answer("parts?source=2", "apply", {"Name of c1": "seal", "How many of c1 on a machine": "2"})
    assert "Name of seal" in planner.look("parts?source=3").names
    assert list(planner.settings.family) == ["pump/seal"]
    planner.answer("parts?source=1", "apply", {"Name of pump": "feeder"})
    assert {name: own.units_per_asset for name, own in planner.settings.family.items()} == {"feeder/seal": 2}


def test_classes_are_merged_or_left_out_or_made_anew(by_hand):
    assert by_hand.preview("parts", {"Name of FAN": "PMP"})["Types"] == "1 −1"
    assert by_hand.preview("parts", {"Keep FAN?": "ignore"})["Machines affected"] == "12 −6"
    page = by_hand.answer("parts", "confirm", {"Sort the machines into types": "All of one type"})
    assert page.url.path == "/setup/parts" and "Name of machine" in page.text


def test_a_persons_file_changes_only_where_an_answer_differs(by_hand):
    by_hand.answer("columns", "confirm")
    assert text_of(by_hand) == BY_HAND
    refused = by_hand.answer("codes", "confirm", {ROUND: "other"})
    assert refused.status_code == 400 and f"what the code {PROJECT} means" in refused.text
    by_hand.answer("codes", "confirm", {FAULT: "repair", ROUND: "other", PROJECT: "ignore"})
    by_hand.answer("parts", "apply", {"Name of seal": "shaft seal", "Name of PMP": "pump"})
    assert by_hand.source.events == {"k1": "repair", "K2": "repair", "K5": "other", "K8": "ignore"}
    assert (by_hand.source.classes, by_hand.source.guesses) == ({"pump": ("PMP*",)}, ())
    assert '# From the buyers.\n[family."pump/shaft seal"]\nplanned_cost = 400\n' in text_of(by_hand)
    assert "  # the rest are new\n" in text_of(by_hand)


def test_further_parts_are_found_on_request_and_are_guesses(by_hand):
    by_hand.answer("parts", "find")
    assert by_hand.source.components["seal"] == ("seal", "gland")
    assert ("bearing" in by_hand.source.components, by_hand.source.guesses) == (True, ("components",))


def test_only_what_the_page_offered_is_taken(uploaded):
    before = text_of(uploaded)
    assert uploaded.answer("columns", "apply", {"Machine": '[["No such column"]]'}).status_code == 400
    assert uploaded.answer("parts", "apply", {"How many of seal on a machine": "1.5"}).status_code == 400
    fields = uploaded.look("columns").fields | {"path": "/etc", "query": "SELECT 1", "templates": "inbox"}
    assert uploaded.client.post("/edit/setup/columns", data=fields).status_code == 303
    assert text_of(uploaded) == before


def test_a_logs_text_stays_text_on_every_step(planner):
    markup = '<img src=x>"'
    rows = [replace(own, code=own.code + markup, text=f"{own.text} {markup}") for own in ORDERS[:80]]
    planner.upload(as_csv(rows, (*HEADERS[:-1], markup)))
    planner.answer("columns", "apply", {"Kind of work": "Job type"})
    for step in ("columns", "codes", "parts"):
        page = planner.client.get(f"/setup/{step}").text
        assert "&lt;img src=x&gt;" in page and "<img" not in page


def test_a_doubt_names_no_setting_and_a_type_shows_its_machines_names(planner):
    rows = [f"2025-03-{n + 1:02},PU-{n % 4},Feed pump {n % 4},failure,seal,open" for n in range(28)]
    rows += [f"2025-04-{n + 1:02},FA-{n % 3},,failure,belt,open" for n in range(28)]
    planner.upload("\n".join(["time,asset,asset_name,event,component,status", *rows]).encode())
    page = planner.client.get("/setup/parts").text
    assert "Most orders are unfinished" in page
    assert "the codes in step 2" in page
    assert "statuses =" not in page
    assert "Feed pump 0, Feed pump 1" in page
    assert "FA-0, FA-1" in page


def test_a_log_is_said_to_be_a_backlog_or_complete_from_a_date(planner):
    planner.upload(as_csv(ORDERS))
    since, lists = "It has every fault since", "The log lists"
    assert planner.answer("columns", "apply", {since: "last spring"}).status_code == 400
    planner.answer("columns", "apply", {since: "2023-02-01", lists: "only the orders that are still open"})
    planner.answer("columns", "apply")
    assert (planner.source.complete_from, planner.source.backlog) == (date(2023, 2, 1), True)
    planner.answer("columns", "apply", {since: "", lists: "as the file shows"})
    assert (planner.source.complete_from, planner.source.backlog) == (None, None)
