"""The set-partitioning bound on a large graph with small parts, priced region by region on all threads.

Idea: a connected part has a centre from which no path in it weighs more than half of the cap. So it lies whole in the
window of some region: the region, and all within that reach. Give each node any price. A partition costs the sum of
all prices plus the charges of its parts, and the table search of each window finds every charge that is below zero.
Invariant: all windows share the prices, so no border is lost. They are whole numbers, and need not be accurate.
Source: Lagrangian relaxation, with the prices moved along a subgradient.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from planar_bench.bounds.links.elimination import Index, Layout, Plan, lay_out, make_plan
from planar_bench.bounds.links.partition import weight_unit
from planar_bench.bounds.links.pricing import NO_SET, Charges, cover_by_tops, fill_tables
from planar_bench.bounds.problem import Declined, Problem
from planar_bench.bounds.regions import as_matrix, split
from planar_bench.jit import in_threads
from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Ints

# Nodes in a region. Smaller ones overlap more, and larger ones have wider tables.
REGION_NODES = 400
# Windows may hold each node this often on average.
MOST_OVERLAP = 5
# Tables have a column for each weight up to this, and rounding the weights to fit may lose this share of them.
MAX_CAP, MOST_LOST = 63, 0.05
# Passes over all windows: fewer leave the prices too rough to beat the flow bound, and more gain next to nothing.
FEWEST_PASSES, MOST_PASSES = 60, 500
# A price moves by this share of the cost of a link at its node, at first and at last, along a running mean.
FIRST_STEP, LAST_STEP, MOMENTUM = 0.04, 0.001, 0.8
# The rough worth of planning for a node, and of an addition and a row in a pass, in the unit of set partitioning.
PLAN_WORK, ADDITION_WORK, ROW_WORK = 70_000, 0.25, 100


class Window(NamedTuple):
    """Some `nodes` and the `edges` between them, with the plan of the search there."""

    nodes: Ints
    edges: Ints
    problem: Problem
    plan: Plan


class Regional:
    """Bounds the cost of caps on one problem, and carries its windows and prices from each to the next."""

    def __init__(self, problem: Problem, threads: int, monitor: Monitor) -> None:
        self.problem, self.threads, self.monitor, self.work = problem, threads, monitor, 0.0
        self._windows: list[Window] = []
        self._reach, self._price = -1, np.zeros(0)

    def least_cost(self, cap: int, enough: int, work: float) -> int:
        """A cost below which no removal reaches `cap`, raised until it is above `enough` or the `work` is done.

        No node may weigh more than `cap`.

        Raises
        ------
        Declined : if the windows are too large or too wide for the work
        """
        problem, unit = self.problem, weight_unit(self.problem, cap, MAX_CAP)
        weight = problem.weight // unit
        if weight.sum() * unit < (1 - MOST_LOST) * problem.weight.sum():
            raise Declined("the parts are too large to price by regions")
        layouts, each = self._lay_out(cap, weight, cap // unit, work)
        at_node = _at_nodes(problem, problem.cost)
        # A power of two that keeps the sizes of a window's charges below a quarter of NO_SET. Costs are rounded down.
        scale = 2.0 ** np.floor(np.log2(NO_SET / 8 / (max(at_node[w.nodes].sum() for w in self._windows) + 1)))
        half = np.floor(problem.cost * (scale / 2)).astype(np.int64)
        around = _at_nodes(problem, half)
        leaving = [around[w.nodes] - _at_nodes(w.problem, half[w.edges]) for w in self._windows]

        def search(price: Index, index: int) -> tuple[int, Index]:
            window, layout = self._windows[index], layouts[index]
            outside, cover = np.zeros((2, len(window.nodes)), np.int64)
            charges = Charges(half[window.edges], outside, leaving[index] - price[window.nodes], weight[window.nodes])
            cells = np.empty(layout.first_cell[-1], np.int32)
            fill_tables(window.plan, layout, charges, cells)
            return cover_by_tops(window.plan, layout, charges, cells, cover), cover

        if not len(self._price):
            self._price = enough * problem.weight / problem.weight.sum()
        passes, best = int(min(work / each, MOST_PASSES)), 0
        pace, drift = at_node / np.maximum(np.diff(problem.rows.start), 1), np.zeros(problem.n)
        with ThreadPoolExecutor(self.threads) as pool:
            for step in np.geomspace(FIRST_STEP, LAST_STEP, passes):
                if best > enough or self.monitor.stopped:
                    break
                self.work += each
                price = np.rint(np.clip(self._price * scale, -around, around)).astype(np.int64)
                total, lacking = int(price.sum()), np.ones(problem.n)
                found = in_threads(partial(search, price), range(len(layouts)), self.threads, self.monitor, pool)
                for window, (charge, cover) in zip(self._windows, found, strict=True):
                    total += charge
                    lacking[window.nodes] -= cover
                best = max(best, math.ceil(total / Fraction(scale)))
                # A node that no cheap set holds gets dearer, and one that several hold gets cheaper.
                drift = MOMENTUM * drift + (1 - MOMENTUM) * lacking
                self._price = np.clip(self._price + step * pace * drift, -at_node / 2, at_node / 2)
        return best

    def _lay_out(self, cap: int, weight: Index, columns: int, work: float) -> tuple[list[Layout], float]:
        """Each window's tables, and the work of a pass. Gives up as soon as that looks too dear."""
        fresh = cap // 2 > self._reach
        node_sets = list(_windows(self.problem, cap // 2, work)) if fresh else [w.nodes for w in self._windows]
        windows, layouts, each = [], [], 0.0
        for index, nodes in enumerate(node_sets):
            window = self._planned(nodes) if fresh else self._windows[index]
            layout, additions = lay_out(window.plan, weight[nodes], columns)
            windows.append(window)
            layouts.append(layout)
            each += ADDITION_WORK * additions + ROW_WORK * int(window.plan.rows.sum())
            if each * FEWEST_PASSES > work * min(1, 3 * (index + 1) / len(node_sets)):
                raise Declined("the graph's treewidth is too large to price by regions")
        self._windows, self._reach = windows, max(self._reach, cap // 2)
        return layouts, each

    def _planned(self, nodes: Ints) -> Window:
        problem, edges = self.problem.among(nodes)
        self.work += PLAN_WORK * len(nodes)
        return Window(nodes, edges, problem, make_plan(problem, self.monitor, 1))


def _windows(problem: Problem, reach: int, work: float) -> Iterator[Ints]:
    """The nodes of each region with all within `reach` of it, where a path counts the weights after its first node."""
    allowed = min(MOST_OVERLAP * problem.n, work / PLAN_WORK)
    if problem.n > allowed:
        raise Declined("there are too many nodes to price by regions")
    matrix = as_matrix(problem.rows, problem.weight[problem.rows.head].astype(np.float64))
    for region in split(problem.rows, max(1, problem.n // REGION_NODES)):
        nodes = np.flatnonzero(dijkstra(matrix, indices=region, min_only=True, limit=reach) <= reach)
        if (allowed := allowed - len(nodes)) < 0:
            raise Declined("the parts are too large to price by regions")
        yield nodes


def _at_nodes(problem: Problem, amounts: Index) -> Index:
    """The sum of the edges' `amounts` at each node."""
    sums = np.zeros(problem.n, np.int64)
    np.add.at(sums, np.r_[problem.u, problem.v], np.tile(amounts, 2))
    return sums
