"""The input's own edges behind a graph's links, so that an answer can be applied to what the caller holds."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer]


class Listed(NamedTuple):
    """An entry for each edge of the input that became a link, or part of one: a two-way street has two.

    Attributes
    ----------
    rows : its position among the input's edges, from 0
    links : the link that it became
    flipped : whether it runs from that link's second node to its first
    keys : the key or id of every edge of the input, by position, where they have any
    """

    rows: Ints
    links: Ints
    flipped: NDArray[np.bool_]
    keys: Sequence[Hashable] | None

    @classmethod
    def one_each(cls, count: int, keys: Sequence[Hashable] | None) -> "Listed":
        """Where each edge of the input is the link at the same position."""
        rows = np.arange(count, dtype=np.int32)
        return cls(rows, rows, np.zeros(count, np.bool_), keys)

    def only(self, kept: NDArray[np.bool_]) -> "Listed":
        return Listed(self.rows[kept], self.links[kept], self.flipped[kept], self.keys)

    def behind(self, links: Ints) -> "Listed":
        """The entries that became one of `links`."""
        return self.only(np.isin(self.links, links))

    def ends(self, edges: Ints) -> Ints:
        """Each entry's two nodes, in its own direction, given those of the links."""
        return np.where(self.flipped[:, None], edges[self.links, ::-1], edges[self.links])

    def named(self, edges: Ints, ids: Sequence[Hashable]) -> list[tuple[Hashable, ...]]:
        """Each entry as (source, target), or as (source, target, key)."""
        pairs = [(ids[u], ids[v]) for u, v in self.ends(edges).tolist()]
        if self.keys is None:
            return list(pairs)
        return [(*pair, self.keys[row]) for pair, row in zip(pairs, self.rows.tolist(), strict=True)]
