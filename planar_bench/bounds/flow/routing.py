"""Rounds of flow along trees, region by region on all threads.

Idea: a region supplies the roots, and its trees reach as far beyond it as they need, so no border is lost.
Invariant: within a round a region sees the lengths as they were at the start, with its own additions. The regions'
loads are added in a fixed order. So no thread sees what another does, and their number cannot change the bound.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from planar_bench.bounds.flow.trees import new_flow, new_tree, route
from planar_bench.bounds.problem import Floats, ItemGraph
from planar_bench.bounds.regions import as_matrix, renumbered, split
from planar_bench.jit import in_threads
from planar_bench.monitor import Monitor

# A round lasts until each arc has been scanned this often on average, or each node has been a root.
ROUND_SCANS = 10
# A region weighs this many caps at least, as two regions that lengthen the same items overshoot.
REGION_CAPS = 16
# It has this many nodes at least, to be worth handing to a thread. Beyond some number, more regions gain nothing.
REGION_NODES, MOST_REGIONS = 1000, 128
# Each thread has scratch space of about 50 bytes a node and 20 an item. Fewer threads run where that would exceed this.
SCRATCH_BYTES = 2**30
# Lengths stay above this share of an even spread of the budget, so that an idle item can soon grow long again.
SHORTEST = 1e-3
# Roots whose balls give the first guess at the cap.
SAMPLE_ROOTS = 8


class Sent(NamedTuple):
    """What the trees of a round prove: a removal that reaches their cap takes items whose `load` adds up to `demand`.

    Each unit by which a cap is higher lowers the demand by at most `fall`. Each by which it is lower, as far as
    the round allowed for, raises it by `rise`.
    """

    load: Floats
    demand: float
    fall: float
    rise: float


class Router:
    """Holds the items' lengths, which start as an even spread of `budget`, and lengthens them under flow."""

    def __init__(self, network: ItemGraph, budget: int, most: int, threads: int, monitor: Monitor) -> None:
        n, items = network.rows.n, len(network.cost) - 1
        rng = np.random.default_rng(0)
        self.first_cap = min(_volume(network, budget / items, rng.permutation(n)[:SAMPLE_ROOTS]), most)
        count = int(network.rows.weight.sum() / (REGION_CAPS * max(self.first_cap, 1)))
        regions = split(network.rows, max(min(count, n // REGION_NODES, MOST_REGIONS), 1))
        self.network = network = renumbered(network, np.concatenate(regions))
        self.cost, self.monitor, self.scans = network.cost[:-1], monitor, 0
        self.length = np.minimum(budget / (items * network.cost), 1.0)
        self._shortest = SHORTEST * self.length
        ends = np.cumsum([len(region) for region in regions])
        self._roots = [rng.permutation(roots) for roots in np.split(np.arange(n, dtype=np.int32), ends[:-1])]
        self._allowed = ROUND_SCANS * (np.diff(network.rows.start[ends], prepend=0) + 1)
        self._taken = [0] * len(regions)
        self.threads = max(1, min(threads, len(regions), SCRATCH_BYTES // (50 * n + 20 * items)))
        self._scratch, self.pool = threading.local(), ThreadPoolExecutor(self.threads)

    @property
    def spent(self) -> float:
        """What the lengths cost, as a fractional removal."""
        return float((self.length[:-1] * self.cost).sum())

    def scale(self, factor: float) -> None:
        np.clip(self.length * factor, self._shortest, 1.0, out=self.length)

    def run_round(self, low: int, cap: int) -> Sent:
        """Send flow along trees that are too short for `cap`, in a way that also serves caps down to `low`."""
        load, added, totals = np.zeros(len(self.length)), np.zeros(len(self.length)), np.zeros(3)
        work, regions = partial(self._route, low, cap), range(len(self._roots))
        for items, loads, lengths, scans, sums in in_threads(work, regions, self.threads, self.monitor, self.pool):
            load[items] += loads
            added[items] += lengths
            totals += sums
            self.scans += scans
        np.minimum(self.length + added, 1.0, out=self.length)
        return Sent(load[:-1], *totals.tolist())

    def _route(
        self, low: int, cap: int, region: int
    ) -> tuple[NDArray[np.uint32], Floats, Floats, int, tuple[float, ...]]:
        if not hasattr(self._scratch, "space"):
            self._scratch.space = new_flow(self.network), new_tree(self.network)
        flow, tree = self._scratch.space
        roots, first, allowed = self._roots[region], self._taken[region], int(self._allowed[region])
        taken, scans, touched, sums = route(
            self.network, self.length, flow, tree, roots, first, low, cap, allowed, self.monitor.stop
        )
        self._taken[region] += taken
        items = flow.touched[:touched].copy()
        loads, lengths = flow.load[items], flow.length[items]
        flow.load[items] = flow.length[items] = 0
        return items, loads, lengths, scans, sums


def _volume(network: ItemGraph, spend: float, roots: NDArray[np.int64]) -> float:
    """The mean of Σ weight × (1 − distance) around `roots`, with `spend` on each item: about the cap that it buys."""
    matrix = as_matrix(network.rows, spend / network.cost[network.item])
    balls = (np.maximum(1 - dijkstra(matrix, indices=root, limit=1), 0) for root in roots.tolist())
    return float(np.mean([(ball * network.rows.weight).sum() for ball in balls]))
