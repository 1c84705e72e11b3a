"""The one problem behind both kinds of attack: choose the *dark* vertices of a directed network.

A set of dark vertices gains the sum of their weights, which may be negative. It costs the arcs that lead from a dark
vertex to a *fed* one, plus the toll of each dark vertex. A toll stands for arcs into vertices that are always fed,
such as sources without limit, which the network leaves out. The set need not be connected.

Every reduction here keeps the greatest gain within the budget.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.problem.rows import Ints, Rows, components_of, compressed

Flags = NDArray[np.bool_]
Units = NDArray[np.int64]

# The place of a vertex that is always fed.
OUTSIDE = -1
# Reducing ends with the first pass that leaves more than this share of the vertices.
SETTLED_SHARE = 0.96
# How many arcs ahead one pass looks for a cheaper place to cut.
LOOK_AHEAD = 5


class Network(NamedTuple):
    """`rows.cost` is for cutting an arc in its own direction. `reverse` is each arc's opposite, which may be free."""

    rows: Rows
    reverse: NDArray[np.uint32]
    toll: Units

    @property
    def size(self) -> int:
        """What one pass over the network costs, in counted work."""
        return self.rows.n + len(self.reverse)


class Darkness(NamedTuple):
    """A set of dark vertices, with what it gains and costs."""

    gain: int
    cost: int
    dark: Flags

    @property
    def rank(self) -> tuple[int, int]:
        """Sorts the better of two sets last."""
        return self.gain, -self.cost


def measured(network: Network, dark: Flags) -> Darkness:
    rows = network.rows
    cut = np.repeat(dark, np.diff(rows.start)) & ~dark[rows.head]
    return Darkness(int(rows.weight[dark].sum()), int(rows.cost[cut].sum() + network.toll[dark].sum()), dark)


def lifted(dark: Flags, place: Ints) -> Flags:
    """The dark vertices before merging, given those after it."""
    return np.append(dark, False)[place]


def lowered(dark: Flags, place: Ints, vertices: int) -> Flags:
    """The merged vertices that hold a dark one."""
    merged = np.zeros(vertices + 1, np.bool_)
    merged[place[dark]] = True
    return merged[:-1]


def places(joined: Ints, fed: Flags) -> Ints:
    """Number the groups that the (k, 2) pairs `joined` make. A group with a `fed` vertex is `OUTSIDE`."""
    groups = components_of(len(fed), joined)
    stays = np.ones(groups.max(initial=-1) + 1, np.bool_)
    stays[groups[fed]] = False
    return np.where(stays, np.cumsum(stays, dtype=np.int32) - 1, OUTSIDE)[groups]


def assembled(arcs: Ints, cost: Units, weight: Units, toll: Units, place: Ints, budget: int) -> Network:
    """The network of the (k, 2) directed `arcs`, with each vertex merged into its `place`.

    Whatever costs more than `budget` is given one unit more than that, which keeps sums small.
    """
    count, ends = int(place.max(initial=OUTSIDE)) + 1, place[arcs]
    leaving = ends[:, 1] == OUTSIDE
    tolls = _sums(place, toll, count) + _sums(ends[leaving, 0], cost[leaving], count)
    inner = ~leaving & (ends[:, 0] != OUTSIDE) & (ends[:, 0] != ends[:, 1]) & (cost > 0)
    ends, cost = ends[inner], cost[inner]
    rows = compressed(ends, np.zeros(len(ends), np.int8), _sums(place, weight, count))
    keys = rows.tails().astype(np.int64) << 32 | rows.head
    costs = _sums(np.searchsorted(keys, ends[:, 0].astype(np.int64) << 32 | ends[:, 1]), cost, len(keys))
    reverse = np.argsort(rows.head, kind="stable").astype(np.uint32)
    return Network(rows._replace(cost=np.minimum(costs, budget + 1)).unsigned(), reverse, np.minimum(tolls, budget + 1))


def arcs_of(network: Network) -> Ints:
    """Each arc's tail and head."""
    return np.column_stack([network.rows.tails(), network.rows.head]).view(np.int32)


def merged(network: Network, arcs: Ints, joined: Flags, budget: int) -> tuple[Network, Ints]:
    """Merge the ends of those `arcs` that are `joined`. Also returns each vertex's new place."""
    rows = network.rows
    place = places(arcs[joined & (arcs[:, 0] < arcs[:, 1])], network.toll > budget)
    return assembled(arcs[~joined], rows.cost[~joined], rows.weight, network.toll, place, budget), place


def reduced(network: Network, place: Ints, budget: int) -> tuple[Network, Ints]:
    """Merge the vertices that some best set does not part. `place` leads to `network`, and is returned updated."""
    while vertices := network.rows.n:
        arcs = arcs_of(network)
        follows = _follows(network, arcs, budget)
        joined = follows & follows[network.reverse]
        if not (joined.any() or (network.toll > budget).any()):
            break
        network, step = merged(network, arcs, joined, budget)
        place = np.append(step, OUTSIDE)[place]
        if network.rows.n > SETTLED_SHARE * vertices:
            break
    return network, place


def _follows(network: Network, arcs: Ints, budget: int) -> Flags:
    """For each arc: in the largest of the best sets, is its head dark whenever its tail is?

    It is if the arc costs too much. It also is if darkening the head loses no weight, and cuts no more than it spares.
    What lies beyond the head is cut off, or darkened too where that is cheaper. So chains and hanging trees fold.
    """
    rows, (tail, head) = network.rows, arcs.T
    harmless, onward = rows.weight[head] >= 0, rows.cost
    for _ in range(LOOK_AHEAD):
        beyond = (network.toll + _sums(tail, onward, rows.n))[head] - onward[network.reverse]
        spares = harmless & (rows.cost >= beyond)
        onward = np.where(spares, beyond, rows.cost)
    return (rows.cost > budget) | spares


def _sums(place: Ints, amounts: Units, count: int) -> Units:
    """The sum of the `amounts` at each place, in whole numbers. Those `OUTSIDE` count nowhere."""
    sums = np.zeros(count + 1, np.int64)
    np.add.at(sums, place, amounts)
    return sums[:-1]
