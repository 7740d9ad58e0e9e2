"""Tables in HTML, MHTML and Excel's XML of 2003: what SAP and Maximo often save under an .xls name."""

import email
import email.policy
import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from bathtub.base.errors import FileRefused
from bathtub.intake.files import limits
from bathtub.intake.files.encodings import decode
from bathtub.intake.files.sheets import SourceSheet

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_MARKUP = re.compile(r"\s*<(?:[?!]|(?:html|head|body|meta|style|table|div|workbook)\b)", re.IGNORECASE)
_MIME = re.compile(r"(?:[\w-]+:.*\n){0,8}?MIME-Version:", re.IGNORECASE)


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text) or _MIME.match(text[:4000]))


def markup_sheets(text: str) -> list[SourceSheet]:
    if _MIME.match(text[:4000]):
        text = _pages_of_archive(text)
    if re.search(r"<(?:\w+:)?Workbook\b[^>]*office:spreadsheet", text[:4000]):
        return _xml_sheets(text)
    parser = _TableParser()
    parser.feed(text)
    parser.close()
    if parser.open_tables:
        raise FileRefused("The page ends inside a table, so the file was cut short.", "Export it again.")
    if not parser.tables:
        raise FileRefused("The file is HTML or XML with no table in it.", "Export it as CSV or xlsx.")
    return [SourceSheet(f"table {number}", rows) for number, rows in enumerate(_join_pages(parser.tables), 1)]


def _pages_of_archive(text: str) -> str:
    message = email.message_from_bytes(text.encode("utf-8"), policy=email.policy.default)
    pages = []
    for part in message.walk():
        payload = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(payload, bytes):
            pages.append(decode(payload, None)[0])
    return "".join(pages)


def _join_pages(tables: list[list[list[str]]]) -> list[list[list[str]]]:
    """A long list is printed as a table a page, each under the same header."""
    joined: dict[tuple[str, ...], list[list[str]]] = {}
    for rows in filter(None, tables):
        joined.setdefault(tuple(rows[0]), []).extend(rows)
    return list(joined.values())


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self.open_tables: list[list[list[str]]] = []
        self._cell: list[str] | None = None
        self._spans = (1, 1)
        self._merged_down: dict[int, tuple[str, int]] = {}
        self._in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_code = tag in ("script", "style")
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table":
            self.tables.append([])
            self.open_tables.append(self.tables[-1])
            self._merged_down = {}
        elif tag == "tr" and self.open_tables:
            self.open_tables[-1].append([])
            self._fill_merged()
        elif tag in ("td", "th") and self.open_tables and self.open_tables[-1]:
            spans = dict(attrs)
            self._cell, self._spans = [], (_count(spans.get("rowspan")), _count(spans.get("colspan")))
        elif tag in ("br", "p", "div") and self._cell is not None:
            self._cell.append(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table" and self.open_tables:
            self.open_tables.pop()

    def handle_data(self, data: str) -> None:
        if self._cell is not None and not self._in_code:
            self._cell.append(data)

    def _end_cell(self) -> None:
        if self._cell is None:
            return
        row, text = self.open_tables[-1][-1], " ".join("".join(self._cell).split())
        down, across = self._spans
        limits.check_extent(0, len(row) + across)
        if down > 1:
            # An amount merged over several rows would count once for each.
            repeated = "" if re.fullmatch(r"-?[\d ]*[.,]?\d+", text) and not text.isdigit() else text
            for offset in range(across):
                self._merged_down[len(row) + offset] = ("" if offset else repeated, down - 1)
        row.extend([text, *[""] * (across - 1)])
        self._cell = None
        self._fill_merged()

    def _fill_merged(self) -> None:
        row = self.open_tables[-1][-1]
        while len(row) in self._merged_down:
            text, rows_left = self._merged_down.pop(len(row))
            if rows_left > 1:
                self._merged_down[len(row)] = (text, rows_left - 1)
            row.append(text)


def _count(text: str | None) -> int:
    return max(1, int(text)) if text and text.isdecimal() and len(text) < 10 else 1


def _xml_sheets(text: str) -> list[SourceSheet]:
    try:
        book = ElementTree.fromstring(text.lstrip())
        return [
            SourceSheet(sheet.get(f"{_SPREADSHEET}Name", ""), _xml_rows(sheet))
            for sheet in book.iter(f"{_SPREADSHEET}Worksheet")
        ]
    except (ParseError, DefusedXmlException, ValueError) as fault:
        raise FileRefused(f"The XML workbook is damaged or cut short ({fault}).") from None


def _xml_rows(sheet: Element) -> list[list[object]]:
    rows: list[list[object]] = []
    for row in sheet.iter(f"{_SPREADSHEET}Row"):
        cells: list[object] = []
        column = 0
        for cell in row.iter(f"{_SPREADSHEET}Cell"):
            column = int(cell.get(f"{_SPREADSHEET}Index", column + 1))
            data = cell.find(f"{_SPREADSHEET}Data")
            if data is not None:
                limits.check_extent(0, column)
                content = "".join(data.itertext())
                is_number = data.get(f"{_SPREADSHEET}Type") == "Number" and content.strip()
                cells += [*[""] * (column - len(cells) - 1), float(content) if is_number else content]
            column += int(cell.get(f"{_SPREADSHEET}MergeAcross", 0))
        number = int(row.get(f"{_SPREADSHEET}Index", len(rows) + 1))
        limits.check_sheet(number, len(cells), filled=len(rows) * len(cells))
        rows += [*[[]] * min(number - len(rows) - 1, limits.SPARSE_SHEET_CELLS), cells]
    return rows
