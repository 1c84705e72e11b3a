"""Rounds: divide a removal into windows, solve them on all threads, and keep what is better."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planar_bench.options import Options
from planar_bench.problem.graph import Ints
from planar_bench.refined.network import NONE, Labels
from planar_bench.refined.nodes.anneal import Schedule
from planar_bench.refined.nodes.combine import crossover, put_back
from planar_bench.refined.nodes.layers import solve_in_layers
from planar_bench.refined.nodes.sites import Floats, Mask, Sites, components, spreading_order
from planar_bench.refined.nodes.windows import Task, Tiling, solve_windows, tile
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.refiner import Partition, Refiner

SCHEDULE = Schedule()
# The kernels count steps of about one arc. This many make a unit of the search's work.
STEPS_PER_WORK = 4
# The cost of a round beside its windows, in units of work: in Python, and for each node and edge.
ROUND_OVERHEAD, PASS_WORK = 20_000, 8
# The limit under which nodes are put back greedily grows by this factor. Slow growth keeps components even in size.
GROWTH = 1.3
# That removes about this many times as much as annealing does. It only sets the first cap tried.
GREEDY_EXCESS = 1.2
# The slope of the cut is read from this many of the survey's answers, and kept within these limits.
SLOPE_POINTS, FLATTEST, STEEPEST = 6, 0.06, 1.0
# Windows grow over a number of removed nodes that is drawn, evenly in its logarithm, from one of these ranges.
WIDE_SPAN, NARROW_SPAN = (1000, 2000), (15, 300)
# Where a full component has more removed nodes than this to its name, spans grow in proportion.
LONG_BORDER = 10
# If more than this share of the removed nodes lie between windows, as hubs do, later windows are larger.
MOST_PINNED = 0.75
# The least span when the cap has just been lowered, as excess needs room to move to.
SQUEEZE_SPAN = 100
# A window with more than this share of the work would leave other threads idle, so all are solved twice instead.
LONE_SHARE = 0.6
# Under a cap of more than this many mean nodes, some rounds start again from coarse graphs.
LAYERED_NODES = 70
# Their share goes by how much cheaper that was than annealing single nodes, when both last began afresh.
LAYERED_LEADS, LAYERED_SHARES = (-0.01, 0.05), (0.1, 0.6)
# Larger components are harder to rearrange: the hottest start rises with the logarithm of the cap, up to these nodes.
WARMING, WARMEST_NODES = 0.065, 400

WindowSolver = Callable[..., int]


@dataclass(frozen=True, eq=False)
class Remains(Partition):
    """The components that a removal leaves, with the weight of each. A removed node's label is `NONE`."""

    size: NDArray[np.int64]

    @property
    def removed(self) -> Mask:
        return self.labels == NONE


def remains(graph: Sites, removed: Mask) -> Remains:
    labels, size = components(graph, removed)
    return Remains(labels, int(graph.cost[removed].sum()), int(size.max(initial=0)), len(size), size.copy())


class NodeRefiner(Refiner[Remains]):
    """`names` has the user's number for each node of `graph`."""

    def __init__(self, graph: Sites, names: Ints, recipe: Recipe, options: Options) -> None:
        super().__init__(len(graph.weight), len(graph.head) // 2, recipe, options)
        self.graph, self._names = graph, names
        self._whole = remains(graph, np.zeros(self.nodes, np.bool_))
        self._bare = remains(graph, np.isfinite(graph.cost))
        self._mean_weight = float(graph.weight.mean()) or 1.0
        self._fresh, self._layered_share = self._bare, LAYERED_SHARES[-1]
        self._least_span = 1
        self._surveyed: list[tuple[float, float]] = []

    def uncut(self) -> Remains:
        return self._whole

    def floor(self, budget: int) -> int:
        """Protected nodes stay joined, and the budget pays for only so many of the heaviest nodes."""
        heaviest_first = np.argsort(-self.graph.weight, kind="stable")
        unpaid = heaviest_first[np.cumsum(self.graph.cost[heaviest_first]) > budget]
        return max(self._bare.largest, int(self.graph.weight[unpaid[:1]].sum()))

    def survey(self, budget: int) -> Iterator[tuple[Remains, tuple[int, float] | None]]:
        """Remove all, and put nodes back greedily under a growing limit."""
        yield self._bare, (self._bare.largest, self._bare.cut)
        for removed in self._regrown(self._whole.largest):
            found = remains(self.graph, removed)
            useful = found.cut > 0 and 0 < found.largest < self._whole.largest
            if useful:
                self._surveyed.append((self._fineness(found.largest), math.log(found.cut)))
            yield found, (found.largest, found.cut / GREEDY_EXCESS) if useful else None
            if found.cut <= budget:
                return

    def slope(self, cap: int) -> float:
        """That of the nearest answers of the survey. Where a few hubs hold all together, the cap hardly matters."""
        here = self._fineness(cap)
        near = sorted(self._surveyed, key=lambda point: abs(point[0] - here))[:SLOPE_POINTS]
        if len({fineness for fineness, _ in near}) < 2:
            return (FLATTEST + STEEPEST) / 2
        (coarse, low), (fine, high) = min(near), max(near)
        return min(max((high - low) / (fine - coarse), FLATTEST), STEEPEST)

    def fresh(self, cap: int) -> Remains:
        """The cheaper of two greedy removals. The one that spreads from a node finds a lattice's regular patterns."""
        grown = deque(self._regrown(cap), maxlen=1)[0]
        spread = put_back(self.graph, self._bare.removed, spreading_order(self.graph), cap)
        self._fresh = remains(self.graph, min(grown, spread, key=lambda removed: self.graph.cost[removed].sum()))
        return self._fresh

    def tidied(self, found: Remains, cap: int) -> Remains:
        removed = found.removed
        nodes = np.flatnonzero(removed).astype(np.uint32)
        dearest_first = nodes[np.argsort(-self.graph.cost[nodes], kind="stable")]
        return remains(self.graph, put_back(self.graph, removed, dearest_first, cap))

    def removed(self, found: Remains) -> Ints:
        return np.sort(self._names[found.removed])

    def wide_round(self, current: Remains, cap: int, work: int) -> Remains:
        """From a fresh start under a large cap, try with and without coarse graphs, and learn which suits."""
        span = self._span(*WIDE_SPAN)
        if current is not self._fresh or not self._is_large(cap):
            return self._round(current, cap, work, span, 1.0, self._solver(cap))
        layered, flat = (
            self._round(current, cap, work // 2, span, 1.0, way) for way in (solve_in_layers, solve_windows)
        )
        lead = (flat.cut - layered.cut) / max(1, flat.cut)
        self._layered_share = float(np.interp(lead, LAYERED_LEADS, LAYERED_SHARES))
        if self.options.monitor.stopped:
            return layered
        return remains(self.graph, crossover(self.graph, layered.removed, flat.removed, cap))

    def narrow_round(self, current: Remains, cap: int, work: int, heat: float = 1.0) -> Remains:
        span = max(self._span(*NARROW_SPAN), SQUEEZE_SPAN if current.largest > cap else 0)
        return self._round(current, cap, work, span, heat, self._solver(cap))

    def _is_large(self, cap: int) -> bool:
        return cap > LAYERED_NODES * self._mean_weight

    def _solver(self, cap: int) -> WindowSolver:
        layered = self._is_large(cap) and self.random.random() < self._layered_share
        return solve_in_layers if layered else solve_windows

    def _regrown(self, cap: int) -> Iterator[Mask]:
        """Removals under a limit that grows to `cap`. Nodes go back in the order of their cost for each neighbour."""
        graph, removed = self.graph, self._bare.removed
        worth = graph.cost / (np.diff(graph.start) + self.random.random(self.nodes) + 1)
        order: Labels = np.argsort(-worth).astype(np.uint32)
        limit = max(1, self._bare.largest, int(np.median(graph.weight)))
        while True:
            removed = put_back(graph, removed, order, min(limit, cap))
            yield removed
            if limit >= cap or self.options.monitor.interrupted:
                return
            order, limit = order[removed[order]], max(limit + 1, int(limit * GROWTH))

    def _fineness(self, cap: int) -> float:
        return math.log(max(self._whole.largest - cap, 1) / max(cap, 1))

    def _span(self, least: int, most: int) -> int:
        return int(least * (most / least) ** self.random.random())

    def _round(self, current: Remains, cap: int, work: int, span: int, heat: float, solver: WindowSolver) -> Remains:
        monitor, removed = self.options.monitor, current.removed
        if monitor.stopped:
            return current
        border = np.count_nonzero(removed) * cap / max(cap, current.size.sum(), 1)
        span = max(self._least_span, int(span * max(1.0, border / LONG_BORDER)))
        tiling = tile(self.graph, current.labels, current.size, cap, span, self.random)
        pinned = tiling.first[-1] - tiling.first[-2]
        if pinned > MOST_PINNED * np.count_nonzero(removed):
            self._least_span = min(2 * span, self.nodes)
        need = _needs(tiling, current, cap, span)
        copies = 2 if need.max(initial=0) > LONE_SHARE * need.sum() else 1
        steps = (need * (work * self.nodes * STEPS_PER_WORK / max(1.0, copies * need.sum()))).astype(np.int64)
        seeds, proposals = [self.seeds(len(need)) for _ in range(copies)], [removed.copy() for _ in range(copies)]
        busiest_first = np.argsort(-need, kind="stable")[: np.count_nonzero(need)]
        batches = min(len(busiest_first), 4 * self.options.threads)
        warmth = WARMING * math.log(min(max(cap / self._mean_weight, 1), WARMEST_NODES))
        schedule = SCHEDULE._replace(heat=heat, hottest=SCHEDULE.hottest + warmth)

        def solve(job: tuple[int, int]) -> int:
            batch, copy = job
            task = Task(cap, steps, seeds[copy], schedule)
            return solver(self.graph, tiling, busiest_first[batch::batches].copy(), task, monitor.stop, proposals[copy])

        done = sum(self.in_threads(solve, [(batch, copy) for batch in range(batches) for copy in range(copies)]))
        if monitor.stopped:
            return current
        for proposal in proposals:
            removed = crossover(self.graph, removed, proposal, cap)
        self.work += done // STEPS_PER_WORK + ROUND_OVERHEAD + PASS_WORK * (self.nodes + self.edges)
        return remains(self.graph, removed)


def _needs(tiling: Tiling, current: Remains, cap: int, span: int) -> Floats:
    """Each window's claim on the work: its removed nodes. One that its neighbours have left small claims less."""
    count, removed = len(tiling.first) - 2, current.removed
    free = np.bincount(tiling.window[removed], minlength=count + 1)[:count].astype(float)
    if current.largest > cap:
        heavy = np.flatnonzero(~removed)[current.size[current.labels[~removed]] > cap]
        free += np.bincount(tiling.window[heavy], minlength=count) > 0
    return free * np.minimum(1, free / min(span, free.max(initial=1)))
