"""From a caller's arguments to a graph, a method that can take it, and the method's options."""

from dataclasses import fields, replace
from typing import Any

from planar_bench.errors import InputError
from planar_bench.io import as_graph
from planar_bench.methods import Method, find_method
from planar_bench.monitor import Monitor, Progress
from planar_bench.options import Options
from planar_bench.problem.graph import Graph


def prepare(
    graph: Any, method: str, progress: Progress | None, settings: dict[str, Any]
) -> tuple[Graph, Method, Options]:
    """Read the graph by those `settings` that are no fields of `Options`. The clock starts when this returns."""
    find_method(method)  # A wrong name is refused before a large file is read.
    known = {option.name for option in fields(Options)}
    options = Options(**{name: value for name, value in settings.items() if name in known})
    network = as_graph(graph, **{name: value for name, value in settings.items() if name not in known})
    entry, kind = find_method(method, network.remove, network.objective.name), network.kind
    if ignored := network.features - entry.honours:
        words = {"costs": f"{kind.noun} costs", "weights": "node weights", "protected": f"protected {kind.name}"}
        names = " or ".join(words[name] for name in sorted(ignored))
        raise InputError(f"method {method} cannot honour {names}. Leave them out, or use method refined.")
    _ = network.counts, network.intact_lcc  # Every answer quotes these. Found now, they do not delay one after Ctrl-C.
    return network, entry, replace(options, monitor=Monitor(progress))
