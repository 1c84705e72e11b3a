"""EPANET .inp files of water networks."""

import re
from collections import defaultdict
from decimal import Decimal
from typing import Any

import numpy as np

from planar_bench.io.columns import real_numbers, transposed
from planar_bench.io.formats.foreign import SWMM
from planar_bench.io.geometry import line_text
from planar_bench.io.records import Records, index_of, linked, origin
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import words

# For each section, the fields after the id, or after a link's id and ends.
NODE_FIELDS = {
    "junction": ("elevation", "demand", "pattern"),
    "reservoir": ("head", "pattern"),
    "tank": ("elevation", "initial_level", "minimum_level", "maximum_level", "diameter"),
}
LINK_FIELDS = {
    "pipe": ("length", "diameter", "roughness", "minor_loss", "status"),
    "pump": (),
    "valve": ("diameter", "valve_type", "setting", "minor_loss"),
}
PIPE_STATES = ("OPEN", "CLOSED", "CV")

Rows = list[tuple[int, list[str]]]


def read_epanet(source: Source) -> Records:
    """Read junctions, reservoirs and tanks as nodes, and pipes, pumps and valves, open or closed, as links."""
    sections, last = _sections(source)
    if sections["conduits"] or sections["outfalls"]:
        raise source.error(SWMM.message)
    nodes = [(number, cells, kind) for kind in NODE_FIELDS for number, cells in sections[f"{kind}s"]]
    links = [(number, cells, kind) for kind in LINK_FIELDS for number, cells in _rows(source, sections[f"{kind}s"], 3)]
    if not nodes:
        raise source.error("no [JUNCTIONS], [RESERVOIRS] or [TANKS]. Give a whole EPANET file, or --format.", 1)
    node_place, link_place = (origin(source, [number for number, _, _ in rows]) for rows in (nodes, links))
    records = linked([cells[0] for _, cells, _ in nodes], [cells[1:3] for _, cells, _ in links], node_place, link_place)
    if last != "end":
        _check_ending(source, records, last)
    records.edge_ids = [cells[0] for _, cells, _ in links]
    index_of(records.edge_ids, link_place.error, "link")
    node_rows = {
        cells[0]: {"type": kind, "demand": "0", **dict(zip(NODE_FIELDS[kind], cells[1:], strict=False))}
        for _, cells, kind in nodes
    }
    link_rows = {cells[0]: _link(kind, cells[3:]) for _, cells, kind in links}
    _add_demands(source, _rows(source, sections["demands"], 2), node_rows)
    for _, (*named, status) in _rows(source, sections["status"], 2):
        for name in named if len(named) == 1 else _in_range(link_rows, *named[:2]):
            link_rows.get(name, {})["status"] = status
    points = {name: (x, y) for _, (name, x, y, *_) in _rows(source, sections["coordinates"], 3)}
    for name, (x, y) in points.items():
        node_rows.get(name, {}).update(x=x, y=y)
    bends = defaultdict(list)
    for _, (name, x, y, *_) in _rows(source, sections["vertices"], 3):
        bends[name].append((x, y))
    for _, (name, first, second, *_), _ in links:
        if name in bends and first in points and second in points:
            link_rows[name]["geometry"] = line_text([points[first], *bends[name], points[second]])
    records.node_data, records.edge_data = transposed([*node_rows.values()]), transposed([*link_rows.values()])
    return records


def _sections(source: Source) -> tuple[dict[str, Rows], str]:
    """The rows under each heading, and the last heading."""
    sections: dict[str, Rows] = defaultdict(list)
    name = ""
    for number, line in enumerate(source.text.split("\n"), 1):
        text = line.partition(";")[0].strip()
        if heading := re.match(r"\[([^\]]*)\]", text):
            name = heading[1].strip().lower()
            if name == "end":
                break
        elif text:
            sections[name].append((number, words(text)))
    return sections, name


def _rows(source: Source, rows: Rows, least: int) -> Rows:
    for number, cells in rows:
        if len(cells) < least:
            raise source.error(
                f"this row needs {least} fields or more. Complete it; the file may be truncated.", number
            )
    return rows


def _check_ending(source: Source, records: Records, last: str) -> None:
    """EPANET does not need [END], so its absence is an error only beside another sign of truncation."""
    in_network = last.removesuffix("s") in (*NODE_FIELDS, *LINK_FIELDS)
    if in_network and (len(np.unique(records.ends)) < len(records.ids) or not source.text.endswith("\n")):
        line = source.text.rstrip().count("\n") + 1
        raise source.error(f"the file stops in [{last.upper()}] and looks truncated. If it is whole, add [END].", line)
    source.notice("there is no [END]; check that the file is whole.")


def _link(kind: str, cells: list[str]) -> dict[str, Any]:
    if kind == "pump":
        return {"type": kind, "parameters": " ".join(cells)}
    if kind == "pipe" and len(cells) == 4 and cells[3].upper() in PIPE_STATES:
        cells = [*cells[:3], "0", cells[3]]
    return {"type": kind, **dict(zip(LINK_FIELDS[kind], cells, strict=False))}


def _in_range(links: dict[str, dict[str, Any]], first: str, last: str) -> list[str]:
    """The links from `first` to `last`: by their leading numbers if both have one, or else as text.

    A pipe with a check valve has no status to set.
    """

    def number(name: str) -> int:
        return int(digits[0]) if (digits := re.match(r"[0-9]{1,18}", name)) else 0

    names = [name for name, link in links.items() if link.get("status", "").upper() != "CV"]
    low, high = number(first), number(last)
    return [name for name in names if (low <= number(name) <= high if low and high else first <= name <= last)]


def _add_demands(source: Source, rows: Rows, nodes: dict[str, dict[str, str]]) -> None:
    """The sum of a junction's rows in [DEMANDS] replaces its demand in [JUNCTIONS]. Other nodes have none."""
    place = origin(source, [number for number, _ in rows])
    amounts = real_numbers([cells[1] for _, cells in rows], "demand", place.error)
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for (_, cells), amount in zip(rows, amounts.tolist(), strict=True):
        totals[cells[0]] += Decimal(str(amount))
    for name, total in totals.items():
        if nodes.get(name, {}).get("type") == "junction":
            nodes[name]["demand"] = str(total)
