"""Somebody's account of a removal, from a file or from Python, matched to the links or nodes of a graph."""

from typing import Any

import numpy as np

from planar_bench.io.objects.frames import reading
from planar_bench.io.removals.areas import area_of, outline, touched
from planar_bench.io.removals.links import LinkNames
from planar_bench.io.removals.mentions import mentions
from planar_bench.io.removals.names import Mention, Names
from planar_bench.io.removals.nodes import NodeNames
from planar_bench.problem.graph import Graph, Ints

__all__ = ["area_of", "matched", "ordered", "outline"]

_NAMES: dict[str, type[Names]] = {"links": LinkNames, "nodes": NodeNames}


def matched(graph: Graph, removed: Any) -> Ints:
    """The indices, ascending, of the links or nodes that `removed` names, or that it touches if it is an area.

    Where a pair names parallel links, each mention takes one: the cheapest that is left and not protected.
    """
    if (area := area_of(graph, removed)) is not None:
        return touched(graph, area, _NAMES[graph.remove](graph).geometries(graph))
    return np.sort(_indices(graph, removed, in_order=False))


def ordered(graph: Graph, given: Any) -> Ints:
    """The indices of the links or nodes in an order of removal, whole or partial, or in a ranking.

    A table goes by its column `step`, `rank` or `order`, lowest first, or by `score`, highest first. So does a
    mapping or Series from ids to scores. Ties keep their order. A ranking's protected items are passed over.
    """
    return _indices(graph, given, in_order=True)


@reading("the list")
def _indices(graph: Graph, given: Any, in_order: bool) -> Ints:
    names = _NAMES[graph.remove](graph)
    items, is_ranking = mentions(given, names, in_order)

    def vagueness(mention: Mention) -> tuple[bool, bool]:
        return mention.name is None, mention.cost is None

    # Those that name a link exactly go first, so that a bare pair cannot take it from them.
    found = np.full(len(items), -1, np.int64)
    for at in sorted(range(len(items)), key=lambda at: vagueness(items[at])):
        if (index := names.take(items[at], graph, is_ranking)) is not None:
            found[at] = index
    return found[found >= 0]
