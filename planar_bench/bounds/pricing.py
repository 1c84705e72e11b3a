"""Kernels that look for node sets whose prices exceed half of their boundary: exactly, and by local search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.bounds.elimination import JOIN, Index, Layout, Plan
from planar_bench.bounds.problem import Arcs, Flags, Floats
from planar_bench.jit import inlined, kernel

Cells = NDArray[np.int32]

# Marks a weight that no set has. Two of them still add up within 32 bits.
NO_SET = 2**30 - 1
# Moves for which a moved node stays put, at least: enough to leave a local minimum along a boundary.
TENURE = 4


class Charges(NamedTuple):
    """What a set pays, in non-negative integers: for each boundary edge, and for each node `outside` and `inside`."""

    edge: Index
    outside: Index
    inside: Index
    weight: Index


class Prices(NamedTuple):
    """A set's reduced cost is Σ `edge` on its boundary − Σ `node` inside − `size[its weight]`."""

    edge: Floats
    node: Floats
    size: Floats
    weight: Index


@kernel
def fill_tables(plan: Plan, layout: Layout, charges: Charges, cells: Cells) -> None:
    """Fill every table. The last then holds the least charge of a set of each weight."""
    cells[0] = 0
    for table in range(1, len(plan.node)):
        node, left, right = plan.node[table], plan.left[table], plan.right[table]
        cells[layout.first_cell[table] : layout.first_cell[table + 1]] = NO_SET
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
    rows, columns = np.zeros(len(plan.node), np.int64), np.zeros(len(plan.node), np.int64)
    for index in range(len(weights)):
        rows[-1], columns[-1] = 0, weights[index]
        for table in range(len(plan.node) - 1, 0, -1):
            node, left, right = plan.node[table], plan.left[table], plan.right[table]
            row, column = rows[table], columns[table]
            first, second = plan.maps[plan.first_map[table] + row, 0], plan.maps[plan.first_map[table] + row, 1]
            value, before = _row(layout, cells, table, row)[column], _row(layout, cells, left, first)
            if node == JOIN:
                other = _row(layout, cells, right, second)
                split = max(0, column - len(other) + 1)
                while before[split] + other[column - split] != value:
                    split += 1
                rows[left], columns[left], rows[right], columns[right] = first, split, second, column - split
            elif column < len(before) and before[column] + _node_charges(plan, charges, table, row)[0] == value:
                rows[left], columns[left] = first, column
            else:
                sets[index, node] = True
                rows[left], columns[left] = second, column - charges.weight[node]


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
def improve_sets(arcs: Arcs, prices: Prices, sets: Flags, moves: int, reduced: Floats) -> None:
    """Replace each set by the best that a tabu search from it meets, and write that set's `reduced` cost.

    A set that is too heavy is first trimmed, and a single node is first grown to the cap.
    """
    n, cap = len(prices.node), len(prices.size) - 1
    empty = -prices.node
    for node in range(n):
        for arc in range(arcs.start[node], arcs.start[node + 1]):
            empty[node] += prices.edge[arcs.edge[arc]]
    for index in range(len(sets)):
        inside, change, near = np.zeros(n, np.bool_), empty.copy(), np.zeros(n, np.int64)
        free_at = np.zeros(n, np.int64)
        value, weight, count, move = 0.0, 0, 0, 0
        for node in range(n):
            if sets[index, node]:
                value += _flip(arcs, prices, inside, change, near, node)
                weight += prices.weight[node]
                count += 1
        growing, reduced[index] = count == 1, np.inf
        while move < moves:
            if 0 < weight <= cap and value - prices.size[weight] < reduced[index]:
                reduced[index] = value - prices.size[weight]
                for node in range(n):
                    sets[index, node] = inside[node]
            node = _best_move(prices, inside, change, near, free_at, move, weight, growing)
            if node >= 0:
                weight += -prices.weight[node] if inside[node] else prices.weight[node]
                value += _flip(arcs, prices, inside, change, near, node)
            if not growing and weight <= cap:
                move += 1
                if node >= 0:
                    free_at[node] = move + TENURE + (index + move) % TENURE
            elif node < 0:
                growing = False
                move += 1


@inlined
def _best_move(
    prices: Prices, inside: Flags, change: Floats, near: Index, free_at: Index, move: int, weight: int, growing: bool
) -> int:
    cap = len(prices.size) - 1
    best, least = -1, np.inf
    for node in range(len(inside)):
        if (not growing if inside[node] else near[node] > 0) and free_at[node] <= move:
            after = weight - prices.weight[node] if inside[node] else weight + prices.weight[node]
            if (inside[node] or after <= cap) and change[node] - prices.size[min(after, cap)] < least:
                best, least = node, change[node] - prices.size[min(after, cap)]
    return best


@kernel
def _flip(arcs: Arcs, prices: Prices, inside: Flags, change: Floats, near: Index, node: int) -> float:
    """Move `node` in or out, update what moving each node would `change`, and return the change made."""
    made = change[node]
    inside[node], change[node] = not inside[node], -made
    for arc in range(arcs.start[node], arcs.start[node + 1]):
        head, price = arcs.head[arc], prices.edge[arcs.edge[arc]]
        near[head] += 1 if inside[node] else -1
        change[head] += 2 * price if inside[head] == inside[node] else -2 * price
    return made
