"""The best sequence of a few nets, by dynamic programming over their subsets.

The area of a set that falls into several pieces is the sum of theirs. That of a single piece is the least, over its
nets, of what that net pays plus the area of the rest.
"""

import numpy as np

from planar_bench.ordering.nets import Indices, Nets

# The tables have 2 ** MOST_NETS entries.
MOST_NETS = 16


def best_sequence(nets: Nets) -> Indices:
    sets, bits = np.arange(1 << nets.n), 1 << np.arange(nets.n)
    holds = sets[:, None] & bits > 0
    touching = np.bincount(nets.pins, bits[nets.owners()], len(nets.leaf_weight)).astype(np.int64)
    # For each set: the weight of the leaves that no other net touches, and the nets that share a leaf with it.
    enclosed, near = np.bincount(touching, nets.leaf_weight, len(sets)), sets.copy()
    for net, has in enumerate(holds.T):
        enclosed[has] += enclosed[~has]
        near[has] |= np.bitwise_or.reduce(touching[nets.pins[nets.start[net] : nets.start[net + 1]]])
    size = holds @ nets.weight + enclosed[-1] - enclosed[::-1]
    piece = sets & -sets  # It grows into the piece of the set's lowest net.
    for _ in range(nets.n):
        piece = near[piece] & sets
    area, last, counts = np.zeros(len(sets)), np.zeros(len(sets), np.int64), holds.sum(axis=1)
    for count in range(1, nets.n + 1):
        layer = sets[counts == count]
        paid = np.maximum(size[layer], nets.floor)[:, None] * nets.cost
        choices = np.where(holds[layer], paid + area[layer[:, None] ^ bits], np.inf)
        apart, own = piece[layer] != layer, piece[layer]
        area[layer] = np.where(apart, area[own] + area[layer ^ own], choices.min(axis=1))
        last[layer] = np.where(apart, last[own], choices.argmin(axis=1))
    sequence, left = np.empty(nets.n, np.uint32), sets[-1]
    for place in reversed(range(nets.n)):
        sequence[place] = last[left]
        left ^= bits[last[left]]
    return sequence
