"""xlsx, xlsm, xlsb, xls and ods, through calamine."""

import io

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from bathtub.base.errors import FileRefused
from bathtub.intake.files import limits
from bathtub.intake.files.sheets import SourceSheet

_PROTECTED = ("The workbook is protected by a password.", "Save a copy without one.")


def workbook_sheets(data: bytes) -> list[SourceSheet]:
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            return [
                SourceSheet(
                    about.name,
                    _rows(book.get_sheet_by_name(about.name)),
                    about.visible != SheetVisibleEnum.Visible,
                )
                for about in book.sheets_metadata
                if about.typ == SheetTypeEnum.WorkSheet
            ]
    except (FileRefused, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as fault:  # A panic in calamine's Rust code is not an Exception.
        if isinstance(fault, PasswordError) or "EncryptedPackage".encode("utf-16-le") in data:
            raise FileRefused(*_PROTECTED) from None
        raise FileRefused(f"The file is damaged, cut short or not a workbook ({fault}).") from None


def _rows(sheet: CalamineSheet) -> list[list[object]]:
    if sheet.end is None:
        return []
    height, width = sheet.end[0] + 1, sheet.end[1] + 1
    if height * width > limits.SPARSE_SHEET_CELLS:
        limits.check_sheet(height, width, filled=sum(len(row) - row.count("") for row in sheet.iter_rows()))
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
    # A name merged down over several rows belongs to each. An amount does not: it would count twice.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < height and left < width and not isinstance(rows[top][left], float | int):
            for row in rows[top + 1 : bottom + 1]:
                if row[left] == "" and any(row):
                    row[left] = rows[top][left]
    return rows
