"""The tables of methods. Each is a function from (graph, budget, options) to the links or nodes that it removes."""

import importlib
import runpy
import sys
from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

from planar_bench.errors import InputError

EVERYTHING = frozenset({"costs", "weights", "protected"})
DEFAULT_METHOD = "refined"


class Method(NamedTuple):
    """A method's functions, as "module:function", so that listing methods imports none of them.

    Budgets and sizes are in the graph's integer units.

    Attributes
    ----------
    solve : (graph, budget, options) → Removal, or the indices of links or nodes
    honours : which of `Graph.features` it takes into account; it is refused a graph with others
    sweep : (graph, ascending budgets, options) → a Removal for each, where budgets can share work
    reach : (graph, largest size allowed, options) → Removal, where that beats bisecting the budget
    threaded : whether it can use more than one thread
    order : (graph, options) → the indices of all that is not protected, in the order of removal
    """

    solve: str
    honours: frozenset[str] = frozenset()
    sweep: str | None = None
    reach: str | None = None
    threaded: bool = False
    order: str | None = None


def _attack(reference: str) -> Method:
    """The method of the `baselines.attack.Attack` at `reference`. Its `order` is the attack alone."""
    return Method(
        f"{reference}.solve", EVERYTHING, f"{reference}.sweep", f"{reference}.reach", order=f"{reference}.order"
    )


def _reinserted(reference: str, honours: frozenset[str] = EVERYTHING) -> Method:
    """The same with reinsertion in its `order` too."""
    return _attack(reference)._replace(honours=honours, order=f"{reference}.reinserted_order")


# The methods that remove links.
METHODS: dict[str, Method] = {
    "refined": Method(
        "planar_bench.refined:solve",
        EVERYTHING,
        "planar_bench.refined:sweep",
        "planar_bench.refined:reach",
        threaded=True,
        order="planar_bench.ordering:order",
    ),
    "exact": Method(
        "planar_bench.bounds.exact:solve", EVERYTHING, reach="planar_bench.bounds.exact:reach", threaded=True
    ),
    "paper": Method("planar_bench.paper:solve", sweep="planar_bench.paper:sweep", threaded=True),
    "random": Method(
        "planar_bench.baselines.random_removal:solve", EVERYTHING, order="planar_bench.baselines.random_removal:order"
    ),
    "betweenness": Method(
        "planar_bench.baselines.betweenness:solve_static",
        sweep="planar_bench.baselines.betweenness:sweep_static",
        order="planar_bench.baselines.betweenness:order_static",
    ),
    "betweenness-recomputed": Method(
        "planar_bench.baselines.betweenness:solve_recomputed",
        sweep="planar_bench.baselines.betweenness:sweep_recomputed",
        order="planar_bench.baselines.betweenness:order_recomputed",
    ),
    "random-reinserted": _reinserted("planar_bench.baselines.reinserted_links:RANDOM"),
    "betweenness-reinserted": _reinserted("planar_bench.baselines.reinserted_links:BETWEENNESS", frozenset()),
    "betweenness-recomputed-reinserted": _reinserted(
        "planar_bench.baselines.reinserted_links:BETWEENNESS_RECOMPUTED", frozenset()
    ),
    "mincut": Method("planar_bench.baselines.mincut:solve", sweep="planar_bench.baselines.mincut:sweep"),
    "spectral": Method("planar_bench.baselines.spectral:solve", sweep="planar_bench.baselines.spectral:sweep"),
    "metis": Method("planar_bench.baselines.partitioners:solve_metis", EVERYTHING),
    "kahip": Method("planar_bench.baselines.partitioners:solve_kahip", EVERYTHING),
    "mtkahypar": Method("planar_bench.baselines.partitioners:solve_mtkahypar", EVERYTHING),
}

# The methods that remove nodes. A function that is in both tables looks at `graph.remove`.
NODE_METHODS: dict[str, Method] = {
    "refined": METHODS["refined"],
    "exact": METHODS["exact"],
    "random": _attack("planar_bench.baselines.nodes.greedy:RANDOM"),
    "degree": _attack("planar_bench.baselines.nodes.greedy:DEGREE"),
    "degree-static": _attack("planar_bench.baselines.nodes.greedy:DEGREE_STATIC"),
    "betweenness": _attack("planar_bench.baselines.nodes.splitting:BETWEENNESS"),
    "betweenness-recomputed": _attack("planar_bench.baselines.nodes.splitting:BETWEENNESS_RECOMPUTED"),
    "collective-influence": _attack("planar_bench.baselines.nodes.greedy:COLLECTIVE_INFLUENCE"),
    "corehd": _attack("planar_bench.baselines.nodes.greedy:COREHD"),
    "gnd": _attack("planar_bench.baselines.nodes.splitting:GND"),
    "metis": _attack("planar_bench.baselines.nodes.separators:METIS"),
    # For a budget or a target, the attacks above already reinsert. These differ from them in their orders alone.
    "random-reinserted": _reinserted("planar_bench.baselines.nodes.greedy:RANDOM"),
    "degree-reinserted": _reinserted("planar_bench.baselines.nodes.greedy:DEGREE"),
    "degree-static-reinserted": _reinserted("planar_bench.baselines.nodes.greedy:DEGREE_STATIC"),
    "betweenness-reinserted": _reinserted("planar_bench.baselines.nodes.splitting:BETWEENNESS"),
    "betweenness-recomputed-reinserted": _reinserted("planar_bench.baselines.nodes.splitting:BETWEENNESS_RECOMPUTED"),
    "collective-influence-reinserted": _reinserted("planar_bench.baselines.nodes.greedy:COLLECTIVE_INFLUENCE"),
    "corehd-reinserted": _reinserted("planar_bench.baselines.nodes.greedy:COREHD"),
    "gnd-reinserted": _reinserted("planar_bench.baselines.nodes.splitting:GND"),
    "metis-reinserted": _reinserted("planar_bench.baselines.nodes.separators:METIS"),
}
# The methods that maximise unserved demand, by removing links or nodes. Those above minimise the LCC.
UNSERVED_METHODS: dict[str, Method] = {
    "refined": Method("planar_bench.unserved:solve", EVERYTHING, "planar_bench.unserved:sweep", threaded=True),
    "exact": Method("planar_bench.unserved:exact", EVERYTHING, threaded=True),
}
METHOD_NAMES = tuple(METHODS | NODE_METHODS)
_TABLES = {
    ("links", "lcc"): METHODS,
    ("nodes", "lcc"): NODE_METHODS,
    ("links", "unserved"): UNSERVED_METHODS,
    ("nodes", "unserved"): UNSERVED_METHODS,
}


def methods_for(remove: str, objective: str = "lcc") -> dict[str, Method]:
    """The built-in methods that can remove "links", or "nodes", for the objective of this name."""
    return _TABLES.get((remove, objective), {})


def find_method(name: str, remove: str | None = None, objective: str = "lcc") -> Method:
    """Look up a built-in name, or take "module:function" or "file.py:function" as the user's own method.

    With `remove`, a method that cannot remove that, or does not serve the objective, is refused.
    """
    able = NODE_METHODS | METHODS if remove is None else methods_for(remove, objective)
    if name in able:
        return able[name]
    if ":" in name:
        return Method(name, EVERYTHING, threaded=True, order=name)
    choices = f"Choose from {', '.join(METHOD_NAMES if remove is None else able) or 'none'}, or give file.py:function."
    if remove is None or name not in METHOD_NAMES:
        raise InputError(f"unknown method {name!r}. {choices}")
    if name in methods_for(remove):
        raise InputError(f"method {name} does not serve the objective {objective!r}. {choices}")
    raise InputError(f"method {name} cannot remove {remove}. {choices}")


def load_function(reference: str) -> Callable[..., Any]:
    """Import "module:function" or "file.py:function". The function may be an attribute, as in "module:OBJECT.solve".

    A file can import the modules beside it.
    """
    place, _, name = reference.rpartition(":")
    if is_file := place.endswith(".py"):
        if not Path(place).is_file():
            raise InputError("no such file. Check the method's path.", place)
        if (folder := str(Path(place).resolve().parent)) not in sys.path:
            sys.path.append(folder)
    try:
        names = runpy.run_path(place) if is_file else vars(importlib.import_module(place))
    except ModuleNotFoundError as error:
        raise InputError(f"method {reference} needs the module {error.name}. Install it, or check its name.") from error
    first, *attributes = name.split(".")
    function: Any = reduce(lambda owner, attribute: getattr(owner, attribute, None), attributes, names.get(first))
    if not callable(function):
        raise InputError(f"{place} has no function {name!r}. Check the method's name.")
    return function
