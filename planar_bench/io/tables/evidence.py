"""Which columns are a link's ends, where no name says so."""

import re
from collections.abc import Sequence

from planar_bench.io.columns import folded, is_number
from planar_bench.io.tables.brackets import depth
from planar_bench.io.tables.lines import SPACES
from planar_bench.io.tables.table import Table

# Rows enough to tell a column of nodes from any other, and those that get a closer look.
SAMPLE = 5000
CLOSE_LOOK = 200
# So few rows of numbers are a list of links with costs, whatever pattern they happen to show.
TINY = 3
# Rows enough to show the pattern of a matrix.
MATRIX_LOOK = 40
RECORD_WORDS = ("e", "edge", "link", "arc")

Column = list[str]


class Doubt(Exception):
    """Why the columns may not be what they seem."""


def unnamed_ends(table: Table, third_is_cost: bool, from_file: bool) -> tuple[int, int]:
    """The positions of the two ends. They are the first columns, unless the values speak against that."""
    start = 0
    if table.named:
        # pandas and R write their index first, without a name.
        indexed = table.names[0] == "1" or folded(table.names[0]) in ("unnamed0", "index")
        start = int(
            indexed and len(table.names) > 2 and all(str(cell).isdecimal() for cell in table.columns[0][:SAMPLE])
        )
        names = table.names[start:]
        if len(names) > 2 and [name.split()[0] for name in names] not in (["0", "1", "2"], ["X1", "X2", "X3"]):
            raise Doubt("it is ambiguous which columns hold a link's ends")
    columns = [list(map(str, column[:CLOSE_LOOK])) for column in table.columns[start:]]
    if not columns[0]:
        return start, start + 1
    if not table.named and len(columns) > 2 and not third_is_cost:
        start = _leading_columns(table)
        columns = columns[start:]
    if from_file:  # A caller's own data frame was not split by us, and holds what it is meant to.
        _check_ends(columns, table)
    return start, start + 1


def _leading_columns(table: Table) -> int:
    """How many columns stand before the ends: one if it never varies and ends follow it."""
    first, second, third = (list(map(str, column[:SAMPLE])) for column in table.columns[:3])
    firsts, seconds, thirds = set(first), set(second), set(third)
    numeric = [all(map(is_number, column[:CLOSE_LOOK])) for column in (first, second, third)]
    has_loop = any(a == b for a, b in zip(first, second, strict=True))
    if all(numeric) and len(first) <= TINY and len(table.columns) == 3 and table.delimiter == SPACES and not has_loop:
        return 0
    next_are_ends = numeric[1] == numeric[2] and not seconds.isdisjoint(thirds) and len(thirds) > 1
    if len(firsts) == 1 and _never_varies(table.columns[0]):
        if first[0].lower() in RECORD_WORDS and numeric[1] == numeric[2] and (numeric[1] or len(first[0]) > 1):
            return 1
        # The hub of a star has each neighbour once.
        no_star = has_loop or len(seconds) < len(second)
        if next_are_ends and not all(numeric) and (no_star or not numeric[1] or first[0] == "a"):
            return 1
        if next_are_ends and (not numeric[0] or has_loop or (no_star and len(first) > TINY)):
            raise Doubt("the first column never varies, so it is ambiguous whether it is an end")
    around_second = len(firsts) < len(first) > TINY and len(thirds) > 1 and not firsts.isdisjoint(thirds)
    if len(seconds) == 1 and around_second and _never_varies(table.columns[1]):
        raise Doubt("the second column never varies, so it is ambiguous whether it is an end")
    if len(firsts) > 1 and "e" in firsts and firsts <= {"e", "v", "n", "t"} and numeric[1]:
        raise Doubt("the rows start with letters for nodes and for links. Keep only the links")
    if _starts_with_link_ids(first, second, third, has_loop, numeric):
        raise Doubt("the columns are ambiguous, as the first may be a link's id or one of its ends")
    if firsts.isdisjoint(seconds):
        later = {str(cell) for column in table.columns[2:] for cell in column[:CLOSE_LOOK] if not is_number(str(cell))}
        if not later.isdisjoint(firsts | seconds):
            raise Doubt("the ids recur in a later column, so the ends are ambiguous; names may hold spaces")
        if next_are_ends and len(first) > TINY and numeric[1] and _are_times(firsts, seconds | thirds):
            raise Doubt("the columns are ambiguous, as the first may be a time or one of the ends")
    return 0


def _never_varies(column: Sequence[object]) -> bool:
    first = column[0]
    return column[len(column) - 1] == first and all(cell == first for cell in column)


def _starts_with_link_ids(first: Column, second: Column, third: Column, has_loop: bool, numeric: list[bool]) -> bool:
    """Whether the first column never repeats, while the second and third look like two ends."""
    if len(set(first)) < len(first):
        return False
    counts = any(first == [str(row + base) for row in range(len(first))] for base in (0, 1))
    if counts and (
        numeric[1:] == [False, False]
        or (has_loop and len(first) > 1 and first[0] == "0" and all(map(str.isdecimal, third)) and set(third) != {"1"})
    ):
        return True
    if len(set(third)) < 2 or len(set(second)) < 2 or 4 * len(set(second) & set(third)) < len(set(third)):
        return False
    if set(first).isdisjoint(second):
        return True
    is_path = first[1:] == second[:-1]
    return counts and not is_path and not any(a == b for a, b in zip(second, third, strict=True))


def _are_times(values: set[str], ids: set[str]) -> bool:
    if not all(name.isdecimal() for name in ids):
        return False
    if all(re.match(r"\d+[-/:]\d+", value) for value in values):
        return True
    return all(map(str.isdecimal, values)) and min(map(len, values)) > max(map(len, ids)) + 2


def _check_ends(columns: list[Column], table: Table) -> None:
    first, second = columns[:2]
    rows = list(zip(*columns, strict=True))
    if re.search(r"""[(\[{'"]""", "".join(first + second)) and any(map(_is_torn, rows)):
        raise Doubt(
            "a bracket or quote opens in an id and closes in another column. Quote such ids, or give --delimiter"
        )
    if _is_part_of_matrix(rows):
        raise Doubt("this looks like a matrix that is not square, or is truncated. If it lists links, name their ends")
    if all(name.endswith(":") for name in first) or set(second) == {"="}:
        raise Doubt("these look like settings or messages, not links")
    if len(rows) < 2:
        if len(columns) > TINY + 1 and not any(map(is_number, rows[0])):
            raise Doubt("the only row looks like a header")
        return
    if set(first).isdisjoint(second):
        measures = [2 * sum(map(_is_fraction, column)) > len(rows) for column in (first, second)]
        is_lookup = table.named and len(set(first)) == len(first) > 2 and all(map(is_number, second))
        # Ids such as 1.2 are told from positions by recurring.
        is_dotted = all("." in name for name in (*first, *second))
        are_dotted_ids = is_dotted and len(columns) <= TINY and len({*first, *second}) < 2 * len(rows)
        if (any(measures) and not are_dotted_ids) or (is_lookup and not any(map(is_number, first))):
            raise Doubt("these look like measurements, not links: no id is in both columns")
    check_single_ids(first, second, ",;| ")


def check_single_ids(first: Sequence[object], second: Sequence[object], marks: str = ",;|") -> None:
    """Doubt a column of ends whose cells list other nodes, with any of `marks` between."""
    cells = list(map(str, second[:CLOSE_LOOK]))
    known = {*map(str, first[:CLOSE_LOOK]), *cells}
    split = (re.split(rf"\s*[{marks}]\s*", cell.strip("[]")) for cell in cells)
    lists = sum(len(parts) > 1 and known.issuperset(part.strip("'") for part in parts) for parts in split)
    if lists and 3 * lists >= len(cells):
        raise Doubt("the second column lists several nodes in a cell. For lists of neighbours, give --format adjlist")


def _is_fraction(text: str) -> bool:
    return re.fullmatch(r"-?\d*\.\d+(e[-+]\d+)?", text) is not None and not float(text).is_integer()


def _is_torn(row: tuple[str, ...]) -> bool:
    for at, end in enumerate(row[:2]):
        if depth(end) > 0 and (end[0] in "([{" or depth("".join(row)) == 0):
            return True
        if end[:1] in ("'", '"') and end.count(end[0]) % 2 and any(cell.endswith(end[0]) for cell in row[at + 1 :]):
            return True
    return False


def _is_part_of_matrix(rows: list[tuple[str, ...]]) -> bool:
    """Whether the ends are the zeros and ones of a matrix that has lost some rows, or has a few bad cells."""
    listed = len(rows)
    rows = [row for row in rows[:MATRIX_LOOK] if all(re.fullmatch(r"-?\d+\.?\d*(e[-+]\d+)?", cell) for cell in row)]
    if len(rows) < 2 or 2 * len(rows) <= min(listed, MATRIX_LOOK):
        return False
    values = [list(map(float, row)) for row in rows]
    width = len(values[0])
    if width > TINY and listed < width and all(row[at] == 0 for at, row in enumerate(values)):
        return True
    binary = all(value in (0, 1) for row in values for value in row[:2])
    loops = sum(row[0] == row[1] for row in rows)
    zeros = sum(row[0] == row[1] == 0 for row in values)
    return (width > 2 and binary and (loops > 0 or width > TINY)) or (width > TINY and 3 * zeros >= len(values))
