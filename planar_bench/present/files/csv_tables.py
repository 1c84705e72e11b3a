"""An answer as CSV tables."""

from pathlib import Path

from planar_bench.io.spreadsheet import write_csv
from planar_bench.present.files.fields import link_table, node_table, removed_table
from planar_bench.problem.result import Result


def write_tables(result: Result, removed: Path, nodes: Path, links: Path | None = None) -> None:
    """Write what is removed, every node, and, where nodes are removed, the links that go with them."""
    tables = {removed: removed_table(result), nodes: node_table(result)}
    if links is not None:
        tables[links] = link_table(result, result.edges)
    for path, columns in tables.items():
        write_csv(path, list(columns), zip(*columns.values(), strict=True))
