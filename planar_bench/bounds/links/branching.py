"""Branch and price: decides whether a budget can bring every part down to a cap.

Idea: where the set-partitioning bound (`partition.py`) falls short, split on an edge: it is cut, or its ends stay
together. Each branch only changes the costs of edges, so all branches share one programme and its sets.
Invariant: a branch is closed only by a certificate in integers, and an answer is accepted only after a recount.
Source: branch and price, with the branching rule of Ryan and Foster (1981) on the two ends of an edge.
"""

import numpy as np

from planar_bench.bounds.links.elimination import Plan, make_plan
from planar_bench.bounds.links.partition import ROUND_WORK, Relaxation
from planar_bench.bounds.problem import CUT, KEPT, OPEN, Choices, Declined, Flags, Floats, Problem, Verdict
from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Ints
from planar_bench.problem.union_find import joined_under

# The programme has a dense row for each node, so the work of a solve grows about as the cube of their number.
MAX_NODES = 600


class Search:
    """Decides caps on one problem, and carries its plan and its best sets from each to the next."""

    def __init__(self, problem: Problem, monitor: Monitor, room: int = 1) -> None:
        self.problem, self.monitor, self.room = problem, monitor, room
        self.work, self.branches = 0.0, 0
        self._plans: dict[int, Plan | str] = {}
        self._seeds = np.zeros((0, problem.n), np.bool_)

    def decide(self, cap: int, budget: int, work: float = np.inf, branch: bool = True) -> Verdict:
        """Decide within about `work` more work. Without `branch`, only the relaxation is tried.

        Raises
        ------
        Declined : if the graph is too large or too wide
        """
        if self.problem.weight.max() > cap:
            return Verdict(refuted=True)
        heavy, nodes = self.problem.heavier_than(cap)
        labels = self.problem.components() + heavy.n
        if heavy.n == 0:
            return Verdict(labels=labels)
        relaxation = Relaxation(heavy, self.plan(heavy), cap, self.monitor, self._seeds[:, nodes], self.room)
        verdict = self._explore(relaxation, cap, budget, work, branch)
        self.work += relaxation.work
        if len(basis := relaxation.basis()):
            self._seeds = np.zeros((len(basis), self.problem.n), np.bool_)
            self._seeds[:, nodes] = basis
        if verdict.labels is None:
            return verdict
        labels[nodes] = verdict.labels
        return Verdict(labels=labels)

    def plan(self, heavy: Problem) -> Plan:
        """The heavy components only shrink as the cap rises, so their node count names them."""
        if heavy.n > MAX_NODES:
            raise Declined(f"more than {MAX_NODES} nodes")
        if heavy.n not in self._plans:
            try:
                self._plans[heavy.n] = make_plan(heavy, self.monitor)
            except Declined as reason:
                self._plans[heavy.n] = str(reason)
        if isinstance(plan := self._plans[heavy.n], str):
            raise Declined(plan)
        return plan

    def _explore(self, relaxation: Relaxation, cap: int, budget: int, work: float, branch: bool) -> Verdict:
        """Depth first. A cut edge is paid for and then free; a kept edge costs more than what is left."""
        problem = relaxation.problem
        unit = int(np.gcd.reduce(problem.cost))
        cost, allowed = problem.cost // unit, budget // unit
        pending = [np.full(problem.m, OPEN, np.int8)]
        while pending:
            if self.monitor.stopped or relaxation.work + ROUND_WORK > work:
                return Verdict()
            choices = pending.pop()
            if not _propagate(problem, choices, cap) or (left := allowed - int(cost[choices == CUT].sum())) < 0:
                continue
            charged = np.select([choices == CUT, choices == KEPT], [0, left + 1], np.minimum(cost, left + 1))
            if relaxation.refutes(charged, left, work):
                continue
            shares = np.select([choices == CUT, choices == KEPT], [1.0, -1.0], relaxation.master.cut_shares())
            if problem.cut_cost(labels := _rounded(problem, shares, cap)) <= budget:
                return Verdict(labels=labels)
            if not branch:
                return Verdict()
            self.branches += 1
            pending += _children(choices, shares, cost)
        return Verdict(refuted=True)


def _propagate(problem: Problem, choices: Choices, cap: int) -> bool:
    """Add the choices that the kept edges force, and say whether all of them can hold together."""
    labels = problem.components(choices == KEPT)
    weight, first, second = problem.part_weights(labels), labels[problem.u], labels[problem.v]
    within: Flags = first == second
    if weight.max() > cap or (choices[within] == CUT).any():
        return False
    pair = np.minimum(first, second).astype(np.int64) * problem.n + np.maximum(first, second)
    choices[(weight[first] + weight[second] > cap) | np.isin(pair, pair[choices == CUT])] = CUT
    choices[within] = KEPT
    return True


def _children(choices: Choices, shares: Floats, cost: Ints) -> list[Choices]:
    """Both ways to settle the open edge that is most in doubt, the likelier one last."""
    if not (choices == OPEN).any():
        return []
    doubt = np.maximum(shares * (1 - shares), 0) + shares / 100
    edge = int(np.argmax(np.where(choices == OPEN, doubt * cost, -np.inf)))
    children = [choices.copy(), choices.copy()]
    children[0][edge], children[1][edge] = (KEPT, CUT) if shares[edge] > 0.5 else (CUT, KEPT)
    return children


def _rounded(problem: Problem, shares: Floats, cap: int) -> Ints:
    """Keep edges from the least cut onwards, wherever the cap allows."""
    order = np.argsort(shares, kind="stable")
    return joined_under(cap, problem.u[order], problem.v[order], problem.weight).astype(np.int64)
