"""A sequence of nets as a tree of pieces, its area, and trading between two sequences.

A sequence lists the nets as they are put back, so it is an order read backwards. Putting a net back makes a piece.
If the nets are then removed from the largest piece first, each one pays its cost times the size of that piece, or
times the floor if that is more. The area is the sum of those payments.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.ordering.nets import Floats, Indices, Nets
from planar_bench.problem.union_find import find
from planar_bench.refined.network import NONE


class Pieces(NamedTuple):
    """For each net, the piece that putting it back makes.

    Attributes
    ----------
    sequence : the nets as they are put back
    above : the next net to enlarge the piece, or `NONE`
    size : the piece's weight
    net_count : the number of its nets
    key : a hash of the set of its nets
    paid : the net's part of the area
    """

    sequence: Indices
    above: Indices
    size: Floats
    net_count: Indices
    key: NDArray[np.uint64]
    paid: Floats

    @property
    def area(self) -> float:
        return float(self.paid.sum())

    def by_size(self) -> Indices:
        """The same tree as a sequence in which no piece comes before a smaller one."""
        return np.lexsort((self.net_count, self.size)).astype(np.uint32)

    def within(self, marked: NDArray[np.bool_]) -> Indices:
        """For each net, the `marked` net with the smallest piece that holds it, or `NONE`."""
        found = np.empty(len(marked), np.uint32)
        _inherit(self.sequence, self.above, marked, found)
        return found


def pieces_of(nets: Nets, sequence: Indices) -> Pieces:
    n, leaves = nets.n, len(nets.leaf_weight)
    found = Pieces(sequence, np.full(n, NONE), nets.weight.copy(), np.ones(n, np.uint32), _keys(n), np.empty(n))
    _put_back(nets, found, np.arange(n, dtype=np.uint32), np.full(leaves, NONE))
    return found


def traded(nets: Nets, old: Pieces, new: Pieces) -> Pieces:
    """A tree that is no worse than either. The pieces that both have divide them into regions, each a free choice."""
    by_key = np.argsort(new.key)
    twin = by_key[np.minimum(np.searchsorted(new.key[by_key], old.key), nets.n - 1)]
    region = old.within(new.key[twin] == old.key)
    gain = np.bincount(region, old.paid - new.paid)
    return pieces_of(nets, by_count(np.where(gain[region] >= 0, new.net_count, old.net_count)))


def by_count(count: Indices) -> Indices:
    """A sequence for the tree with these counts. A piece has more nets than any inside it, so it comes after them."""
    return np.argsort(count, kind="stable").astype(np.uint32)


def _keys(count: int) -> NDArray[np.uint64]:
    return np.random.PCG64(0).random_raw(count)


@in_place
def _put_back(nets: Nets, found: Pieces, later: Indices, first: Indices) -> None:
    """`later` is a union-find forest on the nets, and `first` has the net that first touched each leaf."""
    for net in found.sequence:
        for pin in range(nets.start[net], nets.start[net + 1]):
            leaf = nets.pins[pin]
            if first[leaf] == NONE:
                first[leaf] = net
                found.size[net] += nets.leaf_weight[leaf]
            inner = find(later, first[leaf])
            if inner != net:
                later[inner] = found.above[inner] = net
                found.size[net] += found.size[inner]
                found.net_count[net] += found.net_count[inner]
                found.key[net] += found.key[inner]
        found.paid[net] = nets.cost[net] * max(found.size[net], nets.floor)


@in_place
def _inherit(sequence: Indices, above: Indices, marked: NDArray[np.bool_], found: Indices) -> None:
    for index in range(len(sequence) - 1, -1, -1):
        net = sequence[index]
        found[net] = net if marked[net] else NONE if above[net] == NONE else found[above[net]]
