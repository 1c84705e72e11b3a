"""Find the edges whose removal leaves a network's largest connected component smallest."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planar_bench.api import curve, dismantle
    from planar_bench.errors import InputError, OutputError, PlanarBenchError
    from planar_bench.graph import Graph
    from planar_bench.io import as_graph, read_graph
    from planar_bench.methods import METHODS
    from planar_bench.options import Options
    from planar_bench.result import Interrupted, Removal, Result

__all__ = [
    "METHODS",
    "Graph",
    "InputError",
    "Interrupted",
    "Options",
    "OutputError",
    "PlanarBenchError",
    "Removal",
    "Result",
    "as_graph",
    "curve",
    "dismantle",
    "read_graph",
]

# Names load on first use, so that `planar-bench --help` starts fast.
_MODULES = {
    "api": ("curve", "dismantle"),
    "errors": ("InputError", "OutputError", "PlanarBenchError"),
    "graph": ("Graph",),
    "io": ("as_graph", "read_graph"),
    "methods": ("METHODS",),
    "options": ("Options",),
    "result": ("Interrupted", "Removal", "Result"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
