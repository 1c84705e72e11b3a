"""From the user's graph to compiled moves on a simple one."""

from dataclasses import replace
from functools import cache

import numpy as np

from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints, components_of
from planar_bench.refined.network import RENUMBERED_NODES
from planar_bench.refined.nodes.core import induced
from planar_bench.refined.nodes.forest import Forest, exact_shape
from planar_bench.refined.nodes.layers import coarsened, tied
from planar_bench.refined.nodes.rounds import NodeRefiner
from planar_bench.refined.nodes.sites import Sites, spreading_order
from planar_bench.refined.recipe import Recipe


def prepared(graph: Graph, recipe: Recipe, options: Options) -> NodeRefiner | Forest:
    sites, names = simplified(graph)
    with options.monitor.compiling():
        _compile_forest()
    if shape := exact_shape(sites):
        return Forest(sites, shape)
    with options.monitor.compiling():
        _compile_search()
    if len(names) >= RENUMBERED_NODES:
        sites, names = _renumbered(sites, names)
    return NodeRefiner(sites, names, recipe, options)


def simplified(graph: Graph) -> tuple[Sites, Ints]:
    """`graph` in the kernels' types, and the user's number for each node. Protected neighbours become one node."""
    names = np.arange(graph.n)
    if (inseparable := graph.protected[graph.edges].all(axis=1)).any():
        node_map = components_of(graph.n, graph.edges[inseparable]).astype(np.int32)
        names, ends = np.unique(node_map, return_index=True)[1], node_map[graph.edges[~inseparable]]
        weights = graph.part_weights(node_map)
        graph = replace(
            graph, n=len(names), edges=ends, costs=graph.costs[names], weights=weights, protected=graph.protected[names]
        )
    start, head, _, weight = graph.simplified()[0]
    cost = np.where(graph.protected, np.inf, graph.costs)
    return Sites(start.view(np.uint32), head.view(np.uint32), cost, weight), names


def _renumbered(sites: Sites, names: Ints) -> tuple[Sites, Ints]:
    order = spreading_order(sites)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return induced(sites, order, rank), names[order]


@cache
def _compile_forest() -> None:
    path = simplified(Graph.from_edges([(0, 1), (1, 2)], remove="nodes"))[0]
    exact_shape(path)
    Forest(path, "forest").removed(1)


@cache
def _compile_search() -> None:
    triangle, names = simplified(Graph.from_edges([(0, 1), (1, 2), (0, 2)], remove="nodes"))
    refiner = NodeRefiner(triangle, names, Recipe(), Options(threads=1))
    refiner.wide_round(refiner.fresh(2), 2, 1)
    coarsened(tied(triangle), 2, refiner.seeds())
