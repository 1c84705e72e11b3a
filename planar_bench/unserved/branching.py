"""Branch and bound: a vertex is either fed or dark, and each case is bounded by minimum cuts.

The branch with the highest bound comes first, so the bound on the whole falls steadily, and the search can pause at
any time. Invariant: a set within the budget that gains more than `best` agrees with an open branch.
"""

import heapq
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from planar_bench.problem.rows import Ints
from planar_bench.unserved.flows import DARK, FED, FREE, WORK, WORK_LIMIT, new_flow
from planar_bench.unserved.network import Darkness, Flags, Network
from planar_bench.unserved.relaxation import BEST, CLOSED, HALTED, new_findings, relax

# What Python spends on a branch, in the kernels' unit of work.
BRANCH_WORK = 6000
# With this many branches open, further ones are searched depth first, which takes no more memory.
MOST_OPEN = 300_000


class Choices(NamedTuple):
    """Sides for some vertices, on top of `earlier` ones."""

    vertices: Ints | int
    sides: NDArray[np.uint8] | int
    earlier: Optional["Choices"]


class Branch(NamedTuple):
    """Sorts by falling bound, and then the newest first."""

    negated_bound: int
    age: int
    price: float
    choices: Choices | None


class Tree:
    """The proof for one network and budget."""

    def __init__(self, network: Network, budget: int, stop: NDArray[np.uint8]) -> None:
        self.network, self.budget, self.branches = network, budget, 0
        self.best = Darkness(0, 0, np.zeros(network.rows.n, np.bool_))
        self._flow, self._found = new_flow(network, stop), new_findings(network)
        most = int(np.maximum(network.rows.weight, 0).sum())
        self._open = [Branch(-most, 0, (most + 1) / (4 * budget + 1), None)]
        self._deep: list[Branch] = []

    @property
    def bound(self) -> int:
        """No set within the budget gains more."""
        return max([self.best.gain, *(-branch.negated_bound for branch in self._open[:1] + self._deep)])

    @property
    def closed(self) -> bool:
        return self.bound == self.best.gain

    @property
    def rivals(self) -> Flags:
        """The last cheap set and the last costly one, whose borders may be of use elsewhere."""
        return self._found.sets[:BEST]

    @property
    def work(self) -> int:
        return int(self._flow.counts[WORK])

    def offer(self, found: Darkness) -> None:
        if found.cost <= self.budget and found.rank > self.best.rank:
            self.best = found

    def advance(self, work: int, grace: int = 0) -> None:
        """Search for about `work`. The branch at hand then has `grace` more, before it is put back unfinished."""
        counts, end = self._flow.counts, self.work + work
        counts[WORK_LIMIT] = end + grace
        while counts[WORK] < end and not self._flow.stop[0] and (self._deep or not self.closed):
            branch = self._deep.pop() if self._deep else heapq.heappop(self._open)
            if -branch.negated_bound > self.best.gain:
                self._split(branch)

    def _split(self, branch: Branch) -> None:
        flow, found, choices = self._flow, self._found, branch.choices
        flow.side.fill(FREE)
        while choices is not None:
            flow.side[choices.vertices] = choices.sides
            choices = choices.earlier
        before, found.figures[BEST, 0] = flow.side.copy(), self.best.gain
        vertex, bound, price = relax(self.network, flow, found, self.budget, -branch.negated_bound, branch.price)
        self.branches += 1
        flow.counts[WORK] += BRANCH_WORK
        if found.figures[BEST, 0] > self.best.gain:
            gain, cost = found.figures[BEST].tolist()
            self.best = Darkness(gain, cost, found.sets[BEST].copy())
        if vertex == CLOSED:
            return
        if vertex == HALTED:
            self._keep(Branch(-bound, branch.age, price if 0 < price < np.inf else branch.price, branch.choices))
            return
        settled = np.flatnonzero(flow.side != before).astype(np.uint32)
        choices = Choices(settled, flow.side[settled], branch.choices) if len(settled) else branch.choices
        cases = [Choices(vertex, side, choices) for side in (FED, DARK)] if flow.side[vertex] == FREE else [choices]
        for index, case in enumerate(cases):
            self._keep(Branch(-bound, -2 * self.branches - index, price, case))

    def _keep(self, branch: Branch) -> None:
        if len(self._open) < MOST_OPEN:
            heapq.heappush(self._open, branch)
        else:
            self._deep.append(branch)
