"""Multilevel annealing: minimise the cut of a window under a cap on the weight of its parts.

Idea: each cycle clusters the parts afresh (`levels.py`) and sweeps every level from the coarsest down (`moves.py`).
From cycle to cycle it gets colder, and excess weight dearer (`cooling.py`).
Invariant: parts are connected at the start of each cycle, and only a partition within the cap is ever recorded.
Source: simulated annealing inside the V-cycles of multilevel graph partitioners.
"""

from typing import NamedTuple

import numpy as np

from planar_bench.jit import allocation_free, inlined
from planar_bench.problem.rows import Rows
from planar_bench.refined.clusters import Scratch
from planar_bench.refined.cooling import climate_at
from planar_bench.refined.draws import uniform
from planar_bench.refined.links.levels import NODE, Levels, coarsen, level
from planar_bench.refined.links.moves import State, settle
from planar_bench.refined.network import ZERO, Floats, Labels, label_pieces
from planar_bench.refined.recipe import LinkAnnealing
from planar_bench.refined.windows import Batch

NO_RECORD = 2**62


class Workspace(NamedTuple):
    """All the memory that annealing a window takes."""

    levels: Levels
    state: State
    scratch: Scratch
    spare_price: Floats
    best: Labels

    @classmethod
    def of(cls, nodes: int, arcs: int) -> "Workspace":
        spare_price, best = np.empty(nodes), np.empty(nodes, np.uint32)
        return cls(Levels.of(nodes, arcs), State.of(nodes), Scratch.of(nodes), spare_price, best)


@inlined  # Each level of calls would make Numba optimise all the code below it again.
def anneal(space: Workspace, batch: Batch, window: int, settings: LinkAnnealing) -> int:
    """Cool `window`, which is level 0, from the parts in `space.best`. Returns the work done.

    `space.best` ends as the best partition met within the cap.
    """
    levels, state, first = space.levels, space.state, space.levels.first
    cap, schedule, rng, stop = batch.cap, batch.schedule, batch.seeds[window:], batch.stop
    graph = level(levels.graphs, first, ZERO)
    nodes, parts = len(graph.weight), label_pieces(graph, space.best, levels.labels, space.scratch.order)
    weight, edge_cost, unit_price = _scales(graph, levels.labels, settings.heats)
    if parts == 1 and weight <= cap:
        return 0
    hot, hottest = schedule.hot * schedule.heat, schedule.hottest * schedule.heat
    hot += (hottest - hot) * uniform(rng)
    for part in range(parts):
        state.price[part] = unit_price * schedule.first_price
    record, done, squeeze = ZERO + NO_RECORD, 0, 1.0
    while not stop[0] and (squeeze == 1 or record == NO_RECORD):
        share = min(done / batch.work[window], 1.0)
        if share == 1:
            squeeze *= schedule.squeeze
        climate = climate_at(schedule, share, squeeze, cap, hot, schedule.cold, edge_cost, unit_price)
        limit = settings.first_limit * max(1.0, weight / nodes)
        top, effort = coarsen(levels, limit, cap, settings, rng, space.scratch)
        done += effort
        parts = _split(level(levels.graphs, first, top), levels.labels[first[top, NODE] :], state, space.spare_price)
        for depth in range(top, -1, -1):
            graph = level(levels.graphs, first, depth)
            if depth < top:
                _lift(levels.parent[first[depth, NODE] :], state.labels, len(graph.weight))
            cut, parts, effort = settle(graph, state, climate, settings, parts, 2 * nodes + 1, rng, record, stop)
            done += effort
            if cut < record:
                record = cut
                for finer in range(depth - 1, -1, -1):
                    here = first[finer, NODE]
                    _lift(levels.parent[here:], state.snapshot, first[finer + 1, NODE] - here - 1)
                for node in range(nodes):
                    space.best[node] = state.snapshot[node]
        for node in range(nodes):
            levels.labels[node] = state.labels[node]
    return done


@allocation_free
def _scales(graph: Rows, labels: Labels, heats: tuple[float, float]) -> tuple[int, float, float]:
    """The window's weight, and its units of temperature and of price."""
    nodes = len(graph.weight)
    weight = cut = edges = cost = squares = 0
    for node in range(nodes):
        degree = ZERO + graph.start[node + 1] - graph.start[node]
        weight, squares = weight + graph.weight[node], squares + degree * degree
        for arc in range(graph.start[node], graph.start[node + 1]):
            between = labels[graph.head[arc]] != labels[node]
            cut, edges, cost = cut + graph.cost[arc] * between, edges + between, cost + graph.cost[arc]
    arcs = ZERO + graph.start[nodes]
    if cut == 0:
        cut, edges = 2 * max(1, cost // max(1, arcs)), 2
    heat = min(heats[1], max(heats[0], (squares / max(1, arcs) - 1.3) / 3))
    return weight, heat * cut / edges, cut / 2 / max(1, weight)


@allocation_free
def _split(graph: Rows, labels: Labels, state: State, spare: Floats) -> int:
    """Put the connected pieces of the parts into `state`, each at the price of its part. Returns their count."""
    parts = label_pieces(graph, labels, state.labels, state.queue)
    for node in range(len(graph.weight)):
        spare[state.labels[node]], state.size[state.labels[node]] = state.price[labels[node]], 0
    for node in range(len(graph.weight)):
        state.price[state.labels[node]] = spare[state.labels[node]]
        state.size[state.labels[node]] += graph.weight[node]
    return parts


@allocation_free
def _lift(parent: Labels, labels: Labels, nodes: int) -> None:
    """Give each of the `nodes` its cluster's label. No cluster has a higher number than its first node."""
    for node in range(nodes - 1, -1, -1):
        labels[node] = labels[parent[node]]
