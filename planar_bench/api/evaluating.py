"""What a given removal does."""

from typing import Any

from planar_bench.io import as_graph
from planar_bench.io.removals import matched
from planar_bench.problem.removal import Removal
from planar_bench.problem.result import GIVEN, Result, score
from planar_bench.problem.units import Amount, parse_amount


def evaluate(graph: Any, removed: Any, budget: Amount | None = None, **reading: Any) -> Result:
    """Score anybody's removal, as `dismantle` scores its own.

    Parameters
    ----------
    graph : as for `dismantle`
    removed : pairs of node ids, link ids, a `Result`, or the path of a file that lists links. Where a pair names
        parallel links, each mention removes one, the cheapest first. With `remove="nodes"`: node ids, a `Result`,
        or a file that lists nodes.
    budget : the most that the removal may cost. Without it, the result's budget is its cost.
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
    network = as_graph(graph, **reading)
    indices = matched(network, removed)
    allowed = int(network.costs[indices].sum())
    if budget is not None:
        allowed = parse_amount(budget, network.total_cost, network.cost_scale, "budget")
    return score(network, Removal(indices), allowed, GIVEN)
