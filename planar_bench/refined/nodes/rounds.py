"""Rounds: divide a removal into windows, solve them on all threads, and keep what is better."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from planar_bench.options import Options
from planar_bench.problem.rows import Rows
from planar_bench.refined.coordinates import Chart, charts
from planar_bench.refined.draws import Rng
from planar_bench.refined.network import NONE, Floats, Labels, Mask, breadth_first
from planar_bench.refined.nodes.combine import components, crossover, put_back
from planar_bench.refined.nodes.layers import coarsened, solve_in_layers, tied
from planar_bench.refined.nodes.layouts import ruled
from planar_bench.refined.nodes.splitting import Goal, split_off
from planar_bench.refined.nodes.windows import anneal_windows, tile
from planar_bench.refined.recipe import NodeRounds, Recipe
from planar_bench.refined.refiner import Partition, Refiner, Surveyed
from planar_bench.refined.trees.blocks import Skeleton, block_forest
from planar_bench.refined.windows import Batch, Tiling

# The kernels count steps of about one arc. This many make a unit of the search's work.
STEPS_PER_WORK = 4
# The cost of a round beside its windows, in units of work: in Python, and for each node and edge.
ROUND_OVERHEAD, PASS_WORK = 20_000, 8


@dataclass(frozen=True, eq=False)
class Remains(Partition):
    """The components that a removal leaves, with the weight of each. A removed node's label is `NONE`."""

    size: NDArray[np.int64]

    @property
    def removed(self) -> Mask:
        return self.labels == NONE


def remains(graph: Rows, removed: Mask) -> Remains:
    labels, size = components(graph, removed)
    return Remains(labels, int(graph.cost[removed].sum()), int(size.max(initial=0)), len(size), size.copy())


class NodeRefiner(Refiner[Remains]):
    """See `Refiner`."""

    rounds: NodeRounds

    def __init__(self, graph: Rows, recipe: Recipe, options: Options) -> None:
        super().__init__(graph, recipe, recipe.node_rounds, options)
        self.whole = remains(graph, np.zeros(self.graph.n, np.bool_))
        self._bare = remains(graph, np.isfinite(graph.cost))  # with all removed that can be
        self._mean_weight = float(graph.weight.mean()) or 1.0
        self._fresh, self._layered_share, self._least_span = self._bare, recipe.layers.shares[-1], 1
        self._surveyed: list[tuple[float, float]] = []

    def warm_up(self) -> None:
        super().warm_up()
        coarsened(tied(self.graph), 2, self.recipe.layers.join_share, self.seeds())

    def floor(self, budget: int) -> int:
        """Protected nodes stay joined, and the budget pays for only so many of the heaviest nodes."""
        heaviest_first = np.argsort(-self.graph.weight, kind="stable")
        unpaid = heaviest_first[np.cumsum(self.graph.cost[heaviest_first]) > budget]
        return max(self._bare.largest, int(self.graph.weight[unpaid[:1]].sum()))

    def survey(self, budget: int) -> Iterator[Surveyed[Remains]]:
        """Remove all, and put nodes back greedily under a growing limit."""
        yield self._bare, (self._bare.largest, self._bare.cut)
        for removed in self._regrown(self.whole.largest):
            found = remains(self.graph, removed)
            useful = found.cut > 0 and 0 < found.largest < self.whole.largest
            if useful:
                self._surveyed.append((self._fineness(found.largest), math.log(found.cut)))
            yield found, (found.largest, found.cut / self.rounds.greedy_excess) if useful else None
            if found.cut <= budget:
                return

    def slope(self, cap: int) -> float:
        """That of the nearest answers of the survey. Where a few hubs hold all together, the cap hardly matters."""
        here, (flattest, steepest) = self._fineness(cap), self.rounds.slopes
        near = sorted(self._surveyed, key=lambda point: abs(point[0] - here))[: self.rounds.slope_points]
        if len({fineness for fineness, _ in near}) < 2:
            return (flattest + steepest) / 2
        (coarse, low), (fine, high) = min(near), max(near)
        return min(max((high - low) / (fine - coarse), flattest), steepest)

    def fresh(self, cap: int) -> Remains:
        """The cheaper of two greedy removals. The one that spreads from a node finds a lattice's regular patterns."""
        grown = deque(self._regrown(cap), maxlen=1)[0]
        spread = put_back(self.graph, self._bare.removed, breadth_first(self.graph)[0], cap, True)
        self._fresh = remains(self.graph, min(grown, spread, key=lambda removed: self.graph.cost[removed].sum()))
        return self._fresh

    def tidied(self, found: Remains, cap: int) -> Remains:
        removed = found.removed
        nodes = np.flatnonzero(removed).astype(np.uint32)
        dearest_first = nodes[np.argsort(-self.graph.cost[nodes], kind="stable")]
        return remains(self.graph, put_back(self.graph, removed, dearest_first, cap, True))

    def skeleton(self, found: Remains, reopen: bool) -> Skeleton[Remains]:
        graph, gone, tails = self.graph, found.removed, self.graph.tails()
        if reopen:
            order = self.random.permutation(np.flatnonzero(gone)).astype(np.uint32)
            gone = put_back(graph, gone, order, self.whole.largest, False)
        arcs = np.flatnonzero((tails < graph.head) & ~gone[tails] & ~gone[graph.head])
        edges, weight = np.column_stack([tails[arcs], graph.head[arcs]]), np.where(gone, 0, graph.weight)
        forest, of_node, _ = block_forest(edges, weight, graph.cost, np.full(len(edges), np.inf))
        return Skeleton(forest, int(graph.cost[gone].sum()), lambda removed: remains(graph, gone | removed[of_node]))

    def layouts(self, cap: int) -> list[tuple[Remains, int]]:
        self.work += PASS_WORK * (self.graph.n + self.graph.m)
        found = (ruled(self.graph, chart, cap) for chart in self._charts)
        return [(remains(self.graph, removed), size) for removed, size in filter(None, found)]

    @cached_property
    def _charts(self) -> list[Chart]:
        inside = int(np.argmax(self.whole.labels == np.argmax(self.whole.size)))
        return charts(self.graph._replace(cost=np.ones(len(self.graph.head), np.int8)), inside)

    def wide_round(self, current: Remains, cap: int, work: int) -> Remains:
        """From a fresh start under a large cap, try with and without coarse graphs, and learn which suits."""
        span = self._span(*self.rounds.wide_span)
        if current is not self._fresh or not self._is_large(cap):
            return self._round(current, cap, work, span, 1.0, self._draws_layers(cap))
        layered, flat = (self._round(current, cap, work // 2, span, 1.0, in_layers) for in_layers in (True, False))
        lead = (flat.cut - layered.cut) / max(1, flat.cut)
        self._layered_share = float(np.interp(lead, self.recipe.layers.leads, self.recipe.layers.shares))
        if self.options.monitor.stopped:
            return layered
        return remains(self.graph, crossover(self.graph, layered.removed, flat.removed, cap))

    def split_round(self, cap: int, work: int, budget: int | None = None) -> list[Remains]:
        def solve(rng: Rng) -> tuple[Mask | None, int]:
            goal = Goal(cap, budget, work * STEPS_PER_WORK // 2)
            return split_off(self.graph, goal, self.recipe.splitting, rng, self.options.monitor.stop)

        proposals = self.in_threads(solve, [self.seeds(), self.seeds()])
        self.work += sum(steps for _, steps in proposals) // STEPS_PER_WORK + ROUND_OVERHEAD
        return [remains(self.graph, removed) for removed, _ in proposals if removed is not None]

    def narrow_round(self, current: Remains, cap: int, work: int, heat: float = 1.0) -> Remains:
        span = max(self._span(*self.rounds.narrow_span), self.rounds.squeeze_span if current.largest > cap else 0)
        return self._round(current, cap, work, span, heat, self._draws_layers(cap))

    def _is_large(self, cap: int) -> bool:
        return cap > self.recipe.layers.least_nodes * self._mean_weight

    def _draws_layers(self, cap: int) -> bool:
        return self._is_large(cap) and self.random.random() < self._layered_share

    def _regrown(self, cap: int) -> Iterator[Mask]:
        """Removals under a limit that grows to `cap`. Nodes go back in the order of their cost for each neighbour."""
        graph, removed = self.graph, self._bare.removed
        worth = graph.cost / (np.diff(graph.start) + self.random.random(self.graph.n) + 1)
        order: Labels = np.argsort(-worth).astype(np.uint32)
        limit = max(1, self._bare.largest, int(np.median(graph.weight)))
        while True:
            removed = put_back(graph, removed, order, min(limit, cap), True)
            yield removed
            if limit >= cap or self.options.monitor.interrupted:
                return
            order, limit = order[removed[order]], max(limit + 1, int(limit * self.rounds.greedy_growth))

    def _fineness(self, cap: int) -> float:
        return math.log(max(self.whole.largest - cap, 1) / max(cap, 1))

    def _span(self, least: int, most: int) -> int:
        return int(least * (most / least) ** self.random.random())

    def _round(self, current: Remains, cap: int, work: int, span: int, heat: float, in_layers: bool) -> Remains:
        recipe, monitor, removed = self.recipe, self.options.monitor, current.removed
        if monitor.stopped:
            return current
        border = np.count_nonzero(removed) * cap / max(cap, current.size.sum(), 1)
        span = max(self._least_span, int(span * max(1.0, border / self.rounds.long_border)))
        tiling = tile(self.graph, current.labels, current.size <= cap // self.rounds.crumb_divisor, span, self.random)
        pinned = tiling.first[-1] - tiling.first[-2]
        if pinned > self.rounds.most_pinned * np.count_nonzero(removed):
            self._least_span = min(2 * span, self.graph.n)
        need = _needs(tiling, current, cap, span)
        steps = need * (work * self.graph.n * STEPS_PER_WORK / max(1.0, self.copies(need) * need.sum()))
        warmth = self.rounds.warming * math.log(min(max(cap / self._mean_weight, 1), self.rounds.warmest_nodes))
        schedule = recipe.node_schedule._replace(heat=heat, hottest=recipe.node_schedule.hottest + warmth)

        def solve(batch: Batch) -> int:
            if in_layers:
                return solve_in_layers(self.graph, batch, recipe)
            return anneal_windows(self.graph, batch, recipe.node_annealing)

        batch = partial(Batch, tiling=tiling, cap=cap, schedule=schedule, work=steps.astype(np.int64))
        proposals, done = self.in_batches(solve, need, batch, removed)
        if monitor.stopped:
            return current
        for proposal in proposals:
            removed = crossover(self.graph, removed, proposal, cap)
        self.work += done // STEPS_PER_WORK + ROUND_OVERHEAD + PASS_WORK * (self.graph.n + self.graph.m)
        return remains(self.graph, removed)


def _needs(tiling: Tiling, current: Remains, cap: int, span: int) -> Floats:
    """Each window's claim on the work: its removed nodes. One that its neighbours have left small claims less."""
    count, removed = len(tiling.first) - 2, current.removed
    free = np.bincount(tiling.window[removed], minlength=count + 1)[:count].astype(float)
    if current.largest > cap:
        heavy = np.flatnonzero(~removed)[current.size[current.labels[~removed]] > cap]
        free += np.bincount(tiling.window[heavy], minlength=count) > 0
    return free * np.minimum(1, free / min(span, free.max(initial=1)))
