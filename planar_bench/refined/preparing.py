"""From the user's graph to compiled moves on a simple one, and back to the user's links or nodes."""

from collections.abc import Callable
from functools import cache
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np

from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.kinds import LINKS, NODES, Kind
from planar_bench.problem.rows import Ints, Rows
from planar_bench.refined.network import Labels, breadth_first
from planar_bench.refined.recipe import RECIPE, Recipe
from planar_bench.refined.refiner import Refiner
from planar_bench.refined.shapes import Exact, exact_shape
from planar_bench.refined.trees.pruning import CostedForest, spent_out

# By name, so that the kernels for the other kind are not even imported.
MOVES = {LINKS: "planar_bench.refined.links:MOVES", NODES: "planar_bench.refined.nodes:MOVES"}
# A graph of this many nodes has outgrown a core's cache, and is renumbered so that neighbours lie close in memory.
RENUMBERED_NODES = 50_000


class Moves(NamedTuple):
    """All that differs between removing links and removing nodes."""

    renumbered: Callable[[Rows, Labels, Labels], Rows]  # takes the nodes in their new order, and their new numbers
    exact: type[Exact]
    refiner: Callable[[Rows, Recipe, Options], Refiner[Any]]


def prepared(graph: Graph, recipe: Recipe, options: Options) -> tuple[Refiner[Any] | Exact, Callable[[Labels], Ints]]:
    """The solver for `graph`, and a function from that solver's labels to the indices of what they remove."""
    with options.monitor.compiling():
        moves: Moves = resolve_name(MOVES[graph.kind])
    rows, node_map = graph.kind.prepared(graph)
    rows = rows.unsigned()
    solver: Refiner[Any] | Exact
    shape = exact_shape(rows)
    is_plain = shape is not None and (rows.cost == rows.cost[:1]).all() and moves.exact.serves(rows)
    with options.monitor.compiling():
        _compile(graph.kind, moves, plain=bool(is_plain), search=not is_plain and shape != "forest")
    if shape and is_plain:
        solver = moves.exact(rows, shape)
    elif shape == "forest":
        solver = CostedForest(moves.refiner(rows, recipe, options))
    else:
        if rows.n >= RENUMBERED_NODES:
            rows, node_map = _renumbered(moves, rows, node_map)
        solver = moves.refiner(rows, recipe, options)
    # As a signed number, the label `NONE` of a removed node is −1.
    return solver, lambda labels: graph.kind.separating(graph, labels.view(np.int32)[node_map])


def _renumbered(moves: Moves, rows: Rows, node_map: Ints) -> tuple[Rows, Ints]:
    order = breadth_first(rows)[0]
    number = np.empty_like(order)
    number[order] = np.arange(len(order))
    return moves.renumbered(rows, order, number), number[node_map]


@cache
def _compile(kind: Kind, moves: Moves, plain: bool, search: bool) -> None:
    """Run every kernel once, on a triangle."""
    rows, node_map = kind.prepared(Graph.from_edges([(0, 1), (1, 2), (0, 2)], remove=kind.name))
    if plain:
        moves.exact(rows.unsigned(), "ring").cut(1)
        return
    refiner = moves.refiner(_renumbered(moves, rows.unsigned(), node_map)[0], RECIPE, Options(threads=1))
    spent_out(refiner, refiner.whole, 3)
    if search:
        refiner.warm_up()
