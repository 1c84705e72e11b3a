"""The linear programme that removes enough of every tree found so far, on HiGHS.

Idea: each tree that is heavier than the cap (`flow/trees.py`) is a row, and the duals say how much each tree counts.
Invariant: HiGHS only proposes those flows. The bound is recomputed from them with a margin, so it holds for any flows.
Source: a cutting-plane method, with safe bounds as in Neumaier and Shcherbina (2004).
"""

import highspy
import numpy as np

from planar_bench.bounds.flow.trees import new_tree, short_trees
from planar_bench.bounds.highs import new_highs
from planar_bench.bounds.problem import Flags, Floats, ItemGraph
from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Ints

# A certificate is sums of under 10⁵ floats, so their rounding error is below 10⁻¹⁰ of the sum of their sizes.
MARGIN = 1e-9
# Searches for further trees at the first branch, and at a later one. Past a few, branching gains more.
FIRST_PASSES, LATER_PASSES = 60, 4
# A tree is added if it is this much too short. One pass adds this many at most.
SHORT, MOST_ADDED = 0.01, 25
# Trees without flow in this many solves are dropped, as they slow every pivot.
PATIENCE = 10
# Added to every length, so that of equally long paths the one of fewest nodes wins.
HAIR = 1e-4
# A solve that needs more runs of pivots is cycling. Its flows prove what they can.
MOST_RUNS = 100
# The rough worth of a solve, of a pivot for each matrix entry, and of an arc scan, in the unit of set partitioning.
SOLVE_WORK, PIVOT_WORK, SCAN_WORK = 700_000, 4, 25


class Covering:
    """Take a share of each item, at the least `cost`, so that no tree from `roots` stays heavier than `cap`."""

    def __init__(self, network: ItemGraph, roots: Ints, cost: Ints, cap: int, monitor: Monitor) -> None:
        self.monitor = monitor
        self.network, self.roots, self.cost, self.cap, self.work = network, roots.astype(np.int32), cost, cap, 0.0
        self._tree, self._unit = new_tree(network), float(cost.max())
        self._rows, self._idle = np.zeros((0, len(cost))), np.zeros(0, np.int64)
        self._highs, self._columns = new_highs(), np.arange(len(cost), dtype=np.int32)
        self._highs.addVars(len(cost), np.zeros(len(cost)), np.ones(len(cost)))
        self._highs.changeColsCost(len(cost), self._columns, cost / self._unit)

    def solve(self, lower: Flags, upper: Flags, enough: int, first: bool) -> tuple[float, Floats, Floats]:
        """Bound the cost of removals that take all items of `lower` and none outside `upper`, until it is `enough`.

        Returns the bound, what taking each item would add to it (or leaving it, if negative), and the shares.
        """
        self._highs.changeColsBounds(len(lower), self._columns, lower.astype(np.float64), upper.astype(np.float64))
        for left in reversed(range(FIRST_PASSES if first else LATER_PASSES)):
            self._forget()
            self._run()
            solution = self._highs.getSolution()
            flows = np.maximum(_finite(solution.row_dual, len(self._rows)), 0) * self._unit
            shares = np.clip(_finite(solution.col_value, len(lower)), lower, upper)
            self._idle = np.where(flows > 0, 0, self._idle + 1)
            bound, reduced = self._certify(flows, lower, upper)
            if bound > enough or not left or self.monitor.stopped or not self._extend(shares):
                break
        return bound, reduced, shares

    def _run(self) -> None:
        for _ in range(MOST_RUNS):
            self._highs.run()
            pivots = max(self._highs.getInfo().simplex_iteration_count, 0)
            self.work += SOLVE_WORK + PIVOT_WORK * pivots * self._highs.getNumNz()
            if self.monitor.stopped or self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break

    def _certify(self, flows: Floats, lower: Flags, upper: Flags) -> tuple[float, Floats]:
        """What any non-negative flows prove, less a margin for rounding."""
        used = np.flatnonzero(flows)
        load = (flows[used, None] * self._rows[used]).sum(axis=0)
        reduced = self.cost - load
        bound = flows.sum() + np.where(reduced > 0, reduced * lower, reduced * upper).sum()
        return float(bound - MARGIN * (flows.sum() + (load + self.cost).sum())), reduced

    def _extend(self, shares: Floats) -> bool:
        """Add the trees of which `shares` take too little, and say whether there were any."""
        rows, values = np.zeros((len(self.roots), len(shares) + 1)), np.ones(len(self.roots))
        length = np.append(shares + HAIR, 0.0)
        self.work += SCAN_WORK * short_trees(self.network, length, self._tree, self.roots, self.cap, rows, values)
        order = np.argsort(values, kind="stable")
        # Neighbouring roots often give the same tree, and so the same value.
        distinct = order[(np.diff(values[order], prepend=-1) > HAIR * 10) & (values[order] < 1 - SHORT)]
        rows = rows[distinct[:MOST_ADDED], :-1]
        if count := len(rows):
            row, column = np.nonzero(rows)
            starts = np.searchsorted(row, np.arange(count)).astype(np.int32)
            entries = len(row), starts, column.astype(np.int32), rows[row, column]
            self._highs.addRows(count, np.ones(count), np.full(count, np.inf), *entries)
            self._rows, self._idle = np.vstack([self._rows, rows]), np.append(self._idle, np.zeros(count, np.int64))
        return count > 0

    def _forget(self) -> None:
        idle = np.flatnonzero(self._idle > PATIENCE).astype(np.int32)
        if len(idle) > MOST_ADDED:
            self._highs.deleteRows(len(idle), idle)
            self._rows, self._idle = np.delete(self._rows, idle, axis=0), np.delete(self._idle, idle)


def _finite(values: list[float], count: int) -> Floats:
    """Part of HiGHS's solution, or zeros where it has failed."""
    array = np.array(values)
    return array if len(array) == count and np.isfinite(array).all() else np.zeros(count)
