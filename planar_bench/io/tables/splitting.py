"""Splitting text into a table: its separator, its header and its rows, as people and spreadsheets save them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from planar_bench.io.columns import is_number
from planar_bench.io.source import Source
from planar_bench.io.tables.apostrophes import with_double_quotes
from planar_bench.io.tables.lines import (
    COMMENT_MARKS,
    DELIMITERS,
    SPACES,
    TITLE_ROWS,
    Line,
    allow_long_cells,
    head_lines,
    split_cells,
)
from planar_bench.io.tables.names import are_ids
from planar_bench.io.tables.table import Table, distinct_names

# Tells whether a row of cells is the header that the caller is looking for.
IsHeader = Callable[[list[str]], bool]

# Below this many characters, splitting in Python is done before Arrow would be imported.
BULK_SIZE = 400_000


def read_table(source: Source, is_header: IsHeader) -> Table:
    """Split `source` into columns. A header that `is_header` does not know is found only if numbers follow it."""
    source = with_double_quotes(source)
    head = source.once(head_lines)
    given = source.options.delimiter
    if head and (hint := re.fullmatch(r'(?i)"?sep=([\t!#-~])"?[,;]*', head[0].text)):
        given, head = given or hint[1], head[1:]
    if not head or (all(line.is_comment for line in head) and not _known_header(head, given, is_header)):
        raise source.error("the file has no rows. Give one that lists links.", head[-1].number if head else 1)
    found = None if source.options.header is False else _known_header(head, given, is_header)
    header, delimiter = found or _unknown_header(source, head, given)
    below = [line for line in head if header is None or line.number > header.number]
    body = _without_title(source, below, delimiter) if header is None else below
    names = [] if header is None else _header_cells(header, delimiter)
    if header is not None and _has_row_names(header, below, delimiter):
        names = ["", *names]
    if header is not None:
        _note_title(source, [line for line in head if line.number < header.number], delimiter, len(names))
    body = [line for line in body if not _is_remark(line.text, delimiter, len(names))]
    table = _filled(source, names, body[0] if body else None, delimiter)
    table.comments = [line.text for line in head if line.is_comment]
    table.header_line = None if header is None else header.number
    return table


def _header_cells(line: Line, delimiter: str) -> list[str]:
    first, *others = split_cells(line.text, delimiter) or [""]
    # A header may be commented out, but in a table a lone # names a column of row numbers.
    if not line.is_comment or (delimiter != SPACES and first in COMMENT_MARKS):
        return [first, *others]
    return split_cells(line.text.lstrip().lstrip("#% "), delimiter)


def _filled_width(cells: list[str]) -> int:
    return max((position + 1 for position, cell in enumerate(cells) if cell), default=0)


def _known_header(head: list[Line], given: str | None, is_header: IsHeader) -> tuple[Line, str] | None:
    """The header and its separator. A title or comment that only mentions the names does not fit the rows below."""
    rows = [line for line in head if not line.is_comment]
    misfit = None
    for line in [*rows[:TITLE_ROWS], *[line for line in head if line.is_comment][::-1]]:
        above = [row for row in rows if row.number < line.number]
        for delimiter in (given,) if given else DELIMITERS:
            names = _header_cells(line, delimiter)
            if (line.is_comment and above) or not is_header(names):
                continue
            below = [
                split_cells(row.text, delimiter) for row in head if row.number > line.number and not row.is_comment
            ]
            if _may_be_link(names, bool(above), below) or are_ids(
                names, [split_cells(row.text, delimiter) for row in above]
            ):
                continue
            fits = not below or any(len(cells) == len(names) for cells in below)
            if fits or _has_row_names(line, [row for row in rows if row.number > line.number], delimiter):
                return line, delimiter
            if not line.is_comment and delimiter != SPACES:
                misfit = misfit or (line, delimiter)
    return misfit


def _has_row_names(header: Line, below: list[Line], delimiter: str) -> bool:
    """R writes a name before each row, and none above them. They are quoted, or else they count the rows."""
    names = split_cells(header.text, delimiter)
    rows = [split_cells(line.text, delimiter) for line in below if not line.is_comment]
    if header.is_comment or len(names) < 2 or not rows or any(map(is_number, names)):
        return False
    if any(len(cells) != len(names) + 1 for cells in rows) or not any(cells[-1] for cells in rows):
        return False
    labels = [cells[0] for cells in rows]
    if all(line.text.startswith('"') for line in (header, *below)) and all(map(str.isdecimal, labels)):
        return len(set(labels)) == len(labels)
    # Numbers that count the rows may also be the first ends of a path or a tree, whose weights have no name.
    second, third = ({cells[at] for cells in rows} for at in (1, 2))
    is_path = [cells[1] for cells in rows[:-1]] == labels[1:]
    are_ends = not any(map(is_number, second | third)) or (not is_path and 2 * len(second & third) >= len(third))
    return are_ends and labels == [str(row + 1) for row in range(len(rows))]


def _are_default_names(names: list[str], below: list[list[str]]) -> bool:
    """pandas and R leave the name above an index blank, and pandas numbers columns that have no names."""
    names = names[: _filled_width(names)]
    if len(names) > 2 and not names[0] and all(names[1:]):
        return bool(below) and all(cells[0].isdecimal() for cells in below)
    counted = len(names) > 1 and names == [str(at) for at in range(len(names))]
    return counted and bool(below) and not any(is_number(cell) for cells in below for cell in cells[:2])


def _may_be_link(names: list[str], has_rows_above: bool, below: list[list[str]]) -> bool:
    """Names such as u and v, or start and end in the middle of a list, may as well be the ends of a link."""
    if are_ids(names, below):
        return True
    if any(map(is_number, names)) and all(len(name) == 1 or is_number(name) for name in names):
        return True
    if below and all(is_number(cell) for cells in below for cell in cells):
        return False
    recurs = any({*filter(None, names)} & {*cells} and cells != names for cells in below)
    return (has_rows_above or recurs) if max(map(len, names)) == 1 else (has_rows_above and recurs)


def _unknown_header(source: Source, head: list[Line], given: str | None) -> tuple[Line | None, str]:
    rows = [line for line in head if not line.is_comment] or head
    indexed = rows[0].text.startswith("\t0\t1") and not rows[-1].text.startswith("\t")
    delimiter = given or ("\t" if indexed else _delimiter(source, rows))
    if source.options.header is False:
        return None, delimiter
    if _has_row_names(rows[0], rows[1:], delimiter) and re.fullmatch(r'"\S*"(\W+"\S*")*|\w+\W+\w+', rows[0].text):
        return rows[0], delimiter
    first, *others = _without_title(source, rows, delimiter)
    names, below = split_cells(first.text, delimiter), [split_cells(line.text, delimiter) for line in others]
    recurs = any(name in cells[:2] for name in names[:2] for cells in below)
    numeric = [
        bool(values := [v for v in column if v]) and all(map(is_number, values)) for column in zip(*below, strict=False)
    ]
    labelled = not any(map(is_number, names)) and any(flag and name for flag, name in zip(numeric, names, strict=False))
    if source.options.header or (labelled and not recurs) or _are_default_names(names, below):
        if source.options.header is None:
            source.notice(f"took line {first.number} as a header. If it is data, give --no-header.")
        return first, delimiter
    return None, delimiter


def _delimiter(source: Source, rows: list[Line]) -> str:
    """The separator of a table without a known header, judged on its later rows since the first may be a title."""
    rows = rows[len(rows) // 3 :]
    spaced = [split_cells(line.text, SPACES) for line in rows]
    even = len({len(cells) for cells in spaced}) == 1 and len(spaced[0]) > 1
    found = [
        mark for mark in DELIMITERS[:-1] if 2 * sum(len(split_cells(row.text, mark)) > 1 for row in rows) >= len(rows)
    ]
    if len(found) > 1 and found[0] != "\t":
        found = _by_recurring_ids(source, rows, found)
    for delimiter in found:
        if delimiter == "\t":
            return SPACES if even and all(is_number(cell) for cells in spaced for cell in cells) else delimiter
        padded = any(f"{delimiter} " in line.text or f" {delimiter}" in line.text for line in rows)
        if not even or padded or source.suffix == ".csv":
            return delimiter
        if any(delimiter in cell for cells in spaced for cell in cells[:2]):
            message = f"either spaces or {delimiter!r} could separate these columns. Give --delimiter."
            raise source.error(message, rows[0].number)
    return SPACES


def _by_recurring_ids(source: Source, rows: list[Line], delimiters: list[str]) -> list[str]:
    """Of separators that all occur in most rows, those under which the first two columns share ids, as ends do."""
    split = {mark: [split_cells(line.text, mark) for line in rows] for mark in delimiters}
    sharing = [
        mark
        for mark, table in split.items()
        if {cells[0] for cells in table} & {cells[1] for cells in table if len(cells) > 1}
    ]
    if not sharing and all(cells[0].count(delimiters[1]) > 1 for cells in split[delimiters[0]]):
        message = f"either {delimiters[0]!r} or {delimiters[1]!r} could separate these columns. Give --delimiter."
        raise source.error(message, rows[0].number)
    return sharing or delimiters


def _without_title(source: Source, lines: list[Line], delimiter: str) -> list[Line]:
    """Skip opening lines of prose: a lone cell in a table, or words above rows of numbers of another width."""
    rows = [line for line in lines if not line.is_comment] or lines
    cells = [split_cells(line.text, delimiter) for line in rows]
    usual = Counter(map(len, cells[::-1])).most_common(1)[0][0]
    numbers = len(cells) > 1 and all(map(is_number, cells[-1]))
    skipped = 0
    for row in cells[: min(TITLE_ROWS, len(cells) - 1)]:
        lone = delimiter != SPACES and _filled_width(row) == 1 and (len(row) == 1 or " " in row[0])
        if any(map(is_number, row[:1])) or not (lone or (numbers and len(row) != usual)):
            break
        skipped += 1
    if skipped:
        source.notice(f"skipped the title above line {rows[skipped].number}.")
    return [line for line in lines if line.number > rows[skipped - 1].number] if skipped else lines


def _note_title(source: Source, above: list[Line], delimiter: str, width: int) -> None:
    rows = [line for line in above if not line.is_comment]
    for line in rows:
        cells = split_cells(line.text, delimiter)
        if _filled_width(cells) == width and all(map(is_number, cells)):
            raise source.error("a row of data stands above the header. Move the header to the top.", line.number)
    if rows:
        source.notice(f"skipped {len(rows)} line(s) of title above the header.")


def _is_remark(text: str, delimiter: str, width: int) -> bool:
    """Whether a line is a comment. Under a table's header, a full row such as `#1,#2` is data."""
    text = text.lstrip()
    if not text.startswith(COMMENT_MARKS):
        return False
    return delimiter == SPACES or text[1:2].isspace() or len(split_cells(text, delimiter)) != width


def _filled(source: Source, names: list[str], first: Line | None, delimiter: str) -> Table:
    """Read every row from `first` on."""
    if first is None:
        return Table(distinct_names(names), [[] for _ in names], lambda row: None, bool(names), delimiter)
    body = source.text[first.start :]
    width = len(names) or len(split_cells(first.text, delimiter))

    def rows() -> Iterator[tuple[int, list[str]]]:
        return _rows(source, body, first.number, delimiter, names, width)

    columns = None
    if len(body) > BULK_SIZE:
        from planar_bench.io.tables.bulk import split_bulk

        header = r"\W+".join(re.escape(name) for name in names if name)
        columns = None if header and re.search(header, body) else split_bulk(body, delimiter, width)
    if columns is None:
        cells = [cell for _, row in rows() for cell in row]
        columns = [cells[position::width] for position in range(width)]
    labels = names + [""] * (width - len(names))
    # Spreadsheets leave empty columns around a table.
    used = [position for position in range(width) if labels[position] or any(columns[position])]
    return Table(
        distinct_names([labels[position] for position in used]),
        [columns[position] for position in used],
        lambda row: next((number for number, _ in islice(rows(), row, None)), None),
        bool(names),
        delimiter,
    )


def _rows(
    source: Source, body: str, start: int, delimiter: str, names: list[str], width: int
) -> Iterator[tuple[int, list[str]]]:
    for number, cells in _split(source, body, start, delimiter):
        if not any(cells) or cells == names:
            continue
        marked = cells[0].startswith(COMMENT_MARKS) and delimiter != SPACES
        if marked and (not names or len(cells) != width or cells[0][1:2].isspace()):
            continue
        if len(cells) != width:
            if (len(cells) < width and any(names[len(cells) :] or [True])) or any(cells[width:]):
                remedy = "Complete the row; the file may be truncated." if len(cells) < width else _QUOTE
                hint = "" if names else " If each row lists a node's neighbours, give --format adjlist."
                raise source.error(f"{len(cells)} field(s), where the table has {width}. {remedy}{hint}", number)
            cells = (cells + [""] * width)[:width]
        yield number, cells


_QUOTE = "Put quotes around a value that holds the separator, or give --delimiter."


def _split(source: Source, body: str, start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == SPACES:
        for number, text in enumerate(body.split("\n"), start):
            if not text.lstrip().startswith(COMMENT_MARKS):
                yield number, split_cells(text, SPACES)
        return
    allow_long_cells()
    # A last line of our own shows whether a quote was left open, as it would be swallowed.
    reader = csv.reader(io.StringIO(body + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    number = start
    for cells in reader:
        if cells == ["\0"]:
            return
        if cells and cells[-1].endswith("\0"):
            raise source.error("a quote is never closed. Close it; the file may be truncated.", number)
        yield number, [cell.strip() for cell in cells]
        number = start + reader.line_num
