"""The set-partitioning bound, by column generation.

Idea: give each node any price. A partition's cost is the sum of all prices, plus, for each part, half its boundary
less its prices. An exact search finds the least such term for each weight, and a knapsack the least sum of terms
whose weights add up to the graph's.
Invariant: both work in integers, so the bound holds whatever prices the linear programme proposes.
Source: the Lagrangian bound of column generation, with the smoothing of prices of Wentges (1997).
"""

from fractions import Fraction

import numpy as np

from planar_bench.bounds.links.elimination import Index, Plan, lay_out
from planar_bench.bounds.links.master import Master
from planar_bench.bounds.links.pricing import NO_SET, Charges, Prices, fill_tables, improve_sets, trace_sets
from planar_bench.bounds.problem import Declined, Flags, Floats, Problem
from planar_bench.monitor import Monitor

# Weights are rounded down to a coarser unit where the cap is above this, as tables have a column for each weight.
MAX_CAP = 255
# Prices move from the best so far towards the programme's in this many steps, which damps their swings. A further
# step is taken only when the last found no set.
SMOOTHING_STEPS = 5
# Far more rounds than convergence takes: a guard against stalling.
MAX_ROUNDS = 1000
# Moves of one tabu search.
MOVES = 40
# Reduced costs, in budgets, that count as zero. Above HiGHS's own tolerance, so that no set is added twice.
TOLERANCE = 1e-6
# Work is counted in matrix entries that a pivot touches. These are the rough worth of other steps in that unit.
MOVE_WORK, TABLE_WORK, ROUND_WORK = 3, 0.5, 2_000_000


class Relaxation:
    """Tries to prove that parts of weight `cap` or less cost more than a budget.

    Raises
    ------
    Declined : if the exact search does not fit
    """

    def __init__(self, problem: Problem, plan: Plan, cap: int, monitor: Monitor, seeds: Flags, room: int = 1) -> None:
        unit = weight_unit(problem, cap, MAX_CAP)
        self.problem, self.plan, self.monitor = problem, plan, monitor
        self.weight, self.cap = problem.weight // unit, cap // unit
        self.total = int(self.weight.sum())
        if self.total <= self.cap:
            raise Declined("the node weights are too fine beside the cap")
        self.layout, self._operations = lay_out(plan, self.weight, self.cap, room)
        self._cells = np.empty(self.layout.first_cell[-1], np.int32)
        # With all parts but one full, the last weighs `rest`. A lighter part counts as that share of one.
        self.parts = -(-self.total // self.cap)
        rest = self.total - (self.parts - 1) * self.cap
        self.master = Master(problem, self.weight, np.minimum(np.arange(self.cap + 1) / rest, 1.0), self.parts)
        self._seeds, self._work, self._rng = seeds, 0.0, np.random.default_rng(0)
        self._centre = np.r_[self.weight / self.total, 0.0]

    @property
    def work(self) -> float:
        return self._work + self.master.work

    def refutes(self, cost: Index, budget: int, work: float = np.inf) -> bool:
        """Whether it is proved, within `work`, that every partition costs more than `budget` at these edge costs."""
        master, scale = self.master, budget + 1
        master.set_costs(cost / scale)
        goal, best, misses = budget / scale + TOLERANCE, -np.inf, 0
        for _ in range(MAX_ROUNDS):
            self._work += ROUND_WORK
            if self.work > work or not master.solve(self.monitor) or master.value <= goal:
                break
            smoothing = 1.0 if best == -np.inf else max(0.0, 1 - (misses + 1) / SMOOTHING_STEPS)
            duals = smoothing * self._centre + (1 - smoothing) * master.duals
            sets, reduced = self._search(duals, self._starts())
            estimate = duals[:-1].sum() + self.parts * (duals[-1] + reduced.min(initial=0.0))
            if estimate > goal or (smoothing == 0 and not len(self._improving(sets))):
                proved, cheapest = self.certify(cost, duals[:-1] * scale)
                if proved > budget:
                    return True
                sets, estimate = np.vstack([sets, cheapest, self._search(duals, cheapest)[0]]), float(proved / scale)
                best = min(best, estimate)
            if estimate >= best:
                self._centre, best = duals, estimate
            if len(sets := self._improving(sets)):
                master.add(sets)
            elif smoothing == 0:
                break
            misses = 0 if len(sets) else misses + 1
        return False

    def basis(self) -> Flags:
        """The sets of the last solution: good seeds for a nearby cap."""
        return self.master.sets[np.flatnonzero(self.master.reduced < TOLERANCE)]

    def certify(self, cost: Index, price: Floats) -> tuple[Fraction, Flags]:
        """The cost that any node prices prove, exactly, and the cheapest set of each weight at those prices."""
        self._work += TABLE_WORK * self._operations
        # A power of two that keeps all charges together below NO_SET. Edge charges are rounded down.
        scale = 2.0 ** np.floor(np.log2(NO_SET / 2 / (cost.sum(dtype=np.float64) / 2 + np.abs(price).sum() + 1)))
        node = np.rint(price * scale).astype(np.int64)
        edge = np.floor(cost * (scale / 2)).astype(np.int64)
        charges = Charges(edge, np.maximum(node, 0), np.maximum(-node, 0), self.weight)
        fill_tables(self.plan, self.layout, charges, self._cells)
        least = self._cells[self.layout.first_cell[-2] :].astype(np.int64)
        # A part of no weight can join another at no cost, so none is needed.
        weights = np.flatnonzero(least[1:] < NO_SET) + 1
        sets = np.zeros((len(weights), self.problem.n), np.bool_)
        trace_sets(self.plan, self.layout, charges, self._cells, weights, sets)
        terms = _least_sum(weights, least[weights] - charges.outside.sum(), self.total)
        return (int(node.sum()) + terms) / Fraction(scale), sets

    def _starts(self) -> Flags:
        """Half of the sets in use, and a few single nodes. At first, the seeds and every node."""
        n, master = self.problem.n, self.master
        if len(master.sets) == n:
            return np.vstack([self._seeds, master.sets])
        singles = master.sets[self._rng.integers(n, size=n // 10 + 1)]
        return np.vstack([self._rng.permutation(self.basis())[: n // 2 + 1], singles])

    def _improving(self, sets: Flags) -> Flags:
        """Those of `sets` that would lower the programme's value, once each."""
        sets = sets[self.master.reduced_costs(sets) < -TOLERANCE]
        return sets[list({row.tobytes(): index for index, row in enumerate(sets)}.values())]

    def _search(self, duals: Floats, starts: Flags) -> tuple[Flags, Floats]:
        sets, reduced = starts.copy(), np.zeros(len(starts))
        prices = Prices(duals[:-1].copy(), duals[-1] * self.master.credit)
        graph = self.problem.rows._replace(cost=self.master.half_cost[self.problem.edge_of_arc], weight=self.weight)
        improve_sets(graph, prices, sets, MOVES, reduced)
        self._work += MOVE_WORK * MOVES * sets.size
        found = np.isfinite(reduced)
        return sets[found], reduced[found]


def weight_unit(problem: Problem, cap: int, most: int) -> int:
    """The unit to which weights are rounded down, so that `cap` is at most `most` of them."""
    unit = max(int(np.gcd.reduce(problem.weight)), 1)
    return unit * max(1, -(-(cap // unit) // most))


def _least_sum(weights: Index, terms: Index, total: int) -> int:
    """The least sum of `terms`, each taken any number of times, whose `weights` add up to `total`."""
    least = np.full(total + 1, 2**61)
    least[0] = 0
    for weight, term in zip(weights.tolist(), terms.tolist(), strict=True):
        while weight <= total:
            least[weight:] = np.minimum(least[weight:], least[:-weight] + term)
            weight, term = 2 * weight, 2 * term
    return int(least[total])
