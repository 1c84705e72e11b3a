"""Decides a cap by an integer programme that assigns nodes to parts, for graphs that branch and price declines.

HiGHS has long stretches in which it cannot be interrupted, so it runs in a process of its own.
"""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from planar_bench.bounds.problem import Declined, Problem, Verdict
from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Ints

# Parts × edges. Larger programmes have no prospect of finishing.
MAX_SIZE = 100_000
# Costs and weights are rounded down to whole numbers up to this, and each limit gets half a unit more. Any true
# solution then has a slack of 5·10⁻⁵ of the limit, which is 50 times HiGHS's tolerance.
MAX_COEFFICIENT = 10_000
POLL_SECONDS = 0.05
INFEASIBLE = 2


def decide_by_assignment(problem: Problem, cap: int, budget: int, monitor: Monitor) -> Verdict:
    """Decide whether `budget` can bring every part down to `cap`, unless `monitor` stops first."""
    heavy, nodes = problem.heavier_than(cap)
    if _most_parts(heavy, cap) * heavy.m > MAX_SIZE:
        raise Declined("the graph is too large for an integer programme")
    home = str(Path(__file__).resolve().parents[2])
    command = [sys.executable, "-P", "-c", f"import sys; sys.path.append({home!r}); import {__name__} as m; m._serve()"]
    pipe = subprocess.PIPE
    with (
        suppress(BrokenPipeError),
        subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        reply = pool.submit(_ask, child, (heavy, cap, budget))
        try:
            while not monitor.stopped and not reply.done():
                wait([reply], POLL_SECONDS)
        finally:
            child.kill()
    if reply.exception() is not None or (verdict := reply.result()) is None:
        if monitor.stopped:
            return Verdict()
        raise Declined("HiGHS ended without an answer")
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


def _ask(child: "subprocess.Popen[bytes]", question: tuple[Problem, int, int]) -> Verdict | None:
    assert child.stdin is not None and child.stdout is not None
    pickle.dump(question, child.stdin)
    child.stdin.flush()
    return pickle.load(child.stdout)


def _serve() -> None:
    """Answer one question, and end as soon as the parent does."""

    def watch() -> None:
        os.read(0, 1)
        os._exit(0)

    question = pickle.load(sys.stdin.buffer)
    threading.Thread(target=watch, daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # HiGHS prints some notices whatever its settings.
        pickle.dump(assign(*question), answer)
