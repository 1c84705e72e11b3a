"""Branch and cut: decides whether removing nodes within a budget can bring every part down to a cap.

Idea: a linear programme (`covering.py`) removes a share of each node. Where that falls short, split on a node: it is
removed, or it stays. Trees that the shares leave too heavy are added as rows, and hold in every branch.
Invariant: a branch is closed only by a bound that we recompute, and an answer is accepted only after a recount.
Source: branch and cut, with fixing by reduced costs.
"""

import numpy as np

from planar_bench.bounds.links.branching import MAX_NODES
from planar_bench.bounds.nodes.covering import Covering
from planar_bench.bounds.problem import CUT, KEPT, OPEN, Choices, Declined, Floats, NodeProblem, Verdict
from planar_bench.monitor import Monitor

# The doubt that remains about a node which the programme removes whole.
WHOLE = 1e-3


class NodeSearch:
    """Decides caps on one problem, and counts its work."""

    def __init__(self, problem: NodeProblem, monitor: Monitor) -> None:
        self.problem, self.monitor = problem, monitor
        self.work, self.branches = 0.0, 0

    def decide(self, cap: int, budget: int, work: float = np.inf, branch: bool = True) -> Verdict:
        """Decide within about `work` more work. Without `branch`, only the relaxation is tried.

        Raises
        ------
        Declined : if the graph is too large
        """
        problem = self.problem
        if problem.floor > cap:
            return Verdict(refuted=True)
        labels = problem.components()
        heavy = (problem.part_weights(labels) > cap)[labels]
        if not heavy.any():
            return Verdict(labels=problem.intact())
        if heavy.sum() > MAX_NODES:
            raise Declined(f"there are more than {MAX_NODES} nodes to split")
        unit = int(np.gcd.reduce(cost := problem.cost[problem.items]))
        covering = Covering(problem.network, np.flatnonzero(heavy), cost // unit, cap, self.monitor)
        first = np.where(heavy[problem.items], OPEN, KEPT).astype(np.int8)
        verdict = self._explore(covering, first, budget // unit, work, branch)
        self.work += covering.work
        return verdict

    def _explore(self, covering: Covering, first: Choices, allowed: int, work: float, branch: bool) -> Verdict:
        """Depth first. All branches share one programme, as its trees hold in each of them."""
        problem, cost = self.problem, covering.cost
        pending = [first]
        while pending:
            if self.monitor.stopped or covering.work > work:
                return Verdict()
            choices = pending.pop()
            if not self._propagate(choices, covering.cap) or cost[choices == CUT].sum() > allowed:
                continue
            bound, reduced, shares = covering.solve(choices == CUT, choices != KEPT, allowed, choices is first)
            if bound > allowed:
                continue
            taken = np.where(choices == OPEN, shares > 0.5, choices == CUT)
            if cost[taken].sum() <= allowed and np.abs(shares - taken).sum() < 1:
                labels = problem.without(problem.items[taken])
                if problem.largest(labels) <= covering.cap:
                    return Verdict(labels=labels)
            if not branch:
                return Verdict()
            # An item whose other choice would raise the bound past the budget is settled.
            settled = (choices == OPEN) & (bound + np.abs(reduced) > allowed)
            choices[settled] = np.where(reduced[settled] > 0, KEPT, CUT)
            if OPEN in choices:
                self.branches += 1
                pending += self._children(choices, shares)
            elif settled.any():
                pending.append(choices)
        return Verdict(refuted=True)

    def _propagate(self, choices: Choices, cap: int) -> bool:
        """Remove each node that would join kept ones into too heavy a part, and say whether those fit themselves."""
        problem = self.problem
        labels = problem.without(problem.items[choices != KEPT])
        sizes = problem.part_weights(labels + 1)
        sizes[0] = 0
        tail, head = np.r_[problem.u, problem.v].astype(np.int64), np.r_[problem.v, problem.u]
        node, part = np.divmod(np.unique(tail * len(sizes) + labels[head] + 1), len(sizes))
        joined = problem.weight.copy()
        np.add.at(joined, node, sizes[part])
        choices[(choices == OPEN) & (joined[problem.items] > cap)] = CUT
        return bool(sizes.max() <= cap)

    def _children(self, choices: Choices, shares: Floats) -> list[Choices]:
        """Both ways to settle an open node that is in doubt, dear and well linked. Removing it comes last."""
        problem = self.problem
        stake = (np.diff(problem.rows.start) * problem.cost.astype(np.float64))[problem.items]
        item = np.argmax(np.where(choices == OPEN, shares * (1 + WHOLE - shares) * stake, -1))
        children = [choices.copy(), choices.copy()]
        children[0][item], children[1][item] = KEPT, CUT
        return children
