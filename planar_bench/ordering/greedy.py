"""A first sequence: put back what adds least for its cost, and prefer small pieces.

A net's rank is (the weight that it adds to the largest piece that it joins) × (the size of the result) ** balance ÷
cost. Nets that join the same pieces count together. For links, a balance of 1 is close to average linkage, and a lower
one lets a dense core grow node by node. Each pass takes the best few percent, so there is no heap to keep up to date.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.ordering.nets import Floats, Indices, Nets
from planar_bench.problem.rows import Ints
from planar_bench.problem.union_find import find

# The share of the waiting nets that one pass takes. It is larger on a large graph, and once the search has to stop.
SHARE_BY_NETS, HURRIED_SHARE = ((100_000, 1_000_000), (0.05, 0.15)), 0.5
# An odd multiplier that spreads the numbers of pieces over 64 bits.
_SPREAD = np.uint64(0x9E3779B97F4A7C15)


class Forest(NamedTuple):
    """A union-find forest on the leaves, with each root's size.

    `seen` has the visit that last counted each root. Its last entry is the number of the present visit.
    """

    parent: Indices
    size: Floats
    seen: NDArray[np.int64]


class Offers(NamedTuple):
    """What putting back each of some nets would do.

    Attributes
    ----------
    size : of the piece that it would make
    added : by how much the largest of the pieces that it joins would grow
    key : a hash of the set of those pieces
    """

    size: Floats
    added: Floats
    key: NDArray[np.uint64]


def greedy(nets: Nets, first: Indices, waiting: Indices, balance: float, stop: NDArray[np.uint8]) -> Indices:
    """A sequence that puts back `first` as it stands, and then `waiting` greedily. Ties go to the earlier one."""
    leaves = len(nets.leaf_weight)
    forest = Forest(np.arange(leaves, dtype=np.uint32), nets.leaf_weight.copy(), np.zeros(leaves + 1, np.int64))
    _visit(nets, forest, first, np.full(len(first), np.inf), _blank(len(first)))
    sequence, usual = [first], np.interp(len(waiting), *SHARE_BY_NETS)
    while len(waiting):
        share, offers = HURRIED_SHARE if stop[0] else usual, _blank(len(waiting))
        _visit(nets, forest, waiting, np.full(len(waiting), -1.0), offers)
        best, size = _best(nets, waiting, offers, balance, share)
        # An offer lapses if the nets before it in this pass have made its piece much larger.
        limits = size * (1 + 2 * share)
        _visit(nets, forest, waiting[best], limits, offers)
        taken = best[offers.size[: len(best)] <= limits]
        sequence.append(waiting[taken])
        waiting = np.delete(waiting, taken)
    return np.concatenate(sequence)


def _best(nets: Nets, waiting: Indices, offers: Offers, balance: float, share: float) -> tuple[Ints, Floats]:
    """The places in `waiting` of the best `share` of the groups, best first, with the size that each group makes."""
    _, leader, group = np.unique(offers.key, return_index=True, return_inverse=True)
    cost, weight = (np.bincount(group, amount[waiting]) for amount in (nets.cost, nets.weight))
    others = weight - nets.weight[waiting[leader]]
    size = offers.size[leader] + others
    # The angle sorts as the quotient does, and stands a cost of 0.
    rank = np.arctan2((offers.added[leader] + others) * (size / size.max(initial=1)) ** balance, cost)
    place = np.empty(len(leader), np.int64)
    place[np.lexsort((leader, rank))] = np.arange(len(leader))
    best = np.flatnonzero(place[group] <= share * min(len(leader), len(nets.leaf_weight)))
    best = best[np.argsort(place[group[best]], kind="stable")]
    return best, size[group[best]]


def _blank(count: int) -> Offers:
    return Offers(np.empty(count), np.empty(count), np.empty(count, np.uint64))


@in_place
def _visit(nets: Nets, forest: Forest, chosen: Indices, limits: Floats, offers: Offers) -> None:
    """Write the offer of each `chosen` net in turn, and put it back if its piece is within its limit."""
    for index in range(len(chosen)):
        net = chosen[index]
        forest.seen[-1] += 1
        size, largest, main, key = nets.weight[net], -1.0, np.uint32(0), np.uint64(0)
        for pin in range(nets.start[net], nets.start[net + 1]):
            root = find(forest.parent, nets.pins[pin])
            if forest.seen[root] != forest.seen[-1]:
                forest.seen[root] = forest.seen[-1]
                size += forest.size[root]
                spread = np.uint64(root + 1) * _SPREAD
                key += spread * (spread >> np.uint64(29))
                if forest.size[root] > largest:
                    largest, main = forest.size[root], root
        offers.size[index], offers.added[index], offers.key[index] = size, size - largest, key
        if size <= limits[index]:
            for pin in range(nets.start[net], nets.start[net + 1]):
                forest.parent[find(forest.parent, nets.pins[pin])] = main
            forest.size[main] = size
