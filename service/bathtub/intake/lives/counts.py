"""Tables whose rows count failures: at an age, in an interval, or found at a single inspection."""

from dataclasses import replace

import numpy as np
import pandas as pd

from bathtub.base.errors import FileRefused
from bathtub.base.messages import say
from bathtub.intake.lives.cells import LifeCells
from bathtub.intake.lives.columns import describe_column, speaks_of_outcomes
from bathtub.intake.lives.contents import Lives, checked_lives
from bathtub.intake.lives.options import LifeOptions
from bathtub.intake.values.parsed import Flags, Floats

_TOTALS = ("inspected", "at_risk", "count")
_SOUND = ("survivors", "suspensions")


def counted_lives(cells: LifeCells, options: LifeOptions) -> Lives:
    """A row counts the failures and suspensions at an age, or in the interval that ends there."""
    counted = "failures" if "failures" in cells else "count"
    if counted not in cells or cells.outcomes(options.failure_words, allowed=()) is not None:
        raise FileRefused(
            "Grouped counts need a column failures, perhaps one of suspensions, and no event column. "
            "Name it with --column failures=NAME, or --ignore the columns that count parts."
        )
    ends = cells.numbers("upper" if "upper" in cells else "time", blank=np.nan if "lower" in cells else None)
    failures = cells.numbers(counted, blank=0)
    entry = cells.numbers("entry", blank=0)
    cohorts = _cohorts(cells)
    is_grouped = options.grouped or "upper" in cells
    if "inspected" in cells:
        if not (options.grouped or "lower" in cells or _same_parts_again(cells, failures, cohorts)):
            return inspected_lives(cells, options)
        cells.roles["at_risk"], is_grouped = cells.roles.pop("inspected"), True
        cells.notes.append(say("The same parts are taken to be inspected again, less those that had failed."))
    if counted == "failures" and "count" in cells:
        del cells.roles["count"]
    if "lower" in cells:
        after = cells.numbers("lower", blank=0)
    elif is_grouped:
        after = np.asarray(pd.Series(ends).groupby(cohorts).transform(_edges_before))
    else:
        after = ends
        if set(failures) == {0, 1} and not cells.roles.keys() & {"at_risk", *_SOUND}:
            raise FileRefused(
                f'Column "{cells.roles[counted]}" may count failures or flag them. Give --column '
                f'event="{cells.roles[counted]}" if 0 is a part that did not fail, '
                "or --grouped for counts by interval."
            )
        cells.notes.append(
            say("Failures were taken to happen at the ages given; add --grouped if those end intervals.")
        )
    is_open = np.isnan(ends)
    ends = np.where(is_open, after, ends)
    suspensions = _suspensions(cells, ends, failures, cohorts) + failures * is_open
    if not suspensions.any() and options.units is None:
        refuse_unread_survivors(cells, failures)
        cells.notes.append(say("No part is taken to have outlived the last age; if some did, give --units."))
    return checked_lives(cells, _columns(ends, entry, after, failures * ~is_open, suspensions), options.units)


def inspected_lives(cells: LifeCells, options: LifeOptions) -> Lives:
    """Current-status data: a part found failed had failed at some age up to its only inspection."""
    if "lower" in cells or options.units is not None:
        raise FileRefused("Parts inspected once have one age a row, and no --units: list them all.")
    ages, entry = cells.numbers("time" if "time" in cells else "upper"), cells.numbers("entry", blank=0)
    total = next((role for role in _TOTALS if role in cells), None)
    sound = next((role for role in _SOUND if role in cells), None)
    outcomes = None if "failures" in cells else cells.outcomes(options.failure_words, allowed=("left",))
    if outcomes is not None:
        parts = cells.numbers(total) if total else np.ones(len(ages))
        failures = parts * (outcomes != "suspended")
    elif "failures" in cells and (total or sound):
        failures = cells.numbers("failures", blank=0)
        parts = cells.numbers(total) if total else failures + cells.numbers(sound or "", blank=0)
    else:
        raise FileRefused(
            "Parts inspected once need an event column, or the counts of parts inspected and found failed. "
            "Name them with --column event=NAME, or --column inspected=NAME --column failures=NAME."
        )
    cells.refuse(failures > parts, "more parts were found failed than were inspected")
    cells.notes.append(
        say(
            "Each part is taken to have been inspected once: those found failed had failed at some time "
            "before, and the others were still working. No part should be counted on two rows."
        )
    )
    lives = checked_lives(cells, _columns(ages, entry, entry, failures, parts - failures), None)
    return replace(lives, inspected_once=True)


def refuse_unread_survivors(cells: LifeCells, failures: Floats | None = None) -> None:
    """For a table in which every part seems to have failed: leaving survivors out makes lives look short."""
    for name in cells.unused_columns():
        texts, counts = cells.table.cells[name], cells.whole_numbers(name)
        is_named = speaks_of_outcomes(name) and texts.str.fullmatch(r"[\d.,'\s]*").mean() >= 0.5
        if counts is not None and failures is None and describe_column(name)[0] in ("at_risk", "survivors"):
            is_named = bool((counts > cells.numbers("count", blank=1).sum()).any())
        if counts is not None and failures is not None:
            derived = (np.arange(len(counts)) + counts[0], np.cumsum(failures))
            if len(counts) > 2 and any((counts == each).all() for each in derived):
                continue
            is_named = is_named or not (counts < failures).any()
        if is_named and texts.str.contains("[1-9]").any():
            raise FileRefused(
                f'Column "{name}" may tell of parts that did not fail, and the fit would be wrong without '
                f'them. Give --column ROLE="{name}", where ROLE is inspected (parts looked at once), '
                "at_risk (parts still working before the row), suspensions (parts taken out unfailed) or "
                "failures. Ages of unfailed parts go in the time column, with an event of 0. "
                f'If it is none of these, give --ignore "{name}".'
            )


def _columns(ends: Floats, entry: Floats, after: Floats, failures: Floats, suspensions: Floats) -> Floats:
    ones = np.ones(len(ends))
    return np.hstack([[ends, ones, entry, failures, after], [ends, 0 * ones, entry, suspensions, ends]])


def _cohorts(cells: LifeCells) -> Floats:
    """Rows follow one another only among parts of the same group and covariates."""
    keys = pd.DataFrame(dict(enumerate([cells.groups(), *map(cells.covariate, cells.covariates)])))
    return np.asarray(keys.groupby(list(keys), dropna=False).ngroup())


def _edges_before(ends: pd.Series) -> Floats:
    edges = np.unique(np.append(ends, 0))
    return np.asarray(edges[np.maximum(np.searchsorted(edges, ends) - 1, 0)])


def _next(values: Floats, cohorts: Floats) -> Floats:
    """The value on the cohort's next row; NaN on its last."""
    return np.asarray(pd.Series(values).groupby(cohorts).shift(-1), float)


def _same_parts_again(cells: LifeCells, failures: Floats, cohorts: Floats) -> bool:
    """Each inspection is of just the parts that passed the one before."""
    inspected = cells.numbers("inspected")
    following = _next(inspected, cohorts)
    followed: Flags = ~np.isnan(following)
    return bool(failures[followed].any() and (following == inspected - failures)[followed].all())


def _suspensions(cells: LifeCells, ends: Floats, failures: Floats, cohorts: Floats) -> Floats:
    """As stated, or else the parts that drop out of the running count without failing."""
    stated = cells.numbers("suspensions", blank=0)
    if "survivors" not in cells and "at_risk" not in cells:
        return stated
    left = (
        cells.numbers("survivors") + stated if "survivors" in cells else cells.numbers("at_risk") - failures
    )
    hint = "; if each row is of other parts, add --inspected-once"
    cells.refuse(_next(ends, cohorts) <= ends, f"the ages must rise where parts at risk are counted{hint}")
    dropped: Floats = left - np.nan_to_num(_next(left + failures, cohorts))
    cells.refuse(dropped < 0, f"fewer parts are left than the next row needs{hint}")
    return dropped
