"""An order's labour, trade, priority and plan number."""

from bathtub.plant import open_plant
from tests.plants import ask, write_settings

HEADER = "event_id,time,asset,component,event,status,description,labour_hours,trade,priority,plan_number\n"


def test_they_are_read_by_name_and_an_orders_parts_share_its_hours(bathtub, tmp_path):
    write_settings(tmp_path, '[[source]]\ndowntime_unit = "min"\n')
    (tmp_path / "inbox").mkdir()
    rows = (
        "1,2024-01-05,P-1,seal|bearing,preventive,closed,Service,3,fitter,2,PM7\n"
        "2,2024-02-05,P-1,seal,preventive,open,Isolate,1:30,electrician,1,\n"
        "2,2024-02-05,P-1,seal,preventive,open,Change,2,electrician,1,\n"
        "3,2024-01-09,P-2,seal,failure,closed,Leak,lots,,,\n"
    )
    (tmp_path / "inbox" / "log.csv").write_text(HEADER + rows, encoding="utf-8")
    assert bathtub("ingest").status == 0
    fields = "labour_hours, trade, priority, plan_number"
    events = [tuple(row.values()) for row in ask(tmp_path, f"SELECT {fields} FROM events ORDER BY time")]
    assert events == [(1.5, "fitter", "2", "PM7"), (1.5, "fitter", "2", "PM7"), (None, None, None, None)]
    (order,) = ask(tmp_path, f"SELECT {fields} FROM open_orders")
    assert tuple(order.values()) == (3.5, "electrician", "1", None)


def test_init_proposes_them_and_an_estimate_stands_in_for_hours_not_booked(bathtub, tmp_path):
    header = "Order,Date,Equipment,Order Type,Actual work,Maintenance Plan,"
    header += "Estimated Duration,UOM,Main Work Center\n"
    kinds = ("PM01,0,", "PM02,4,MP1")
    rows = [f"{4000 + n},2024-01-{n + 1:02},P-{n % 3},{kinds[n % 2]},30,minutes,MECH\n" for n in range(20)]
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox" / "log.csv").write_text(header + "".join(rows), encoding="utf-8")
    assert bathtub("init").status == bathtub("ingest").status == 0
    assert open_plant(tmp_path).settings.source[0].columns["plan_number"] == (("Maintenance Plan",),)
    found = ask(tmp_path, "SELECT DISTINCT labour_hours, trade FROM events ORDER BY 1")
    assert [tuple(row.values()) for row in found] == [(0.5, "MECH"), (4, "MECH")]
