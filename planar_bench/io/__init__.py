"""Reading graphs from files and from Python objects."""

from importlib import import_module
from typing import Any

from planar_bench.io.dataset import load_graph, save_graph
from planar_bench.io.reading import as_graph, read_graph

__all__ = ["as_graph", "load_graph", "load_result", "read_graph", "save_graph", "write_result"]


def __getattr__(name: str) -> Any:
    """Users find `write_result` and `load_result` here, beside `read_graph`. Nothing in this package calls them."""
    if name in ("load_result", "write_result"):
        return getattr(import_module("planar_bench.present.files.answers"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
