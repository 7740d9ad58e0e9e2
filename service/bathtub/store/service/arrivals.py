"""How the logs' rows have come in, from which to tell that they have stopped or gone wrong."""

import pandas as pd
from sqlalchemy import Engine, text

# A fault that a newer export still lists under another id, or at another time, is not lost.
_LOST_FAULTS = """
    SELECT source_file, count(DISTINCT event_id) FROM (
        SELECT source_file, event_id,
            min(CAST(superseded AS INTEGER)) OVER (PARTITION BY event_id) AS id_is_gone,
            min(CAST(superseded AS INTEGER)) OVER (PARTITION BY asset, time) AS moment_is_gone
        FROM event_versions
        WHERE event IN ('failure', 'repair')
    ) AS faults
    WHERE id_is_gone = 1 AND moment_is_gone = 1 GROUP BY source_file
"""
_DATES = """
    SELECT name, modified_at, min(time), max(time) FROM log_event JOIN log_file ON file_id = id
    WHERE NOT superseded GROUP BY name, modified_at
"""


def daily_rows(engine: Engine) -> pd.DataFrame:
    """The `rows` that count, by `file`, `event`, `meter` and UTC `day`."""
    group = "source_file, event, coalesce(meter, ''), date(time)"
    query = f"SELECT {group}, count(*) FROM events GROUP BY {group}"
    frame = _frame(engine, query, "file", "event", "meter", "day", "rows")
    return frame.assign(day=pd.to_datetime(frame["day"], utc=True))


def file_versions(engine: Engine) -> pd.DataFrame:
    """Each version of each `file` that counts, oldest first, with its sheets taken together.

    `first` and `last` date the events that no later version repeats, where a file has several.
    """
    query = """
        SELECT source_file, modified_at, sum(row_count), sum(ignored), sum(rejected) FROM source_files
        WHERE state = 'loaded' GROUP BY source_file, modified_at ORDER BY modified_at, source_file
    """
    frame = _frame(engine, query, "file", "modified_at", "rows", "ignored", "rejected")
    dates = pd.DataFrame(columns=["file", "modified_at", "first", "last"])
    if frame["file"].duplicated().any():
        dates = _frame(engine, _DATES, *dates)
    frame = frame.merge(dates.astype({"modified_at": frame["modified_at"].dtype}), how="left")
    return frame.assign(
        **{name: pd.to_datetime(frame[name], utc=True, format="ISO8601") for name in dates.columns[1:]}
    )


def rejections(engine: Engine) -> pd.DataFrame:
    """The rejected `rows` by `file` and `reason`, the commonest first."""
    query = "SELECT source_file, reason, count(*) FROM rejected_rows GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2"
    return _frame(engine, query, "file", "reason", "rows")


def lost_faults(engine: Engine) -> pd.DataFrame:
    """The `rows` of each `file` that were faults, until a newer export listed them as something else."""
    if _frame(engine, "SELECT 1 FROM log_event WHERE superseded LIMIT 1", "any").empty:
        return pd.DataFrame(columns=["file", "rows"])
    return _frame(engine, _LOST_FAULTS, "file", "rows")


def _frame(engine: Engine, query: str, *columns: str) -> pd.DataFrame:
    with engine.connect() as connection:
        return pd.DataFrame(connection.execute(text(query)).all(), columns=columns)
