"""The best order in which to remove everything."""

import inspect
from typing import Any

from planar_bench.api.preparing import prepare
from planar_bench.errors import InputError
from planar_bench.methods import DEFAULT_METHOD, find_method, load_function, methods_for
from planar_bench.monitor import Progress
from planar_bench.problem.graph import Graph
from planar_bench.problem.orders import Order, check_orderable, score_order
from planar_bench.problem.removal import as_removal
from planar_bench.problem.result import Interrupted


def order(graph: Any, *, method: str = DEFAULT_METHOD, progress: Progress | None = None, **settings: Any) -> Order:
    """Order the links, or with `remove="nodes"` the nodes, so that the LCC falls as early as possible.

    What is minimised is the area under the curve of the LCC against the cost spent.

    Parameters
    ----------
    graph, progress, **settings : as for `dismantle`
    method : a built-in method that makes orders, or "file.py:function" from `(graph, options)` to indices

    Raises
    ------
    InputError : for a bad graph or option
    Interrupted : on Ctrl-C, with the best order so far as its `result`

    Examples
    --------
    >>> best = order([(0, 1), (1, 2), (2, 3)])
    >>> best.removed[0], best.lccs.tolist()
    ((1, 2), [2, 2, 1])
    """
    network, _, options = prepare(graph, method, progress, settings)
    monitor = options.monitor
    with monitor.compiling():
        function = load_function(order_function(network, method))
    # A function that was written for `dismantle` also takes a budget, which here is all that there is.
    takes_budget = sum(each.default is each.empty for each in inspect.signature(function).parameters.values()) == 3
    removal = as_removal(function(network, *[network.total_cost] * takes_budget, options))
    found = score_order(network, removal, method, options.seed, monitor.seconds)
    if monitor.interrupted:
        raise Interrupted(found)
    return found


def order_function(graph: Graph, method: str) -> str:
    """The "module:function" by which `method` orders this graph. A method that cannot is refused."""
    check_orderable(graph)
    if (reference := find_method(method, graph.remove).order) is None:
        able = ", ".join(name for name, entry in methods_for(graph.remove).items() if entry.order)
        raise InputError(f"method {method} makes no orders. Choose from {able}, or give file.py:function.")
    return reference
