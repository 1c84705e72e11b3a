"""Pajek .net files."""

import re
from typing import Any

import numpy as np

from planar_bench.io.columns import is_number, transposed, whole_numbers
from planar_bench.io.records import Origin, Records, check_count, check_size, numbered, origin
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import words

LINK_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")

Rows = list[tuple[int, list[str]]]


def read_pajek(source: Source) -> Records:
    """Read a Pajek network. Labels are the ids if every vertex has its own."""
    (top, heading, vertices), *sections = _sections(source)
    if heading[0] != "*vertices" or not re.fullmatch(r"\d{1,30}", "".join(heading[1:2])):
        raise source.error("expected '*Vertices' and their number. Correct the line, or give --format.", top)
    nodes = int(heading[1])
    # A second count is that of the first of two modes. A matrix then has a row for those, and a column for the rest.
    first_mode = int(heading[2]) if re.fullmatch(r"\d{1,30}", "".join(heading[2:3])) else 0
    if first_mode > nodes:
        raise source.error(f"the first mode has {first_mode} of only {nodes} vertices. Correct the counts.", top)
    links: list[tuple[int, str, str, str | None]] = []
    for number, (kind, *_), rows in sections:
        if kind not in LINK_SECTIONS:
            source.notice(f"read the first network only, up to line {number}.")
            break
        if kind == "*matrix":
            first_mode = 0 if len(rows) == nodes else first_mode
            check_count(source, first_mode or nodes, len(rows), "matrix rows", number)
        links += _links(source, kind, rows, nodes - first_mode, first_mode)
    check_size(nodes, len(links), source.path, top)
    if not sections:
        raise source.error("no *Edges or *Arcs follow the vertices. Get the file again; it may be truncated.", top)
    lines, first, second, weights = zip(*links, strict=True) if links else [()] * 4
    place = origin(source, lines)
    ends = np.column_stack([whole_numbers(column, "vertex", place.error) for column in (first, second)])
    # Even undirected sections are plain lists, which often give each edge from both of its ends.
    records = numbered(nodes, ends, True, place, top)
    if any(weights):
        records.edge_data["weight"] = ["1" if weight is None else weight for weight in weights]
    if vertices:
        _describe_vertices(records, source, vertices)
    return records


def _sections(source: Source) -> list[tuple[int, list[str], Rows]]:
    sections: list[tuple[int, list[str], Rows]] = []
    for number, line in enumerate(map(str.strip, source.text.split("\n")), 1):
        if not line or line.startswith("%") or (not sections and line.lower().startswith("*network")):
            continue
        if line.startswith("*") or not sections:
            sections.append((number, line.lower().split(), []))
        else:
            sections[-1][2].append((number, words(line)))
    return sections or [(1, [""], [])]


def _links(source: Source, kind: str, rows: Rows, width: int, skipped: int) -> list[tuple[int, str, str, str | None]]:
    links: list[tuple[int, str, str, str | None]] = []
    for row, (number, cells) in enumerate(rows, 1):
        if kind == "*matrix":
            if len(cells) != width or not all(map(is_number, cells)):
                raise source.error(f"a matrix row needs {width} numbers. Correct it.", number)
            links += [
                (number, str(row), str(at), cell) for at, cell in enumerate(cells, skipped + 1) if cell.strip("+-0.")
            ]
        elif kind.endswith("list"):
            links += [(number, cells[0], other, None) for other in cells[1:]]
        elif len(cells) < 2:
            raise source.error("a link needs two vertices. Complete the line; the file may be truncated.", number)
        else:
            links.append((number, cells[0], cells[1], cells[2] if len(cells) > 2 else None))
    return links


def _describe_vertices(records: Records, source: Source, vertices: Rows) -> None:
    count = len(records.ids)
    place = origin(source, [number for number, _ in vertices])
    described: list[dict[str, Any]] = [{}] * count
    lines: dict[int, int] = {}
    numbers = whole_numbers([cells[0] for _, cells in vertices], "vertex", place.error).tolist()
    for vertex, (number, cells) in zip(numbers, vertices, strict=True):
        if not 1 <= vertex <= count or vertex - 1 in lines:
            raise source.error(f"vertex {vertex} is repeated, or outside 1 to {count}. Correct it.", number)
        placed = len(cells) > 3 and is_number(cells[2]) and is_number(cells[3])
        described[vertex - 1] = dict(zip(("label", "x", "y"), cells[1 : 4 if placed else 2], strict=False))
        lines[vertex - 1] = number
    records.node_data, records.nodes = transposed(described), Origin(source.path, lines.get)
    labels = records.node_data.get("label", [None])
    if all(labels) and len(set(labels)) == count:
        records.ids = records.node_data.pop("label")
