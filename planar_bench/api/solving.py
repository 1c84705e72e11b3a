"""The best removal for one budget or target, and for a curve of budgets."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from planar_bench.api.preparing import prepare
from planar_bench.errors import InputError
from planar_bench.methods import DEFAULT_METHOD, Method, load_function
from planar_bench.monitor import Monitor, Progress
from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.objectives import LCC, Unserved
from planar_bench.problem.removal import Removal, as_removal
from planar_bench.problem.result import Interrupted, Result, score
from planar_bench.problem.units import Amount, from_units, parse_amount

# For each objective: (graph, budget, removal, options) → the removal with a proved bound, and that proof's details.
PROOFS = {LCC.name: "planar_bench.api.solving:_prove_lcc", Unserved.name: "planar_bench.unserved:upper_bound"}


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

    With `sources` or `supply`, it finds those whose removal leaves the most demand unserved.

    Parameters
    ----------
    graph : Graph, networkx graph, scipy sparse matrix, edge array or path
    budget : the most that may be spent: an amount, or a share of the total cost such as "5%"
    target_lcc : in place of a budget, the LCC to reach as cheaply as possible: a size, or a share such as "10%"
    method : a name in `METHODS` (for nodes, in `NODE_METHODS`), or "file.py:function"
    bound : also prove how good any answer could be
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
    network, entry, options = prepare(graph, method, progress, settings)
    if budget is not None:
        allowed = parse_amount(budget, network.total_cost, network.cost_scale, "budget")
        removal = _solver(entry.solve, network, options)(allowed)
    else:
        assert target_lcc is not None
        removal = _reach(network, entry, target_lcc, options)
        allowed = int(network.costs[np.asarray(removal.indices, dtype=np.int64)].sum())
    result = score(network, removal, allowed, method, options.seed, options.monitor.seconds)
    if bound and not result.optimal and not options.monitor.interrupted:
        options = replace(options, monitor=Monitor(progress))
        result = with_bound(result, removal, allowed, options)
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
    network, entry, options = prepare(graph, method, progress, settings)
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


def _solver(reference: str, graph: Graph, options: Options) -> Callable[[int], Removal]:
    with options.monitor.compiling():
        function = load_function(reference)

    def solve(budget: int) -> Removal:
        return as_removal(function(graph, min(budget, graph.total_cost), options))

    return solve


def _reach(graph: Graph, entry: Method, target: Amount, options: Options) -> Removal:
    """The cheapest removal found that leaves no component above `target`."""
    if graph.objective != LCC:
        raise InputError(f"a target LCC does not go with {graph.objective.words.subject}. Give a budget.")
    cap = min(parse_amount(target, graph.total_weight, graph.weight_scale, "target LCC"), graph.total_weight)
    if cap < (floor := graph.lcc(np.flatnonzero(~graph.protected))):
        least = from_units(floor, graph.weight_scale)
        raise InputError(f"no removal reaches an LCC of {target}. Give a target of {least} or more.")
    if entry.reach is not None:
        with options.monitor.compiling():
            reach = load_function(entry.reach)
        best = reach(graph, cap, options)
    else:
        best = bisect_budget(_solver(entry.solve, graph, options), graph, cap)
    return replace(best, details={**best.details, "target_lcc": from_units(cap, graph.weight_scale)})


def bisect_budget(solve: Callable[[int], Removal], graph: Graph, cap: int) -> Removal:
    """The cheapest answer of `solve` that meets `cap`, by bisecting its budget; all that may go, if none does."""
    best = Removal(np.flatnonzero(~graph.protected), {"fallback": "the method reaches the target at no budget tried"})
    low, high = 0, graph.total_cost
    while low <= high:
        middle = (low + high) // 2
        removal = solve(middle)
        if graph.lcc(removal.indices) <= cap:
            best, high = removal, int(graph.costs[np.asarray(removal.indices, dtype=np.int64)].sum()) - 1
        else:
            low = middle + 1
    return best


def with_bound(result: Result, removal: Removal, budget: int, options: Options) -> Result:
    graph = result.graph
    if result.objective not in PROOFS:
        raise InputError(f"no bound is known on {graph.objective.words.subject}. Leave it out.")
    with options.monitor.compiling():
        prove = load_function(PROOFS[result.objective])
    proof = prove(graph, min(budget, graph.total_cost), Removal(result.indices), options)
    details = {**removal.details, "bound": {**proof.details, "seconds": options.monitor.seconds}}
    tightest = min((bound for bound in (proof.bound, removal.bound) if bound is not None), key=graph.objective.harm)
    return score(graph, Removal(result.indices, details, tightest), budget, result.method, result.seed, result.seconds)


def _prove_lcc(graph: Graph, budget: int, removal: Removal, options: Options) -> Removal:
    with options.monitor.compiling():
        from planar_bench.bounds import lower_bound
    proof = lower_bound(graph, budget, score(graph, removal, budget, "").labels, options)
    return Removal(removal.indices, proof.details, proof.value)
