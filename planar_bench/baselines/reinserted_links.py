"""The attacks on links that give a whole order, with reinsertion."""

from collections.abc import Callable

from planar_bench.baselines import betweenness, random_removal
from planar_bench.baselines.attack import Attack, of_links
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints


def _attack(order: Callable[[Graph, Options], Ints]) -> Attack:
    return Attack(lambda prepared, options: [prepared.node_of[order(prepared.graph, options)]], of_links)


RANDOM = _attack(random_removal.order)
BETWEENNESS = _attack(betweenness.order_static)
BETWEENNESS_RECOMPUTED = _attack(betweenness.order_recomputed)
