"""What is in stock, and which families each part serves."""

from collections.abc import Iterator

import pandas as pd

from bathtub.history import family_name
from bathtub.intake.tables.issues import kept_out
from bathtub.intake.tables.keys import key_of
from bathtub.intake.text import fold, per_value


def stock_of(lines: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """A row for each part and each family that it serves, or with no family."""
    events = events[~events.superseded.astype(bool)].assign(order=lambda own: per_value(own.event_id, key_of))
    times = events.groupby("order").time.min().reindex(lines.order).set_axis(lines.index)
    lines = lines.assign(issued_at=lines.time.fillna(times).where((lines.quantity > 0) & ~lines.is_list))
    lines["net"] = lines.quantity.where(lines.order != "", 0)
    parts = lines.groupby("key").agg(
        **{name: (name, "last") for name in ("part_number", "part_name", "component", "unit_cost")},
        issued=("net", "sum"),
        last_issued=("issued_at", "max"),
    )
    # A list of stock has a row for each store, and the newest list stands. Movements give a running balance.
    counted = lines[lines.on_hand.notna()].sort_values("time", kind="stable")
    lists = counted[counted.is_list]
    lists = lists[lists.file_id == lists.groupby("key").file_id.transform("last")]
    parts["on_hand"] = lists.groupby("key").on_hand.sum().combine_first(counted.groupby("key").on_hand.last())
    since = pd.Series([lines.issued_at.min(), lines.issued_at.max() - pd.Timedelta(days=365)]).max()
    is_unmoved = (parts.on_hand > 0) & ~(parts.last_issued >= since)
    parts["unmoved_since"] = pd.Series(since, parts.index, lines.time.dtype).where(is_unmoved)
    families = pd.DataFrame(set(_families(lines, parts, events)), columns=["key", "family"])
    stock = parts.reset_index().merge(families, how="left").sort_values(["key", "family"])
    return stock.drop(columns=["key", "component"])


def _families(lines: pd.DataFrame, parts: pd.DataFrame, events: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Those for which a part was drawn. With no issues to go by, all that have a component of its name."""
    drawn = kept_out(lines) if lines.order.ne("").any() else parts.reset_index()
    keys = ["order", "folded"] if "order" in drawn else ["folded"]
    sides = (events[events.component != ""], drawn)
    logged, drawn = (own.assign(folded=per_value(own.component, fold)) for own in sides)
    used = logged.drop_duplicates([*keys, "asset_class"]).merge(drawn[[*keys, "key"]])
    for key, *place in used[["key", "asset", "asset_class", "component"]].to_numpy():
        yield key, family_name(*place)
