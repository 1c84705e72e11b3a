"""Excel and OpenDocument workbooks, through calamine. A sheet is read as the CSV that it would be saved as."""

import csv
import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from planar_bench.io.archives import ZIP, members, read_member
from planar_bench.io.columns import as_text, first_named
from planar_bench.io.formats.plain.adjacency import is_adjacency, read_adjacency
from planar_bench.io.formats.plain.edge_list import read_edge_list
from planar_bench.io.formats.plain.matrix import is_matrix, read_matrix
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.ids import UNCOMPUTED
from planar_bench.io.tables.lines import TITLE_ROWS
from planar_bench.io.tables.names import is_link_header

Rows = list[list[str]]

# calamine holds a value for every cell of the rectangle that a sheet spans.
CELL_BYTES = 32

# A cell that holds something, with its column and row. One that has only a format is empty.
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>\s*<(?!/)""")
_FORMULA = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>\s[^>]*)>\s*<(?:\w+:)?f\b[^>]*(?:/>|(?<!/)>[^<]*</[^>]*>)\s*"
    rb"(?:<(?:\w+:)?v\s*(?:/>|>(?P<value>[^<]*)</[^>]*>))?\s*(?=</)"
)


def read_excel(source: Source) -> Records:
    """Read the sheet that the user names, or the only one, or the only one with a header of links or a matrix."""
    sheets = _sheets(source)
    name = source.options.layer
    if name is None:
        headed = [
            title
            for title, rows in sheets.items()
            if any(is_link_header(row, source.options) for row in rows[:TITLE_ROWS])
        ]
        if len(sheets) > 1 and not headed:
            headed = [title for title, rows in sheets.items() if is_matrix(_as_csv(source, rows))]
        if len(fitting := list(sheets) if len(sheets) == 1 else headed) != 1:
            raise source.error(f"no single sheet holds the links. Give --layer, from: {', '.join(sheets)}.")
        name = fitting[0]
        if len(sheets) > 1:
            source.notice(f"read only the sheet {name!r}. For another give --layer, and for one of nodes --nodes.")
    sheet = _as_csv(source, sheets[name])
    if source.options.source is None and is_matrix(sheet):
        return read_matrix(sheet)
    return read_adjacency(sheet) if source.options.source is None and is_adjacency(sheet) else read_edge_list(sheet)


def one_sheet(source: Source, names: Sequence[str], what: str) -> Source:
    """The workbook's only sheet, or the one with the earliest of `names`."""
    sheets = _sheets(source)
    name = next(iter(sheets)) if len(sheets) == 1 else first_named(sheets, names)
    if name is None:
        raise source.error(f"no single sheet holds the {what}. Name theirs {names[0]!r}.")
    return _as_csv(source, sheets[name])


def _sheets(source: Source) -> dict[str, Rows]:
    """The rows of the sheet that the user names, or else of each visible sheet that has any."""
    data = _prepared(source) if source.data.startswith(ZIP) else source.data
    wanted = source.options.layer
    with source.refusing(CalamineError, "cannot read the workbook ({}). Save it again, without a password."):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [
            sheet.name
            for sheet in listed
            if sheet.name == wanted or (wanted is None and sheet.visible == SheetVisibleEnum.Visible)
        ]
        sheets = {name: _texts(book.get_sheet_by_name(name)) for name in names}
    if wanted is not None and not names:
        raise source.error(f"no sheet {wanted!r}. Give --layer, from: {', '.join(sheet.name for sheet in listed)}.")
    if not (filled := {name: rows for name, rows in sheets.items() if any(map(any, rows))}):
        raise source.error("the sheet is empty. Give one that lists links.")
    return filled


def _texts(sheet: Any) -> Rows:
    """Empty rows above the cells stay, so that a line's number is its row's."""
    return [[] for _ in range(sheet.start[0] if sheet.start else 0)] + [
        list(map(as_text, row)) for row in sheet.to_python()
    ]


def _as_csv(source: Source, rows: Rows) -> Source:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return source.with_text(
        re.sub(r"\r\n?", "\n", text.getvalue()).replace("\0", ""), replace(source.options, delimiter=",")
    )


def _prepared(source: Source) -> bytes:
    """The workbook, with text in the cells that calamine would leave blank: errors, and formulas without values."""
    parts = {name: read_member(source, name) for name in members(source)}
    # XlsxWriter stores 0 for every formula, and asks the spreadsheet to compute them all.
    stale = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")

    def marked(cell: re.Match[bytes]) -> bytes:
        is_text = re.search(rb"""\bt=["']str""", cell["attributes"]) and cell["value"] is not None
        if is_text or (cell["value"] and not (stale and cell["value"] == b"0")):
            return cell[0]
        prefix, attributes = cell["prefix"], re.sub(rb"""\st=["']\w+["']""", b"", cell["attributes"])
        return b'<%bc%b t="str"><%bv>%b</%bv>' % (prefix, attributes, prefix, UNCOMPUTED.encode(), prefix)

    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            if name.endswith(".xml"):
                content = _FORMULA.sub(marked, re.sub(rb'(<(?:\w+:)?c\s[^>]*\bt=)"e"', rb'\1"str"', content))
            _check_extent(source, content)
            archive.writestr(name, content)
    return packed.getvalue()


def _check_extent(source: Source, content: bytes) -> None:
    """Refuse a sheet whose far corners would fill the memory."""
    if cells := _FILLED.findall(content):
        letters = max({column for column, _ in cells}, key=lambda column: (len(column), column))
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
        source.check_unpacked(CELL_BYTES * columns * max(int(row) for _, row in cells))
