"""The connected pieces of a graph under attack, for the baselines that always work on the largest."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planar_bench.problem.graph import Graph, Ints


class Piece(NamedTuple):
    """A graph on nodes 0 to n − 1. Link i joins `tails[i]` and `heads[i]`, and is `links[i]` of the whole graph."""

    n: int
    tails: Ints
    heads: Ints
    links: Ints

    @classmethod
    def whole(cls, graph: Graph) -> "Piece":
        return cls(graph.n, graph.edges[:, 0].copy(), graph.edges[:, 1].copy(), np.arange(graph.m))

    def crossing(self, side: NDArray[np.bool_]) -> Ints:
        """The indices of the links between `side` and the rest."""
        return np.flatnonzero(side.take(self.tails) != side.take(self.heads))

    def induced(self, side: NDArray[np.bool_]) -> "Piece":
        number = np.cumsum(side, dtype=np.int32) - 1
        kept = side.take(self.tails) & side.take(self.heads)
        return Piece(
            int(number[-1]) + 1, number.take(self.tails[kept]), number.take(self.heads[kept]), self.links[kept]
        )

    def without(self, removed: Ints) -> list["Piece"]:
        """The components, other than single nodes, once the links at the indices `removed` are gone."""
        tails, heads, links = (np.delete(array, removed) for array in self[1:])
        matrix = coo_array((np.ones(len(links)), (tails, heads)), shape=(self.n, self.n))
        labels = connected_components(matrix, directed=False)[1]
        sizes, number = np.bincount(labels), np.empty(self.n, np.int32)
        number[np.argsort(labels, kind="stable")] = np.arange(self.n) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        order = np.argsort(labels[tails], kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(labels[tails[order]])) + 1) if len(order) else []
        return [
            Piece(int(sizes[labels[tails[at[0]]]]), number[tails[at]], number[heads[at]], links[at]) for at in groups
        ]


class Pieces:
    """A queue of pieces that have links: largest first, and of equals the one with the lowest link."""

    def __init__(self, graph: Graph) -> None:
        self._heap: list[tuple[int, int, Piece]] = []
        self.add(Piece.whole(graph).without(np.arange(0)))

    def __bool__(self) -> bool:
        return bool(self._heap)

    def add(self, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            if len(piece.links):
                heapq.heappush(self._heap, (-piece.n, int(piece.links[0]), piece))

    def pop_largest(self) -> Piece:
        return heapq.heappop(self._heap)[-1]
