"""Trivial Graph Format: a line for each node, a #, and a line for each link."""

import re

from planar_bench.io.columns import is_number
from planar_bench.io.records import Records, linked, origin
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import head_lines

Rows = list[tuple[int, list[str]]]


def is_tgf(source: Source) -> bool:
    """Whether the links below a lone # join the nodes above it, which would make no links themselves."""
    head = [line.text.split() for line in source.once(head_lines)]
    if not head or head[0][:1] == ["#"] or "#" not in source.text:
        return False
    if ["#"] not in head and len({tuple(cells[:1]) for cells in head}) < len(head):
        return False
    nodes, links = _sections(source)
    ids = {cells[0] for _, cells in nodes}
    if (
        links is None
        or len(ids) < len(nodes)
        or not all(len(cells) > 1 and ids.issuperset(cells[:2]) for _, cells in links)
    ):
        return False
    labels = ["".join(cells[1:2]) for _, cells in nodes]
    named_as_numbered = labels == [cells[0] for _, cells in nodes]
    return named_as_numbered or (ids.isdisjoint(labels) and bool(links or not any(map(is_number, labels))))


def read_tgf(source: Source) -> Records:
    """Read TGF. Labels are the ids if every node has its own."""
    nodes, links = _sections(source)
    if links is None:
        raise source.error("no line with # follows the nodes. Get the file again; it may be truncated.", 1)
    for number, cells in links:
        if len(cells) < 2:
            raise source.error("a link needs two nodes. Complete the line; the file may be truncated.", number)
    places = (origin(source, [number for number, _ in rows]) for rows in (nodes, links))
    records = linked([cells[0] for _, cells in nodes], [cells[:2] for _, cells in links], *places)
    records.arcs = True
    labels = [" ".join(cells[1:]) for _, cells in nodes]
    if all(labels) and len(set(labels)) == len(labels):
        records.ids = labels
    elif any(labels):
        records.node_data["label"] = labels
    if any(len(cells) > 2 for _, cells in links):
        records.edge_data["label"] = [" ".join(cells[2:]) for _, cells in links]
    return records


def _sections(source: Source) -> tuple[Rows, Rows | None]:
    mark = re.search(r"\n#[ \t]*(?=\n|\Z)", source.text)
    if mark is None:
        return [], None
    middle = source.text.count("\n", 0, mark.end()) + 1
    rows = [(number, cells) for number, line in enumerate(source.text.split("\n"), 1) if (cells := line.split())]
    return [row for row in rows if row[0] < middle], [row for row in rows if row[0] > middle]
