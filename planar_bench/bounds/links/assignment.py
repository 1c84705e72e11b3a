"""Decides a cap by an integer programme that assigns nodes to parts, for graphs that branch and price declines.

Idea: a variable for each node and part, and one for each edge, which is cut if its ends differ in any part.
Invariant: coefficients are rounded down, so the programme is a relaxation and a refutation holds. A solution is
recounted, and if only the rounding let it pass, it is cut off and the programme solved again.
Source: the usual assignment model of graph partitioning.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from planar_bench.bounds.highs import solved_apart
from planar_bench.bounds.problem import Declined, Problem, Verdict
from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Ints

# Parts × edges. Larger programmes have no prospect of finishing.
MAX_SIZE = 100_000
# Costs and weights are rounded down to whole numbers up to this, and each limit gets half a unit more. Any true
# solution then has a slack of 5·10⁻⁵ of the limit, which is 50 times HiGHS's tolerance.
MAX_COEFFICIENT = 10_000
INFEASIBLE = 2


def decide_by_assignment(problem: Problem, cap: int, budget: int, monitor: Monitor) -> Verdict:
    """Decide whether `budget` can bring every part down to `cap`, unless `monitor` stops first."""
    heavy, nodes = problem.heavier_than(cap)
    if _most_parts(heavy, cap) * heavy.m > MAX_SIZE:
        raise Declined("the graph is too large for an integer programme")
    verdict = solved_apart(assign, (heavy, cap, budget), monitor) or Verdict()
    if verdict.labels is None:
        return verdict
    labels = problem.components() + heavy.n
    labels[nodes] = verdict.labels
    return Verdict(labels=labels)


def assign(problem: Problem, cap: int, budget: int) -> Verdict | None:
    """Solve in this process. Variables: node v in part p at `p * n + v`, then each edge's cut. None if HiGHS fails."""
    n, parts = problem.n, _most_parts(problem, cap)
    rows, upper = _rows(problem, parts, cap, budget), np.ones(parts * n + problem.m)
    # Parts are numbered by their first node, heaviest nodes first, which removes some of the symmetry.
    rank = np.argsort(np.argsort(-problem.weight, kind="stable"))
    upper[: parts * n] = (np.arange(parts)[:, None] <= rank).ravel()
    objective = np.r_[np.zeros(parts * n), problem.cost / problem.cost.max()]
    while True:
        # The objective only guides the search: with a gap of 1, the first solution ends it.
        found = milp(objective, integrality=1, bounds=Bounds(0, upper), constraints=rows, options={"mip_rel_gap": 1})
        if found.x is None:
            return Verdict(refuted=True) if found.status == INFEASIBLE else None
        labels = found.x[: parts * n].reshape(parts, n).argmax(axis=0)
        if not (covers := _broken_covers(problem, labels, parts, cap, budget)):
            return Verdict(labels=labels)
        for cover in covers:
            row = sparse.coo_array((np.ones(len(cover)), (np.zeros_like(cover), cover)), shape=(1, len(upper)))
            rows.append(LinearConstraint(row, ub=len(cover) - 1))


def _most_parts(problem: Problem, cap: int) -> int:
    """Two parts that fit the cap together can merge at no cost, so any two can be taken to exceed it."""
    return min(problem.n, max(1, 2 * int(problem.weight.sum()) // (cap + 1)))


def _rows(problem: Problem, parts: int, cap: int, budget: int) -> list[LinearConstraint]:
    n, m = problem.n, problem.m
    weight_unit, cost_unit = cap // MAX_COEFFICIENT + 1, budget // MAX_COEFFICIENT + 1
    nodes, each, ones = sparse.eye_array(n, format="csr"), sparse.eye_array(parts), np.ones((1, parts))
    differences, cuts = sparse.kron(each, nodes[problem.u] - nodes[problem.v]), sparse.kron(ones.T, sparse.eye_array(m))
    sizes = sparse.kron(each, np.minimum(problem.weight // weight_unit, MAX_COEFFICIENT + 1.0)[None])
    spending = np.r_[np.zeros(parts * n), np.minimum(problem.cost // cost_unit, MAX_COEFFICIENT + 1)]
    return [
        LinearConstraint(sparse.hstack([sparse.kron(ones, nodes), sparse.coo_array((n, m))]), 1, 1),
        LinearConstraint(sparse.hstack([sizes, sparse.coo_array((parts, m))]), ub=cap // weight_unit + 0.5),
        LinearConstraint(sparse.hstack([differences, -cuts]), ub=0),
        LinearConstraint(sparse.hstack([-differences, -cuts]), ub=0),
        LinearConstraint(spending, ub=budget // cost_unit + 0.5),
    ]


def _broken_covers(problem: Problem, labels: Ints, parts: int, cap: int, budget: int) -> list[Ints]:
    """Groups of variables that cannot all be 1, where only rounding let the solution pass."""
    overweight = np.flatnonzero(problem.part_weights(labels) > cap)
    starts = range(0, parts * problem.n, problem.n)
    covers: list[Ints] = [np.flatnonzero(labels == heavy) + start for heavy in overweight for start in starts]
    if problem.cut_cost(labels) > budget:
        covers.append(np.flatnonzero(labels[problem.u] != labels[problem.v]) + parts * problem.n)
    return covers
