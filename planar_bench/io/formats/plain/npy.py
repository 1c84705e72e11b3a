"""A NumPy array of links, or an adjacency matrix. Pickled objects are refused."""

import io

import numpy as np

from planar_bench.io.columns import plain_cells
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.typed import typed_records


def read_npy(source: Source) -> Records:
    problem = "cannot read the array ({}). Save plain numbers or text."
    with source.refusing((ValueError, EOFError, MemoryError, SyntaxError), problem):
        array = np.lib.format.read_array(io.BytesIO(source.data), allow_pickle=False)
    if array.ndim == 2 and len(array) == 2 and array.shape[1] > 3 and source.options.source is None:
        array = array.T  # A row of sources and a row of targets, as in PyTorch Geometric's edge_index.
    if (
        array.ndim != 2
        or not array.nbytes
        or (array.shape[1] > 3 and len(array) != array.shape[1] and source.options.source is None)
    ):
        raise source.error(f"the array has shape {array.shape}. Give a square matrix, or a row for each link.")
    return typed_records(source, list(map(plain_cells, array)))
