"""Matrix Market files."""

import re

import numpy as np

from planar_bench.io.columns import real_numbers
from planar_bench.io.formats.arc_rows import COUNT, ArcRows
from planar_bench.io.records import Records, check_count, check_size, numbered
from planar_bench.io.source import Source


def read_matrix_market(source: Source) -> Records:
    """Read a square matrix in coordinate form. Each entry other than zero is an arc."""
    banner = source.text.lstrip().partition("\n")[0].lower().split()
    if "array" in banner:
        raise source.error("this is a dense array. Save the matrix in coordinate form.", 1)
    lines = ((number, line.split()) for number, line in enumerate(source.text.split("\n"), 1))
    lines = ((number, cells) for number, cells in lines if cells and not cells[0].startswith("%"))
    top, first = next(lines, (1, []))
    if not first:
        raise source.error("the matrix has no size and no entries. Get the file again; it may be truncated.", top)
    rows = ArcRows(source)
    sized = len(first) == 3 and all(re.fullmatch(COUNT, cell) for cell in first)
    if not sized:
        source.notice("the size line is missing, so the highest node number gives the size.")
        rows.add(top, first)
    elif int(first[0]) != int(first[1]):
        raise source.error(f"the size is {first[0]} by {first[1]}. Give a square matrix, with its size line.", top)
    else:
        check_size(int(first[0]), int(first[2]), source.path, top)
    for number, cells in lines:
        rows.add(number, cells)
    ends = rows.ends()
    if sized:
        check_count(source, int(first[2]), len(ends), "entries", top)
    records = numbered(int(first[0] if sized else ends.max()), ends, True, rows.origin, top)
    records.edge_data, records.is_matrix = {**rows.columns(["weight", "imaginary"])}, True
    if records.edge_data:
        zero = [real_numbers(values, name, rows.origin.error, ".") == 0 for name, values in records.edge_data.items()]
        records.drop(np.all(zero, axis=0), "left out {} entries that are zero.")
    return records
