"""Parts issued, joined to their orders: which parts each order renewed, and what is left in stock."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from bathtub.base.fields import FAULTS, PART_FIELDS
from bathtub.history import family_name
from bathtub.intake.archive import Archive, FileVersion
from bathtub.intake.columns.fields import Fields
from bathtub.intake.parts.catalogue import Catalogue
from bathtub.intake.parts.languages import languages_of
from bathtub.intake.parts.lexicon import Size
from bathtub.intake.rules.phrases import Phrases
from bathtub.intake.tables.keys import key_of
from bathtub.intake.tables.part_columns import is_return, table_words
from bathtub.intake.text import fold, per_value
from bathtub.settings.sources import Source

STOCK_COLUMNS = ["part_number", "part_name", "family", "on_hand", "unit_cost", "issued", "last_issued"]

_RENEWED = {"failure": "failure", "repair": "failure", "preventive": "preventive", "other": "preventive"}
_ONCE_A_JOB = {"cost": np.nan, "downtime": np.nan, "shared_downtime": np.nan, "labour_hours": np.nan}


def part_lines(
    archive: Archive, files: Sequence[FileVersion], sources: Mapping[int, Source], zone: str
) -> pd.DataFrame:
    """Oldest first, each once however many exports repeat it. A return has a negative `quantity`."""
    frames = []
    for file in sorted(files, key=lambda file: file.rank):
        source, cells = sources[file.id], archive.cells(file.layout_id).take(archive.rows(file)[1])
        layout, own_zone = archive.layouts[file.layout_id], source.timezone or zone
        fields = Fields(cells.reset_index(drop=True), layout, source, own_zone, file.conventions)
        rows = pd.DataFrame({name: fields.value(name) for name in PART_FIELDS})
        # Some systems sign an issue as a loss of stock, and some as a gain to the order.
        sign = -1 if np.sign(rows.quantity[rows.event_id != ""]).sum() < 0 else 1
        issued = (sign * rows.quantity).fillna(0 if "quantity" in layout.fields else rows.event_id.ne("") * 1)
        rows["quantity"] = issued.mask(per_value(rows.event, is_return, bool), -issued.abs())
        rows["part_number"] = rows.part_number.mask(rows.part_number == "", rows.part_name)
        frames.append(rows.assign(file_id=file.id, is_list=not {"time", "event_id"} & set(layout.fields)))
    lines = pd.concat([rows for rows in frames if len(rows)] or frames[:1], ignore_index=True)
    lines = lines.assign(order=per_value(lines.event_id, key_of), key=per_value(lines.part_number, key_of))
    same = ["order", "key", "time", "quantity"]
    lines["nth"] = lines.groupby(["file_id", *same], dropna=False).cumcount()
    lines = lines[(lines.key != "") & (lines.is_list | ~lines.duplicated([*same, "nth"], keep="last"))]
    names = lines.part_name.mask(lines.part_name == "").groupby(lines.key).transform("last")
    lines = lines.assign(part_name=names.fillna(lines.part_number).astype(object))
    name = _namer(lines.part_name[lines.order != ""], lines.part_name, list(sources.values()))
    return lines.assign(component=per_value(lines.part_name, name))


def _namer(drawn: pd.Series, names: pd.Series, sources: list[Source]) -> Callable[[str], str]:
    """The component that a part is, by the logs' own names where they have one; "" for a consumable."""
    own = [source for source in sources if source.holds == "parts"]
    stated = Phrases({name: words or (name,) for each in own for name, words in each.components.items()})
    ignored = Phrases({word: (word,) for each in own for word in each.words.ignore})
    languages = [code for each in own for code in each.languages] or languages_of(names)
    listed = {name: words for each in sources for name, words in each.components.items()}
    catalogue = Catalogue(listed, languages) if languages else None
    shares = drawn.value_counts(normalize=True)

    def name(text: str) -> str:
        if ignored.one_a_clause(text) or stated.one_a_clause(text):
            return "" if ignored.one_a_clause(text) else next(iter(stated.one_a_clause(text)))
        if catalogue is None:
            # Whatever its language, what is drawn for most jobs is sundries or labour.
            is_sundry = _is_consumable(text) or (len(shares) > 20 and shares.get(text, 0) > 0.05)
            return "" if is_sundry else text[:100].replace("|", " ")
        language, jobs = catalogue.reader.jobs(text)
        if not jobs or not (item := jobs[0].item).is_part or item.size is Size.GENERIC:
            return ""
        if _is_consumable(item.words[0].name) or (item.stranger and item.size is not Size.PIECE):
            return ""
        return next((own for own, _ in catalogue.work_of(language, jobs[:1]).positions), item.words[0].name)

    return name


def _is_consumable(name: str) -> bool:
    return "consumable" in table_words().notions(name)


def _kept_out(lines: pd.DataFrame) -> pd.DataFrame:
    """The parts that each order drew and did not return, dearest first."""
    drawn = lines[(lines.order != "") & (lines.component != "")]
    net = drawn.groupby(["order", "key", "component"], sort=False, as_index=False).agg(
        quantity=("quantity", "sum"), unit_cost=("unit_cost", "max")
    )
    return net[net.quantity > 1e-9].sort_values("unit_cost", ascending=False, kind="stable")


def with_parts_drawn(events: pd.DataFrame, rows: pd.DataFrame, lines: pd.DataFrame) -> pd.DataFrame:
    """`rows` are those of `events`, with all that the ledger knows of them.

    An order keeps its faults, cost and downtime. Any further part was renewed before it failed.
    """
    drawn: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for order, part in _kept_out(lines)[["order", "component"]].to_numpy():
        drawn[order][fold(part)] = part
    orders = per_value(rows.event_id, key_of)
    is_done = orders.isin(drawn.keys()) & rows.event.isin(_RENEWED) & ~rows.open & ~rows.superseded
    is_done &= rows.asset[is_done].groupby(orders).transform("nunique").reindex(rows.index) == 1
    kinds, parts, slots = (events[name].to_numpy(copy=True) for name in ("event", "component", "slot"))
    subjects, done, further = rows.subject.to_numpy(), np.flatnonzero(is_done), []
    for order, at in orders[is_done].groupby(orders[is_done].to_numpy()).indices.items():
        places, left = done[at], drawn[order]
        lead = min(places, key=lambda place: kinds[place] not in FAULTS)
        renewed = [place for place in places if left.pop(fold(parts[place]), None)]
        is_open = not parts[lead] or (kinds[lead] in ("repair", "other") and not subjects[lead])
        if not renewed and is_open:
            parts[lead], slots[lead], renewed = left.pop(next(iter(left))), "", [lead]
        kinds[renewed] = [_RENEWED[kind] for kind in kinds[renewed]]
        further += [(lead, part) for part in left.values()]
    events = events.assign(event=kinds, component=parts, slot=slots).reset_index(drop=True)
    if not further:
        return events
    leads, names = map(list, zip(*further, strict=True))
    blank = {name: value for name, value in _ONCE_A_JOB.items() if name in events}
    added = events.take(leads).assign(event="preventive", component=names, slot="", **blank)
    added["restored"] = added.restored.where(np.zeros(len(added), bool))
    return pd.concat([events, added]).sort_index(kind="stable").reset_index(drop=True)


def stock_of(lines: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """A row for each part and each family that it serves, or with no family."""
    events = events[~events.superseded.astype(bool)].assign(order=lambda own: per_value(own.event_id, key_of))
    times = events.groupby("order").time.min().reindex(lines.order).set_axis(lines.index)
    lines = lines.assign(issued_at=lines.time.fillna(times).where(lines.quantity > 0))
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
    families = pd.DataFrame(set(_families(lines, parts, events)), columns=["key", "family"])
    return parts.reset_index().merge(families, how="left").sort_values(["key", "family"])[STOCK_COLUMNS]


def _families(lines: pd.DataFrame, parts: pd.DataFrame, events: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Those for which a part was drawn. With no issues to go by, all that have a component of its name."""
    drawn = _kept_out(lines) if lines.order.ne("").any() else parts.reset_index()
    keys = ["order", "folded"] if "order" in drawn else ["folded"]
    sides = (events[events.component != ""], drawn)
    logged, drawn = (own.assign(folded=per_value(own.component, fold)) for own in sides)
    used = logged.drop_duplicates([*keys, "asset_class"]).merge(drawn[[*keys, "key"]])
    for key, *place in used[["key", "asset", "asset_class", "component"]].to_numpy():
        yield key, family_name(*place)
