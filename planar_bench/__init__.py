"""Find the links or nodes whose removal leaves a network's largest connected component smallest."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planar_bench.api import curve, dismantle, evaluate, harden, order
    from planar_bench.benchmark import best_known, load_suite
    from planar_bench.errors import InputError, OutputError, OverBudgetError, PlanarBenchError
    from planar_bench.io import as_graph, read_graph
    from planar_bench.methods import METHODS, NODE_METHODS
    from planar_bench.options import Options
    from planar_bench.problem.graph import Graph
    from planar_bench.problem.hardening import Hardening
    from planar_bench.problem.orders import Order
    from planar_bench.problem.result import Interrupted, Removal, Result

__all__ = [
    "METHODS",
    "NODE_METHODS",
    "Graph",
    "Hardening",
    "InputError",
    "Interrupted",
    "Options",
    "Order",
    "OutputError",
    "OverBudgetError",
    "PlanarBenchError",
    "Removal",
    "Result",
    "as_graph",
    "best_known",
    "curve",
    "dismantle",
    "evaluate",
    "harden",
    "load_suite",
    "order",
    "read_graph",
]

# Names load on first use, so that `planar-bench --help` starts fast.
_MODULES = {
    "api": ("curve", "dismantle", "evaluate", "harden", "order"),
    "benchmark": ("best_known", "load_suite"),
    "errors": ("InputError", "OutputError", "OverBudgetError", "PlanarBenchError"),
    "problem.graph": ("Graph",),
    "io": ("as_graph", "read_graph"),
    "methods": ("METHODS", "NODE_METHODS"),
    "options": ("Options",),
    "problem.hardening": ("Hardening",),
    "problem.orders": ("Order",),
    "problem.result": ("Interrupted", "Removal", "Result"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
