"""The set-partitioning linear programme over the node sets found so far, on HiGHS. It only proposes prices."""

import highspy
import numpy as np
from scipy.sparse import csr_array

from planar_bench.bounds.highs import new_highs
from planar_bench.bounds.links.elimination import Index
from planar_bench.bounds.problem import Flags, Floats, Problem
from planar_bench.monitor import Monitor

# A solve that needs more pivots is cycling, and is given up.
PIVOTS_PER_NODE = 200
PRIMAL_SIMPLEX = 4
# Sets kept for each node. More make each pivot dearer; fewer are found again and again.
SETS_PER_NODE = 5


class Master:
    """Cover each node once with sets, each of which costs half its boundary.

    A last row asks for at least `parts` sets, where a set of weight w counts `credit[w]`.
    """

    def __init__(self, problem: Problem, weight: Index, credit: Floats, parts: int) -> None:
        self.problem, self.weight, self.credit = problem, weight, credit
        self.half_cost = np.zeros(problem.m)
        self.sets = np.zeros((0, problem.n), np.bool_)
        self.shares = self.reduced = np.zeros(0)
        self.duals = np.zeros(problem.n + 1)
        self.value = np.inf
        self.work = 0
        self._highs = new_highs(simplex_strategy=PRIMAL_SIMPLEX)
        lower, upper = np.r_[np.ones(problem.n), parts], np.r_[np.ones(problem.n), np.inf]
        none = np.zeros(0, np.int32)
        self._highs.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))
        self.add(np.eye(problem.n, dtype=np.bool_))

    def set_costs(self, cost: Floats) -> None:
        self.half_cost = cost / 2
        self._highs.changeColsCost(len(self.sets), np.arange(len(self.sets), dtype=np.int32), self._costs(self.sets))

    def add(self, sets: Flags) -> None:
        count, columns = len(sets), csr_array(self._columns(sets))
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self._highs.addCols(count, self._costs(sets), np.zeros(count), np.full(count, np.inf), *entries)
        self.sets = np.vstack([self.sets, sets])

    def reduced_costs(self, sets: Flags) -> Floats:
        return self._costs(sets) - (self._columns(sets) * self.duals).sum(axis=1)

    def cut_shares(self) -> Floats:
        """How far the last solution cuts each edge, from 0 to 1."""
        used = np.flatnonzero(self.shares > 0)
        sets = self.sets[used]
        return ((sets[:, self.problem.u] != sets[:, self.problem.v]) * self.shares[used, None]).sum(axis=0) / 2

    def solve(self, monitor: Monitor) -> bool:
        """Optimise, and say whether that succeeded."""
        status, pivots = highspy.HighsModelStatus.kIterationLimit, 0
        allowed = PIVOTS_PER_NODE * self.problem.n
        while status == highspy.HighsModelStatus.kIterationLimit and pivots < allowed and not monitor.stopped:
            self._highs.run()
            status = self._highs.getModelStatus()
            pivots += max(1, self._highs.getInfo().simplex_iteration_count)
        self.work += pivots * (self._highs.getNumNz() + self.problem.n**2)
        if status != highspy.HighsModelStatus.kOptimal:
            return False
        solution = self._highs.getSolution()
        self.value, self.duals = self._highs.getObjectiveValue(), np.array(solution.row_dual)
        self.shares, self.reduced = np.array(solution.col_value), np.array(solution.col_dual)
        self._forget()
        return True

    def _forget(self) -> None:
        """Drop the dearest sets, but for single nodes, which keep the programme feasible."""
        n = self.problem.n
        if len(self.sets) > (SETS_PER_NODE + 1) * n:
            dearest = np.argsort(self.reduced[n:], kind="stable")[(SETS_PER_NODE - 2) * n :] + n
            dropped = np.sort(dearest[self.reduced[dearest] > 0]).astype(np.int32)
            self._highs.deleteCols(len(dropped), dropped)
            self.sets = np.delete(self.sets, dropped, axis=0)
            self.shares, self.reduced = np.delete(self.shares, dropped), np.delete(self.reduced, dropped)

    def _costs(self, sets: Flags) -> Floats:
        return ((sets[:, self.problem.u] != sets[:, self.problem.v]) * self.half_cost).sum(axis=1)

    def _columns(self, sets: Flags) -> Floats:
        return np.column_stack([sets, self.credit[sets @ self.weight]])
