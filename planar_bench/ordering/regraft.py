"""The move: prune a subtree, and graft it back at the best of all places that its nets suggest.

The subtree's border nets are those that also have pins outside it. Where a border net's outer pins meet is its
anchor. The best place for the subtree lies on a path from an anchor, or from its old place, towards the root. Those
paths are copied to `Paths` as they would be without the subtree and its border nets. One pass up and one pass down
then give the exact change of the area for every place on them.

Nets that share a home leave one after another, so on average each pays for only half of the weight of the others.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, inlined
from planar_bench.ordering.nets import Floats, Index, Indices, Nets
from planar_bench.ordering.tree import Tree
from planar_bench.refined.draws import Rng, below, exponential
from planar_bench.refined.network import NONE, ZERO

# The columns of `Paths.amounts`. The first three are as in `Tree`. The next two total the border nets anchored at or
# below the entry. `ABOVE` is what a graft here adds to the area of the forks above, and `BONUS` the thermal noise.
SIZE, COST, WEIGHT, BORDER_COST, BORDER_WEIGHT, ABOVE, BONUS = range(7)


class Border(NamedTuple):
    """The border nets of the subtree.

    Attributes
    ----------
    nets : a list of them
    anchor, on_left : for each entry of that list, the anchor, and the number of outer pins below its left child
    inside : for each net, the number of its pins in the subtree. It is 0 between moves.
    visit : for each leaf, the last move in whose subtree it was. For each fork, the last move that had to pass it.
    """

    nets: Indices
    anchor: Indices
    on_left: Indices
    inside: Indices
    visit: NDArray[np.int64]

    @classmethod
    def of(cls, nets: int, nodes: int) -> "Border":
        listed, anchor, on_left, inside = (np.zeros(nets, np.uint32) for _ in range(4))
        return cls(listed, anchor, on_left, inside, np.zeros(nodes, np.int64))


class Paths(NamedTuple):
    """A list of tree nodes in which a parent comes before its children. Entry 0 is the roof, which no move passes.

    Attributes
    ----------
    node, up : each entry's node, and the entry of its parent
    tally : scratch for each entry
    entry : each node's entry, or `NONE`
    """

    node: Indices
    up: Indices
    tally: Indices
    amounts: Floats
    entry: Indices
    stack: Indices

    @classmethod
    def of(cls, nodes: int) -> "Paths":
        node, up, tally, stack = (np.empty(nodes, np.uint32) for _ in range(4))
        return cls(node, up, tally, np.empty((nodes, BONUS + 1)), np.full(nodes, NONE), stack)


class Move(NamedTuple):
    """What to try.

    Attributes
    ----------
    number : new for each move
    subtree : the leaf or fork to move
    reach, levels : the roof lies above the home `reach`, and that many forks above all the homes that it must pass
    heat : the temperature for each unit of size of the piece that the move changes
    blur : a further temperature that is the same everywhere
    """

    number: int
    subtree: int
    reach: int
    levels: int
    heat: float
    blur: float


@allocation_free
def _price(cost: float, size: float, weight: float, floor: float) -> float:
    return cost * max(size - 0.5 * weight, floor)


@inlined
def _pin_count(nets: Nets, net: int) -> Index:
    return np.uint32(nets.start[net + 1] - nets.start[net])


@allocation_free
def _extend(tree: Tree, paths: Paths, node: int, length: int) -> int:
    """List `node` and those of its ancestors that are not listed yet. Returns the new length."""
    count = 0
    while paths.entry[node] == NONE:
        paths.stack[np.uint32(count)], node = node, tree.parent[node]
        count += 1
    up = paths.entry[node]
    for index in range(count):
        node, entry = paths.stack[np.uint32(count - 1 - index)], np.uint32(length + index)
        paths.entry[node], paths.node[entry], paths.up[entry], paths.tally[entry] = entry, node, up, 0
        up = entry
    return length + count


@allocation_free
def _clear(paths: Paths, first: int, length: int) -> None:
    for entry in range(first, length):
        paths.entry[paths.node[np.uint32(entry)]] = NONE


@allocation_free
def _find_border(nets: Nets, tree: Tree, border: Border, stack: Indices, move: Move) -> tuple[int, int]:
    """List the border nets. Returns their count, and the work."""
    stack[0], height, touched, work = move.subtree, 1, 0, 0
    while height:
        height -= 1
        node = stack[np.uint32(height)]
        work += 1
        if node >= len(nets.leaf_weight):
            stack[np.uint32(height)], stack[np.uint32(height + 1)] = tree.children[node, 0], tree.children[node, 1]
            height += 2
            continue
        border.visit[node] = move.number
        work += tree.leaf_start[node + 1] - tree.leaf_start[node]
        for pin in range(tree.leaf_start[node], tree.leaf_start[node + 1]):
            net = tree.leaf_nets[np.uint32(pin)]
            if border.inside[net] == 0:
                border.nets[np.uint32(touched)] = net
                touched += 1
            border.inside[net] += 1
    count = 0
    for index in range(touched):
        net = border.nets[index]
        if border.inside[net] == _pin_count(nets, net):
            border.inside[net] = 0
        else:
            border.nets[np.uint32(count)] = net
            count += 1
    return count, work


@allocation_free
def _find_roof(nets: Nets, tree: Tree, border: Border, count: int, move: Move) -> int:
    """A fork above every home that the move may lower, which takes all the pins on one side of it."""
    pending = 0
    for index in range(count):
        net = border.nets[index]
        home, inside, on_left = tree.home[net], border.inside[net], tree.on_left[net]
        wanted = home == move.reach or inside == on_left or inside + on_left == _pin_count(nets, net)
        if wanted and border.visit[home] != move.number:
            border.visit[home] = move.number
            pending += 1
    roof, levels = tree.parent[move.subtree], move.levels
    while (pending or levels > 0) and tree.parent[roof] != NONE:
        levels -= pending == 0
        pending -= border.visit[roof] == move.number
        roof = tree.parent[roof]
    return roof


@allocation_free
def _find_anchor(nets: Nets, tree: Tree, border: Border, paths: Paths, index: int, length: int, move: Move) -> int:
    """Set the anchor of a border net, given the `length` entries above the subtree. Returns the work."""
    net = border.nets[index]
    home, inside, on_left = tree.home[net], border.inside[net], tree.on_left[net]
    top, outside = paths.entry[home], _pin_count(nets, net) - inside
    # With another pin on the subtree's side of the home, the outer pins still meet there.
    from_left = tree.children[home, 0] == (paths.node[top + 1] if top + 1 < length else move.subtree)
    if inside < (on_left if from_left else inside + outside - on_left):
        border.anchor[index], border.on_left[index] = home, on_left - inside * from_left
        return 1
    end = length
    for pin in range(nets.start[net], nets.start[net + 1]):
        leaf = nets.pins[pin]
        if border.visit[leaf] != move.number:
            if outside == 1:
                border.anchor[index] = leaf
                return 2
            end = _extend(tree, paths, leaf, end)
            paths.tally[paths.entry[leaf]] = 1
    entry = np.uint32(end - 1)
    while paths.tally[entry] < outside:
        paths.tally[paths.up[entry]] += paths.tally[entry]
        entry = np.uint32(entry - 1)
    anchor = paths.node[entry]
    border.anchor[index], border.on_left[index] = anchor, paths.tally[paths.entry[tree.children[anchor, 0]]]
    _clear(paths, length, end)
    return 2 * (end - length) + inside


@allocation_free
def _weigh(
    nets: Nets, tree: Tree, border: Border, paths: Paths, count: int, old: int, length: int, size: float
) -> None:
    """Fill in the first five amounts. The first `old` entries lie above the subtree, which weighs `size`."""
    amounts = paths.amounts
    for entry in range(length):
        node = paths.node[entry]
        amounts[entry, SIZE], amounts[entry, COST] = tree.size[node], tree.cost[node]
        amounts[entry, WEIGHT], amounts[entry, BORDER_COST], amounts[entry, BORDER_WEIGHT] = tree.weight[node], 0, 0
    for index in range(count):
        net = border.nets[index]
        home, anchor = paths.entry[tree.home[net]], paths.entry[border.anchor[index]]
        amounts[home, COST] -= nets.cost[net]
        amounts[home, WEIGHT] -= nets.weight[net]
        amounts[anchor, BORDER_COST] += nets.cost[net]
        amounts[anchor, BORDER_WEIGHT] += nets.weight[net]
    for step in range(1, length):
        lower = np.uint32(length - step)
        amounts[paths.up[lower], BORDER_COST] += amounts[lower, BORDER_COST]
        amounts[paths.up[lower], BORDER_WEIGHT] += amounts[lower, BORDER_WEIGHT]
        if lower < old:
            size += tree.weight[paths.node[lower]] - amounts[lower, WEIGHT]
            amounts[lower, SIZE] -= size


@allocation_free
def _choose(paths: Paths, old: int, length: int, tucked: int, size: float, floor: float, move: Move, rng: Rng) -> int:
    """The entry above which the subtree adds least to the area, less a random bonus. Entry `old` is its old place.

    The places in one branch off the old path share a bonus, in proportion to the size of the piece where it forks.
    The entry `tucked` gets a second one.
    """
    amounts, best, least = paths.amounts, old, np.inf
    amounts[0, ABOVE] = amounts[0, BONUS] = 0.0
    for entry in range(1, length):
        up = paths.up[entry]
        border_cost, border_weight = amounts[entry, BORDER_COST], amounts[entry, BORDER_WEIGHT]
        above = amounts[up, ABOVE]
        if up:
            cost, weight = amounts[up, COST], amounts[up, WEIGHT]
            grown = amounts[up, SIZE] + size + amounts[up, BORDER_WEIGHT]
            more_cost, more_weight = amounts[up, BORDER_COST] - border_cost, amounts[up, BORDER_WEIGHT] - border_weight
            above += _price(cost + more_cost, grown, weight + more_weight, floor)
            above -= _price(cost, amounts[up, SIZE], weight, floor)
        bonus = amounts[up, BONUS]
        if up < old < entry:
            bonus = move.heat * (amounts[up, SIZE] + size) * exponential(rng)
        amounts[entry, ABOVE], amounts[entry, BONUS] = above, bonus
        if entry == tucked:
            bonus += move.heat * (amounts[old, SIZE] + size) * exponential(rng)
        added = above + _price(border_cost, amounts[entry, SIZE] + size + border_weight, border_weight, floor)
        added -= bonus + move.blur * exponential(rng)
        if added < least and entry != old - 1:  # That is the subtree's own fork, which goes with it.
            best, least = entry, added
    return best


@inlined
def _replace_child(tree: Tree, old: int, new: int) -> None:
    parent = tree.parent[old]
    tree.children[parent, np.uint32(tree.children[parent, 1] == old)], tree.parent[new] = new, parent


@allocation_free
def _graft(
    nets: Nets, tree: Tree, border: Border, paths: Paths, count: int, old: int, length: int, place: int, subtree: int
) -> None:
    """Move `subtree` with its fork to just above the entry `place`, and give its border nets their new homes."""
    amounts, fork, target = paths.amounts, tree.parent[subtree], paths.node[place]
    for entry in range(1, old):
        node = paths.node[entry]
        tree.size[node], tree.cost[node] = amounts[entry, SIZE], amounts[entry, COST]
        tree.weight[node] = amounts[entry, WEIGHT]
    _replace_child(tree, fork, paths.node[old])
    _replace_child(tree, target, fork)
    tree.children[fork, 0], tree.children[fork, 1], tree.parent[target] = subtree, target, fork
    # `tally` becomes the entry at which each entry's path joins the new path, and `stack` the side of the latter.
    for entry in range(length):
        paths.tally[entry] = NONE
    tree.size[fork] = amounts[place, SIZE] + tree.size[subtree] + amounts[place, BORDER_WEIGHT]
    paths.tally[place], paths.stack[place], below_it = place, 1, fork
    while tree.parent[below_it] != paths.node[0]:
        node = tree.parent[below_it]
        entry = paths.entry[node]
        tree.size[node] = amounts[entry, SIZE] + tree.size[subtree] + amounts[entry, BORDER_WEIGHT]
        paths.tally[entry], paths.stack[entry], below_it = entry, tree.children[node, 0] == below_it, node
    for entry in range(1, length):
        if paths.tally[entry] == NONE:
            paths.tally[entry] = paths.tally[paths.up[entry]]
    for index in range(count):
        net = border.nets[index]
        joint, inside = paths.tally[paths.entry[border.anchor[index]]], border.inside[net]
        home = fork if joint == place else paths.node[joint]
        if home == border.anchor[index]:
            tree.on_left[net] = border.on_left[index] + inside * paths.stack[joint]
        else:
            tree.on_left[net] = inside if paths.stack[joint] else _pin_count(nets, net) - inside
        tree.home[net] = home
        tree.cost[home] += nets.cost[net]
        tree.weight[home] += nets.weight[net]


@allocation_free
def regraft(nets: Nets, tree: Tree, border: Border, paths: Paths, move: Move, rng: Rng) -> int:
    """Make one move, which may leave the subtree where it is. Returns the work."""
    listed, work = _find_border(nets, tree, border, paths.stack, move)
    fork, roof = tree.parent[move.subtree], _find_roof(nets, tree, border, listed, move)
    paths.entry[roof], paths.node[0] = 0, roof
    old, count = _extend(tree, paths, fork, ZERO + 1), ZERO
    for index in range(listed):  # A net whose home is not under the roof keeps it, wherever the subtree goes.
        net = border.nets[index]
        if 0 < paths.entry[tree.home[net]] < NONE:
            border.nets[count] = net
            work += _find_anchor(nets, tree, border, paths, count, old, move)
            count += 1
        else:
            border.inside[net] = 0
    length = _extend(tree, paths, tree.children[fork, np.uint32(tree.children[fork, 0] == move.subtree)], old)
    for index in range(count):
        length = _extend(tree, paths, border.anchor[index], length)
    # A loose end high in the tree can keep a net's home there. While it is warm, it may be tucked in beside a pin.
    tucked = ZERO
    if count and move.heat > 0:
        net = border.nets[below(rng, count)]
        leaf = nets.pins[nets.start[net] + below(rng, _pin_count(nets, net))]
        if _pin_count(nets, net) > 2 and border.visit[leaf] != move.number:
            length = _extend(tree, paths, leaf, length)
            tucked = ZERO + paths.entry[leaf]
    size = tree.size[move.subtree]
    _weigh(nets, tree, border, paths, count, old, length, size)
    place = _choose(paths, old, length, tucked, size, nets.floor, move, rng)
    if place != old:
        _graft(nets, tree, border, paths, count, old, length, place, move.subtree)
        work += length
    for index in range(count):
        border.inside[border.nets[index]] = 0
    _clear(paths, ZERO, length)
    return work + 3 * length + 2 * listed
