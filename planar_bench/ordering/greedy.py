"""A first sequence: put back what adds least for its cost, under a limit on the size of a piece that slowly grows.

For links this is close to average linkage. For nodes it is close to the reverse greedy rule of dismantling papers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.ordering.nets import Floats, Indices, Nets
from planar_bench.problem.union_find import find

# An odd multiplier that spreads the numbers of pieces over 64 bits.
_SPREAD = np.uint64(0x9E3779B97F4A7C15)


class Forest(NamedTuple):
    """A union-find forest on the leaves, with each root's size. `seen` is the visit that last counted a root."""

    parent: Indices
    size: Floats
    seen: NDArray[np.int64]


class Offers(NamedTuple):
    """For each waiting net: the size of the piece that it would make, and by how much the largest of the pieces that
    it joins would grow. Nets that join the same pieces have the same `key`."""

    size: Floats
    added: Floats
    key: NDArray[np.uint64]


def greedy(nets: Nets, first: Indices, waiting: Indices, balance: float, stop: NDArray[np.uint8]) -> Indices:
    """A sequence that puts back `first` as it stands, and then `waiting` greedily. Ties go to the earlier one."""
    leaves = len(nets.leaf_weight)
    forest = Forest(np.arange(leaves, dtype=np.uint32), nets.leaf_weight.copy(), np.zeros(leaves + 1, np.int64))
    _visit(nets, forest, first, np.full(len(first), np.inf), _blank(len(first)))
    sequence, groups, share = [first], leaves, 0.05
    while len(waiting) and not stop[0]:
        offers = _blank(len(waiting))
        _visit(nets, forest, waiting, np.full(len(waiting), -1.0), offers)
        _, leader, group = np.unique(offers.key, return_index=True, return_inverse=True)
        cost, own = (np.bincount(group, amount[waiting]) for amount in (nets.cost, nets.weight))
        own -= nets.weight[waiting[leader]]
        size = offers.size[leader] + own
        rank = np.arctan2((offers.added[leader] + own) * (size / size.max(initial=1)) ** balance, cost)
        place = np.empty(len(leader), np.int64)
        place[np.lexsort((leader, rank))] = np.arange(len(leader))
        best = np.flatnonzero(place[group] <= share * min(len(leader), groups))
        best = best[np.argsort(place[group[best]], kind="stable")]
        limits = size[group[best]] * (1 + 2 * share)
        _visit(nets, forest, waiting[best], limits, offers)
        taken = best[offers.size[: len(best)] <= limits]
        sequence.append(waiting[taken])
        waiting = np.delete(waiting, taken)
    return np.concatenate([*sequence, waiting])


def _blank(count: int) -> Offers:
    return Offers(np.empty(count), np.empty(count), np.empty(count, np.uint64))


@in_place
def _visit(nets: Nets, forest: Forest, chosen: Indices, limits: Floats, offers: Offers) -> None:
    """Write the offer of each `chosen` net in turn, and put it back if its piece is within `limit`."""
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
