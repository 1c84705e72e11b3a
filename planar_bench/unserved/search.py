"""The search for one budget. Branching and walks take turns, until the proof closes or the work is spent.

Branching alone settles most small budgets. On larger problems the walks find the good sets, and branching on the few
arcs that any of them cuts puts their best parts together.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from planar_bench.jit import in_threads
from planar_bench.options import Options
from planar_bench.unserved.branching import Tree
from planar_bench.unserved.network import Darkness, Network, arcs_of, lifted, lowered, measured, merged, reduced
from planar_bench.unserved.walks import Pace, walked

P = dict(
    open=0.08,
    tree=0.25,
    overlay=0.12,
    walks=6,
    rounds=12,
    least=150,
    leeway=2.0,
    drift=0.03,
    heat=0.2,
    tail=1.0,
    at_border=0.7,
    forced=0.5,
    noise=0.5,
    kept=6,
    fresh=0.5,
)


class Search:
    """Improves `tree.best`. Nothing that it finds depends on the number of threads."""

    def __init__(
        self, network: Network, budget: int, options: Options, goes_on: Callable[[float | None], bool]
    ) -> None:
        self.network, self.budget, self.options, self._goes_on = network, budget, options, goes_on
        self.tree = Tree(network, budget, options.monitor.stop)
        self._other_work = 0
        self._random = np.random.default_rng(options.seed)
        self._pool = ThreadPoolExecutor(options.threads)
        self._elite: list[Darkness] = []
        costs = network.rows.cost[(network.rows.cost > 0) & (network.rows.cost <= budget)]
        self._unit = float(np.median(costs)) if len(costs) else 1.0

    @property
    def work(self) -> int:
        return self._other_work + self.tree.work

    def explore(self, total: int) -> None:
        tree = self.tree
        self._together([partial(tree.advance, int(P["open"] * total), int(P["open"] * total))])
        rounds = min(max(total / (P["least"] * self.network.size + 1), 2), P["rounds"])
        while not tree.closed and self.work < 0.97 * total and self._goes_on(self.work / total):
            self.round(int(min(total / rounds, total - self.work)))

    def prove(self, total: float) -> None:
        while not self.tree.closed and self.work < total and self._goes_on(self.work / total or None):
            self._together([partial(self.tree.advance, 20_000_000, int(min(total - self.work, 2**60)))])

    def round(self, work: int) -> None:
        tree = self.tree
        each = int(work * (1 - P["tree"] - P["overlay"]) / P["walks"])
        self._keep([tree.best])
        jobs = [self._walk(index, each) for index in range(P["walks"])]
        share = int(P["tree"] * work)
        _, *ends = self._together([partial(tree.advance, share, share // 2), *jobs])
        self._other_work += each * len(jobs)
        found = [tree.best, *self._elite, *(darkness for pair in ends for darkness in pair)]
        self._keep(found)
        self._keep(self._together([partial(self._combined, found, int(P["overlay"] * work))]))

    def _walk(self, index: int, work: int):
        random, best = self._random, self._elite[0]
        fresh = index >= P["walks"] * (1 - P["fresh"])
        if fresh:
            start = Darkness(0, 0, np.zeros_like(best.dark))
        else:
            start = self._elite[random.integers(len(self._elite)) if index else 0]
        items = max(self.budget / self._unit, 1)
        price = (best.gain or self.tree.bound) / max(self.budget, 1)
        pace = Pace(
            self.budget,
            price,
            self._unit,
            P["leeway"] * self._unit * math.sqrt(items),
            P["drift"] / math.sqrt(items),
            P["heat"],
            P["tail"],
            P["at_border"],
            P["forced"],
            P["noise"],
        )
        return partial(walked, self.network, start, pace, work, int(random.integers(2**63)), self.options.monitor.stop)

    def _keep(self, found: list[Darkness]) -> None:
        distinct = {
            each.gain: each
            for each in sorted([*found, *self._elite], key=lambda each: each.rank)
            if each.cost <= self.budget
        }
        self._elite = list(distinct.values())[::-1][: P["kept"]]
        self.tree.offer(self._elite[0])

    def _combined(self, found: list[Darkness], work: int) -> Darkness:
        """The best set that branching finds among those that cut only where one of `found` does."""
        arcs = arcs_of(self.network)
        colour = np.zeros(self.network.rows.n, np.int64)
        for each in found:
            colour = colour << 1 | each.dark
        small, place = reduced(
            *merged(self.network, arcs, colour[arcs[:, 0]] == colour[arcs[:, 1]], self.budget), self.budget
        )
        tree, best = Tree(small, self.budget, self.options.monitor.stop), self.tree.best
        tree.offer(measured(small, lowered(best.dark, place, small.rows.n)))
        tree.advance(work, work)
        self._other_work += tree.work + 10 * self.network.size
        return measured(self.network, lifted(tree.best.dark, place))

    def _together(self, jobs):
        return list(in_threads(lambda job: job(), jobs, self.options.threads, self.options.monitor, self._pool))
