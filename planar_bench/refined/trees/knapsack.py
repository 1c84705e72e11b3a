"""The cheapest set of nodes whose removal leaves no piece of a forest above a cap, for any costs and weights.

Idea: dynamic programming from the leaves up. A subtree matters to its parent only through two numbers: the weight
that still hangs from its root, and the cost spent in it. So each subtree keeps a list of *states*, the pairs that no
other pair beats in both, and a node combines the lists of its children one by one, as in a knapsack problem.
Invariant: a list ascends in weight and descends in cost, and each of its states can be reached. Unless a list had to be
thinned to save time, it holds every state that an optimum could need.
Source: J. A. Lukes, "Efficient algorithm for the partitioning of trees", IBM J. Research and Development 18 (1974),
with the lists of Nemhauser and Ullmann in place of tables.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, in_place, kernel
from planar_bench.problem.units import MAX_TOTAL
from planar_bench.refined.network import ZERO, Floats, Labels, Mask

Ints = NDArray[np.int64]

# However little room is left, a step may combine this many pairs of states.
FEWEST_PAIRS = 16
# The order in which so few children are combined makes no difference.
FEW_CHILDREN = 4
# In place of an earlier state, this marks the state in which a subtree's root is removed.
REMOVED = -1


class Forest(NamedTuple):
    """Node 0 stands above all roots, and is free to remove. Every other node has a higher number than its parent."""

    first: Ints  # the children of node v are `children[first[v]:first[v + 1]]`
    children: Labels
    weight: Ints
    cost: Floats  # infinite where the node must stay


class States(NamedTuple):
    """All lists, one after another."""

    weight: Ints
    cost: Floats
    earlier: NDArray[np.int32]  # the state that this one extends by a child
    choice: NDArray[np.int32]  # the place, in that child's list, of the state that it takes


class Lists(NamedTuple):
    """For each node of the forest."""

    begin: Ints  # its states are those from `begin` up to `end`
    end: Ints
    copies: Ints  # by place in `Forest.children`: how many equal children, from this one on, were combined at once


class Step(NamedTuple):
    """A node's list so far, the list of its next child, and how many equal children that one stands for."""

    begin: int
    end: int
    child_begin: int
    child_end: int
    copies: int


def cheapest(forest: Forest, cap: int, most: float, room: int) -> tuple[Mask | None, bool]:
    """The nodes to remove, or None if that would cost more than `most`, and whether this is certain to be the best.

    About `room` pairs of states may be combined in all, beside a few for each node.
    """
    nodes = len(forest.weight)
    size = room + (FEWEST_PAIRS + 4) * nodes  # Only what is written takes memory.
    states = States(np.empty(size, np.int64), np.empty(size), np.empty(size, np.int32), np.empty(size, np.int32))
    lists, removed = Lists(*np.zeros((3, nodes), np.int64)), np.zeros(nodes, np.bool_)
    found, exact = _upwards(forest, cap, float(min(most, MAX_TOTAL)), room, states, lists)
    if found:
        _downwards(forest, states, lists, removed)
    return removed if found else None, exact


@kernel
def _upwards(forest: Forest, cap: int, most: float, room: int, states: States, lists: Lists) -> tuple[bool, bool]:
    """Make every list. Returns whether none is empty, and whether none was thinned."""
    used, exact, pointers = ZERO, True, np.empty(room + FEWEST_PAIRS, np.int64)
    for node in range(len(forest.weight) - 1, -1, -1):
        first, last = forest.first[node], forest.first[node + 1]
        # Children with one state leave nothing to choose. `later` is the least that the others will still cost.
        weight, cost, later, steps = forest.weight[node], 0.0, 0.0, 0
        for place in range(first, last):
            child = forest.children[place]
            if lists.end[child] - lists.begin[child] == 1:
                weight, cost = weight + states.weight[lists.begin[child]], cost + states.cost[lists.begin[child]]
            else:
                later, steps, lists.copies[place] = later + states.cost[lists.end[child] - 1], steps + 1, 1
        removing = forest.cost[node] + cost + later
        ceiling = min(removing, most + 1)
        begin = used + 1  # The place before each list is kept free for the state in which the node is removed.
        end = begin + (weight <= cap and cost + later < ceiling)
        states.weight[begin], states.cost[begin], states.earlier[begin] = weight, cost, 0
        if steps > FEW_CHILDREN and end > begin:
            steps = _plan(forest, node, states, lists)
        for place in range(first, last):
            if end > begin and lists.copies[place]:
                child, copies = forest.children[place], lists.copies[place]
                later -= copies * states.cost[lists.end[child] - 1]
                allowed, steps = max(FEWEST_PAIRS, room // (steps + 1)), steps - 1
                if (end - begin) * (lists.end[child] - lists.begin[child]) > allowed:
                    lists.end[child] = _thinned(states, lists.begin[child], lists.end[child], int(allowed**0.5))
                    end = _thinned(states, begin, end, allowed // (lists.end[child] - lists.begin[child]))
                    exact = False
                room -= min(room, (end - begin) * (lists.end[child] - lists.begin[child]))
                step = Step(begin, end, lists.begin[child], lists.end[child], copies)
                begin, end = end + 1, _combined(states, step, cap, ceiling - later, pointers)
        if removing <= most:
            begin -= 1
            states.weight[begin], states.cost[begin], states.earlier[begin] = 0, removing, REMOVED
        if begin == end:
            return False, exact
        lists.begin[node], lists.end[node], used = begin, end, end
    return True, exact


@kernel
def _plan(forest: Forest, node: int, states: States, lists: Lists) -> int:
    """Order the children of `node`, and group the equal ones. Returns the number of steps that combining them takes.

    Those that are dearest to shed for their weight come first, so that thinning keeps the greedy answer. A run of equal
    children goes in groups of 1, 2, 4 and so on, whose sums make every count.
    """
    children = forest.children[forest.first[node] : forest.first[node + 1]]
    shed, price = np.empty(len(children)), np.empty(len(children))
    for index in range(len(children)):
        lightest, cheapest = lists.begin[children[index]], lists.end[children[index]] - 1
        shed[index] = states.weight[cheapest] - states.weight[lightest]
        price[index] = states.cost[lightest] - states.cost[cheapest]
    order, before = np.argsort((shed + 1e-6) / (price + 1e-9)), children.copy()
    steps, group, size = 0, forest.first[node], 0
    for index in range(len(children)):
        child = children[index] = before[order[index]]
        place, own, count = forest.first[node] + index, lists.begin[child], lists.end[child] - lists.begin[child]
        lists.copies[place] = 0
        alike, other = size > 0 and count == 2, lists.begin[forest.children[group]]
        for at in range(2 if alike else 0):
            alike &= states.weight[own + at] == states.weight[other + at]
            alike &= states.cost[own + at] == states.cost[other + at]
        if alike and lists.copies[group] < size:
            lists.copies[group] += 1
        elif count > 1:
            steps, group, lists.copies[place] = steps + 1, place, 1
            size = 2 * size if alike else 1
        size *= count == 2
    return steps


@allocation_free
def _thinned(states: States, begin: int, end: int, most: int) -> int:
    """Keep up to `most` evenly spaced states of a list, with its first and last. Returns its new end."""
    for index in range(most if end - begin > most else 0):
        old, new = begin + index * (end - begin - 1) // (most - 1), begin + index
        states.weight[new], states.cost[new] = states.weight[old], states.cost[old]
        states.earlier[new], states.choice[new] = states.earlier[old], states.choice[old]
    return min(end, begin + most)


@allocation_free
def _combined(states: States, step: Step, cap: int, ceiling: float, pointers: Ints) -> int:
    """Write the unbeaten sums within `cap` and below `ceiling` from `step.end + 1` on. Returns the new list's end.

    Each state of the child walks along the node's list with its own pointer, and the lightest sum is taken next.
    """
    end, choices = step.end + 1, step.child_end - step.child_begin
    for choice in range(choices):
        pointers[choice] = step.begin
    while True:
        weight, cost, taken = cap, ceiling, -1
        for choice in range(choices):
            own, more = pointers[choice], step.copies * states.cost[step.child_begin + choice]
            while own < step.end and states.cost[own] + more >= ceiling:
                own += 1
            pointers[choice] = own
            if own < step.end:
                joint = states.weight[own] + step.copies * states.weight[step.child_begin + choice]
                if joint < weight or (joint == weight and states.cost[own] + more < cost):
                    weight, cost, taken = joint, states.cost[own] + more, choice
        if taken < 0:
            return end
        states.weight[end], states.cost[end] = weight, cost
        states.earlier[end], states.choice[end] = pointers[taken], taken
        end, ceiling = end + 1, cost


@in_place
def _downwards(forest: Forest, states: States, lists: Lists, removed: Mask) -> None:
    """Follow the choices from the top. A node's list is cut short so that its last state is the one that it takes."""
    for node in range(len(removed)):
        state = lists.end[node] - 1
        removed[node] = states.earlier[state] == REMOVED
        if removed[node]:
            continue  # Its children take their cheapest states.
        for place in range(forest.first[node + 1] - 1, forest.first[node] - 1, -1):
            for index in range(place, place + lists.copies[place]):
                child = forest.children[index]
                lists.end[child] = lists.begin[child] + states.choice[state] + 1
            if lists.copies[place]:
                state = states.earlier[state]
