"""The user's own names for links, nodes and components."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.io.columns import as_text, first_named, take
from planar_bench.problem.graph import Graph, Ints

# Columns that usually hold names, folded and best first.
NAME_COLUMNS = (
    *("name", "label", "streetname", "roadname", "linkname", "linename", "pipename", "osmname", "fullname"),
    *("nodename", "busname", "stationname", "stopname", "street", "title", "ref"),
)
# A junction is named after at most this many of its streets.
STREETS = 3
# A component's commonest name is taken from an even sample of this many links.
SAMPLED_LINKS = 2_000
# How OSMnx stores the names of a link that it merged from several ways.
_LISTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_LIST = re.compile(rf"\[(?:(?:{_LISTED.pattern})(?:, |(?=\])))+\]")


class Names:
    """Finds names in the column that `label` chose, or else in the usual one. A missing name is empty."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._links = _column(graph.edge_data, graph.meta.get("link_label"), graph.edge_ids)
        self._nodes = _column(graph.node_data, graph.meta.get("node_label"), graph.ids)

    def links(self, rows: Ints) -> list[str]:
        return _texts(self._links, rows)

    def link_ids(self, rows: Ints) -> list[str]:
        """Where ids only count parallel links, as OSMnx's keys do, the usual 0 says nothing and is left out."""
        ids = self.graph.edge_ids
        if ids is None:
            return [""] * len(rows)
        are_keys = list(map(str, ids[:SAMPLED_LINKS])).count("0") > 1
        return ["" if are_keys and text == "0" else text for text in map(str, take(ids, rows))]

    def removed(self, rows: Ints) -> tuple[list[str], list[str]]:
        """For links or nodes, whichever the graph removes: the name of each, and what tells it from its namesakes."""
        return {"links": self._links_told_apart, "nodes": self._nodes_told_apart}[self.graph.remove](rows)

    def nodes(self, rows: Ints) -> list[str]:
        """Where only links have names, a node is named after those that meet there."""
        chosen = self._nodes is not None or "node_label" in self.graph.meta
        if chosen or self._links is None:
            return self._own(rows)
        links, sides = np.nonzero(np.isin(self.graph.edges, rows))
        meeting: dict[int, set[str]] = {node: set() for node in rows.tolist()}
        for node, name in zip(self.graph.edges[links, sides].tolist(), self.links(links), strict=True):
            meeting[node].add(name)
        return [" & ".join(sorted(meeting[node] - {""})[:STREETS]) for node in rows.tolist()]

    def ends(self, rows: Ints) -> list[str]:
        """Each node by its own name, or else by its id."""
        names = self._own(rows)
        return [name or str(node) for name, node in zip(names, take(self.graph.ids, rows), strict=True)]

    def landmark(self, members: NDArray[np.bool_], used: Sequence[str]) -> str:
        """Something to know a component by: its commonest unused street, or its heaviest or best linked node."""
        graph = self.graph
        if self._links is not None and self._nodes is None:
            inside = np.flatnonzero(members[graph.edges[:, 0]] & members[graph.edges[:, 1]])
            names = Counter(filter(None, self.links(inside[:: 1 + len(inside) // SAMPLED_LINKS])))
            if fresh := [name for name, _ in names.most_common() if name not in used]:
                return fresh[0]
        rank = graph.weights if "weights" in graph.features else np.bincount(graph.edges.ravel(), minlength=graph.n)
        node = np.array([np.where(members, rank, -1).argmax()])
        return self._own(node)[0] or f"node {graph.ids[int(node[0])]}"

    def _links_told_apart(self, rows: Ints) -> tuple[list[str], list[str]]:
        ends = map("{} -- {}".format, *(self.ends(side) for side in self.graph.edges[rows].T))
        told = zip(self.link_ids(rows), ends, strict=True)
        return self.links(rows), [f"{own}: {pair}" if own else pair for own, pair in told]

    def _nodes_told_apart(self, rows: Ints) -> tuple[list[str], list[str]]:
        return self.nodes(rows), list(map(str, take(self.graph.ids, rows)))

    def _own(self, rows: Ints) -> list[str]:
        """A line layer's node, whose id is its position in full, goes by that position rounded."""
        names, graph = _texts(self._nodes, rows), self.graph
        if graph.coords is None or not graph.meta.get("joined_by_position"):
            return names
        return [name or f"({x:.8g}, {y:.8g})" for name, (x, y) in zip(names, graph.coords[rows].tolist(), strict=True)]


def _column(data: Mapping[str, Sequence[Any]], chosen: str | None, ids: Sequence[Any] | None) -> Sequence[Any] | None:
    if chosen is not None:
        return data.get(chosen)
    own_ids = repeat("") if ids is None else ids
    for wanted in NAME_COLUMNS:
        values = () if (name := first_named(data, [wanted])) is None else data[name]
        # Names that only repeat the ids say nothing new, and would hide better ones.
        if any(as_text(value) not in ("", str(own)) for value, own in zip(values, own_ids, strict=False)):
            return values
    return None


def _texts(column: Sequence[Any] | None, rows: Ints) -> list[str]:
    return [""] * len(rows) if column is None else list(map(_text, take(column, rows)))


def _text(value: Any) -> str:
    if isinstance(value, str) and _LIST.fullmatch(value):
        value = [single or double for single, double in _LISTED.findall(value)]
    return " / ".join(map(as_text, value)) if isinstance(value, list) else as_text(value)
