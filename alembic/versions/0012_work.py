"""Each run's schedule of all work. That of an earlier run is its replacements."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

TYPES = {"text": sa.Text, "whole": sa.Integer, "real": sa.Float, "time": sa.DateTime(timezone=True)}

# A name that ends in "?" may be null.
COLUMNS = {
    "text": "kind asset what subject asset_class part why reason hours_from "
    "week? stop? trade? order_id? priority?",
    "whole": "statutory to_raise",
    "real": "labour_hours?",
    "time": "due_on? planned_on? moved_from?",
}
WORK = """kind, asset, what, due_on, planned_on, labour_hours, trade, order_id, hours_from, priority,
    statutory, to_raise, asset_class, week, stop, moved_from, why, reason FROM run_work"""
COPIED = "run_id, number, asset, asset_class, week, stop, why, reason, labour_hours, due_on, planned_on"
PART = """CASE WHEN component = '' THEN family ELSE component END
    || CASE WHEN slot = '' THEN '' ELSE ' (' || slot || ')' END"""


def upgrade() -> None:
    op.create_table(
        "run_work",
        *(sa.Column(key, sa.Integer, primary_key=True) for key in ("run_id", "number")),
        *(
            sa.Column(name.removesuffix("?"), TYPES[kind], nullable=name.endswith("?"))
            for kind, names in COLUMNS.items()
            for name in names.split()
        ),
    )
    op.execute(
        f"""INSERT INTO run_work ({COPIED}, kind, part, what, subject, statutory, to_raise, hours_from)
        SELECT {COPIED}, 'replacement', {PART}, 'Replace ' || {PART}, 'part ' || {PART}, 0, 1,
        CASE WHEN labour_hours IS NULL THEN 'unknown' ELSE 'stated' END FROM run_job"""
    )
    finished = "FROM run WHERE status = 'finished'"
    op.execute(f"CREATE VIEW work AS SELECT {WORK} WHERE run_id = (SELECT max(id) {finished})")
    op.execute(f"CREATE VIEW work_by_run AS SELECT run_id, {WORK} WHERE run_id IN (SELECT id {finished})")
