"""Reading graphs and writing answers."""

from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.graph import Graph


def as_graph(source: Any) -> Graph:
    """Turn a list of numbered edges, or a file of them, into a Graph."""
    if isinstance(source, Graph):
        return source
    return Graph.from_edges(np.loadtxt(source, dtype=np.int64, ndmin=2) if isinstance(source, str | Path) else source)
