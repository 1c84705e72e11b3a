"""DIMACS files."""

import re

import numpy as np

from planar_bench.io.columns import numerals
from planar_bench.io.formats.arc_rows import COUNT, ArcRows
from planar_bench.io.records import Records, check_count, check_size, numbered
from planar_bench.io.source import Source


def read_dimacs(source: Source) -> Records:
    """Read a DIMACS shortest-path, flow or colouring file."""
    rows, problem, top = ArcRows(source), None, 1
    for number, line in enumerate(source.text.split("\n"), 1):
        kind, *cells = line.split() or ["c"]
        if kind in ("a", "e") and problem:
            rows.add(number, cells)
        elif not problem and (problem := re.fullmatch(rf"\s*p\s+(\w+)\s+({COUNT})\s+({COUNT})\s*", line)):
            top = number
            check_size(int(problem[2]), int(problem[3]), source.path, top)
        elif kind[0] != "c" and kind != "n":
            expected = "'a from to weight' or 'e from to'" if problem else "'p kind nodes arcs'"
            raise source.error(f"expected {expected}. Correct the line, or give --format.", number)
    if not problem:
        raise source.error("no 'p kind nodes arcs' line. Add it, or give --format.", 1)
    ends = rows.ends()
    # Colouring files often list both directions of each edge that they count once.
    if not (problem[1] in ("edge", "col") and len(ends) == 2 * int(problem[3])):
        check_count(source, int(problem[3]), len(ends), "arcs", top)
    # The format counts from 1, but some benchmarks count from 0.
    first = int(not (len(ends) and ends.min() == 0 and ends.max() < int(problem[2])))
    records = numbered(int(problem[2]), ends + 1 - first, True, rows.origin, top)
    if first == 0:
        records.ids = numerals(np.arange(len(records.ids)))
    records.edge_data = {**rows.columns(["low", "capacity", "cost"] if problem[1] == "min" else ["weight"])}
    return records
