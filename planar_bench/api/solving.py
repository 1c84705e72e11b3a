"""The questions that users ask: one budget or target, a curve of budgets, and what a given removal does."""

from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io import as_graph
from planar_bench.io.removals import matched
from planar_bench.methods import DEFAULT_METHOD, Method, feature_names, find_method, load_function
from planar_bench.monitor import Monitor, Progress
from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.result import GIVEN, Interrupted, Removal, Result, as_removal, score
from planar_bench.problem.units import Amount, from_units, parse_amount


def dismantle(
    graph: Any,
    budget: Amount | None = None,
    *,
    target_lcc: Amount | None = None,
    method: str = DEFAULT_METHOD,
    bound: bool = False,
    progress: Progress | None = None,
    **settings: Any,
) -> Result:
    """Find links, or with `remove="nodes"` nodes, whose removal leaves the largest connected component (LCC) small.

    Parameters
    ----------
    graph : Graph, networkx graph, scipy sparse matrix, edge array or path
    budget : the most that may be spent: an amount, or a share of the total cost such as "5%"
    target_lcc : in place of a budget, the LCC to reach as cheaply as possible: a size, or a share such as "10%"
    method : a name in `METHODS` (for nodes, in `NODE_METHODS`), or "file.py:function"
    bound : also prove a lower bound on the LCC
    progress : called with a status and the share of the work done
    **settings : fields of `Options`, such as `seed` and `effort`, and reading options, such as `cost` and `remove`

    Raises
    ------
    InputError : for a bad graph or option
    Interrupted : on Ctrl-C, if there is a best answer so far; it is the exception's `result`

    Examples
    --------
    >>> dismantle([(0, 1), (1, 2), (2, 3)], budget=1).removed
    [(1, 2)]
    """
    if (budget is None) == (target_lcc is None):
        raise InputError("give either a budget or a target LCC.")
    network, entry, options = _prepare(graph, method, progress, settings)
    if budget is not None:
        allowed = parse_amount(budget, network.total_cost, network.cost_scale, "budget")
        removal = _solver(entry.solve, network, options)(allowed)
    else:
        assert target_lcc is not None
        removal = _reach(network, entry, target_lcc, options)
        allowed = int(network.costs[np.asarray(removal.edges, dtype=np.int64)].sum())
    result = score(network, removal, allowed, method, options.seed, options.monitor.seconds)
    if bound and not result.optimal and not options.monitor.interrupted:
        options = replace(options, monitor=Monitor(progress))
        result = _with_bound(result, removal, allowed, options)
    if options.monitor.interrupted:
        raise Interrupted(result)
    return result


def curve(
    graph: Any,
    budgets: Iterable[Amount],
    *,
    method: str = DEFAULT_METHOD,
    progress: Progress | None = None,
    **settings: Any,
) -> list[Result]:
    """Solve for each of `budgets`, and return the results in that order. Other arguments are as for `dismantle`.

    Where a method shares work between budgets, each result's `seconds` is an equal part of the whole.
    """
    network, entry, options = _prepare(graph, method, progress, settings)
    allowed = [parse_amount(budget, network.total_cost, network.cost_scale, "budget") for budget in budgets]
    ascending, monitor = sorted(set(allowed)), options.monitor
    results = {}
    if entry.sweep is not None and ascending:
        with monitor.compiling():
            sweep = load_function(entry.sweep)
        removals = list(sweep(network, [min(budget, network.total_cost) for budget in ascending], options))
        if monitor.interrupted:
            raise KeyboardInterrupt
        seconds = monitor.seconds / len(ascending)
        for budget, removal in zip(ascending, removals, strict=True):
            results[budget] = score(network, removal, budget, method, options.seed, seconds)
    else:
        for budget in ascending:
            monitor = Monitor(progress)
            removal = _solver(entry.solve, network, replace(options, monitor=monitor))(budget)
            if monitor.interrupted:
                raise KeyboardInterrupt
            results[budget] = score(network, removal, budget, method, options.seed, monitor.seconds)
    return [results[budget] for budget in allowed]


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


def _prepare(
    graph: Any, method: str, progress: Progress | None, settings: dict[str, Any]
) -> tuple[Graph, Method, Options]:
    find_method(method)  # A wrong name is refused before a large file is read.
    known = {option.name for option in fields(Options)}
    options = Options(**{name: value for name, value in settings.items() if name in known})
    network = as_graph(graph, **{name: value for name, value in settings.items() if name not in known})
    entry = find_method(method, network.remove)
    if ignored := network.features - entry.honours:
        names = feature_names(ignored, network.remove)
        raise InputError(f"method {method} cannot honour {names}. Leave them out, or use method refined.")
    _ = network.counts, network.intact_lcc  # Every answer quotes these. Found now, they do not delay one after Ctrl-C.
    return network, entry, replace(options, monitor=Monitor(progress))


def _solver(reference: str, graph: Graph, options: Options) -> Callable[[int], Removal]:
    with options.monitor.compiling():
        function = load_function(reference)

    def solve(budget: int) -> Removal:
        return as_removal(function(graph, min(budget, graph.total_cost), options))

    return solve


def _reach(graph: Graph, entry: Method, target: Amount, options: Options) -> Removal:
    """The cheapest removal found that leaves no component above `target`."""
    cap = min(parse_amount(target, graph.total_weight, graph.weight_scale, "target LCC"), graph.total_weight)
    best = Removal(np.flatnonzero(~graph.protected), {"fallback": "the method reaches the target at no budget tried"})
    if cap < (floor := graph.lcc(best.edges)):
        least = from_units(floor, graph.weight_scale)
        raise InputError(f"no removal reaches an LCC of {target}. Give a target of {least} or more.")
    if entry.reach is not None:
        with options.monitor.compiling():
            reach = load_function(entry.reach)
        best = reach(graph, cap, options)
    else:
        solve = _solver(entry.solve, graph, options)
        low, high = 0, graph.total_cost
        while low <= high:
            middle = (low + high) // 2
            removal = solve(middle)
            if graph.lcc(removal.edges) <= cap:
                best, high = removal, int(graph.costs[np.asarray(removal.edges, dtype=np.int64)].sum()) - 1
            else:
                low = middle + 1
    return replace(best, details={**best.details, "target_lcc": from_units(cap, graph.weight_scale)})


def _with_bound(result: Result, removal: Removal, budget: int, options: Options) -> Result:
    with options.monitor.compiling():
        from planar_bench.bounds import lower_bound

    graph = result.graph
    proof = lower_bound(graph, min(budget, graph.total_cost), result.labels, options)
    details = {**removal.details, "bound": {**proof.details, "seconds": options.monitor.seconds}}
    proved = Removal(removal.edges, details, max(proof.value, removal.lower_bound or 0))
    return score(graph, proved, budget, result.method, result.seed, result.seconds)
