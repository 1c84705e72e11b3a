"""The second move: shift one net up or down the tree of pieces, by a run of rotations.

Moving a subtree drags all of its nets along. That is slow where many nodes touch each other, as hubs do. A shift
takes one net past its neighbours, and hands over the leaves and pieces that they share on the way.

The tree here is the elimination tree. Each net is the parent of the pieces that its removal leaves, and all the pins
of a net lie below it. A shift keeps that true, but a lifted net may leave a subtree that is no longer connected. Its
sizes are then too high, never too low, until the tree is next made anew.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, in_place
from planar_bench.ordering.nets import Floats, Index, Indices, Nets
from planar_bench.ordering.pieces import pieces_of
from planar_bench.refined.draws import Rng, below, exponential, uniform
from planar_bench.refined.network import NONE, ZERO, grouped

# A subtree that takes more steps than this to search is taken to touch the very next net above.
MOST_SEARCHED = 60
# A net is tried at least k levels higher with a chance of this over k.
LEVELS = 30.0
# The work of a shift beside its walks through the tree.
SHIFT_WORK = 10


class Elimination(NamedTuple):
    """The nets come first, then the leaves, and last a sentinel above all roots.

    Attributes
    ----------
    parent, size : of each. The size is the weight of all at or below it.
    child, after, before : its first child, and its neighbours in the list of its parent's children
    leaf_start, leaf_nets : the nets of each leaf, in compressed rows
    """

    parent: Indices
    size: Floats
    child: Indices
    after: Indices
    before: Indices
    leaf_start: NDArray[np.int64]
    leaf_nets: Indices


class Notes(NamedTuple):
    """What one shift knows about each member of the tree.

    Attributes
    ----------
    level : 1 for the net's parent, 2 for the next, and so on. Below the net, 1 if it holds a pin. Otherwise 0.
    held : above the net, the weight of the net's children that this is the lowest to touch. Below the net, the weight
        of its own children that hold pins.
    heaviest : for the net and what holds its pins, the largest net among the children that hold pins
    touched : for a child of the net, the lowest net above that has a pin in it
    listed, stack : the members whose notes must be cleared, and scratch
    """

    level: Indices
    held: Floats
    heaviest: Indices
    touched: Indices
    listed: Indices
    stack: Indices


def shifted(
    nets: Nets, sequence: Indices, heat: float, blur: float, work: int, rng: Rng, stop: NDArray[np.uint8]
) -> Indices:
    """The sequence after shifting nets at random, each at a temperature of `blur` + `heat` × the size of its piece."""
    leaves, pieces = len(nets.leaf_weight), pieces_of(nets, sequence)
    count, (leaf_start, pins) = nets.n + leaves + 1, grouped(nets.pins, leaves)
    child, after, before = (np.full(count, NONE) for _ in range(3))
    size = np.r_[pieces.size, nets.leaf_weight, 0]
    tree = Elimination(np.full(count, NONE), size, child, after, before, leaf_start, nets.owners()[pins])
    notes = Notes(np.zeros(count, np.uint32), np.zeros(count), *(np.full(count, NONE) for _ in range(4)))
    order = np.empty(nets.n, np.uint32)
    _run(nets, sequence, pieces.above, tree, notes, heat, blur, work, rng, stop, order)
    return order


@allocation_free
def _adopt(tree: Elimination, parent: Index, node: Index) -> None:
    """Make `node` a child of `parent`."""
    before, after = tree.before[node], tree.after[node]
    if before != NONE:
        tree.after[before] = after
    elif tree.parent[node] != NONE:
        tree.child[tree.parent[node]] = after
    if after != NONE:
        tree.before[after] = before
    first = tree.child[parent]
    tree.parent[node], tree.before[node], tree.after[node], tree.child[parent] = parent, NONE, first, node
    if first != NONE:
        tree.before[first] = node


@allocation_free
def _lowest_touched(nets: Nets, tree: Elimination, notes: Notes, top: int, parent: Index) -> tuple[Index, int]:
    """The lowest net with a `level` that has a pin below `top`, or `NONE`, and the work.

    A long search is given up, with the net's `parent` as its answer. That is always safe.
    """
    notes.stack[0], height, work, found, lowest = top, 1, 0, NONE, NONE
    while height and lowest > 1:
        height -= 1
        node = notes.stack[np.uint32(height)]
        if node >= len(nets.cost):
            leaf = np.uint32(node - len(nets.cost))
            for pin in range(tree.leaf_start[leaf], tree.leaf_start[leaf + 1]):
                net = tree.leaf_nets[np.uint32(pin)]
                work += 1
                if 0 < notes.level[net] < lowest:
                    found, lowest = net, notes.level[net]
        node = tree.child[node]
        while node != NONE and work <= MOST_SEARCHED:
            notes.stack[np.uint32(height)], node = node, tree.after[node]
            height += 1
            work += 1
        if work > MOST_SEARCHED:
            return np.uint32(parent), work
    return found, work


@allocation_free
def _lift(nets: Nets, tree: Elimination, notes: Notes, net: int, levels: int, blur: float, rng: Rng) -> int:
    """Move `net` to the best place among itself and the next `levels` above. Returns the work."""
    count, node, floor = 0, tree.parent[net], nets.floor
    while count < levels and node < len(nets.cost):
        notes.listed[count], notes.level[node], node = node, count + 1, tree.parent[node]
        count += 1
    work, node = 3 * count, tree.child[net]
    while node != NONE:
        notes.touched[node], steps = _lowest_touched(nets, tree, notes, node, tree.parent[net])
        if notes.touched[node] != NONE:
            notes.held[notes.touched[node]] += tree.size[node]
        work, node = work + steps, tree.after[node]
    best, least = 0, nets.cost[net] * max(tree.size[net], floor) - blur * exponential(rng)
    lost, saved = tree.size[net], 0.0
    for index in range(count):
        node = notes.listed[index]
        lost -= notes.held[node]
        saved += nets.cost[node] * (max(tree.size[node], floor) - max(tree.size[node] - lost, floor))
        paid = nets.cost[net] * max(tree.size[node], floor) - saved - blur * exponential(rng)
        if paid < least:
            best, least = index + 1, paid
    if best:
        node, top, lost = tree.child[net], notes.listed[best - 1], tree.size[net]
        while node != NONE:
            after, touched = tree.after[node], notes.touched[node]
            if touched != NONE and notes.level[touched] <= best:
                _adopt(tree, touched, node)
            node = after
        _adopt(tree, tree.parent[top], net)
        _adopt(tree, np.uint32(net), top)
        tree.size[net] = tree.size[top]
        for index in range(best):
            lost -= notes.held[notes.listed[index]]
            tree.size[notes.listed[index]] -= lost
    for index in range(count):
        notes.level[notes.listed[index]], notes.held[notes.listed[index]] = 0, 0
    return work


@allocation_free
def _sink(nets: Nets, tree: Elimination, notes: Notes, net: int, blur: float, rng: Rng) -> int:
    """Move `net` to the best place on the way down through the largest pieces that hold its pins. Returns the work."""
    notes.level[net], notes.listed[0], count, floor = 1, net, 1, nets.floor
    for pin in range(nets.start[net], nets.start[net + 1]):
        node = np.uint32(len(nets.cost) + nets.pins[pin])
        while notes.level[node] == 0:
            parent = tree.parent[node]
            notes.level[node], notes.listed[np.uint32(count)] = 1, node
            notes.held[parent] += tree.size[node]
            rival = notes.heaviest[parent]
            if node < len(nets.cost) and (rival == NONE or tree.size[node] > tree.size[rival]):
                notes.heaviest[parent] = node
            node, count = parent, count + 1
    size, node, best, extra = tree.size[net], notes.heaviest[net], NONE, 0.0
    least = nets.cost[net] * max(size, floor) - blur * exponential(rng)
    while node != NONE:
        extra += nets.cost[node] * (max(size, floor) - max(tree.size[node], floor))
        size += notes.held[node] - tree.size[node]
        paid = nets.cost[net] * max(size, floor) + extra - blur * exponential(rng)
        if paid < least:
            best, least = node, paid
        node = notes.heaviest[node]
    if best != NONE:
        node = np.uint32(net)
        _adopt(tree, tree.parent[net], notes.heaviest[net])
        while node != best:  # The nets that are passed get level 2.
            node = notes.heaviest[node]
            size = tree.size[net]
            tree.size[net], tree.size[node], notes.level[node] = size + notes.held[node] - tree.size[node], size, 2
        for index in range(1, count):
            node = notes.listed[index]
            if notes.level[node] == 1 and notes.level[tree.parent[node]] == 2:
                _adopt(tree, np.uint32(net), node)
        _adopt(tree, best, net)
    for index in range(count):
        node = notes.listed[index]
        notes.level[node], notes.held[node], notes.heaviest[node] = 0, 0, NONE
    return 2 * count


@in_place
def _run(
    nets: Nets,
    sequence: Indices,
    above: Indices,
    tree: Elimination,
    notes: Notes,
    heat: float,
    blur: float,
    work: int,
    rng: Rng,
    stop: NDArray[np.uint8],
    order: Indices,
) -> None:
    """Link up the tree, shift nets until `work` is done, and write them to `order`, children before their parents."""
    count, sentinel = len(nets.cost), np.uint32(len(tree.parent) - 1)
    net: Index
    for net in sequence:
        _adopt(tree, min(above[net], sentinel), net)
        for pin in range(nets.start[net], nets.start[net + 1]):
            leaf = np.uint32(count + nets.pins[pin])
            if tree.parent[leaf] == NONE:
                _adopt(tree, net, leaf)
    while work > 0 and not stop[0]:
        net = below(rng, count)
        noise = blur + heat * float(tree.size[net])
        work -= SHIFT_WORK + _sink(nets, tree, notes, net, noise, rng)
        if tree.parent[net] != sentinel:
            work -= _lift(nets, tree, notes, net, ZERO + int(LEVELS / (uniform(rng) + 1e-4)), noise, rng)
    notes.stack[0], height = sentinel, 1
    while height:
        height -= 1
        node = tree.child[notes.stack[height]]
        while node != NONE:
            if node < len(nets.cost):
                count -= 1
                order[count] = notes.stack[height] = node
                height += 1
            node = tree.after[node]
