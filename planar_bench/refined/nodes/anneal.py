"""Annealing: minimise the cost of the removed nodes under a cap on the weight of components.

Idea: sweep (`moves.py`) in a climate that gets colder and dearer from step to step (`cooling.py`). Between steps,
parts are made true components again. If some are still too heavy well after the schedule, they are broken by force.
Invariant: only a removal within the cap is ever recorded.
Source: simulated annealing.
"""

import numpy as np

from planar_bench.jit import kernel
from planar_bench.problem.rows import Rows
from planar_bench.refined.cooling import climate_at, reprice
from planar_bench.refined.draws import Rng, uniform
from planar_bench.refined.network import NONE, Mask
from planar_bench.refined.nodes.combine import components
from planar_bench.refined.nodes.moves import PARTS, REMOVED, SPARE, WORK, State, new_state, remove, sweep
from planar_bench.refined.recipe import NodeAnnealing
from planar_bench.refined.windows import Batch


@kernel
def anneal(graph: Rows, removed: Mask, cap: int, work: int, batch: Batch, settings: NodeAnnealing, rng: Rng) -> int:
    """Cool for about `work`, and change `removed` to the best removal met within the cap. Returns the work done.

    `batch` gives the schedule and the stop flag.
    """
    nodes, schedule, stop = len(removed), batch.schedule, batch.stop
    state = new_state(nodes, settings)
    cut, count, weight, cheapest, dearest = 0.0, 0, 0, np.inf, 0.0
    for node in range(nodes):
        weight += graph.weight[node]
        if graph.cost[node] > 0:
            cheapest, dearest = min(cheapest, graph.cost[node]), max(dearest, graph.cost[node])
            if removed[node]:
                cut, count = cut + graph.cost[node], count + 1
        state.labels[node] = NONE if removed[node] else 0
    if count == 0:
        cut, count = cheapest if cheapest < np.inf else 1.0, 1
    node_cost, unit_price = cut / count, cut / max(1, weight)
    even = cheapest == dearest
    hottest, cold = (schedule.hottest, schedule.cold) if even else (settings.uneven_hottest, settings.uneven_cold)
    hot = max(cold, schedule.heat * (schedule.hot + (hottest - schedule.hot) * uniform(rng)))
    unit_price *= settings.price_spread ** uniform(rng)
    gap, due = settings.step_work * (nodes + len(graph.head)), 0
    steps = max(settings.fewest_steps, work // gap)
    best, record, length, settled = np.empty(nodes, np.uint32), np.inf, 0, False
    for step in range(steps + settings.squeezes + 1):
        share, squeeze = min(step / steps, 1.0), schedule.squeeze ** max(0.0, step - steps)
        climate = climate_at(schedule, share, squeeze, cap, hot, cold, node_cost, unit_price)
        if state.counts[WORK] >= due or step >= steps:
            _relabel(graph, state, climate.least_price)
            due = state.counts[WORK] + gap // 2
        if step == steps + settings.squeezes:
            for node in range(nodes):
                part = state.labels[node]
                if part != NONE and state.size[part] > cap and graph.cost[node] < np.inf:
                    remove(graph, state, climate, np.uint32(node), np.inf)
        end = state.counts[WORK] + work // steps
        while not stop[0]:
            state.counts[WORK] += 4 + state.counts[PARTS] // 8
            if reprice(state.size, state.price, state.counts[PARTS], climate) and step:
                cut, settled = 0.0, step >= steps
                for index in range(state.counts[REMOVED]):
                    cut += graph.cost[state.removed[index]]
                if cut <= record:
                    record, length = cut, state.counts[REMOVED]
                    for index in range(length):
                        best[index] = state.removed[index]
            if state.counts[WORK] > end:
                break
            sweep(graph, state, climate, rng)
        if stop[0] or settled:
            break
    if record < np.inf:
        for node in range(nodes):
            removed[node] = False
        for index in range(length):
            removed[best[index]] = True
    return state.counts[WORK]


@kernel
def _relabel(graph: Rows, state: State, least_price: float) -> None:
    """Make each part one component. The pieces of a part keep its price."""
    nodes = len(state.labels)
    removed, price = np.empty(nodes, np.bool_), np.empty(nodes)
    for node in range(nodes):
        removed[node] = state.labels[node] == NONE
        price[node] = state.price[node]
    labels, size = components(graph, removed)
    for part in range(len(state.size)):
        state.size[part] = state.members[part] = 0
    state.counts[REMOVED], state.counts[SPARE], state.counts[PARTS] = 0, 0, len(size)
    for node in range(nodes):
        part = labels[node]
        if part == NONE:
            state.removed[state.counts[REMOVED]] = node
            state.counts[REMOVED] += 1
        else:
            state.price[part] = max(least_price, price[min(state.labels[node], nodes - 1)])
            state.labels[node], state.size[part] = part, size[part]
            state.members[part] += 1
    state.counts[WORK] += 3 * nodes + len(graph.head)
