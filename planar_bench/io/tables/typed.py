"""Tables whose cells a file keeps apart, as JSON and arrays do, so that nothing needs splitting."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import as_text, plain_cells
from planar_bench.io.records import Origin, Records, check_size
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import SPACES
from planar_bench.io.tables.links import table_records
from planar_bench.io.tables.matrices import find_matrix
from planar_bench.io.tables.table import Table, distinct_names


def typed_records(
    source: Source,
    rows: Sequence[Sequence[Any]],
    names: Sequence[Any] | None = None,
    index: Sequence[Any] | None = None,
) -> Records:
    """The network in a matrix or a table of links, with any `names` of its columns and `index` of its rows."""
    cells = [list(map(as_text, row)) for row in rows]
    if not cells:
        raise source.error("the table has no rows. Give one that lists links.")
    width = len(cells[0] if names is None else names)
    for at, row in enumerate(cells, 1):
        if len(row) != width:
            raise source.error(
                f"row {at} has {len(row)} value(s), where the table has {width}. Give each link two ends."
            )
    labels = [str(at) for at in range(width)] if names is None else list(map(as_text, names))
    named = labels != [str(at) for at in range(width)]
    if len(cells) == width and source.options.source is None:
        sides = labels if index is None else list(map(as_text, index))
        if index is not None and (named or sides != labels):
            grid = [["", *labels], *([side, *row] for side, row in zip(sides, cells, strict=False))]
        else:
            grid = [labels, *cells] if named else cells
        if grid is cells and all(isinstance(value, float) for value in rows[0]):
            grid = [list(map(str, row)) for row in rows]  # That they are floats speaks for entries, not for ids.
        if (matrix := find_matrix(grid, source)) is not None:
            return matrix.records(source)
    if not named:
        labels = ["", "", "weight"] if width == 3 else [""] * width
    table = Table(
        distinct_names(labels), [list(column) for column in zip(*cells, strict=True)], lambda row: None, named, SPACES
    )
    return table_records(table, source.options, Origin(source.path))


def sparse_records(matrix: Any) -> Records:
    """The network in a SciPy sparse matrix. Each entry other than zero is an arc."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix has shape {matrix.shape}. Give a square adjacency matrix.")
    check_size(matrix.shape[0], matrix.nnz, None, None)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    ends = np.column_stack([entries.row, entries.col])
    return Records(range(matrix.shape[0]), ends, True, edge_data={"weight": plain_cells(entries.data)}, is_matrix=True)
