"""Each run's notices."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

NOTICES = "code, severity, fact, remedy, subject FROM run_notice"


def upgrade() -> None:
    op.create_table(
        "run_notice",
        *(sa.Column(key, sa.Integer, primary_key=True) for key in ("run_id", "number")),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("code", "severity", "fact")),
        *(sa.Column(name, sa.Text) for name in ("remedy", "subject")),
    )
    finished = "FROM run WHERE status = 'finished'"
    op.execute(f"CREATE VIEW notices AS SELECT {NOTICES} WHERE run_id = (SELECT max(id) {finished})")
    op.execute(
        f"CREATE VIEW notices_by_run AS SELECT run_id, {NOTICES} WHERE run_id IN (SELECT id {finished})"
    )
