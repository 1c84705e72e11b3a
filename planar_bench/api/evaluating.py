"""What a given removal, or a given order, does."""

from dataclasses import replace
from typing import Any, Literal, overload

from planar_bench.errors import InputError
from planar_bench.io import as_graph, removals
from planar_bench.problem.orders import Order, score_order
from planar_bench.problem.removal import Removal
from planar_bench.problem.result import GIVEN, Result, score
from planar_bench.problem.units import Amount, parse_amount


@overload
def evaluate(
    graph: Any, removed: Any, budget: Amount | None = None, *, order: Literal[False] = False, **reading: Any
) -> Result: ...
@overload
def evaluate(
    graph: Any, removed: Any, budget: Amount | None = None, *, order: Literal[True], **reading: Any
) -> Order: ...


def evaluate(
    graph: Any, removed: Any, budget: Amount | None = None, *, order: bool = False, **reading: Any
) -> Result | Order:
    """Score anybody's removal or order, as `dismantle` and `order` score their own.

    Parameters
    ----------
    graph : as for `dismantle`
    removed : pairs of node ids, keyed edges, link ids, a data frame, a `Result`, or the path of a file that lists
        links. Where a pair names parallel links, each mention removes one, the cheapest first. With `remove="nodes"`,
        the same for nodes. A polygon, or a layer of them, removes all that it touches.
    budget : the most that the removal may cost. Without it, the result's budget is its cost.
    order : whether `removed` is an order, whole or partial, or a ranking. The result is then an `Order`.
    **reading : reading options, such as `cost` and `remove`

    Raises
    ------
    InputError : for a link or node that is unknown, protected or named too often
    OverBudgetError : for a removal that costs more than `budget`

    Examples
    --------
    >>> evaluate([(0, 1), (1, 2), (2, 3)], [(2, 1)]).lcc
    2
    """
    if order and budget is not None:
        raise InputError("an order has no budget. Leave one of the two out.")
    network = as_graph(graph, **reading)
    if order:
        return score_order(network, Removal(removals.ordered(network, removed)), GIVEN)
    hazard = removals.area_of(network, removed)
    indices = removals.matched(network, removed if hazard is None else hazard)
    allowed = int(network.costs[indices].sum())
    if budget is not None:
        allowed = parse_amount(budget, network.total_cost, network.cost_scale, "budget")
    return replace(score(network, Removal(indices), allowed, GIVEN), hazard=hazard)
