"""Tells a file's format from its content, since exports are often misnamed."""

from dataclasses import replace
from pathlib import Path

from bathtub.base.errors import FileRefused
from bathtub.base.messages import Message, say
from bathtub.intake.files.compression import is_workbook, read_members
from bathtub.intake.files.delimited.framed_lists import is_framed_list, read_framed_list
from bathtub.intake.files.delimited.reader import read_delimited
from bathtub.intake.files.encodings import decode
from bathtub.intake.files.json_rows import is_json, read_json
from bathtub.intake.files.markup import is_markup, markup_sheets
from bathtub.intake.files.parquet import is_parquet, read_parquet
from bathtub.intake.files.sheets import SheetCandidate, candidates, choices, choose, read_sheets, stated
from bathtub.intake.files.table import FileOptions, IsHeader, Table
from bathtub.intake.files.workbooks import workbook_sheets

_DETECT_ALL = FileOptions()


def read_table(
    path: Path | str, options: FileOptions = _DETECT_ALL, *, is_header: IsHeader | None = None
) -> Table:
    """`is_header` says whether a cell is a known column name, which helps to find the header and the sheet.

    Raises FileRefused with a sentence that leaves it to the caller to name the file.
    """
    members = read_members(Path(path))
    if len(members) == 1:
        return _read(members.popitem()[1], options, is_header)
    found, notes = _in_archive(members, options, is_header)
    if options.sheet is not None:
        found = [found[at] for at in stated([sheet.name for sheet in found], options)]
    table = choose(found, options)
    return replace(table, notes=(*notes, *table.notes))


def read_tables(
    path: Path | str, options: FileOptions = _DETECT_ALL, *, is_header: IsHeader | None = None
) -> list[tuple[tuple[str, ...], Table]]:
    """Each table that the file offers, likeliest first, with the sheets to name for it, if it has any."""
    members = read_members(Path(path))
    if len(members) > 1:
        found = _in_archive(members, options, is_header)[0]
    elif is_workbook(data := members.popitem()[1]):
        found = candidates(workbook_sheets(data), options, is_header)
    else:
        return [((), _read(data, options, is_header))]
    return list(choices(found)) or [((), choose(found, options))]


def _in_archive(
    members: dict[str, bytes], options: FileOptions, is_header: IsHeader | None
) -> tuple[list[SheetCandidate], list[Message]]:
    """Each file counts as a sheet, and each sheet of a workbook among them as another."""
    found, notes, options = [], [], replace(options, sheet=None)
    for name in list(members):
        try:
            if is_workbook(members[name]):
                sheets = candidates(workbook_sheets(members.pop(name)), options, is_header)
                found += [replace(s, name=f"{name} {s.name}" if len(sheets) > 1 else name) for s in sheets]
            else:
                found.append(SheetCandidate.of(name, _read(members.pop(name), options, is_header), is_header))
        except FileRefused as refusal:
            if not members and not found:
                raise
            notes.append(
                say('"{name}" in the archive was not read. {reason}', name=name, reason=str(refusal))
            )
    return found, notes


def _read(data: bytes, options: FileOptions, is_header: IsHeader | None) -> Table:
    if is_workbook(data):
        return read_sheets(workbook_sheets(data), options, is_header)
    if is_parquet(data):
        return read_parquet(data)
    text, notes = decode(data, options.encoding)
    del data
    if not text or text.isspace():
        raise FileRefused("The file is empty.")
    if is_json(text):
        table = read_json(text, options, is_header)
    elif is_markup(text):
        table = read_sheets(markup_sheets(text), options, is_header)
    elif options.separator in (None, "|") and is_framed_list(text):
        table = read_framed_list(text, options, is_header)
    else:
        table = read_delimited(text, options, is_header)
    return replace(table, notes=notes + table.notes)
