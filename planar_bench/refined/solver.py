"""The method's three entries: one budget, several budgets, and a target size."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.result import Removal
from planar_bench.problem.units import from_units
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.refiner import Exact, Partition, Refiner
from planar_bench.refined.search import cheapest_cut, smallest_parts

RECIPE = Recipe()


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """The removal within `budget` that leaves the smallest LCC found."""
    return sweep(graph, [budget], options)[0]


def sweep(graph: Graph, budgets: Sequence[int], options: Options, recipe: Recipe = RECIPE) -> list[Removal]:
    """A removal for each of the ascending `budgets`. The LCC never rises from one to the next."""
    refiner = _prepared(graph, recipe, options)
    if isinstance(refiner, Exact):
        caps = [refiner.smallest_cap(budget) for budget in budgets]
        return [Removal(refiner.removed(cap), {f"exact_on_{refiner.shape}": True}, cap) for cap in caps]
    with options.monitor.stopping_early(options.time_limit):
        answers = smallest_parts(refiner, budgets, lambda size: f"LCC {from_units(size, graph.weight_scale)}")
        return [_removal(refiner, answer) for answer in answers]


def reach(graph: Graph, cap: int, options: Options) -> Removal:
    """The cheapest removal found that leaves no component heavier than `cap`."""
    refiner = _prepared(graph, RECIPE, options)
    if isinstance(refiner, Exact):
        return Removal(refiner.removed(cap), {f"exact_on_{refiner.shape}": True})
    with options.monitor.stopping_early(options.time_limit):
        return _removal(refiner, cheapest_cut(refiner, cap, lambda cut: f"cost {from_units(cut, graph.cost_scale)}"))


def _prepared(graph: Graph, recipe: Recipe, options: Options) -> Refiner[Any] | Exact:
    """The compiled moves for what `graph` removes. The others are not even imported."""
    with options.monitor.compiling():
        moves = import_module(f"planar_bench.refined.{getattr(graph, 'remove', 'links')}")
    return moves.prepared(graph, recipe, options)


def _removal(refiner: Refiner[Any], answer: Partition) -> Removal:
    details: dict[str, Any] = {"effort": refiner.options.effort, "work": refiner.work}
    monitor, limit = refiner.options.monitor, refiner.options.time_limit
    # The search reads the clock itself, and can end before the timer's thread has set the flag.
    if monitor.stopped or (limit is not None and monitor.seconds >= limit):
        details["stopped"] = "interrupt" if monitor.interrupted else "time limit"
    return Removal(refiner.removed(answer), details)
