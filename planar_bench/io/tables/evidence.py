"""Which columns are a link's ends, where no name says so.

Two lists of rules look at a table's first rows. In each list, the first rule that holds decides. Every rule has an
example, with a slash between its rows, and the tests check that this rule decides it.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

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

_LISTS = "the second column lists several nodes in a cell. For lists of neighbours, give --format adjlist"
_SPACES = "the ids recur in a later column, so the ends are ambiguous; names may hold spaces"
_TORN = "a bracket or quote opens in an id and closes in another column. Quote such ids, or give --delimiter"
_MATRIX = "this looks like a matrix that is not square, or is truncated. If it lists links, name their ends"
_TRANSPOSED = "each column may be a link. If so, transpose the table, or save it as a .npy array"
_MIXED = "the rows start with letters for nodes and for links. Keep only the links"
_CONSTANT = "the {} column never varies, so it is ambiguous whether it is an end"
_FIRST_MAY_BE = "the columns are ambiguous, as the first may be {} or one of the ends"
_MEASUREMENTS = "these look like measurements, not links: no id is in both columns"


class Doubt(Exception):
    """Why the columns may not be what they seem."""


class Sample:
    """The first `size` rows of a table, from the column `start` on. `third` is empty if there are only two columns."""

    def __init__(self, table: Table, size: int, start: int = 0) -> None:
        self.table = table
        columns = [list(map(str, column[:size])) for column in table.columns[start:]]
        self.rows = list(zip(*columns, strict=True))
        self.first, self.second, self.third, *_ = *columns, []
        self.firsts, self.seconds, self.thirds = set(self.first), set(self.second), set(self.third)
        self.numeric = [all(map(is_number, column[:CLOSE_LOOK])) for column in (self.first, self.second, self.third)]
        self.has_loop = any(row[0] == row[1] for row in self.rows)
        self.share_ids = not self.firsts.isdisjoint(self.seconds)
        # The hub of a star has each neighbour once.
        self.no_star = self.has_loop or len(self.seconds) < len(self.second)
        next_share_ids = len(self.thirds) > 1 and not self.seconds.isdisjoint(self.thirds)
        self.next_are_ends = next_share_ids and self.numeric[1] == self.numeric[2]

    def never_varies(self, at: int) -> bool:
        column = self.table.columns[at]
        return column[len(column) - 1] == column[0] and all(cell == column[0] for cell in column)


class Rule(NamedTuple):
    """`holds` gives the rule its name. `verdict` is how many columns stand before the ends, or the doubt."""

    holds: Callable[[Sample], bool]
    example: str
    verdict: int | str


# For three or more columns without a header: does anything stand before the ends?
LEADING_RULES: list[Rule] = []
# For the two columns that are left: do they look like ends?
END_RULES: list[Rule] = []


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
    if not len(table.columns[0]):
        return start, start + 1
    if not table.named and len(table.columns) > 2 and not third_is_cost:
        start = _verdict(LEADING_RULES, Sample(table, SAMPLE))
    if from_file:  # A caller's own data frame was not split by us, and holds what it is meant to.
        _verdict(END_RULES, Sample(table, CLOSE_LOOK, start))
    return start, start + 1


def check_single_ids(first: Sequence[object], second: Sequence[object]) -> None:
    """Doubt a named column of ends whose cells list other nodes."""
    if _lists_nodes(first, second, ",;|"):
        raise Doubt(_LISTS)


def is_fraction(text: str) -> bool:
    return re.fullmatch(r"-?\d*\.\d+(e[-+]\d+)?", text) is not None and not float(text).is_integer()


def _rule(rules: list[Rule], example: str, verdict: int | str) -> Callable[[Callable[[Sample], bool]], None]:
    return lambda holds: rules.append(Rule(holds, example, verdict))


def _verdict(rules: Sequence[Rule], sample: Sample) -> int:
    verdict = next((rule.verdict for rule in rules if rule.holds(sample)), 0)
    if isinstance(verdict, str):
        raise Doubt(verdict)
    return verdict


@_rule(LEADING_RULES, "1 2 3 / 4 3 2", 0)
def _tiny_list_with_costs(s: Sample) -> bool:
    is_tiny = len(s.rows) <= TINY and len(s.table.columns) == 3
    return is_tiny and all(s.numeric) and s.table.delimiter == SPACES and not s.has_loop


@_rule(LEADING_RULES, "e 1 2 / e 3 4", 1)
def _record_word(s: Sample) -> bool:
    word, (_, numbers, also_numbers) = s.first[0], s.numeric
    return word.lower() in RECORD_WORDS and numbers == also_numbers and (numbers or len(word) > 1) and s.never_varies(0)


@_rule(LEADING_RULES, "road a b / road b c", 1)
def _constant_label(s: Sample) -> bool:
    no_hub = s.no_star or not s.numeric[1] or s.first[0] == "a"
    return s.next_are_ends and not all(s.numeric) and no_hub and s.never_varies(0)


@_rule(LEADING_RULES, "9 1 2 / 9 1 3 / 9 2 3 / 9 3 4", _CONSTANT.format("first"))
def _constant_first(s: Sample) -> bool:
    maybe_no_hub = not s.numeric[0] or s.has_loop or (s.no_star and len(s.rows) > TINY)
    return s.next_are_ends and maybe_no_hub and s.never_varies(0)


@_rule(LEADING_RULES, "1 9 2 / 1 9 3 / 2 9 3 / 3 9 4", _CONSTANT.format("second"))
def _constant_second(s: Sample) -> bool:
    outer_are_ends = len(s.firsts) < len(s.first) > TINY and len(s.thirds) > 1 and not s.firsts.isdisjoint(s.thirds)
    return outer_are_ends and s.never_varies(1)


@_rule(LEADING_RULES, "v 1 0 / v 2 0 / e 1 2", _MIXED)
def _nodes_among_links(s: Sample) -> bool:
    return {"e"} < s.firsts <= {"e", "v", "n", "t"} and s.numeric[1]


@_rule(LEADING_RULES, "L1 a b / L2 b c", _FIRST_MAY_BE.format("a link's id"))
def _link_ids_first(s: Sample) -> bool:
    """The first column never repeats, while the second and third look like two ends."""
    if len(s.firsts) < len(s.first):
        return False
    counts = any(s.first == [str(row + base) for row in range(len(s.first))] for base in (0, 1))
    from_zero = len(s.first) > 1 and s.first[0] == "0" and all(map(str.isdecimal, s.third)) and s.thirds != {"1"}
    if counts and (s.numeric[1:] == [False, False] or (s.has_loop and from_zero)):
        return True
    if len(s.thirds) < 2 or len(s.seconds) < 2 or 4 * len(s.seconds & s.thirds) < len(s.thirds):
        return False
    is_path = s.first[1:] == s.second[:-1]
    return not s.share_ids or (counts and not is_path and not any(row[1] == row[2] for row in s.rows))


@_rule(LEADING_RULES, "New York Los Angeles / Los Angeles San Diego", _SPACES)
def _names_with_spaces(s: Sample) -> bool:
    later = (cell for row in s.rows[:CLOSE_LOOK] for cell in row[2:] if not is_number(cell))
    return not s.share_ids and not (s.firsts | s.seconds).isdisjoint(later)


@_rule(LEADING_RULES, "8:00 1 2 / 8:00 2 3 / 9:00 3 4 / 9:00 4 1", _FIRST_MAY_BE.format("a time"))
def _times_first(s: Sample) -> bool:
    ids = s.seconds | s.thirds
    if s.share_ids or not s.next_are_ends or len(s.rows) <= TINY or not all(map(str.isdecimal, ids)):
        return False
    are_seconds = all(map(str.isdecimal, s.firsts)) and min(map(len, s.firsts)) > max(map(len, ids)) + 2
    return are_seconds or all(re.match(r"\d+[-/:]\d+", value) for value in s.firsts)


@_rule(END_RULES, "'Le Havre' Paris", _TORN)
def _torn_ids(s: Sample) -> bool:
    for row in s.rows:
        for at, end in enumerate(row[:2]):
            if depth(end) > 0 and (end[0] in "([{" or depth("".join(row)) == 0):
                return True
            if end[:1] in ("'", '"') and end.count(end[0]) % 2 and any(cell.endswith(end[0]) for cell in row[at + 1 :]):
                return True
    return False


@_rule(END_RULES, "0 1 1 0 / 1 0 0 1", _MATRIX)
def _part_of_matrix(s: Sample) -> bool:
    """The ends are the zeros and ones of a matrix that has lost some rows, or has a few bad cells."""
    rows = [row for row in s.rows[:MATRIX_LOOK] if all(re.fullmatch(r"-?\d+\.?\d*(e[-+]\d+)?", cell) for cell in row)]
    if len(rows) < 2 or 2 * len(rows) <= min(len(s.rows), MATRIX_LOOK):
        return False
    values = [list(map(float, row)) for row in rows]
    width = len(values[0])
    if width > TINY and len(s.rows) < width and all(row[at] == 0 for at, row in enumerate(values)):
        return True
    binary = all(value in (0, 1) for row in values for value in row[:2])
    loops = sum(row[0] == row[1] for row in rows)
    zeros = sum(row[0] == row[1] == 0 for row in values)
    return (width > 2 and binary and (loops > 0 or width > TINY)) or (width > TINY and 3 * zeros >= len(values))


@_rule(END_RULES, "1 2 3 4 / 2 3 4 1", _TRANSPOSED)
def _ends_in_rows(s: Sample) -> bool:
    """A row of sources stands above a row of targets, and perhaps one of weights."""
    width, ends = len(s.rows[0]), s.rows[:2]
    if not 2 <= len(s.rows) <= TINY < width or any(is_fraction(cell) for row in ends for cell in row):
        return False
    recurs = any(cell in ends[0] for cell in ends[1][2:]) and any(cell in ends[1] for cell in ends[0][2:])
    is_long = width > 2 * TINY and all(is_number(cell) for row in ends for cell in row)
    return is_long or (recurs and not (s.firsts | s.seconds).isdisjoint(ends[0][2:] + ends[1][2:]))


@_rule(END_RULES, "a LINESTRING(...) / b LINESTRING(...)", "a column holds shapes. Save them as a GeoJSON layer")
def _shapes(s: Sample) -> bool:
    return any(re.match(r"(SRID=\d+;)?(MULTI)?LINESTRING|010[25]0000[0-9A-Fa-f]{40}", cell) for cell in s.rows[0][:2])


@_rule(END_RULES, "size = 3 / seed = 1", "these look like settings or messages, not links")
def _settings(s: Sample) -> bool:
    return all(name.endswith(":") for name in s.first) or s.seconds == {"="}


@_rule(END_RULES, "road begins ends length lanes", "the only row looks like a header")
def _lone_header(s: Sample) -> bool:
    return len(s.rows) == 1 and len(s.rows[0]) > TINY + 1 and not any(map(is_number, s.rows[0]))


@_rule(END_RULES, "0.5 1.25 / 0.75 2.5", _MEASUREMENTS)
def _measurements(s: Sample) -> bool:
    fractions = any(2 * sum(map(is_fraction, column)) > len(column) for column in (s.first, s.second))
    # Ids such as 1.2 are told from positions by recurring.
    ids = s.firsts | s.seconds
    are_dotted_ids = all("." in name for name in ids) and len(s.rows[0]) <= TINY and len(ids) < 2 * len(s.rows)
    return len(s.rows) > 1 and not s.share_ids and fractions and not are_dotted_ids


@_rule(END_RULES, "town people / Ash 10 / Elm 20 / Oak 30", _MEASUREMENTS)
def _lookup_table(s: Sample) -> bool:
    are_keys = len(s.firsts) == len(s.first) > 2 and not any(map(is_number, s.first))
    return s.table.named and are_keys and s.numeric[1]


@_rule(END_RULES, "1 2|3 / 2 3 / 3 1", _LISTS)
def _several_nodes_in_a_cell(s: Sample) -> bool:
    return len(s.rows) > 1 and _lists_nodes(s.first, s.second, ",;| ")


def _lists_nodes(first: Sequence[object], second: Sequence[object], marks: str) -> bool:
    cells = list(map(str, second[:CLOSE_LOOK]))
    known = {*map(str, first[:CLOSE_LOOK]), *cells}
    split = (re.split(rf"\s*[{marks}]\s*", cell.strip("[]")) for cell in cells)
    lists = sum(len(parts) > 1 and known.issuperset(part.strip("'") for part in parts) for parts in split)
    return lists > 0 and 3 * lists >= len(cells)
