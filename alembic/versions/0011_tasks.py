"""An order's labour, trade, priority and plan number; each run's routine tasks."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

FIRST = """e.event_id, e.time, e.asset, e.component, e.event,
    f.name AS source_file, e.source_row, e.restored, e.asset_class, e.description, e.mode, e.failure_class,
    e.cost, coalesce(e.shared_downtime, e.downtime) AS downtime, e.meter, e.reading"""
LAST = """coalesce(e.slot, '') AS slot, e.cause,
    (SELECT n.name FROM log_asset_name n WHERE n.asset = e.asset) AS asset_name, e.downtime AS whole_downtime,
    e.labour_hours, e.trade, e.priority, e.plan_number
    FROM log_event e JOIN log_file f ON f.id = e.file_id"""
REPLACED = {
    "events": f"SELECT {FIRST}, {LAST} WHERE NOT e.superseded",
    "event_versions": f"SELECT {FIRST}, f.modified_at AS file_modified_at, e.superseded, {LAST}",
    "open_orders": """SELECT o.order_id, o.asset, o.component, coalesce(o.slot, '') AS slot, o.kind, o.raised,
        o.planned, o.description, f.name AS source_file, o.source_row,
        o.labour_hours, o.trade, o.priority, o.plan_number
        FROM log_open_order o JOIN log_file f ON f.id = o.file_id""",
}
TASKS = """asset, task, origin, every_days, last_done, due_on, on_time_share, hours_per_year, asset_class,
    status, meter, every_units, labour_hours, hours_from, trade, times_done, plan_number, order_id
    FROM run_task"""


def upgrade() -> None:
    for table in ("log_event", "log_open_order"):
        op.add_column(table, sa.Column("labour_hours", sa.Float))
        for name in ("trade", "priority", "plan_number"):
            op.add_column(table, sa.Column(name, sa.Text))
    for name, select in REPLACED.items():
        if op.get_bind().dialect.name == "sqlite":
            op.execute(f"DROP VIEW {name}")
            op.execute(f"CREATE VIEW {name} AS {select}")
        else:
            op.execute(f"CREATE OR REPLACE VIEW {name} AS {select}")

    texts = ("asset", "task", "origin", "asset_class", "status", "hours_from")
    numbers = ("every_days", "on_time_share", "hours_per_year", "every_units", "labour_hours")
    op.create_table(
        "run_task",
        *(sa.Column(key, sa.Integer, primary_key=True) for key in ("run_id", "number")),
        *(sa.Column(name, sa.Text, nullable=False) for name in texts),
        *(sa.Column(name, sa.Float) for name in numbers),
        *(sa.Column(name, sa.DateTime(timezone=True)) for name in ("last_done", "due_on")),
        *(sa.Column(name, sa.Text) for name in ("meter", "trade", "plan_number", "order_id")),
        sa.Column("times_done", sa.Integer, nullable=False),
    )
    finished = "FROM run WHERE status = 'finished'"
    op.execute(f"CREATE VIEW tasks AS SELECT {TASKS} WHERE run_id = (SELECT max(id) {finished})")
    op.execute(f"CREATE VIEW tasks_by_run AS SELECT run_id, {TASKS} WHERE run_id IN (SELECT id {finished})")
