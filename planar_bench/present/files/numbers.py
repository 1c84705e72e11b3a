"""Numbers that a text file spelled out, as numbers again, for the outputs whose columns have types."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from planar_bench.errors import InputError
from planar_bench.io.columns import is_blank, real_numbers
from planar_bench.io.records import Origin
from planar_bench.problem.result import Result

# Inputs that tell text from numbers themselves, as Python objects do, which have no format.
_TYPED_FORMATS = (None, "geojson", "gpkg", "shapefile", "pandapower")
# A leading zero or plus sign, or more digits than a float holds, marks a code.
_NUMBER = re.compile(r"\s*-?(?!0\d|\d{16})(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?\s*")
_INTEGER = re.compile(r"\s*-?\d+\s*")


def with_numbers(result: Result) -> Result:
    """`result`, with each of the input's columns as numbers if all its cells are numbers or blank."""
    graph = result.graph
    if graph.meta.get("format") in _TYPED_FORMATS:
        return result
    edge_data, node_data = (
        {name: _numbers(cells, graph.meta) for name, cells in data.items()}
        for data in (graph.edge_data, graph.node_data)
    )
    return replace(result, graph=replace(graph, edge_data=edge_data, node_data=node_data))


def _numbers(cells: Sequence[Any], meta: Mapping[str, Any]) -> Sequence[Any]:
    if not all(is_blank(cell) or (isinstance(cell, str) and _NUMBER.fullmatch(cell)) for cell in cells):
        return cells
    if all(is_blank(cell) or _INTEGER.fullmatch(cell) for cell in cells):
        return [None if is_blank(cell) else int(cell) for cell in cells]
    try:
        return real_numbers(cells, "", Origin().error, meta.get("decimal"), "decimal" in meta).tolist()
    except InputError:  # As where 1,234 can be read in two ways.
        return cells
