"""Links from formats that name nodes as they go."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from planar_bench.io.columns import WHOLE, transposed
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source
from planar_bench.io.tables.ids import mend_ids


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
        ids = list(self.nodes)
        if not ids:
            raise self.source.error("the file has no nodes. Give one that lists links.", 1)
        if all(map(WHOLE.fullmatch, ids)):
            ids.sort(key=int)
        index = {name: node for node, name in enumerate(ids)}
        ends = np.array([index[name] for pair in self.pairs for name in pair], np.int64).reshape(-1, 2)
        lines: Sequence[int | None] = self.lines or [None]
        records = Records(ids, ends, arcs, Origin(self.source.path, lines.__getitem__), Origin(self.source.path), False)
        records.edge_data = transposed(self.data)
        mend_ids(records)
        records.node_data = transposed([self.nodes.get(str(name), {}) for name in records.ids])
        return records
