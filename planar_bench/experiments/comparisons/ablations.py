"""Recipes for `refined` that each leave out one ingredient, for links and for nodes alike."""

from typing import Any

from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.removal import Removal
from planar_bench.refined.recipe import RECIPE, Layers, LinkAnnealing, LinkRounds, NodeAnnealing, NodeRounds, Recipe
from planar_bench.refined.solver import sweep

BY_RECIPE = "planar_bench.experiments.comparisons.ablations:by_recipe"
FROZEN, ALL = 1e-3, 10**6


def _scheduled(**changes: Any) -> Recipe:
    """The recipe with the same `changes` to both of its schedules."""
    links, nodes = RECIPE.link_schedule, RECIPE.node_schedule
    return Recipe(link_schedule=links._replace(**changes), node_schedule=nodes._replace(**changes))


ABLATIONS: dict[str, Recipe] = {
    "nothing": RECIPE,
    "annealing (moves never go uphill)": _scheduled(hot=FROZEN, hottest=FROZEN, cold=FROZEN)._replace(
        node_annealing=NodeAnnealing(uneven_hottest=FROZEN, uneven_cold=FROZEN), node_rounds=NodeRounds(warming=0.0)
    ),
    "the soft cap (excess is always dear)": _scheduled(first_price=1e4, last_price=1e4),
    "moves of clusters": Recipe(
        link_annealing=LinkAnnealing(coarse_moves=False), layers=Layers(least_nodes=float("inf"))
    ),
    "a price for each part": _scheduled(price_step=0.0),
    "narrow windows": Recipe(
        link_rounds=LinkRounds(narrow_parts=(ALL, ALL)), node_rounds=NodeRounds(narrow_span=(ALL, ALL))
    ),
}


def by_recipe(graph: Graph, budget: int, options: Options, recipe: Recipe) -> Removal:
    """`refined` with other ingredients."""
    return sweep(graph, [budget], options, recipe)[0]
