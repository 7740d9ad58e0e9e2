"""Exports that were read, but brought far less than they should."""

import math
from collections.abc import Collection, Iterator

import pandas as pd

from bathtub.base.messages import say
from bathtub.base.notices import Notice
from bathtub.base.text import shorten
from bathtub.base.toml.text import spelt
from bathtub.intake.rules.rejections import ADD_THE_CODE, code_in
from bathtub.pipeline.alarms.feeds import Feed

FEWEST_OF_A_NEW_CODE = 3
VERSIONS_COMPARED = 10
FEWEST_LOST_FAULTS = 10


def bad_exports(feed: Feed, present: Collection[str], rejections: pd.DataFrame) -> Iterator[Notice]:
    """As with a refused file, the alarm ends when the file is taken away, unless none has followed it."""
    versions = feed.versions
    watched = versions["file"].isin({*present, feed.newest_file})
    doubtful = versions["file"].isin(rejections["file"]) | versions["file"].duplicated(keep=False)
    for file, own in versions[watched & doubtful].groupby("file"):
        reasons = rejections[rejections["file"] == file]
        if alarm := _rejected(file, own.iloc[-1], reasons) or _shrunk(file, own):
            yield alarm


def recoded_faults(feed: Feed, lost: pd.DataFrame, faults: pd.DataFrame) -> Iterator[Notice]:
    """A few orders are corrected in any log. Most of them are when an export loses its breakdown flag."""
    gone, left = (int(frame["rows"][feed.holds(frame)].sum()) for frame in (lost, faults))
    if gone >= max(left, FEWEST_LOST_FAULTS):
        yield Notice.grave(
            "faults-recoded",
            "Faults have fallen suddenly: {gone} that earlier exports held are something else in {file}, and "
            "{left} remain.",
            'Check its order types and breakdown flag, or take it out with "bathtub ingest --withdraw '
            '--latest-only".',
            gone=gone,
            file=feed.newest_file,
            left=left,
        ).about(feed.newest_file, f"recoded {feed.name}")


def _rejected(file: str, newest: pd.Series, reasons: pd.DataFrame) -> Notice | None:
    codes = reasons.assign(code=reasons["reason"].map(code_in)).dropna()
    mostly = 2 * newest["rejected"] > newest["rows"] - newest["ignored"]
    if not (mostly or codes["rows"].sum() >= FEWEST_OF_A_NEW_CODE):
        return None
    shown = reasons if mostly and reasons.index[0] not in codes.index else codes
    if shown is codes:
        edit = say(
            "In plant.toml, give each such code a meaning under the file's [[source]], as in "
            'events = {{ {code} = "failure" }}, or "preventive" or "ignore"; the rows are then read again.',
            code=spelt(codes["code"].iloc[0]),
        )
    else:
        edit = say(
            "Mend the export or its [[source]] in plant.toml, or take the file out with "
            '"bathtub ingest --withdraw".'
        )
    fact = say(
        "{file} had {rejected} of its {rows} rows rejected, so that work is missing: {reasons}.",
        file=file,
        rejected=int(newest["rejected"] or codes["rows"].sum()),
        rows=int(newest["rows"]),
        reasons=shorten("; ".join(each.removesuffix(ADD_THE_CODE) for each in shown["reason"].head(3)), 400),
    )
    return Notice("rows-rejected", "grave", fact, edit, file, f"rejected {file} {sorted(codes['code'])}")


def _shrunk(file: str, versions: pd.DataFrame) -> Notice | None:
    """Under half of any recent version, and by more than a count varies by chance.

    A whole history may give way to a rolling export. That is full enough for the dates that it must cover:
    its own, and any since the earlier versions ended.
    """
    rows, earlier = versions["rows"].tolist(), versions[:-1]
    first, last = versions.iloc[-1][["first", "last"]]
    least = min(rows[-1 - VERSIONS_COMPARED : -1], default=0)
    if 2 * rows[-1] >= least or least - rows[-1] < 4 * math.sqrt(least):
        return None
    if pd.notna(first) and (ended := earlier["last"].max()) < last:
        covered = (last - min(first, ended)) / (last - versions["first"].min())
        if 2 * rows[-1] >= covered * least:
            return None
    return Notice.grave(
        "file-shrunk",
        "The rows in {file} have fallen suddenly: it holds {rows}, and held at least {least} before. The "
        "earlier rows still count, but new work may be missing:",
        "check the export's selection.",
        file=file,
        rows=rows[-1],
        least=least,
    ).about(file, f"shrunk {file}")
