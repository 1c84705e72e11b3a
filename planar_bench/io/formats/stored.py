"""NumPy's .npz archives: our own datasets, to which reading options can then apply, and SciPy's sparse matrices."""

import io

import numpy as np

from planar_bench.io.archives import DAMAGE, is_file, members
from planar_bench.io.columns import numerals
from planar_bench.io.dataset import load_graph
from planar_bench.io.objects.graphs import graph_records
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source
from planar_bench.io.tables.typed import sparse_records


def read_dataset(source: Source) -> Records:
    is_sparse = is_file(source.path / "format.npy")
    records = _sparse(source) if is_sparse else graph_records(load_graph(source.path))
    records.links = records.nodes = Origin(source.path)
    return records


def _sparse(source: Source) -> Records:
    from scipy.sparse import load_npz

    members(source)  # This checks the unpacked size.
    try:
        matrix = load_npz(io.BytesIO(source.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        records = sparse_records(matrix)
    except (*DAMAGE, TypeError) as error:
        raise source.error(f"cannot read the sparse matrix: {error}") from error
    records.ids = numerals(np.arange(len(records.ids)))
    return records
