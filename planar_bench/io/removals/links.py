"""The ways to name links. A name fits edges of the input, of which a two-way link may have two: its arcs."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from planar_bench.io.columns import first_named, is_blank, is_number, plain_cells, take
from planar_bench.io.geometry import link_lines
from planar_bench.io.records import Records
from planar_bench.io.removals.names import Mention, Names, Row, spellings
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.io.tables.names import LINK_IDS, known_ends
from planar_bench.io.tables.table import Table
from planar_bench.problem.graph import Graph
from planar_bench.problem.kinds import LINKS


class LinkNames(Names):
    """Throughout, an `arc` is an index into the input's edges, and `taken` holds links."""

    kind, columns, shape = LINKS, (*LINK_IDS, "link", "edge", "line", "name"), "LineString"

    def __init__(self, network: Graph | Records) -> None:
        super().__init__(network)
        self.listed = network.input_edges
        self.ends = self.listed.ends(network.edges if isinstance(network, Graph) else network.ends).astype(np.int64)
        pairs = self.ends.min(axis=1) * len(network.ids) + self.ends.max(axis=1)
        self.order = np.argsort(pairs, kind="stable")
        self.pairs = pairs[self.order]
        self.named: set[int] = set()

    def _ids(self, arc: int) -> list[Hashable]:
        """An arc's key and its link's id, each as it is and as text."""
        places = ((self.listed.keys, self.listed.rows[arc]), (self.network.edge_ids, self.listed.links[arc]))
        return [spelling for ids, at in places if ids is not None for spelling in (ids[at], str(ids[at]))]

    @cached_property
    def by_id(self) -> dict[Hashable, list[int]]:
        found = defaultdict(list)
        for arc in range(len(self.ends) if len(self.ends) and self._ids(0) else 0):
            for name in set(self._ids(arc)):
                found[name].append(arc)
        return dict(found)

    def _with_id(self, name: Any) -> list[int]:
        return next((self.by_id[spelling] for spelling in spellings(name) if spelling in self.by_id), [])

    def _between(self, source: Any, target: Any) -> list[int]:
        if (u := self.node(source)) is None or (v := self.node(target)) is None:
            return []
        pair = min(u, v) * len(self.network.ids) + max(u, v)
        return self.order[slice(*self.pairs.searchsorted([pair, pair + 1]))].tolist()

    def _is_pair(self, cells: Sequence[Any]) -> bool:
        return len(cells) > 1 and all(self.node(cell) is not None for cell in cells[:2])

    def knows(self, cells: Sequence[Any]) -> bool:
        if self._is_pair(cells) and all(map(is_number, cells[2:])):
            return bool(self._between(*cells[:2]))
        return all(map(self._with_id, cells))

    def in_item(self, item: Any) -> Mention:
        if isinstance(item, Mapping):
            if ends := known_ends(list(map(str, item))):
                return Mention(item.get("id", item.get("key")), (item[ends[0][0]], item[ends[0][1]]), item.get("cost"))
            if "id" in item:
                return Mention(item["id"])
        elif isinstance(item, str | bytes) or not isinstance(item, Iterable):
            return Mention(item)
        elif not self._is_pair(parts := plain_cells(item)) and self._with_id(item):
            return Mention(item)  # A key such as pandapower's ("line", 3).
        elif len(parts := parts[:-1] if parts[2:] and isinstance(parts[-1], Mapping) else parts) in (2, 3):
            third = parts[2] if parts[2:] else None
            return Mention(third, (parts[0], parts[1]), third)
        raise self.error(f"{item!r} is neither a pair of nodes nor a link id. Give one of those.")

    def in_lines(self, rows: list[Row]) -> Iterator[Mention]:
        for line, text, cells in rows:
            if not self._is_pair(cells) and self._with_id(text):
                yield Mention(text, line=line)
            elif len(cells) == 1 or (not self._is_pair(cells) and all(map(self._with_id, cells))):
                yield from (Mention(cell, line=line) for cell in cells)
            elif len(cells) == 2 or (len(cells) == 3 and is_number(cells[2])):
                yield Mention(None, (cells[0], cells[1]), cells[2] if cells[2:] else None, line)
            elif len(cells) == 3 and self._with_id(cells[2]):
                yield Mention(cells[2], (cells[0], cells[1]), line=line)
            else:
                raise self.error("expected two nodes and perhaps a cost, or a link id. Give a link a line.", line)

    def in_table(self, table: Table, index: Sequence[Any] | None) -> list[Mention]:
        names, blank = table.names, [None] * len(table.columns[0])
        found = [("source", "target")] if {"source", "target"} <= {*names} else known_ends(names)
        ids = [name for wanted in (*self.columns, "key") if (name := first_named(names, [wanted]))]
        if not found and any(name in (FORMAT_KEY, "component") or name.endswith("_if_spared") for name in names):
            raise self.error("this table lists no links. Give the answer's other CSV file, or --remove nodes.")
        if not found and (not table.named or not ids):
            if len(names) > (2 if table.named else 3):
                raise self.error("no columns name the links. Call their ends source and target, or their ids id.")
            if len(names) == 1:
                self.check_index(names[0], table.columns[0], index)
            return [self.in_item(row if len(row) > 1 else row[0]) for row in zip(*table.columns, strict=True)]
        # Beside the ends, only a column called id is surely the link's id. Another has to fit the network.
        fitting = [name for name in ids if all(map(self._with_id, table[name]))]
        chosen = next(iter(fitting or [name for name in ids if not found or name.lower() == "id"]), None)
        ends = zip(table[found[0][0]], table[found[0][1]], strict=True) if found else blank
        costs = table[cost] if (cost := first_named(names, ["cost"])) else blank
        return list(map(Mention, table[chosen] if chosen else blank, ends, costs))

    def columns_of(self, records: Records) -> dict[str, Sequence[Any]]:
        ends = {side: take(records.ids, records.ends[:, at]) for at, side in enumerate(("source", "target"))}
        return records.edge_data | ends | ({} if records.edge_ids is None else {"id": records.edge_ids})

    def geometries(self, graph: Graph) -> Any:
        return link_lines(graph, np.arange(graph.m))

    def _arcs(self, mention: Mention) -> tuple[str, list[int], list[int]]:
        """What `mention` is called in a message, the arcs that it fits, and those of them that run its way."""
        if mention.ends is None:
            name = repr(str(mention.name))
            if not self.by_id:
                message = f"{name} is not a pair, and the network's links have no ids. Give both ends."
                raise self.error(message, mention.line)
            if not (arcs := self._with_id(mention.name)):
                raise self.error(f"no link has the id {name}. Check it against the network.", mention.line)
            return name, arcs, arcs
        name, arcs = "{!r} -- {!r}".format(*mention.ends), self._between(*mention.ends)
        if keyed := bool(arcs and not is_blank(mention.name) and self._ids(arcs[0])):
            name, wanted = f"{name} with the id {str(mention.name)!r}", set(spellings(mention.name))
            arcs = [arc for arc in arcs if wanted.intersection(self._ids(arc)[:2])] or [
                arc for arc in arcs if wanted.intersection(self._ids(arc))
            ]
        if not arcs:
            absent = [end for end in mention.ends if self.node(end) is None]
            cause = f", as there is no node {absent[0]!r}" if absent else ""
            raise self.error(f"no link {name}{cause}. Check it against the network.", mention.line)
        along = [arc for arc in arcs if self.ends[arc, 0] == self.node(mention.ends[0])]
        return name, (along or arcs) if keyed else arcs, along

    def every(self, mention: Mention, one_way: bool = False) -> list[int]:
        _, arcs, along = self._arcs(mention)
        return self.listed.links[along if one_way else arcs].tolist()

    def take(self, mention: Mention, graph: Graph, is_ranking: bool) -> int | None:
        """Among parallel links, a mention takes the cheapest that is left. The other arc of a link adds nothing."""
        if is_ranking and mention.ends is not None and mention.ends[0] == mention.ends[1]:
            return None
        name, arcs, along = self._arcs(mention)
        link_of = dict(zip(arcs, self.listed.links[arcs].tolist(), strict=True))
        if mention.ends is None and (count := len(set(link_of.values()))) > 1:
            raise self.error(f"{count} links have the id {name}. Name the link by its ends.", mention.line)
        left = [arc for arc in arcs if link_of[arc] not in self.taken]
        other_arcs = [arc for arc in along if arc not in left and arc not in self.named]
        if other_arcs and not any(arc in along and [*link_of.values()].count(link_of[arc]) == 1 for arc in left):
            self.named.add(other_arcs[0])
            return None
        if not left:
            raise self.error(f"link {name} is named more often than the network has it. Drop the repeat.", mention.line)
        # A key such as 1.2.3 is no cost.
        is_cost = is_number(text := str(mention.cost)) and "," not in text and text.count(".") < 2
        stated = float(text) if is_cost else None

        def preference(arc: int) -> tuple[Any, ...]:
            link = link_of[arc]
            cost = graph.costs[link] / graph.cost_scale
            return graph.protected[link], cost != stated, cost, link, arc not in along

        arc = min(left, key=preference)
        if (is_protected := graph.protected[link_of[arc]]) and not is_ranking:
            raise self.error(f"link {name} is protected. Leave it out, or do not protect it.", mention.line)
        self.named.add(arc)
        self.taken.add(link_of[arc])
        return None if is_protected else link_of[arc]
