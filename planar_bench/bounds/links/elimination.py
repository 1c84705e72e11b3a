"""Plans the exact search over node sets: an elimination order, and the tables that it leads to.

Idea: eliminate the nodes one by one. All that matters of those already gone is which of their remaining neighbours,
the *scope*, are in the set. So a table with a row for each subset of the scope sums them up.
Invariant: every edge is charged in exactly one table, that of the end which is eliminated first.
Source: dynamic programming over a tree decomposition, from the minimum-fill heuristic.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.bounds.problem import Declined, Problem
from planar_bench.monitor import Monitor

# A table has a row for each subset of its scope, so wider orders are out of reach.
MAX_WIDTH = 19
# Tables hold 4 bytes a cell: 320 MB at most.
MAX_CELLS = 80_000_000
# Additions in one search, which is not interrupted.
MAX_OPERATIONS = 2_000_000_000
# Further random orders are tried while they cost little beside the tables, up to this many nodes in all.
ORDER_NODES = 12_000
ROWS_PER_ORDERED_NODE = 10
JOIN = -1

Order = list[tuple[int, list[int]]]
Index = NDArray[np.int64]


class Plan(NamedTuple):
    """Table t has a row for each way to put its scope in or out of the set, and a column for each weight.

    Table 0 is empty, and the last has no scope. Any other joins tables `left[t]` and `right[t]`, or adds `node[t]`
    and its edges into the scope to table `left[t]`. From `first_map[t]`, `maps` has two entries a row: its rows in
    the two joined tables, or its rows in the left table with the node out and in.
    """

    node: Index
    left: Index
    right: Index
    rows: Index
    first_map: Index
    maps: NDArray[np.int32]
    first_link: Index
    link_bit: Index
    link_edge: Index


class Layout(NamedTuple):
    """Where the tables lie in one array of cells, for one cap."""

    columns: Index
    first_cell: Index


def make_plan(problem: Problem, monitor: Monitor, order_nodes: int = ORDER_NODES) -> Plan:
    """Plan the search along the best of several minimum-fill orders, of about `order_nodes` in all."""
    rng = np.random.default_rng(0)
    best, least = None, np.inf
    for tried in range(max(1, order_nodes // problem.n)):
        if monitor.stopped or least < tried * problem.n * ROWS_PER_ORDERED_NODE or (best is None and tried > 3):
            break
        order = _minimum_fill(problem, rng.uniform(1, 2 if tried else 1, problem.n).tolist())
        if order is not None and (rows := sum(2 ** len(scope) for _, scope in order)) < least:
            best, least = order, rows
    if best is None or least > MAX_CELLS // 8:
        raise Declined("stopped" if monitor.stopped else "the graph's treewidth is too large")
    return _tables(problem, best)


def lay_out(plan: Plan, weight: Index, cap: int, room: int = 1) -> tuple[Layout, int]:
    """The layout of the tables for sets up to `cap`, and the number of additions that fill them.

    `room` multiplies the limits on both.
    """
    columns = np.ones(len(plan.node), np.int64)
    operations = 0
    for table in range(1, len(columns)):
        left, node = columns[plan.left[table]], plan.node[table]
        right = columns[plan.right[table]] if node == JOIN else 2
        columns[table] = min(cap + 1, left + (right - 1 if node == JOIN else weight[node]))
        operations += int(plan.rows[table] * left * right)
    first_cell = np.r_[0, np.cumsum(columns * plan.rows)]
    if first_cell[-1] > room * MAX_CELLS or operations > room * MAX_OPERATIONS:
        raise Declined("the graph's treewidth is too large for parts of this size")
    return Layout(columns, first_cell), operations


def _minimum_fill(problem: Problem, bias: list[float]) -> Order | None:
    """Each node with its neighbours when it is eliminated, or None if there are too many."""
    around = [set(heads.tolist()) for heads in np.split(problem.rows.head, problem.rows.start[1:-1])]

    def score(node: int) -> float:
        near = around[node]
        if len(near) > MAX_WIDTH:
            return np.inf
        return (sum(len(near - around[other]) - 1 for other in near) + len(near) / 4) * bias[node]

    scores = {node: score(node) for node in range(problem.n)}
    queue = sorted((value, node) for node, value in scores.items())
    order = []
    while scores:
        value, node = heapq.heappop(queue)
        if scores.get(node) != value:
            continue
        if value == np.inf:
            return None
        del scores[node]
        near = around[node]
        order.append((node, sorted(near)))
        for other in near:
            around[other] |= near
            around[other] -= {node, other}
        for other in near:
            scores[other] = score(other)
            heapq.heappush(queue, (scores[other], other))
    return order


def _tables(problem: Problem, order: Order) -> Plan:
    position = {node: index for index, (node, _) in enumerate(order)}
    waiting: list[list[int]] = [[] for _ in range(problem.n + 1)]
    scopes: list[list[int]] = [[]]
    steps, maps = [(JOIN, 0, 0)], [np.zeros((1, 2), np.int32)]
    links: list[list[tuple[int, int]]] = [[]]

    def add(step: tuple[int, int, int], scope: list[int], rows: list[Index], edges: list[tuple[int, int]]) -> int:
        steps.append(step)
        scopes.append(scope)
        maps.append(np.column_stack(rows).astype(np.int32))
        links.append(edges)
        return len(steps) - 1

    def join(tables: list[int]) -> int:
        left, *others = sorted(tables, key=lambda table: len(scopes[table])) or [0]
        for right in others:
            scope = sorted({*scopes[left], *scopes[right]})
            left = add((JOIN, left, right), scope, [_project(scope, scopes[side]) for side in (left, right)], [])
        return left

    start, head, edge = (array.tolist() for array in (problem.rows.start, problem.rows.head, problem.edge_of_arc))
    for index, (node, scope) in enumerate(order):
        left = join(waiting[index])
        edges = [(scope.index(head[a]), edge[a]) for a in range(start[node], start[node + 1]) if head[a] in scope]
        table = add((node, left, 0), scope, np.split(_project([*scope, node], scopes[left]), 2), edges)
        waiting[min((position[other] for other in scope), default=problem.n)].append(table)
    join(waiting[problem.n])
    nodes, lefts, rights = np.array(steps, np.int64).T.copy()
    bits, link_edges = np.array([link for edges in links for link in edges], np.int64).reshape(-1, 2).T.copy()
    rows = np.array([len(rows) for rows in maps], np.int64)
    first_link = np.cumsum([0, *map(len, links)])
    return Plan(nodes, lefts, rights, rows, np.r_[0, np.cumsum(rows)], np.vstack(maps), first_link, bits, link_edges)


def _project(scope: list[int], inner: list[int]) -> Index:
    """For each subset of `scope`, as bits, the part of it that lies in `inner`."""
    rows = np.zeros(1, np.int64)
    for node in scope:
        rows = np.concatenate([rows, rows + (1 << inner.index(node) if node in inner else 0)])
    return rows
