"""A machine cannot be down twice at once, nor while it runs."""

import pytest

from bathtub.history import build_history
from bathtub.pipeline.findings import logged_work
from bathtub.pipeline.summary import summarise
from bathtub.settings.plant import PlantSettings
from tests.history.logs import at, events_of, history_of, register_of
from tests.plants import ask, write_settings

SETTINGS = """
[workers]
count = 1
[defaults]
planned_cost = 10
downtime_cost = 100
[[source]]
path = "log.csv"
breakdown = "repair"
columns = { breakdown = "stopped" }
"""
LOG = [
    "event_id,time,restored,asset,component,event,stopped",
    "1,2024-01-06 00:57,2024-01-06 01:17,APART,belt,repair,yes",
    "1,2024-01-06 12:57,2024-01-06 13:07,APART,belt,repair,yes",
    "2,2024-03-01 00:00,2024-03-01 00:30,APART,belt,repair,yes",
    "3,2024-02-01 08:00,2024-02-01 12:00,SHOWER,pitch,repair,yes",
    "4,2024-02-01 09:00,2024-02-01 13:00,SHOWER,yaw,repair,yes",
    "5,2024-02-01 09:30,2024-02-01 10:00,SHOWER,yaw,repair,yes",
    *(
        f"c{day},2024-04-{day:02} 10:00,2024-04-{day:02} 12:00,RUNNING,cable,repair,{flag}"
        for day, flag in zip(range(1, 25, 2), ["yes", "no", "yes", ""] * 3, strict=True)
    ),
]


def test_every_total_has_the_hours_that_the_machine_stood(bathtub, tmp_path):
    write_settings(tmp_path, SETTINGS)
    (tmp_path / "log.csv").write_text("\n".join(LOG))
    assert bathtub("run", "--no-email", "--as-of", "2024-06-01").status == 0

    def figures(sql):
        return dict(tuple(row.values()) for row in ask(tmp_path, sql))

    by_asset = figures("SELECT name, downtime FROM losses WHERE dimension = 'asset' AND period = 'all'")
    assert by_asset == pytest.approx({"APART": 1, "SHOWER": 5, "RUNNING": 12})
    assert figures(
        "SELECT sum(downtime), sum(hours_down) AS hours FROM class_months GROUP BY asset_class"
    ).popitem() == pytest.approx((18, 18))
    mttr = figures("SELECT family, mttr FROM models")
    assert (mttr["belt"], mttr["pitch"] + mttr["yaw"], mttr["cable"]) == pytest.approx((0.5, 5, 1))
    assert figures("SELECT family, failure_cost FROM advice")["cable"] == pytest.approx(10 + 100 * 1)


def test_the_last_stop_of_a_log_counts_though_it_ends_after_the_last_row():
    rows = [(10, "A", "belt", "repair", {"restored": 11}), (100, "A", "belt", "repair", {"restored": 102})]
    events = events_of(rows).assign(slot="", cause="")
    work = logged_work(PlantSettings(), build_history(events, now=at(200)), events, register_of())
    assert work.log.faults["downtime"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("cost", "warned"),
    [(lambda hours: 900 * hours, True), (lambda hours: 60 * hours, False), (lambda hours: 4000, False)],
    ids=["lost production", "labour", "parts"],
)
def test_a_logged_cost_that_is_the_lost_production_is_not_priced_again_in_silence(cost, warned):
    rows = [(100 * n, "A", "belt", "repair", {"downtime": n, "cost": cost(n)}) for n in range(1, 13)]
    settings = PlantSettings(defaults={"downtime_cost": 1000})
    summary = summarise(settings, history_of(rows), as_of_given=False, started_at=at(0))
    assert ("downtime-priced-twice" in [each.code for each in summary.warnings]) == warned
