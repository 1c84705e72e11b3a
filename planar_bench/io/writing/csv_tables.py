"""An answer as two CSV tables."""

from pathlib import Path

from planar_bench.io.spreadsheet import write_csv
from planar_bench.io.writing.fields import (
    OUR_LINK_FIELDS,
    combined,
    link_columns,
    node_columns,
)
from planar_bench.result import Result


def write_tables(result: Result, links: Path, nodes: Path) -> None:
    removed = combined(*link_columns(result.graph, result.edges), OUR_LINK_FIELDS)
    for path, columns in ((links, removed), (nodes, node_columns(result))):
        write_csv(path, list(columns), zip(*columns.values(), strict=True))
