"""Rounds: divide a partition into windows, solve them on all threads, and keep what is better."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from planar_bench.jit import in_threads
from planar_bench.options import Options
from planar_bench.refined.clusters import greedy_partition
from planar_bench.refined.combine import crossover
from planar_bench.refined.network import Labels, Network, connected_parts, contracted
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.windows import Task, Tiling, recut_windows, solve_windows, tile

# Wide windows hold about this many nodes, which fit a core's cache, unless that is too few parts to rearrange.
WIDE_NODES, WIDE_PARTS = 8000, 40
# The parts in a window when the cap has just been lowered.
SQUEEZE_PARTS = 28
# A narrow window of fewer nodes than this has little to rearrange.
NARROW_NODES = 100
# A window with more than this share of the nodes would leave other threads idle, so it is solved twice instead.
LONE_SHARE = 0.6
# The cost in Python of a round, in units of work.
ROUND_OVERHEAD = 20_000

WindowSolver = Callable[..., int]


class Partition(NamedTuple):
    """Connected parts, and the graph that has a node for each."""

    labels: Labels
    quotient: Network
    cut: int
    largest: int


def partition(graph: Network, labels: Labels, count: int) -> Partition:
    quotient = contracted(graph, labels, count)
    return Partition(labels, quotient, int(quotient.cost.sum()) // 2, int(quotient.weight.max()))


def uncut(graph: Network) -> Partition:
    """The partition into connected components."""
    return partition(graph, *connected_parts(graph, np.zeros(len(graph.weight), np.uint32)))


class Refiner:
    """Runs rounds on one graph, and counts their work. Nothing that it returns depends on the number of threads."""

    def __init__(self, graph: Network, recipe: Recipe, options: Options) -> None:
        self.graph, self.recipe, self.options = graph, recipe, options
        self.nodes = len(graph.weight)
        self.work = 0
        self.random = np.random.default_rng(options.seed)
        # On a small graph, starting threads costs half as much as a round. These end when the refiner is dropped.
        self._pool = ThreadPoolExecutor(options.threads)

    def seeds(self, count: int = 1) -> np.ndarray:
        return self.random.integers(2**64, size=count, dtype=np.uint64)

    def fresh(self, cap: int) -> Partition:
        """A starting partition for annealing under `cap`."""
        recipe, monitor = self.recipe, self.options.monitor
        grow = partial(greedy_partition, self.graph, int(cap * recipe.fresh_size), recipe.join_share, stop=monitor.stop)
        (labels,) = in_threads(grow, [self.seeds()], 1, monitor)  # In a thread, so that this one can see Ctrl-C.
        return partition(self.graph, *connected_parts(self.graph, labels))

    def wide_round(self, current: Partition, cap: int, work: int) -> Partition:
        """Anneal large regions for `work` a node, which settles the number of parts and their layout."""
        parts = max(WIDE_PARTS, WIDE_NODES * len(current.quotient.weight) // self.nodes)
        return self._round(current, parts, Task(cap, work, self.recipe))

    def narrow_round(self, current: Partition, cap: int, work: int, heat: float = 1.0) -> Partition:
        """Anneal small groups of parts, so that a gain in one is not lost among the losses of others."""
        recipe = self.recipe._replace(hot=self.recipe.hot * heat, hottest=self.recipe.hottest * heat)
        most = max(recipe.fewest_parts, min(recipe.most_parts, len(current.quotient.weight)))
        parts = int(self.random.integers(recipe.fewest_parts, most + 1))
        if current.largest > cap:
            parts = max(recipe.most_parts, SQUEEZE_PARTS)  # Excess needs room to move to.
        parts = max(parts, NARROW_NODES * len(current.quotient.weight) // self.nodes)
        return self._round(current, parts, Task(cap, work, recipe))

    def flow_round(self, current: Partition, cap: int) -> Partition:
        """Move the borders within pairs of parts to minimum cuts. A part may stay above the cap."""
        return self._round(current, 2, Task(cap, 0, self.recipe), recut_windows)

    def _round(self, current: Partition, parts: int, task: Task, solver: WindowSolver = solve_windows) -> Partition:
        if self.options.monitor.stopped:
            return current
        tiling = tile(current.quotient, current.labels, parts, self.seeds())
        labels, proposals = current.labels, self._solve(current.labels, tiling, task, solver)
        if self.options.monitor.stopped:
            return current
        for proposal in proposals:
            labels, count = crossover(self.graph, labels, proposal, task.cap)
        self.work += ROUND_OVERHEAD + 10 * self.nodes
        return partition(self.graph, labels, count)

    def _solve(self, labels: Labels, tiling: Tiling, task: Task, solver: WindowSolver) -> list[Labels]:
        options, sizes = self.options, np.diff(tiling.first)
        copies = 2 if sizes.max() > LONE_SHARE * self.nodes else 1
        seeds = [self.seeds(len(sizes)) for _ in range(copies)]
        proposals = [np.empty_like(labels) for _ in range(copies)]
        largest_first = np.argsort(-sizes, kind="stable")
        batches = min(len(sizes), 4 * options.threads)

        def solve(job: tuple[int, int]) -> int:
            batch, copy = job
            windows, stop = largest_first[batch::batches].copy(), options.monitor.stop
            return solver(self.graph, labels, tiling, windows, seeds[copy], task, stop, proposals[copy])

        jobs = [(batch, copy) for batch in range(batches) for copy in range(copies)]
        self.work += sum(in_threads(solve, jobs, options.threads, options.monitor, self._pool))
        return proposals
