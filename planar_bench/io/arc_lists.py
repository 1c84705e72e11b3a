"""Formats that declare a number of nodes and then list arcs: DIMACS, Matrix Market and TNTP."""

import re
from collections.abc import Sequence

import numpy as np

from planar_bench.graph import Ints
from planar_bench.io.columns import numerals, ranked, real_numbers, take, whole_numbers
from planar_bench.io.records import Origin, Records, check_count, check_size, numbered, origin
from planar_bench.io.source import Source

TNTP_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")

_COUNT = r"\d{1,30}"


class _Rows:
    """Rows of equal width, each starting with an arc's two ends."""

    def __init__(self, source: Source) -> None:
        self.source, self.width = source, 0
        self.cells: list[str] = []
        self.lines: list[int] = []

    def add(self, line: int, cells: list[str]) -> None:
        self.width = self.width or max(len(cells), 2)
        if len(cells) != self.width:
            message = f"{len(cells)} field(s), where a link has {self.width}. Correct it; the file may be truncated."
            raise self.source.error(message, line)
        self.cells += cells
        self.lines.append(line)

    @property
    def origin(self) -> Origin:
        return origin(self.source, self.lines)

    def ends(self) -> Ints:
        return np.column_stack([whole_numbers(self._column(at), "node", self.origin.error) for at in (0, 1)])

    def columns(self, names: Sequence[str]) -> dict[str, Sequence[str]]:
        labels = [*names, *map(str, range(len(names) + 3, self.width + 1))]
        return {name: self._column(at) for at, name in zip(range(2, self.width), labels, strict=False)}

    def _column(self, at: int) -> list[str]:
        return self.cells[at :: self.width or 1]


def read_dimacs(source: Source) -> Records:
    """Read a DIMACS shortest-path, flow or colouring file."""
    rows, problem, top = _Rows(source), None, 1
    for number, line in enumerate(source.text.split("\n"), 1):
        kind, *cells = line.split() or ["c"]
        if kind in ("a", "e") and problem:
            rows.add(number, cells)
        elif not problem and (problem := re.fullmatch(rf"\s*p\s+(\w+)\s+({_COUNT})\s+({_COUNT})\s*", line)):
            top = number
            check_size(int(problem[2]), int(problem[3]), source.path, top)
        elif kind[0] != "c" and kind != "n":
            expected = "'a from to weight' or 'e from to'" if problem else "'p kind nodes arcs'"
            raise source.error(f"expected {expected}. Correct the line, or give --format.", number)
    if not problem:
        raise source.error("no 'p kind nodes arcs' line. Add it, or give --format.", 1)
    ends = rows.ends()
    # Colouring files often list both directions of each edge that they count once.
    if not (problem[1] in ("edge", "col") and len(ends) == 2 * int(problem[3])):
        check_count(source, int(problem[3]), len(ends), "arcs", top)
    records = numbered(int(problem[2]), ends, True, rows.origin, top)
    records.edge_data = {**rows.columns(["low", "capacity", "cost"] if problem[1] == "min" else ["weight"])}
    return records


def read_matrix_market(source: Source) -> Records:
    """Read a square matrix in coordinate form. Each entry other than zero is an arc."""
    banner = source.text.lstrip().partition("\n")[0].lower().split()
    if "array" in banner:
        raise source.error("this is a dense array. Save the matrix in coordinate form.", 1)
    lines = ((number, line.split()) for number, line in enumerate(source.text.split("\n"), 1))
    lines = ((number, cells) for number, cells in lines if cells and not cells[0].startswith("%"))
    top, first = next(lines, (1, []))
    if not first:
        raise source.error("the matrix has no size and no entries. Get the file again; it may be truncated.", top)
    rows = _Rows(source)
    sized = len(first) == 3 and all(re.fullmatch(_COUNT, cell) for cell in first)
    if not sized:
        source.notice("the size line is missing, so the highest node number gives the size.")
        rows.add(top, first)
    elif int(first[0]) != int(first[1]):
        raise source.error(f"the size is {first[0]} by {first[1]}. Give a square matrix, with its size line.", top)
    else:
        check_size(int(first[0]), int(first[2]), source.path, top)
    for number, cells in lines:
        rows.add(number, cells)
    ends = rows.ends()
    if sized:
        check_count(source, int(first[2]), len(ends), "entries", top)
    records = numbered(int(first[0] if sized else ends.max()), ends, True, rows.origin, top)
    records.edge_data = {**rows.columns(["weight", "imaginary"])}
    if records.edge_data:
        zero = [real_numbers(values, name, rows.origin.error, ".") == 0 for name, values in records.edge_data.items()]
        records.drop(np.all(zero, axis=0), "left out {} entries that are zero.")
    return records


def read_tntp(source: Source) -> Records:
    """Read the network file of a TNTP traffic assignment problem."""
    rows, names = _Rows(source), list(TNTP_COLUMNS)
    declared: dict[str, tuple[int, int]] = {}
    for number, line in enumerate(map(str.strip, source.text.split("\n")), 1):
        if tag := re.match(rf"<([^>]*)>\s*({_COUNT})?", line):
            if tag[2]:
                declared[tag[1].strip().upper()] = int(tag[2]), number
        elif line.startswith("~"):
            cells = [cell.strip() for cell in line.strip("~; \t").split("\t" if "\t" in line else None)]
            if not rows.lines and re.match(r"(?i)init|from|tail", "".join(cells)):
                names = [cell for cell in cells if cell][2:]
        elif cells := line.rstrip("; \t").split():
            rows.add(number, cells)
    if "NUMBER OF NODES" not in declared:
        raise source.error("no <NUMBER OF NODES>. Give the network file, usually NAME_net.tntp.", 1)
    nodes, top = declared["NUMBER OF NODES"]
    ends = rows.ends()
    links, line_of_count = declared.get("NUMBER OF LINKS", (len(ends), top))
    check_size(nodes, links, source.path, top)
    check_count(source, links, len(ends), "links", line_of_count)
    distinct, index = ranked(ends)
    if len(distinct) == nodes:  # Some files count their nodes but number them with gaps.
        records = Records(numerals(distinct), index, True, rows.origin, Origin(source.path))
    else:
        records = numbered(nodes, ends, True, rows.origin, top)
    records.edge_data = {**rows.columns(names if len(names) <= rows.width - 2 else TNTP_COLUMNS)}
    if source.options.drop_connectors:
        _drop_zones(records, *(declared.get(name, (0, 0))[0] for name in ("NUMBER OF ZONES", "FIRST THRU NODE")))
    return records


def _drop_zones(records: Records, zones: int, first_through: int) -> None:
    """Zones are the nodes below the first through node. Where that is 1, they count if none links to another."""
    numbers = np.array([int(str(name)) for name in records.ids])
    is_zone = numbers < first_through
    if not is_zone.any() and not (numbers <= zones)[records.ends].all(axis=1).any():
        is_zone = numbers <= zones
    if not is_zone.any():
        records.notice("there are no connectors to drop, as the zones are ordinary junctions.")
        return
    message = f"dropped {np.count_nonzero(is_zone):,} zone(s) and their {{}} connector arc(s)."
    records.drop(np.logical_or(*is_zone[records.ends].T), message)
    records.ids, records.ends = take(records.ids, np.flatnonzero(~is_zone)), (np.cumsum(~is_zone) - 1)[records.ends]
