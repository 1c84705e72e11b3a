"""Parquet tables of links, and matrices."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from planar_bench.io.columns import PLAIN_LIST, Texts, as_text, plain_cells
from planar_bench.io.formats.parquet_file import arrow_table
from planar_bench.io.formats.spatial.geoparquet import is_geoparquet, parquet_layer, shapes_as_text
from planar_bench.io.formats.spatial.lines import line_records
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source
from planar_bench.io.tables.links import table_records
from planar_bench.io.tables.table import Table, distinct_names
from planar_bench.io.tables.typed import typed_records


def read_parquet(source: Source) -> Records:
    """Read a table. GeoParquet is a line layer, unless the user names the columns of the ends."""
    if is_geoparquet(source) and source.options.source is None:
        return line_records(source, parquet_layer(source))
    source.options.refuse_unused(("source",), "plain Parquet", source.path)
    table = parquet_table(source)
    problem = "pandas' description of the columns is damaged. Save the table again."
    with source.refusing((ValueError, TypeError, AttributeError), problem):
        stored = list((source.once(arrow_table).schema.pandas_metadata or {}).get("index_columns", []))
    index = [name for name in stored if name in table.names]
    columns = table.without(*index)
    if len(index) < 2 and not is_geoparquet(source) and len(table.columns[0]) == len(columns):
        rows = list(
            zip(*(plain_cells(source.once(arrow_table)[table.names.index(name)]) for name in columns), strict=True)
        )
        return typed_records(source, rows, list(columns), table[index[0]] if index else None)
    columns = table.without("__index_level_0__")
    table.names, table.columns = list(columns), list(columns.values())
    return table_records(table, source.options, Origin(source.path))


def parquet_table(source: Source) -> Table:
    """The file's columns as text."""
    table = source.once(arrow_table)
    if not table.num_rows or not table.num_columns:
        raise source.error("the table has no rows. Give one that lists links.")
    shapes = shapes_as_text(source) if is_geoparquet(source) else {}
    columns = [
        shapes.get(name) or _texts(column) for name, column in zip(table.column_names, table.columns, strict=True)
    ]
    return Table(distinct_names(table.column_names), columns, lambda row: None)


def _texts(column: pa.ChunkedArray) -> Sequence[str]:
    kind = column.type
    if len(column) > PLAIN_LIST and (
        pa.types.is_integer(kind) or pa.types.is_string(kind) or pa.types.is_large_string(kind)
    ):
        return Texts(pc.utf8_trim_whitespace(column.cast(pa.string()).fill_null("")))
    return [as_text(value).strip() for value in plain_cells(column)]
