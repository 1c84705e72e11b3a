"""From the user's graph to compiled moves on a simple one."""

from functools import cache, partial

import numpy as np

from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.refined.links.forest import Forest, exact_shape
from planar_bench.refined.links.rounds import LinkRefiner
from planar_bench.refined.network import RENUMBERED_NODES, Labels, Network, breadth_first, contracted
from planar_bench.refined.recipe import Recipe


def prepared(graph: Graph, recipe: Recipe, options: Options) -> LinkRefiner | Forest:
    network, node_map = simplified(graph)
    with options.monitor.compiling():
        _compile_forest_test()
    shape = exact_shape(network)
    with options.monitor.compiling():
        if shape:
            _compile_forest()
        else:
            _compile_search()
    if shape:
        return Forest(network, shape, partial(_cut, graph, node_map))
    if len(network.weight) >= RENUMBERED_NODES:
        network, node_map = _renumbered(network, node_map)
    return LinkRefiner(network, partial(_cut, graph, node_map), recipe, options)


def simplified(graph: Graph) -> tuple[Network, Ints]:
    """`graph.simplified()`, in the kernels' types."""
    (start, head, cost, weight), node_map = graph.simplified()
    return Network(start.view(np.uint32), head.view(np.uint32), cost, weight), node_map


def _cut(graph: Graph, node_map: Ints, labels: Labels) -> Ints:
    return graph.cut(labels[node_map])


def _renumbered(network: Network, node_map: Ints) -> tuple[Network, Ints]:
    order = breadth_first(network)[0]
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return contracted(network, rank, len(rank)), rank[node_map]


@cache
def _compile_forest_test() -> Network:
    path = simplified(Graph.from_edges([(0, 1), (1, 2)]))[0]
    exact_shape(path)
    return path


@cache
def _compile_forest() -> None:
    Forest(_compile_forest_test(), "forest", np.asarray).smallest_cap(1)


@cache
def _compile_search() -> None:
    triangle = _renumbered(*simplified(Graph.from_edges([(0, 1), (1, 2), (0, 2)])))[0]
    refiner = LinkRefiner(triangle, np.asarray, Recipe(), Options(effort="fast", threads=1))
    found = refiner.wide_round(refiner.fresh(2), 2, 1)
    refiner.layouts(2)
    refiner.tidied(refiner.flow_round(found, 2), 2)
