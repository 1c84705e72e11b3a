"""Reading graphs and writing answers."""

from planar_bench.io.answers import load_result, write_result
from planar_bench.io.dataset import load_graph, save_graph
from planar_bench.io.reading import as_graph, read_graph

__all__ = ["as_graph", "load_graph", "load_result", "read_graph", "save_graph", "write_result"]
