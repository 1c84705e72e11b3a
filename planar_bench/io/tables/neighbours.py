"""Links from formats that name nodes as they go."""

from typing import Any

from planar_bench.io.columns import transposed
from planar_bench.io.records import Origin, Records, linked
from planar_bench.io.source import Source
from planar_bench.io.tables.ids import mend_ids
from planar_bench.io.tables.numbering import number_ids


class Links:
    """Collects nodes, linked or not, and the links between them."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes: dict[str, dict[str, Any]] = {}
        self.pairs: list[tuple[str, str]] = []
        self.data: list[dict[str, Any]] = []
        self.lines: list[int | None] = []

    def add_node(self, name: str) -> dict[str, Any]:
        """Returns the node's attributes."""
        return self.nodes.setdefault(name, {})

    def add(self, first: str, second: str, line: int | None, data: dict[str, Any] | None = None) -> None:
        if not first or not second:
            raise self.source.error("an id is blank. Give the link both ends.", line)
        self.add_node(first)
        self.add_node(second)
        self.pairs.append((first, second))
        self.data.append({} if data is None else data)
        self.lines.append(line)

    def records(self, arcs: bool = True) -> Records:
        if not self.nodes:
            raise self.source.error("the file has no nodes. Give one that lists links.", 1)
        place = Origin(self.source.path, (self.lines or [None]).__getitem__)
        records = linked(list(number_ids(self.nodes)), self.pairs, Origin(self.source.path), place)
        records.arcs, records.closed, records.edge_data = arcs, False, transposed(self.data)
        mend_ids(records)
        records.node_data = transposed([self.nodes.get(str(name), {}) for name in records.ids])
        return records
