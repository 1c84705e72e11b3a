"""Solving a window afresh on coarse graphs. Single nodes move too slowly to lay out large components.

Idea: cluster the nodes until the cap holds only a few clusters, remove whole clusters, and anneal each finer level in
turn, which thins the borders. Several such tries are combined by crossover, and the result is annealed once more.
Invariant: the last anneal of a try is on the core itself and under the true cap, so every try keeps to the cap.
Source: the multilevel scheme of vertex separator programs.
"""

from typing import NamedTuple

import numpy as np

from planar_bench.problem.rows import Rows
from planar_bench.refined.clusters import clustered
from planar_bench.refined.draws import Rng
from planar_bench.refined.network import Labels, Mask, contracted
from planar_bench.refined.nodes.anneal import anneal
from planar_bench.refined.nodes.combine import crossover, put_back
from planar_bench.refined.nodes.core import folded, induced
from planar_bench.refined.nodes.windows import anneal_windows
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.windows import Batch

# Ties are whole numbers: this for a typical one, and at most its square.
TYPICAL_TIE = 1000
# In steps: what clustering costs for each node and arc, and what an anneal costs in Python.
CLUSTERING_STEPS, CALL_STEPS = 4, 3000


class Level(NamedTuple):
    """A coarse graph, and the node in it of each node of the level before."""

    graph: Rows
    parent: Labels


def solve_in_layers(graph: Rows, batch: Batch, recipe: Recipe) -> int:
    """As `anneal_windows`, but the present removal plays no part."""
    tiling, removed, small = batch.tiling, batch.answer, batch.work[batch.windows] < recipe.layers.fewest_steps
    done = anneal_windows(graph, batch._replace(windows=batch.windows[small]), recipe.node_annealing)
    for window in batch.windows[~small]:
        if batch.stop[0]:
            break
        members = tiling.members[tiling.first[window] : tiling.first[window + 1]]
        state = removed[members]
        core, undecided = folded(induced(graph, members, tiling.place), state, batch.cap)
        if len(undecided):
            tries = _Tries(core, state[undecided], batch, batch.seeds[window], recipe)
            state[undecided] = tries.best(int(batch.work[window]))
            done += tries.done
        removed[members] = state
    return done


class _Tries:
    """Independent tries on one core, each from its own coarse graphs. `done` counts their steps."""

    def __init__(self, core: Rows, start: Mask, batch: Batch, seed: np.uint64, recipe: Recipe) -> None:
        self.core, self.batch, self.cap, self.stop = core, batch, batch.cap, batch.stop
        self.settings, self.annealing, self.done = recipe.layers, recipe.node_annealing, 0
        self.random, self.rng = np.random.default_rng(seed), np.full(1, seed, np.uint64)
        self.network, self.kept = tied(core), max(1, int(core.weight[~start].sum()))

    def best(self, work: int) -> Mask:
        best, count = self._try(work), 1
        while self.done * (count + 1) < self.settings.trying_share * work * count and not self.stop[0]:
            best, count = crossover(self.core, best, self._try(work), self.cap), count + 1
        if self.done >= work:
            return best
        polished = best.copy()
        self._anneal(self.core, polished, self.cap, work - self.done)
        return crossover(self.core, best, polished, self.cap)

    def _try(self, work: int) -> Mask:
        levels = self._levels()
        coarsest, most_steps = levels[-1].graph, int(self.settings.trying_share * work) // len(levels)
        removed, order = np.isfinite(coarsest.cost), self.random.permutation(len(coarsest.cost)).astype(np.uint32)
        for share in self.settings.starts:
            removed = put_back(coarsest, removed, order, int(share * self.cap), True)
        for depth in range(len(levels) - 1, -1, -1):
            graph, parent = levels[depth]
            steps = min(self.settings.level_steps * int(removed.sum()), most_steps)
            if depth:
                # The thick borders of a coarse level hide weight, which the parts must leave room for.
                for share in (0.3, 0.7):
                    visible = min(1.0, graph.weight[~removed].sum() / self.kept)
                    self._anneal(graph, removed, int(self.cap * visible), int(steps * share))
                removed = removed[parent] & np.isfinite(levels[depth - 1].graph.cost)
            else:
                self._anneal(graph, removed, self.cap, steps)
        return removed

    def _anneal(self, graph: Rows, removed: Mask, cap: int, steps: int) -> None:
        self.done += CALL_STEPS + anneal(graph, removed, cap, steps, self.batch, self.annealing, self.rng)

    def _levels(self) -> list[Level]:
        """The core and ever coarser graphs. A cluster costs as much as the ties that leave it."""
        network, levels = self.network, [Level(self.core, np.empty(0, np.uint32))]
        last = self.cap / self.random.uniform(*self.settings.clusters)
        limit = self.settings.growth * max(1.0, network.weight.mean())
        while limit < last * self.settings.growth**0.5 and not self.stop[0]:
            self.done += CLUSTERING_STEPS * (len(network.weight) + len(network.head))
            network, parent = coarsened(network, int(limit), self.settings.join_share, self.rng)
            ties = np.diff(np.r_[0, np.cumsum(network.cost)][network.start]).astype(float)
            levels.append(Level(network._replace(cost=ties), parent))
            limit *= self.settings.growth
        return levels


def coarsened(network: Rows, limit: int, join_share: float, rng: Rng) -> tuple[Rows, Labels]:
    """The graph of some clusters within `limit`, and each node's cluster."""
    parent, count = clustered(network, limit, join_share, rng)
    return contracted(network, parent, count), parent


def tied(graph: Rows) -> Rows:
    """`graph` with a cost for each edge: the lesser of its ends' costs, each shared among the end's edges."""
    degree = np.diff(graph.start)
    share = graph.cost / degree
    ties = np.minimum(np.repeat(share, degree), share[graph.head])
    finite = ties[np.isfinite(ties)]
    scaled = ties * (TYPICAL_TIE / finite.mean() if len(finite) else 1.0)
    return graph._replace(cost=np.clip(scaled, 1, TYPICAL_TIE**2).astype(np.int64))
