"""Parts issued and in stock, beside the spares that are advised."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

STOCK = """SELECT part_number, part_name, family, on_hand, unit_cost, issued, last_issued, unmoved_since,
    advised, CASE WHEN advised > held THEN advised - held WHEN advised <= held THEN 0 END AS short
    FROM (
        SELECT s.*, f.stock AS advised, sum(s.on_hand) OVER (PARTITION BY s.family) AS held
        FROM log_stock s LEFT JOIN run_family f
        ON f.family = s.family AND f.run_id = (SELECT max(id) FROM run WHERE status = 'finished')
    ) AS parts"""


def upgrade() -> None:
    op.create_table(
        "log_stock",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text) for name in ("part_number", "part_name", "family")),
        *(sa.Column(name, sa.Float) for name in ("on_hand", "unit_cost", "issued")),
        *(sa.Column(name, sa.DateTime(timezone=True)) for name in ("last_issued", "unmoved_since")),
    )
    op.execute(f"CREATE VIEW stock AS {STOCK}")
