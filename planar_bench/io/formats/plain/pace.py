"""Graphs of the PACE challenges: a `p` line and then bare pairs, or a SteinLib section of `E` lines."""

import re

from planar_bench.io.formats.arc_rows import COUNT, ArcRows
from planar_bench.io.records import Records, check_count, check_size, numbered
from planar_bench.io.source import Source

_SECTION = re.compile(r"(?im)^section graph[ \t]*$")


def read_pace(source: Source) -> Records:
    if section := _SECTION.search(source.text):
        return _read_steiner(source, section.end())
    lines = [(number, line.split()) for number, line in enumerate(source.text.split("\n"), 1)]
    lines = [(number, cells) for number, cells in lines if cells and not cells[0].startswith("c")]
    top, header = lines[0] if lines else (1, [])
    if header[:1] != ["p"] or len(header) < 4 or not all(re.fullmatch(COUNT, cell) for cell in header[2:]):
        raise source.error("expected 'p problem nodes edges'. Correct the line, or give --format.", top)
    if header[1] == "hs":
        raise source.error("this is a hitting set instance, whose rows are sets and not links. Give a graph.", top)
    counts, body = list(map(int, header[2:])), lines[1:]
    nodes, links = counts[:2]
    if header[1] == "ocr" and len(counts) > 2:  # Two sides, and an order of the nodes if a cutwidth is given.
        nodes, links = counts[0] + counts[1], counts[2]
        body = body[nodes:] if len(counts) > 3 else body
    check_size(nodes, links, source.path, top)
    rows = ArcRows(source)
    for number, cells in body:
        rows.add(number, cells)
    return _records(source, rows, nodes, links, top)


def _read_steiner(source: Source, start: int) -> Records:
    rows, top, declared = ArcRows(source), source.text.count("\n", 0, start) + 1, {}
    for number, line in enumerate(source.text[start:].split("\n"), top):
        kind, *cells = line.lower().split() or [""]
        if kind == "end":
            break
        if kind in ("e", "a"):
            rows.add(number, cells)
        elif len(cells) == 1 and re.fullmatch(COUNT, cells[0]):
            declared[kind] = int(cells[0])
    return _records(source, rows, declared.get("nodes", 0), declared.get("edges", declared.get("arcs", 0)), top)


def _records(source: Source, rows: ArcRows, nodes: int, links: int, top: int) -> Records:
    check_count(source, links, len(rows.lines), "edges", top)
    records = numbered(nodes, rows.ends(), True, rows.origin, top)
    records.edge_data = {**rows.columns(["weight"])}
    return records
