"""An account of removed links, matched to the links of a graph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.removals.listings import (
    OUR_MARK,
    cells_of,
    column_names,
    end_columns,
    filled_lines,
    is_list,
    mentions_in,
    node_finder,
    path_of,
    table_rows,
)
from planar_bench.problem.graph import Graph, Ints

# Column names, in lower case and without punctuation.
_IDS = ("id", "linkid", "edgeid", "pipeid", "lineid", "branchid", "link", "edge", "pipe", "line", "branch", "name")


class Mention(NamedTuple):
    """One link, by its ends, its id or both. A cost only chooses among parallel links."""

    ends: tuple[Any, Any] | None = None
    link_id: Any = None
    cost: Any = None
    line: int | None = None


def removed_edges(graph: Graph, removed: Any) -> Ints:
    """The indices of the links that `removed` names: a file, a `Result`, or a list of pairs and link ids.

    Where a pair names parallel links, each mention takes one: the cheapest that is left and not protected.
    """
    links = _Links(graph, path_of(removed))
    mentions = mentions_in(removed, "links", _listed, partial(_from_lines, links=links))
    # Those that name a link exactly go first, so that a bare pair cannot take it from them.
    mentions.sort(key=lambda mention: (mention.link_id is None, mention.cost is None))
    return np.array(sorted(map(links.take, mentions)), np.int64)


class _Links:
    """Finds a graph's links by name, and hands out each once."""

    def __init__(self, graph: Graph, path: Path | None) -> None:
        self.graph, self.path = graph, path
        self.taken: set[int] = set()
        ends = np.sort(graph.edges, axis=1).astype(np.int64)
        keys = ends[:, 0] * graph.n + ends[:, 1]
        self.order = np.lexsort((graph.costs, graph.protected, keys))
        self.keys = keys[self.order]
        self.node = node_finder(graph)

    @cached_property
    def by_id(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for edge, name in enumerate(() if self.graph.edge_ids is None else self.graph.edge_ids):
            found.setdefault(str(name), []).append(edge)
        return found

    def take(self, mention: Mention) -> int:
        graph = self.graph
        name, named = self._by_id(mention) if mention.ends is None else self._by_ends(mention, *mention.ends)
        left = [edge for edge in named if edge not in self.taken]
        if not left:
            raise self._error(f"link {name} is named more often than the network has it. Drop the repeat.", mention)
        free = [edge for edge in left if not graph.protected[edge]]
        if not free:
            raise self._error(f"link {name} is protected. Leave it out, or do not protect it.", mention)
        edge = next((edge for edge in free if graph.costs[edge] / graph.cost_scale == _number(mention.cost)), free[0])
        self.taken.add(edge)
        return edge

    def _by_id(self, mention: Mention) -> tuple[str, Sequence[int]]:
        name, named = repr(str(mention.link_id)), self.by_id.get(str(mention.link_id), [])
        if not self.by_id:
            raise self._error(f"{name} is not a pair, and the network's links have no ids. Give both ends.", mention)
        if not named:
            raise self._error(f"no link has the id {name}. Check it against the network.", mention)
        if len(named) > 1:
            raise self._error(f"{len(named)} links have the id {name}. Name the link by its ends.", mention)
        return name, named

    def _by_ends(self, mention: Mention, source: Any, target: Any) -> tuple[str, Sequence[int]]:
        name, u, v = f"{source!r} -- {target!r}", self.node(source), self.node(target)
        if u is None or v is None:
            absent = source if u is None else target
            raise self._error(f"no link {name}, as there is no node {absent!r}. Check it against the network.", mention)
        key = min(u, v) * self.graph.n + max(u, v)
        named = self.order[slice(*self.keys.searchsorted([key, key + 1]))].tolist()
        if mention.link_id is not None and self.graph.edge_ids is not None:
            name += f" with the id {str(mention.link_id)!r}"
            named = [edge for edge in named if str(self.graph.edge_ids[edge]) == str(mention.link_id)]
        if not named:
            raise self._error(f"no link {name}. Check it against the network.", mention)
        return name, named

    def _error(self, message: str, mention: Mention) -> InputError:
        return InputError(message, self.path, mention.line)


def _number(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def _listed(items: Any, path: Path | None) -> Iterator[Mention]:
    if not is_list(items):
        raise InputError("the removal must be a list of pairs or of link ids.", path)
    for item in items:
        if isinstance(item, Mapping) and ("id" in item or {"source", "target"} <= item.keys()):
            ends = (item["source"], item["target"]) if {"source", "target"} <= item.keys() else None
            yield Mention(ends, item.get("id"), item.get("cost"))
        elif isinstance(item, str | int | np.integer):
            yield Mention(link_id=item)
        elif isinstance(item, Iterable) and not isinstance(item, Mapping) and len(pair := tuple(item)) == 2:
            yield Mention((pair[0], pair[1]))
        else:
            raise InputError(f"{item!r} is neither a pair of nodes nor a link id. Give one of those.", path)


def _from_lines(lines: list[str], path: Path, links: _Links) -> Iterator[Mention]:
    rows = filled_lines(lines, lambda line: line in links.by_id or links.node(cells_of(line)[0]) is not None)
    if not rows:
        return
    start, head = rows[0]
    names = column_names(head)
    is_header = end_columns(names) is not None or any(name in _IDS for name in names)
    if is_header and head not in links.by_id and any(links.node(cell) is None for cell in cells_of(head)[:2] or [head]):
        yield from _from_table(names, lines, start, path)
        return
    for number, line in rows:
        cells = cells_of(line)
        is_pair = len(cells) > 1 and all(links.node(cell) is not None for cell in cells[:2])
        if not is_pair and line in links.by_id:
            yield Mention(link_id=line, line=number)
        elif len(cells) == 1 or (not is_pair and all(cell in links.by_id for cell in cells)):
            yield from (Mention(link_id=cell, line=number) for cell in cells)
        elif len(cells) == 2 or (len(cells) == 3 and _number(cells[2]) is not None):
            yield Mention((cells[0], cells[1]), cost=cells[2] if cells[2:] else None, line=number)
        else:
            raise InputError("expected two nodes and perhaps a cost, or a link id. Give a link a line.", path, number)


def _from_table(names: list[str], lines: list[str], start: int, path: Path) -> Iterator[Mention]:
    ends = end_columns(names)
    if OUR_MARK in names and ends is None:
        raise InputError("this table lists no links. Give the answer's other CSV file, or --remove nodes.", path)
    # Beside the ends, only a column called id is surely the link's id.
    id_name = next((name for name in (_IDS if ends is None else _IDS[:1]) if name in names), None)
    for number, row in table_rows(lines, start, path):
        pair = None if ends is None else (row[ends[0]], row[ends[1]])
        yield Mention(pair, (row[id_name] or None) if id_name else None, row.get("cost"), number)
