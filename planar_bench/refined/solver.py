"""The method's three entries: one budget, several budgets, and a target size."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from planar_bench.graph import Graph, Ints
from planar_bench.options import Options
from planar_bench.refined.caps import WITH_FLOWS
from planar_bench.refined.forest import Forest, exact_shape
from planar_bench.refined.network import RENUMBERED_NODES, Network, breadth_first, contracted
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.rounds import Partition, Refiner
from planar_bench.refined.search import cheapest_cut, smallest_parts
from planar_bench.result import Removal
from planar_bench.units import from_units

RECIPE = Recipe()


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """The removal within `budget` that leaves the smallest LCC found."""
    return sweep(graph, [budget], options)[0]


def sweep(graph: Graph, budgets: Sequence[int], options: Options, recipe: Recipe = RECIPE) -> list[Removal]:
    """A removal for each of the ascending `budgets`. The LCC never rises from one to the next."""
    network, node_map, shape = _prepared(graph, options)
    if shape:
        forest = Forest(network)
        caps = [forest.smallest_cap(budget) for budget in budgets]
        return [Removal(graph.cut(forest.cut(cap)[node_map]), {f"exact_on_{shape}": True}, cap) for cap in caps]
    refiner = Refiner(network, recipe, options)
    with options.monitor.stopping_early(options.time_limit):
        answers = smallest_parts(refiner, budgets, lambda size: f"LCC {from_units(size, graph.weight_scale)}")
        return [_removal(graph, node_map, answer, refiner) for answer in answers]


def reach(graph: Graph, cap: int, options: Options) -> Removal:
    """The cheapest removal found that leaves no component heavier than `cap`."""
    network, node_map, shape = _prepared(graph, options)
    if shape:
        forest = Forest(network)
        return Removal(graph.cut(forest.cut(cap)[node_map]), {f"exact_on_{shape}": True})
    refiner = Refiner(network, RECIPE, options)
    with options.monitor.stopping_early(options.time_limit):
        answer = cheapest_cut(refiner, cap, lambda cut: f"cost {from_units(cut, graph.cost_scale)}")
        return _removal(graph, node_map, answer, refiner)


def _removal(graph: Graph, node_map: Ints, answer: Partition, refiner: Refiner) -> Removal:
    details: dict[str, Any] = {"effort": refiner.options.effort, "work": refiner.work}
    monitor, limit = refiner.options.monitor, refiner.options.time_limit
    # The search reads the clock itself, and can end before the timer's thread has set the flag.
    if monitor.stopped or (limit is not None and monitor.seconds >= limit):
        details["stopped"] = "interrupt" if monitor.interrupted else "time limit"
    return Removal(graph.cut(answer.labels[node_map]), details)


def _network(graph: Graph) -> tuple[Network, Ints]:
    (start, head, cost, weight), node_map = graph.simplified()
    return Network(start.view(np.uint32), head.view(np.uint32), cost, weight), node_map


def _prepared(graph: Graph, options: Options) -> tuple[Network, Ints, str | None]:
    network, node_map = _network(graph)
    with options.monitor.compiling():
        _compile_forest_test()
    shape = exact_shape(network)
    with options.monitor.compiling():
        if shape:
            _compile_forest()
        else:
            _compile_search(flows=options.effort in WITH_FLOWS)
    if not shape and len(network.weight) >= RENUMBERED_NODES:
        network, node_map = _renumbered(network, node_map)
    return network, node_map, shape


def _renumbered(network: Network, node_map: Ints) -> tuple[Network, Ints]:
    order = breadth_first(network)[0]
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return contracted(network, rank, len(rank)), rank[node_map]


@cache
def _compile_forest_test() -> Network:
    path = _network(Graph.from_edges([(0, 1), (1, 2)]))[0]
    exact_shape(path)
    return path


@cache
def _compile_forest() -> None:
    Forest(_compile_forest_test()).smallest_cap(1)


@cache
def _compile_search(flows: bool) -> None:
    triangle = _renumbered(*_network(Graph.from_edges([(0, 1), (1, 2), (0, 2)])))[0]
    refiner = Refiner(triangle, RECIPE, Options(effort="fast", threads=1))
    found = cheapest_cut(refiner, 2, str)
    if flows:
        refiner.flow_round(found, 2)
