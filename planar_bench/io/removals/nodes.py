"""The ways to name nodes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from planar_bench.io.geometry import node_points
from planar_bench.io.records import Records
from planar_bench.io.removals.names import NODE_COLUMNS, Mention, Names, Row, counts_rows, id_column
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.io.tables.names import known_ends
from planar_bench.io.tables.table import Table
from planar_bench.problem.graph import Graph
from planar_bench.problem.kinds import NODES


class NodeNames(Names):
    kind, columns, shape = NODES, NODE_COLUMNS, "Point"

    def knows(self, cells: Sequence[Any]) -> bool:
        return all(self.node(cell) is not None for cell in cells)

    def in_item(self, item: Any) -> Mention:
        if isinstance(item, bool | np.bool_):
            raise self.error("the removal must list the ids of nodes, not a yes or no for each.")
        if isinstance(item, Mapping) and "source" in item:
            raise self.error("this lists links. Give a list of nodes, or leave out --remove nodes.")
        return Mention(item.get("id", item) if isinstance(item, Mapping) else item)

    def in_lines(self, rows: list[Row]) -> Iterator[Mention]:
        for line, text, cells in rows:
            cells = [text] if self.knows([text]) else cells
            # Under one another, such rows may as well be links, or ids with their costs.
            if len(cells) > 1 and len(rows) > 1:
                raise self.error(f"no node {text!r}. Give one id a line, or name the columns, one of them id.", line)
            yield from (Mention(cell, line=line) for cell in cells)

    def in_table(self, table: Table, index: Sequence[Any] | None) -> list[Mention]:
        names = table.names
        if ["source", "target"] in (names[:2], names[1:3]) or (FORMAT_KEY not in names and known_ends(names)):
            raise self.error("this table lists links. Give a table of nodes, or leave out --remove nodes.")
        is_all = FORMAT_KEY in names or len(table.columns[0]) == len(self.network.ids)
        if is_all and ["id", "component"] in (names[:2], names[1:3]) and "removed" not in names:
            raise self.error("this table lists every node, and none as removed. Give an answer that removes nodes.")
        if not table.named and len(names) > 1:
            return list(map(Mention, zip(*table.columns, strict=True)))
        name, ids = id_column(table, index, self.node)
        if name is not None:
            self.check_index(name, ids, index)
        elif counts_rows(ids) and (not is_all or any(self._lists_others(column) for column in table.columns)):
            raise self.error("no column clearly names the nodes, and the index only counts the rows. Call theirs id.")
        return list(map(Mention, ids))

    def _lists_others(self, column: Sequence[Any]) -> bool:
        """Whether each cell names a node of its own, and not just the one that has its row's number."""
        return not counts_rows(column) and len(set(map(self.node, column)) - {None}) == len(column)

    def columns_of(self, records: Records) -> dict[str, Sequence[Any]]:
        return {"id": records.ids} | records.node_data

    def geometries(self, graph: Graph) -> Any:
        return node_points(graph, np.arange(graph.n))

    def every(self, mention: Mention, one_way: bool = False) -> list[int]:
        if (node := self.node(mention.name)) is None:
            raise self.error(f"no node {mention.name!r}. Check it against the network.", mention.line)
        return [node]

    def take(self, mention: Mention, graph: Graph, is_ranking: bool) -> int | None:
        (node,) = self.every(mention)
        if node in self.taken:
            raise self.error(f"node {mention.name!r} is named twice. Drop the repeat.", mention.line)
        if graph.protected[node] and not is_ranking:
            raise self.error(f"node {mention.name!r} is protected. Leave it out, or do not protect it.", mention.line)
        self.taken.add(node)
        return None if graph.protected[node] else node
