"""A log of dates, assets and costs, which supports no replacement age."""

import re
from dataclasses import replace

import numpy as np
import pytest

from bathtub.pipeline.changes import against
from bathtub.web.app import create_app
from tests.plants import ask, write_log, write_settings
from tests.report.runs import Page, run_plant
from tests.web.sites import ask_directly

END = 26_000
SETTINGS = """name = "Quarry"
currency = "EUR"
report.charted_families = 0
[upkeep]
price = { "T-9" = 9000, lorry = 1 }
"""


def quarry_rows():
    """T-9 costs ever more, and each fault of pump P-107 comes back two days later."""
    rng, rows = np.random.default_rng(5), []
    for asset, kind in [(f"T-{n}", "truck") for n in range(1, 6)] + [("P-1070", "pump"), ("P-2", "pump")]:
        rows += [(hour, asset, kind, 100, "routine") for hour in rng.uniform(0, END, 25)]
    rows += [(hour, "T-9", "truck", 400, "worn") for hour in END * rng.random(120) ** 0.4]
    rows += [
        (hour + lag, "P-107", "pump", 300, f"leak {lag}")
        for hour in range(900, END - 99, 1400)
        for lag in (0, 48)
    ]
    return [(hour, asset, "", "repair", *rest, f"WO{n}") for n, (hour, asset, *rest) in enumerate(rows)]


@pytest.fixture(scope="module")
def quarry(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quarry")
    write_log(folder, quarry_rows(), extra=("class", "cost", "description", "event_id"))
    write_settings(folder, SETTINGS)
    with run_plant(folder, hours=(9000, END)) as run:
        yield run


@pytest.fixture(scope="module")
def page(quarry):
    return Page(quarry.written)


def test_it_leads_with_the_worst_assets_as_the_file_gives_them_and_has_no_empty_card(page):
    cards = [name.removeprefix("answer-") for name in page.values("id") if name.startswith("answer-")]
    assert {"losses-asset", "renewals", "repeats", "trust"} <= set(cards)
    assert not {"week", "replacements", "intervals", "redundancy"} & set(cards)
    count = sum(asset == "T-9" and hour > END - 365 * 24 for hour, asset, *_ in quarry_rows())
    assert re.search(
        rf"T-9 {400 * count:,} EUR {count} faults · year before: [\d,]+ EUR",
        page.within("answer-losses-asset"),
    )
    assert not re.search("[a-z]_[a-z]|toml", " ".join(page.within(f"answer-{name}") for name in cards))


def test_the_view_adds_up_to_the_log_along_every_dimension(quarry):
    sql = (
        "SELECT sum(faults) AS faults, sum(cost) AS cost FROM losses WHERE period = 'all' GROUP BY dimension"
    )
    rows = quarry_rows()
    assert ask(quarry.plant.folder, sql) == [{"faults": len(rows), "cost": sum(row[5] for row in rows)}] * 4


def test_a_repeat_comes_with_its_orders(page):
    last = quarry_rows()[-1]
    assert f"2 days later leak 48 {last[-1]} · inbox/log.csv, row {len(quarry_rows()) + 1}" in page.within(
        "repeats"
    )


def test_a_price_gives_an_economic_life_and_one_that_matches_nothing_is_named(page):
    assert "T-9 aged at least" in page.within("answer-renewals")
    assert "upkeep.price names" in page.within("quality") and "lorry" in page.within("quality")


def test_a_new_finding_is_news_once(quarry):
    assert "T-9 · is at the end of its economic life" in quarry.mail().text
    assert against(quarry.engine, quarry.record, quarry.record.id).changes == ()


@pytest.mark.parametrize(("own", "other"), [("truck", "P-107"), ("pump", "T-9")])
def test_a_limited_recipient_has_the_findings_of_their_class_alone(quarry, own, other):
    mail = quarry.mail(classes=[own])
    report = mail.attachments[0].content.decode()
    assert not [
        text for text in (mail.subject, mail.text, mail.html, report) if other in text or "lorry" in text
    ]
    assert ("leak 48" in report) == (own == "pump")
    assert ("economic life" in Page(report).within("answer-renewals")) == (own == "truck")


@pytest.mark.parametrize(
    ("address", "assets"),
    [
        ("/losses?class=pump&period=all", ["P-107", "P-1070", "P-2"]),
        ("/losses?class=Pump&period=all&sort=name", ["P-2", "P-107", "P-1070"]),
        ("/losses?q=t9&sort=rise", ["T-9"]),
        ("/search?q=pump+107", ["P-107", "P-1070"]),
        ("/search?q=tipper+9", ["T-9"]),
    ],
)
def test_the_pages_sort_filter_and_find(quarry, address, assets):
    (answer,) = ask_directly(create_app(quarry.plant.folder), f"http://localhost{address}")
    assert list(dict.fromkeys(re.findall(r"/asset\?name=([\w-]+)", answer.text))) == assets


def test_a_run_stored_without_findings_still_has_its_report(quarry):
    record = quarry.record
    old = replace(record, findings=None, losses=record.losses[:0], new_faults=())
    assert "Cost by asset" in Page(replace(quarry, record=old).report()).within("losses")
