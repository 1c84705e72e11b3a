"""Rounds: divide a partition into windows, solve them on all threads, and keep what is better."""

import threading
from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np

from planar_bench.options import Options
from planar_bench.problem.graph import Ints
from planar_bench.refined.clusters import greedy_partition
from planar_bench.refined.links.anneal import Workspace
from planar_bench.refined.links.combine import crossover, put_back
from planar_bench.refined.links.layouts import Layouts
from planar_bench.refined.links.parts import Parts, merged, partition, pieces, surveyed
from planar_bench.refined.links.windows import Job, Task, Tiling, recut_windows, solve_windows, tile
from planar_bench.refined.network import Labels, Network, connected_parts
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.refiner import Refiner

# Wide windows hold about this many nodes, which fit a core's cache, unless that is too few parts to rearrange.
WIDE_NODES, WIDE_PARTS = 8000, 40
# A mesh needs long to settle its layout, and a sparse graph does not: mean degrees, and factors on the opening.
OPENING_BY_DEGREE = (2.4, 4.0), (0.65, 1.8)
# The parts in a window when the cap has just been lowered.
SQUEEZE_PARTS = 28
# A narrow window of fewer nodes than this has little to rearrange.
NARROW_NODES = 100
# A window with more than this share of the nodes would leave other threads idle, so it is solved twice instead.
LONE_SHARE = 0.6
# So few windows are made even in size and in number, or one thread would wait long for another.
FEW_WINDOWS = range(2, 6)
# The cost in Python of a round, in units of work.
ROUND_OVERHEAD = 20_000
# And of the layouts for one cap, per node.
LAYOUT_WORK = 20

WindowSolver = Callable[..., int]


class LinkRefiner(Refiner[Parts]):
    """`links` turns the labels of `graph` into the user's links between them."""

    rounds = 48
    rawness = 12.0

    def __init__(self, graph: Network, links: Callable[[Labels], Ints], recipe: Recipe, options: Options) -> None:
        super().__init__(len(graph.weight), len(graph.head) // 2, recipe, options)
        self.graph, self._links, self._local = graph, links, threading.local()
        self.opening *= float(np.interp(2 * self.edges / self.nodes, *OPENING_BY_DEGREE))
        self._whole = pieces(graph, np.zeros(self.nodes, np.uint32))

    def uncut(self) -> Parts:
        return self._whole

    def floor(self, budget: int) -> int:
        """No part is lighter than its heaviest node, and each removal adds at most one component."""
        cheapest = int(self.graph.cost.min()) if self.edges else 0
        removals = budget // cheapest if cheapest else self.nodes
        return max(int(self.graph.weight.max()), -(-self._whole.largest // (removals + 1)))

    def survey(self, budget: int) -> Iterator[tuple[Parts, tuple[int, float] | None]]:
        for found, guess in surveyed(self.graph, self._whole.largest, self.recipe.join_share, self.seeds):
            yield found, guess
            if found.cut <= budget or self.options.monitor.interrupted:
                return

    def tidied(self, found: Parts, cap: int) -> Parts:
        return merged(found, *connected_parts(found.quotient, put_back(found.quotient, cap)))

    def removed(self, found: Parts) -> Ints:
        return self._links(found.labels)

    def fresh(self, cap: int) -> Parts:
        recipe, monitor = self.recipe, self.options.monitor
        grow = partial(greedy_partition, self.graph, int(cap * recipe.fresh_size), recipe.join_share, stop=monitor.stop)
        (labels,) = self.in_threads(grow, [self.seeds()])
        return pieces(self.graph, labels)

    def layouts(self, cap: int) -> list[tuple[Parts, int]]:
        def laid_out(cap: int) -> list[tuple[Parts, int]]:
            return [(pieces(self.graph, labels), size) for labels, size in self._layouts.near(cap)]

        self.work += LAYOUT_WORK * self.nodes
        return self.in_threads(laid_out, [cap])[0]

    @cached_property
    def _layouts(self) -> Layouts:
        return Layouts(self.graph, int(np.argmax(self._whole.labels == np.argmax(self._whole.quotient.weight))))

    def wide_round(self, current: Parts, cap: int, work: int) -> Parts:
        """Anneal large regions for `work` a node, which settles the number of parts and their layout."""
        parts = max(WIDE_PARTS, WIDE_NODES * current.parts // self.nodes)
        if parts > LONE_SHARE * current.parts:
            parts, work = current.parts, -(-work // 2)  # One window, which is solved twice.
        return self._round(current, parts, Task(cap, work, self.recipe))

    def combined(self, old: Parts, new: Parts, cap: int) -> Parts:
        return partition(self.graph, *crossover(self.graph, old.labels, new.labels, cap))

    def narrow_round(self, current: Parts, cap: int, work: int, heat: float = 1.0) -> Parts:
        """Anneal small groups of parts, so that a gain in one is not lost among the losses of others."""
        recipe = self.recipe._replace(hot=self.recipe.hot * heat, hottest=self.recipe.hottest * heat)
        most = max(recipe.fewest_parts, min(recipe.most_parts, current.parts))
        parts = int(self.random.integers(recipe.fewest_parts, most + 1))
        if current.largest > cap:
            parts = max(recipe.most_parts, SQUEEZE_PARTS)  # Excess needs room to move to.
        parts = max(parts, NARROW_NODES * current.parts // self.nodes)
        return self._round(current, parts, Task(cap, work, recipe))

    def flow_round(self, current: Parts, cap: int) -> Parts:
        """Move the borders within pairs of parts to minimum cuts. A part may stay above the cap."""
        return self._round(current, 2, Task(cap, 0, self.recipe), recut_windows)

    def _round(self, current: Parts, parts: int, task: Task, solver: WindowSolver = solve_windows) -> Parts:
        if self.options.monitor.stopped:
            return current
        if (windows := -(-current.parts // parts)) in FEW_WINDOWS:
            parts = -(-current.parts // (windows + windows % 2))
        tiling = tile(current.quotient, current.labels, parts, self.random)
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
        arcs = np.bincount(tiling.window, np.diff(self.graph.start))
        batches = min(len(sizes), 4 * options.threads)

        def solve(job: tuple[int, int]) -> int:
            batch, copy = job
            windows, stop = largest_first[batch::batches].copy(), options.monitor.stop
            space = self._workspace(int(sizes[windows].max()), int(arcs[windows].max()))
            return solver(Job(self.graph, labels, tiling, windows, seeds[copy], proposals[copy]), task, space, stop)

        jobs = [(batch, copy) for batch in range(batches) for copy in range(copies)]
        self.work += sum(self.in_threads(solve, jobs))
        return proposals

    def _workspace(self, nodes: int, arcs: int) -> Workspace:
        """This thread's workspace, made anew if it is too small. Its size has no effect on an answer."""
        room = getattr(self._local, "room", (0, -1))
        if nodes > room[0] or arcs > room[1]:
            self._local.room = max(nodes, room[0]), max(arcs, room[1])
            self._local.space = Workspace.of(*self._local.room)
        return self._local.space
