"""Annealing a sequence: which subtrees to move, and at what temperature.

A net near the root pays for a large piece, and one near the leaves for a small one. So a move's temperature is in
proportion to the size of the piece that it changes, and all levels of the tree cool together.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, in_place
from planar_bench.ordering.nets import Floats, Index, Indices, Nets
from planar_bench.ordering.regraft import Border, Move, Paths, regraft
from planar_bench.ordering.shift import shifted
from planar_bench.ordering.tree import Tree, sequence_of, tree_of
from planar_bench.refined.draws import Rng, below, uniform

# The temperature falls in steps, to this share of the first. The last share of the steps is cold.
COOLING, COLD_SHARE = 0.1, 0.1
# The tree is made anew for each step, which parts the pieces that have come loose. A step has this work for each pin.
STEP_WORK, MOST_STEPS = 200, 24
# What a step costs in Python, counted as so many more pins.
STEP_PINS = 300
# Places whose areas differ by less than this share of a typical cost × weight count as alike: while warm, and cold.
WARM_BLUR, COLD_BLUR = 0.3, 0.01
# The share of the work that shifts get, and their temperature. A link is shifted just as well by moving its ends.
SHIFT_SHARE, SHIFT_HEAT = 0.35, 0.5
# The work of choosing a subtree, and of weighing up one net.
MOVE_WORK, NET_WORK = 20, 4
# A net's subtrees are moved in proportion to this power of the size of its piece.
FOCUS = 0.75
# The chance that a subtree is sought down from the net's home. Otherwise it is sought up from a pin, with the second
# chance of climbing each further level.
DESCEND, CLIMB = 0.3, 0.65
# Finding a border takes a walk through the subtree, so those above this many mean nets are moved ever more rarely.
LARGE_NETS = 100
# A subtree is tried at least k levels higher with a chance of this over k.
LEVELS = 2.0
# A move reaches up to the home of its net if that has at most this many pins. A hub's home would seldom change.
FEW_PINS = 4


class Workspace(NamedTuple):
    """`share` is each net's claim on the moves, and `moves` has one element, which counts them."""

    border: Border
    paths: Paths
    share: Floats
    moves: NDArray[np.int64]

    @classmethod
    def of(cls, nets: Nets) -> "Workspace":
        nodes = 2 * len(nets.leaf_weight)
        return cls(Border.of(nets.n, nodes), Paths.of(nodes), np.empty(nets.n), np.zeros(1, np.int64))


def annealed(
    nets: Nets, sequence: Indices, heat: float, work: float, random: np.random.Generator, stop: NDArray[np.uint8]
) -> Indices:
    """The sequence after cooling from `heat`, which is in units of a typical cost × the size of the piece."""
    steps = int(np.clip(work / (STEP_WORK * (len(nets.pins) + STEP_PINS)), 2, MOST_STEPS))
    space, rng = Workspace.of(nets), random.integers(2**64, size=1, dtype=np.uint64)
    cost = float(np.median(nets.cost[nets.cost > 0])) if nets.cost.any() else 0.0
    grain = cost * nets.size / min(nets.n, len(nets.leaf_weight))
    shifts = int(SHIFT_SHARE * work / steps) if nets.weight.any() or len(nets.pins) != 2 * nets.n else 0
    for step in range(steps):
        if stop[0]:
            break
        now = heat * cost * COOLING ** (step / steps) if step + 1 <= steps * (1 - COLD_SHARE) else 0.0
        tree, blur = tree_of(nets, sequence), grain * (WARM_BLUR if now else COLD_BLUR)
        sweep(nets, tree, space, now, blur, int(work / steps) - shifts, rng, stop)
        sequence = sequence_of(nets, tree)
        if shifts:
            sequence = shifted(nets, sequence, SHIFT_HEAT * now, blur, shifts, rng, stop)
    return sequence


@allocation_free
def _subtree(nets: Nets, tree: Tree, net: Index, rng: Rng) -> Index:
    """A subtree below the home of `net`, which is a fork."""
    home = tree.home[net]
    if uniform(rng) < DESCEND:
        node = tree.children[home, below(rng, 2)]
        while node >= len(nets.leaf_weight) and uniform(rng) < 0.5:
            node = tree.children[node, below(rng, 2)]
        return node
    node = nets.pins[nets.start[net] + below(rng, nets.start[net + 1] - nets.start[net])]
    while tree.parent[node] != home and uniform(rng) < CLIMB:
        node = tree.parent[node]
    return node


@in_place
def sweep(
    nets: Nets, tree: Tree, space: Workspace, heat: float, blur: float, work: int, rng: Rng, stop: NDArray[np.uint8]
) -> None:
    """Go through the nets again and again, moving subtrees around each, until `work` is done."""
    count = len(nets.cost)
    large = LARGE_NETS * tree.size[-1] / count
    while work > 0 and not stop[0]:
        total = 0.0
        for index in range(count):
            space.share[index] = (tree.size[tree.home[index]] + 1) ** FOCUS
            total += space.share[index]
        due, first = uniform(rng), below(rng, count)
        for index in range(count):
            net = np.uint32(first + index - count * (first + index >= count))
            due += 0.5 * count * space.share[net] / total
            work -= NET_WORK
            while due >= 1 and work > 0 and not stop[0]:
                due -= 1
                work -= MOVE_WORK
                if tree.home[net] < len(nets.leaf_weight):
                    continue
                subtree = _subtree(nets, tree, net, rng)
                if uniform(rng) * tree.size[subtree] <= large:
                    space.moves[0] += 1
                    few = uniform(rng) * (nets.start[net + 1] - nets.start[net]) < FEW_PINS
                    levels = 1 + int(LEVELS / (uniform(rng) + 1e-4))
                    move = Move(space.moves[0], subtree, tree.home[net] if few else subtree, levels, heat, blur)
                    work -= regraft(nets, tree, space.border, space.paths, move, rng)
