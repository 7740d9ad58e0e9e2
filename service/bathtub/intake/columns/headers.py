"""The headers that a run recognises with no mapping: ours, SAP PM's and Maximo's. Each list is best first."""

from functools import cache

from bathtub.base.words import word_lists
from bathtub.intake.text import fold


def header_key(header: str) -> str:
    """Case, accents, spaces and punctuation do not tell headers apart."""
    return fold(header).replace(" ", "")


@cache
def released(name: str, section: str = "headers") -> tuple[str, ...]:
    """The keys of a list under [released] in the languages' files."""
    return tuple(map(header_key, word_lists(f"released.{section}")[name]))


def _moments(*names: str) -> tuple[tuple[tuple[str, ...], tuple[str, ...]], ...]:
    """The headers of each date, and those of its time of day."""
    return tuple((released(name), released(f"{name}_time")) for name in names)


_OF_A_LOG = ("component", "breakdown", "status", "description", "mode", "failure_class", "cost", "downtime")
SINGLE = {
    field: released(field)
    for field in ("class", *_OF_A_LOG, "meter", "reading", "installed", "retired", "criticality")
}
# SAP lists notifications and orders together, and a row may have either.
EITHER = {
    "event_id": (released("notification"), released("order")),
    "event": (released("order_type"), released("notification_type")),
}
STARTS = _moments("fault_start", "actual_start", "start", "notified", "basic_start", "entered")
ENDS = _moments("fault_end", "end")
DATE_PARTS = (released("year"), released("month"), released("day"))
YES, NO = released("yes", "cells"), ("", *released("no", "cells"))

KNOWN = frozenset().union(
    *SINGLE.values(),
    *(names for entry in (*STARTS, *ENDS, *EITHER.values()) for names in entry),
    *DATE_PARTS,
    *map(released, ("asset_ids", "asset_names", "locations", "places", "cost_parts", "times_of_day")),
) - set(released("also_cells"))
"""Those that are a sign of the header's row."""
