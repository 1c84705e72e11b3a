"""Kernels that look for node sets whose prices exceed half of their boundary: exactly, and by local search.

Idea: the exact search fills the tables that `elimination.py` plans. The tabu search is much quicker, and finds most
of the sets that the linear programme lacks.
Invariant: a cell holds the least charge of any set with that row's scope and that column's weight, or `NO_SET`. Only
the tables ever prove anything.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.bounds.links.elimination import JOIN, Index, Layout, Plan
from planar_bench.bounds.problem import Flags, Floats
from planar_bench.jit import allocation_free, in_place, inlined, kernel
from planar_bench.problem.rows import Rows

Cells = NDArray[np.int32]

# Marks a weight that no set has. Two of them still add up within 32 bits.
NO_SET = 2**30 - 1
# Moves for which a moved node stays put, at least: enough to leave a local minimum along a boundary.
TENURE = 4


class Charges(NamedTuple):
    """What a set pays, in integers: for each boundary edge, and for each node `outside` and `inside`.

    Their sum stays below `NO_SET`. If some are negative, the sum of their sizes stays below a quarter of it.
    """

    edge: Index
    outside: Index
    inside: Index
    weight: Index


class Prices(NamedTuple):
    """A set's reduced cost is the cost of its boundary − Σ `node` inside − `size[its weight]`."""

    node: Floats
    size: Floats


class Walk(NamedTuple):
    """A set during its tabu search. Each array has an entry for each node."""

    inside: Flags
    change: Floats  # of the reduced cost, if the node moved in or out
    near: Index  # its neighbours inside
    free_at: Index  # the move from which it may move again


@in_place
def fill_tables(plan: Plan, layout: Layout, charges: Charges, cells: Cells) -> None:
    """Fill every table. The last then holds the least charge of a set of each weight."""
    cells[0] = 0
    for table in range(1, len(plan.node)):
        node, left, right = plan.node[table], plan.left[table], plan.right[table]
        for cell in range(layout.first_cell[table], layout.first_cell[table + 1]):
            cells[np.uint64(cell)] = NO_SET
        for row in range(plan.rows[table]):
            out = _row(layout, cells, table, row)
            first, second = plan.maps[plan.first_map[table] + row, 0], plan.maps[plan.first_map[table] + row, 1]
            if node == JOIN:
                short, long = _row(layout, cells, left, first), _row(layout, cells, right, second)
                if len(short) > len(long):
                    short, long = long, short
                for shift in range(len(short)):
                    _lower(out, long, shift, short[shift])
            else:
                outside, inside = _node_charges(plan, charges, table, row)
                _lower(out, _row(layout, cells, left, first), 0, outside)
                _lower(out, _row(layout, cells, left, second), charges.weight[node], inside)


@kernel
def trace_sets(plan: Plan, layout: Layout, charges: Charges, cells: Cells, weights: Index, sets: Flags) -> None:
    """Write to `sets` a cheapest set of each of `weights`, from filled tables."""
    stack, members = np.zeros((len(plan.node), 3), np.int64), np.zeros(len(charges.weight), np.int64)
    for index in range(len(weights)):
        stack[0, 0], stack[0, 1], stack[0, 2] = len(plan.node) - 1, 0, weights[index]
        for member in range(_trace(plan, layout, charges, cells, stack, members, 0)):
            sets[index, members[member]] = True


@kernel
def cover_by_tops(plan: Plan, layout: Layout, charges: Charges, cells: Cells, cover: Index) -> int:
    """From filled tables, take for each node the cheapest set in which it is eliminated last, if that is below zero.

    Counts in `cover` how many of these sets hold each node, and returns the sum of their charges. Nodes outside a
    set must cost nothing. A connected set is among those of its last node, and parts have different last nodes.
    """
    stack, members = np.zeros((len(plan.node), 3), np.int64), np.zeros(len(charges.weight), np.int64)
    total, lightest = 0, charges.weight.min()
    for table in range(1, len(plan.node)):
        node, left, row = plan.node[table], plan.left[table], plan.maps[plan.first_map[table], 1]
        if node == JOIN:
            continue
        rest = _row(layout, cells, left, row)
        best = 0
        for column in range(min(len(rest), layout.columns[table] - charges.weight[node])):
            if rest[column] < rest[best]:
                best = column
        _, inside = _node_charges(plan, charges, table, 0)
        charge = rest[best] + inside
        if charge < 0:
            total += charge
            cover[node] += 1
            stack[0, 0], stack[0, 1], stack[0, 2] = left, row, best
            for member in range(_trace(plan, layout, charges, cells, stack, members, lightest)):
                cover[members[member]] += 1
    return total


@allocation_free
def _trace(
    plan: Plan, layout: Layout, charges: Charges, cells: Cells, stack: Index, members: Index, lightest: int
) -> int:
    """List the `members` of the set whose table, row and column head the `stack`, and return their number.

    No node may weigh less than `lightest`.
    """
    count, depth = 0, 1
    while depth:
        depth -= 1
        table, row, column = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        if table == 0 or column < lightest:
            continue
        node, left, right = plan.node[table], plan.left[table], plan.right[table]
        first, second = plan.maps[plan.first_map[table] + row, 0], plan.maps[plan.first_map[table] + row, 1]
        value, before = _row(layout, cells, table, row)[column], _row(layout, cells, left, first)
        if node == JOIN:
            other = _row(layout, cells, right, second)
            split = max(0, column - len(other) + 1)
            while before[split] + other[column - split] != value:
                split += 1
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = right, second, column - split
            depth, column = depth + 1, split
        elif column >= len(before) or before[column] + _node_charges(plan, charges, table, row)[0] != value:
            members[count] = node
            count, first, column = count + 1, second, column - charges.weight[node]
        stack[depth, 0], stack[depth, 1], stack[depth, 2] = left, first, column
        depth += 1
    return count


@inlined
def _row(layout: Layout, cells: Cells, table: int, row: int) -> Cells:
    first = layout.first_cell[table] + row * layout.columns[table]
    return cells[first : first + layout.columns[table]]


@inlined
def _lower(out: Cells, source: Cells, shift: int, charge: int) -> None:
    if charge < NO_SET:
        # Unsigned indices spare the test for negative ones, which lets the loop use vector instructions.
        for column in range(np.uint64(max(0, min(len(source), len(out) - shift)))):
            target = np.uint64(column) + np.uint64(shift)
            out[target] = min(out[target], np.int32(source[column] + charge))


@inlined
def _node_charges(plan: Plan, charges: Charges, table: int, row: int) -> tuple[int, int]:
    outside, inside = charges.outside[plan.node[table]], charges.inside[plan.node[table]]
    for link in range(plan.first_link[table], plan.first_link[table + 1]):
        if row >> plan.link_bit[link] & 1:
            outside += charges.edge[plan.link_edge[link]]
        else:
            inside += charges.edge[plan.link_edge[link]]
    return outside, inside


@kernel
def improve_sets(graph: Rows, prices: Prices, sets: Flags, moves: int, reduced: Floats) -> None:
    """Replace each set by the best that a tabu search from it meets, and write that set's `reduced` cost.

    A set that is too heavy is first trimmed, and a single node is first grown to the cap.
    """
    n, cap = len(prices.node), len(prices.size) - 1
    empty = -prices.node
    for node in range(n):
        for arc in range(graph.start[node], graph.start[node + 1]):
            empty[node] += graph.cost[arc]
    for index in range(len(sets)):
        inside, near, free_at = np.zeros(n, np.bool_), np.zeros(n, np.int64), np.zeros(n, np.int64)
        walk = Walk(inside, empty.copy(), near, free_at)
        value, weight, count, move = 0.0, 0, 0, 0
        for node in range(n):
            if sets[index, node]:
                value += _flip(graph, walk, node)
                weight += graph.weight[node]
                count += 1
        growing, reduced[index] = count == 1, np.inf
        while move < moves:
            if 0 < weight <= cap and value - prices.size[weight] < reduced[index]:
                reduced[index] = value - prices.size[weight]
                for node in range(n):
                    sets[index, node] = inside[node]
            node = _best_move(graph, prices, walk, move, weight, growing)
            if node >= 0:
                weight += -graph.weight[node] if inside[node] else graph.weight[node]
                value += _flip(graph, walk, node)
            if not growing and weight <= cap:
                move += 1
                if node >= 0:
                    free_at[node] = move + TENURE + (index + move) % TENURE
            elif node < 0:
                growing = False
                move += 1


@inlined
def _best_move(graph: Rows, prices: Prices, walk: Walk, move: int, weight: int, growing: bool) -> int:
    cap, (inside, change, near, free_at) = len(prices.size) - 1, walk
    best, least = -1, np.inf
    for node in range(len(inside)):
        if (not growing if inside[node] else near[node] > 0) and free_at[node] <= move:
            after = weight - graph.weight[node] if inside[node] else weight + graph.weight[node]
            if (inside[node] or after <= cap) and change[node] - prices.size[min(after, cap)] < least:
                best, least = node, change[node] - prices.size[min(after, cap)]
    return best


@allocation_free
def _flip(graph: Rows, walk: Walk, node: int) -> float:
    """Move `node` in or out, update what moving each node would `change`, and return the change made."""
    (inside, change, near, _), made = walk, walk.change[node]
    inside[node], change[node] = not inside[node], -made
    for arc in range(graph.start[node], graph.start[node + 1]):
        head, price = graph.head[arc], graph.cost[arc]
        near[head] += 1 if inside[node] else -1
        change[head] += 2 * price if inside[head] == inside[node] else -2 * price
    return made
