import pytest

from bathtub.findings.losses import asset_totals
from bathtub.findings.months import class_months
from bathtub.pipeline.findings import work_log
from bathtub.settings.plant import PlantSettings
from tests.history.logs import at, events_of, history_of, register_of


def log_of(rows, until, zone="UTC"):
    events = events_of(rows).assign(slot="", cause="")
    return work_log(PlantSettings(timezone=zone), history_of(rows, until=until), events, register_of())


def test_an_order_on_two_parts_is_one_failure_and_one_stop():
    order = {"event_id": "7", "cost": 50.0, "downtime": 4.0}
    rows = [(0, "A", "seal", "install"), (0, "B", "seal", "install"), (0, "A", "belt", "install")]
    rows += [(100, "A", "seal", "failure", order), (100, "A", "belt", "failure", order)]
    rows += [(300, "A", "seal", "preventive", {"cost": 5.0, "downtime": 1.0})]
    log = log_of(rows, until=2000)
    assert asset_totals(log).to_numpy().tolist() == [["A", 1, 105, 5], ["B", 0, 0, 0]]
    sums = class_months(log)[["asset_hours", "failures", "failures_with_downtime", "downtime"]].sum()
    assert sums.tolist() == [4000, 1, 1, 4]


@pytest.mark.parametrize(("zone", "march_hours"), [("UTC", 744), ("Europe/Paris", 743)])
def test_months_are_the_plants_own(zone, march_hours):
    months = class_months(log_of([(0, "A", "seal", "install")], 9000, zone))
    assert months.set_index("month")["asset_hours"][f"{at(0).year}-03"] == march_hours
    assert months["asset_hours"].sum() == pytest.approx(9000)
