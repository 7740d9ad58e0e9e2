"""Notifications and their orders, exported as two lists."""

import pytest

from bathtub.intake.proposal.survey import survey

NOTIFICATIONS = (
    "event_id,time,asset,event,downtime",
    "71,2024-01-01,P1,repair,4",
    "72,2024-01-05,P2,repair,6",
)
ORDERS = (
    "event_id,time,asset,event,cost",
    *("71,2024-01-02,P1,repair,300", "71,2024-01-02,P1,repair,50", "75,2024-01-09,P1,repair,70"),
)


@pytest.mark.parametrize("rank_of_orders", [1, 3])
def test_a_job_keeps_its_cost_and_its_downtime_whichever_list_is_newer(site, rank_of_orders):
    site.settings('[[source]]\npath = "inbox/n*"\n[[source]]\npath = "inbox/o*"')
    site.drop("notifications.csv", *NOTIFICATIONS, rank=2)
    site.drop("orders.csv", *ORDERS, rank=rank_of_orders)
    site.ingest()
    assert site.events("event_id cost downtime") == [("71", 350, 4), ("72", None, 6), ("75", 70, None)]


def test_a_cost_that_its_own_source_has_since_cleared_stays_cleared(site):
    site.settings('[[source]]\npath = "inbox/n*"\n[[source]]\npath = "inbox/o*"')
    site.drop("notifications.csv", *NOTIFICATIONS)
    site.drop("orders1.csv", ORDERS[0], "75,2024-01-09,P1,repair,70")
    site.drop("orders2.csv", ORDERS[0], "75,2024-01-09,P1,repair,")
    site.ingest()
    assert site.events("event_id cost")[-1] == ("75", None)


def test_init_says_that_the_totals_of_the_two_do_not_add_up(site):
    jobs = [f"{4100 + 3 * day},2024-01-{day:02},P{day % 4},Breakdown" for day in range(1, 29)]
    files = [
        site.drop("notifications.csv", "Notification,Date,Equipment,Notification type", *jobs[:20]),
        site.drop("orders.csv", "Notification,Date,Equipment,Order type", *jobs[8:]),
    ]
    doubts = [doubt for own in survey(files, site.folder).proposals for doubt in own.doubts]
    assert sum("Some jobs (12) are in" in str(doubt) for doubt in doubts) == 1
