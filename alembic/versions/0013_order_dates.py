"""When an event's order was raised and closed."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    for name in ("created", "closed"):
        op.add_column("log_event", sa.Column(name, sa.DateTime(timezone=True)))
