"""TNTP road networks."""

import re

import numpy as np

from planar_bench.io.columns import numerals, ranked, take
from planar_bench.io.formats.arc_rows import COUNT, ArcRows
from planar_bench.io.records import Origin, Records, check_count, check_size, numbered
from planar_bench.io.source import Source

TNTP_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")


def read_tntp(source: Source) -> Records:
    """Read the network file of a TNTP traffic assignment problem."""
    rows, names = ArcRows(source), list(TNTP_COLUMNS)
    listed: list[tuple[int, str]] = []
    declared: dict[str, tuple[int, int]] = {}
    for number, line in enumerate(map(str.strip, source.text.split("\n")), 1):
        if tag := re.match(rf"<([^>]*)>\s*({COUNT})?", line):
            if tag[2]:
                declared[tag[1].strip().upper()] = int(tag[2]), number
        elif line.startswith("~"):
            cells = [cell.strip() for cell in line.strip("~; \t").split("\t" if "\t" in line else None)]
            if not listed and re.match(r"(?i)init|from|tail", "".join(cells)):
                names = [cell for cell in cells if cell][2:]
        elif line.rstrip("; \t"):
            listed.append((number, line))
    for (number, _), cells in zip(listed, _fields([line for _, line in listed], len(names) + 2), strict=True):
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


def _fields(lines: list[str], named: int) -> list[list[str]]:
    """Split at white space or, where that would lose an empty field, at each tab."""
    spaced = [line.rstrip("; \t").split() for line in lines]
    widths = set(map(len, spaced))
    if widths == {named}:
        return spaced
    tabbed = [[cell.strip() for cell in line.rstrip("; ").removesuffix("\t").split("\t")] for line in lines]
    width = named if len(widths) == 1 else max(named if any(len(row) == named for row in tabbed) else 0, *widths, 0)
    if not all(line.endswith("\t;") for line in lines):  # Then a tab before the semicolon opens an empty field.
        tabbed = [row + [""] * line.endswith("\t;") for row, line in zip(tabbed, lines, strict=True)]
    if len(widths) == 1 and any(len(row) != width for row in tabbed):
        return spaced
    return [tabs if len(row) < width == len(tabs) else row for row, tabs in zip(spaced, tabbed, strict=True)]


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
