"""Match the open orders to the parts that they will deal with, and flag those that are missed or left."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from statistics import median_high
from typing import Any

import pandas as pd

from bathtub.base.messages import Message, say
from bathtub.history import PlantHistory
from bathtub.pipeline.work.calendar import stop_holding
from bathtub.pipeline.work.jobs import limit_day
from bathtub.pipeline.work.positions import FamilyWork
from bathtub.planning import Calendar
from bathtub.planning.summary import Backlog, OpenOrder

# An inspection or a reading leaves the part as it is. A code with no meaning yet may be anything.
LEAVE_THE_PART = ("other", "reading", "")


@dataclass(frozen=True, kw_only=True)
class Order:
    """All the rows of one order on one asset. `rows` are those of the positions that it covers."""

    order_id: str
    asset: str
    kind: str
    component: str
    description: str
    priority: str
    trade: str
    labour_hours: float | None
    hours_from: str
    raised_on: date | None
    planned_on: date | None
    is_stale: bool
    missed_in: str | None
    rows: tuple[int, ...]
    needs_stop: bool
    limit: date | None


@dataclass(frozen=True)
class OpenWork:
    """`listed` has a line for each part of each order. `covering` has, by the position's row, the one that
    keeps it out of the plan."""

    listed: list[OpenOrder]
    covering: dict[int, OpenOrder]
    orders: list[Order]


def open_work(
    orders: pd.DataFrame,
    positions: pd.DataFrame,
    families: Sequence[FamilyWork],
    history: PlantHistory,
    calendar: Calendar,
    now: datetime,
    stale_after: float,
) -> OpenWork:
    """`now` is in the plant's zone. The missed orders are listed first, then the others that are flagged."""
    orders = orders[~(orders["raised"] > now)]
    concerned = positions[positions["asset"].isin(orders["asset"])]
    parts: dict[tuple[str, str], list[Any]] = defaultdict(list)
    for part in concerned.sort_values("age", ascending=False, kind="stable").itertuples():
        parts[part.asset, part.component].append(part)
    listed, covering, by_order = [], {}, defaultdict(list)
    # An order that names no slot goes to the oldest part that no other order has claimed.
    for order in orders.sort_values("slot", ascending=False, kind="stable").itertuples():
        raised, planned = (
            None if pd.isna(each) else each.to_pydatetime() for each in (order.raised, order.planned)
        )
        dated = max(filter(None, (raised, planned)), default=now)
        candidates = (
            part
            for part in parts[order.asset, order.component]
            if order.kind not in LEAVE_THE_PART
            and part.Index not in covering
            and (order.slot == part.slot or not (order.slot and part.slot))
            # A part fitted since is not the one that the order was for.
            and not part.fitted_at > dated
        )
        part = next(candidates, None)
        hours_to_limit = part.hours_to_limit if part else float("inf")
        flag = _flag(dated, raised or dated, history, stale_after, hours_to_limit)
        missed_in = _missed_in(
            calendar, order.asset, _day(planned, now), history.cut_at.astimezone(now.tzinfo)
        )
        if missed_in and hours_to_limit > 0:
            flag = say("It was due in the stop {stop}, and is still open.", stop=missed_in)
        place = order.asset, order.component, part.slot if part else order.slot
        family = part.family if part else ""
        listed.append(OpenOrder(order.order_id, *place, raised, planned, family, flag, missed_in))
        by_order[order.order_id, order.asset].append((order, listed[-1], part))
        if part:
            covering[part.Index] = listed[-1]
    listed.sort(
        key=lambda each: (
            not each.missed_in,
            not each.flag,
            not each.family,
            each.raised or now,
            each.order_id,
        )
    )
    return OpenWork(listed, covering, [_whole(by_order[key], families, now) for key in sorted(by_order)])


def backlog_of(orders: Sequence[Order], calendar: Calendar, pace: float) -> Backlog | None:
    """`pace` is the hours that the log shows in a usual week, for want of stated ones."""
    if not orders:
        return None
    hours = [each.labour_hours for each in orders if each.labour_hours is not None]
    ages = [(calendar.today - each.raised_on).days for each in orders if each.raised_on]
    stated = (calendar.hours_per_week or 0) + sum(calendar.trades.values())
    return Backlog(
        orders=len(orders),
        untimed=len(orders) - len(hours),
        hours=sum(hours),
        weeks=sum(hours) / (stated or pace) if hours and (stated or pace) else None,
        at_logged_pace=not stated,
        median_age=median_high(ages) if ages else None,
        oldest_age=max(ages, default=None),
    )


def _whole(
    lines: Sequence[tuple[Any, OpenOrder, Any]], families: Sequence[FamilyWork], now: datetime
) -> Order:
    row, line, _ = lines[0]
    parts = [part for _, _, part in lines if part]
    own = [families[part.of_family] for part in parts]

    def known_hours() -> Iterator[tuple[float, str]]:
        yield sum(each.labour_hours for each, _, _ in lines if each.labour_hours > 0), "logged"
        for source in ("stated", "estimated"):
            if any(each.hours_from == source for each in own):
                yield sum(each.keys.labour_hours or 0 for each in own), source
        yield row.like_hours, "estimated"

    hours, hours_from = next((each for each in known_hours() if each[0] > 0), (None, "unknown"))
    return Order(
        order_id=row.order_id,
        asset=row.asset,
        kind=row.kind,
        component=row.component,
        description=row.description,
        priority=row.priority,
        trade=next(filter(None, (row.trade, *(each.keys.trade for each in own))), row.like_trade),
        labour_hours=hours,
        hours_from=hours_from,
        raised_on=_day(line.raised, now),
        planned_on=_day(line.planned, now),
        is_stale=line.flag is not None,
        missed_in=line.missed_in,
        rows=tuple(part.Index for part in parts),
        needs_stop=any(each.keys.needs_stop for each in own),
        limit=limit_day(min((part.hours_to_limit for part in parts), default=float("inf")), now),
    )


def _day(moment: datetime | None, now: datetime) -> date | None:
    return moment and moment.astimezone(now.tzinfo).date()


def _missed_in(calendar: Calendar, asset: str, day: date | None, seen: datetime) -> str | None:
    """The stop that an order was to be done in, if that is over and the log reaches its end."""
    stop = day and stop_holding(calendar, asset, day)
    return stop.name if stop and stop.end < calendar.today and stop.end <= seen.date() else None


def _flag(
    dated: datetime, raised: datetime, history: PlantHistory, stale_after: float, hours_to_limit: float
) -> Message | None:
    """An order is known to have been open only until the export was made."""
    hour, now, seen = timedelta(hours=1), history.now, history.cut_at
    if hours_to_limit <= 0:
        return say("The part is past its limit, and the order is still open.")
    if hours_to_limit < max((dated - now) / hour, 7 * 24):
        return say("The part will pass its limit unless the order is done sooner.")
    if (seen - dated) / hour > stale_after:
        return say("Open for {count} days: have it done, or close it.", count=(seen - raised).days)
    return None
