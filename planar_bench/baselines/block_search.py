"""A search over the number of blocks and the imbalance, which turns a graph partitioner into a method."""

import math
from collections.abc import Callable

import numpy as np

from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Removal

# Takes the number of blocks and the imbalance; returns a block for each node of the input graph.
Partitioner = Callable[[int, float], Ints]

# Tight ones suit meshes. Wide ones suit sparse networks, whose cheap cuts are uneven.
IMBALANCES = (0.03, 0.1, 0.2, 0.4, 0.01)
# The search for the number of blocks ends within this share of it, or after this many calls.
TOLERANCE, MOST_CALLS = 0.015, 12
# The cut does not always rise with the number of blocks, so this many are tried beyond the first that fails.
LOOK_AHEAD = 3
# Steps of the last search, over the imbalance alone.
BISECTIONS = 4
# The cut grows as about this power of the number of blocks less one.
SLOPE = 0.6


class BlockSearch:
    """Keeps the partition with the smallest true LCC whose cut is within the budget."""

    def __init__(self, graph: Graph, budget: int, partitioner: Partitioner, most_blocks: int, monitor: Monitor) -> None:
        self.graph, self.budget, self.partitioner, self.monitor = graph, budget, partitioner, monitor
        self.most_blocks, self.total = most_blocks, graph.total_weight
        self.edges: Ints = np.empty(0, np.int64)
        self.lcc, self.cost = graph.intact_lcc, 0
        self.blocks, self.imbalance = 1, 0.0
        self._cuts: dict[tuple[int, float], int] = {}

    def run(self) -> Removal:
        self._offer(np.flatnonzero(~self.graph.protected), self.most_blocks, 0.0)
        for imbalance in IMBALANCES:
            self._search_blocks(imbalance)
        for blocks in range(self.blocks + 2, min(self.blocks + 2 + LOOK_AHEAD, self.most_blocks + 1)):
            self._cut(blocks, max(min(IMBALANCES), (self.lcc - 0.5) / self._even(blocks) - 1))
        for blocks in (self.blocks, self.blocks + 1):
            self._search_imbalance(blocks)
        return Removal(self.edges, {"blocks": self.blocks, "imbalance": self.imbalance, "calls": len(self._cuts)})

    def _search_blocks(self, imbalance: float) -> None:
        """Find the most blocks that fit the budget, from the fewest that could beat the best answer upwards."""
        fits, fails = max(1, int((1 + imbalance) * self.total / max(self.lcc, 1))), self.most_blocks + 1
        blocks = fits + 1
        for _ in range(MOST_CALLS):
            if fails - fits <= max(1, TOLERANCE * fits):
                return
            cut = self._cut(blocks, imbalance)
            fits, fails = (blocks, fails) if cut <= self.budget else (fits, blocks)
            guess = 1 + (blocks - 1) * min((self.budget + 1) / (cut + 1), 20) ** (1 / SLOPE)
            step = max(1, math.floor(TOLERANCE * fits), (fails - fits) // 8 if fails <= self.most_blocks else 0)
            blocks = min(max(round(guess), fits + step), fails - step)

    def _search_imbalance(self, blocks: int) -> None:
        """With few blocks, the answer lies between two counts: find the tightest imbalance that fits."""
        if not 2 <= blocks <= self.most_blocks:
            return
        even = self._even(blocks)
        low, high = even, self.lcc - 1
        for _ in range(BISECTIONS * (2 if self.blocks <= 2 else 1)):
            if low > high:
                return
            cap = (low + high + 1) // 2
            if self._cut(blocks, (cap + 0.5) / even - 1) <= self.budget:
                high = min(cap, self.lcc) - 1
            else:
                low = cap + 1

    def _even(self, blocks: int) -> int:
        return max(1, math.ceil(self.total / blocks))

    def _cut(self, blocks: int, imbalance: float) -> int:
        if (blocks, imbalance) not in self._cuts:
            self.monitor.report(f"LCC {self.lcc}, trying {blocks} blocks")
            edges = self.graph.cut(self.partitioner(blocks, imbalance))
            self._cuts[blocks, imbalance] = self._offer(edges, blocks, imbalance)
        return self._cuts[blocks, imbalance]

    def _offer(self, edges: Ints, blocks: int, imbalance: float) -> int:
        cost = int(self.graph.costs[edges].sum())
        if cost <= self.budget and ((lcc := self.graph.lcc(edges)), cost) < (self.lcc, self.cost):
            self.edges, self.lcc, self.cost, self.blocks, self.imbalance = edges, lcc, cost, blocks, imbalance
        return cost
