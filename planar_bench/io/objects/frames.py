"""Any kind of data frame as one kind of table. No library is imported that the caller does not already hold."""

import sys
from collections.abc import Mapping, Sequence, Set
from pathlib import Path
from typing import Any, NamedTuple, cast

from planar_bench.io.columns import first_named, plain_cells, transposed
from planar_bench.io.formats.spatial.layer import Layer, features_of
from planar_bench.io.options import ReadOptions
from planar_bench.io.source import Source
from planar_bench.io.tables.names import LINK_IDS, known_ends
from planar_bench.io.tables.table import Table, distinct_names


class Held(Source):
    """Stands in for a file, so that the readers of files can take an object."""

    def __init__(self, options: ReadOptions) -> None:
        super().__init__(cast(Path, None), options)


class Frame(NamedTuple):
    """Columns whose cells keep their types.

    Attributes
    ----------
    labels : the columns' names, which may be numbers, or the nodes of a matrix
    row_labels, levels : pandas' index, and the name of each of its parts
    shapes, crs : a GeoDataFrame's geometries, and their coordinate system
    pivoted : whether rows and columns are both titled, as in a cross table
    """

    labels: list[Any]
    columns: list[Sequence[Any]]
    row_labels: list[Any] | None = None
    levels: Sequence[Any] = ()
    shapes: list[Any] | None = None
    crs: str | None = None
    pivoted: bool = False

    def table(self) -> Table:
        """The columns, with any part of the index that is data, as OSMnx's u, v and key are."""
        named = not all(isinstance(label, int) for label in self.labels)
        names, levels = list(map(str, self.labels)), list(self.levels)
        if len(levels) in (2, 3) and all(level is None for level in levels) and not known_ends(names):
            levels, named = ["source", "target", "key"][: len(levels)], True
        parts = zip(*self.row_labels or (), strict=True) if len(levels) > 1 else [self.row_labels or ()]
        data = {str(level): list(part) for level, part in zip(levels, parts, strict=False) if level is not None}
        if len(data) == 1 and len(names) > 1 and not known_ends([*names, *data]) and first_named(data, LINK_IDS):
            data = {}  # Beside ends of unusual names, a third column would make them ambiguous.
        data = {name: cells for name, cells in data.items() if name not in names}
        own, added = list(zip(names, self.columns, strict=True)), list(data.items())
        both = own + added if named else added + own
        return Table(distinct_names([name for name, _ in both]), [cells for _, cells in both], lambda row: None, named)

    def layer(self, **more: Sequence[Any]) -> Layer:
        """A GeoDataFrame as GeoJSON features, with `more` columns."""
        columns = {name: cells for name, cells in self.table().without().items() if cells is not self.shapes} | more
        shapes = [getattr(shape, "__geo_interface__", None) for shape in self.shapes or ()]
        return Layer(features_of(shapes, {name: list(cells) for name, cells in columns.items()}), self.crs)


def reading(what: str) -> Any:
    """Objects come in more shapes than can be checked for. One that breaks a reader is bad input all the same."""
    errors = TypeError, ValueError, KeyError, AttributeError, IndexError, NotImplementedError
    return Held(ReadOptions()).refusing(errors, f"cannot read {what} ({{}}). Give a data frame, or a list.")


def is_mapping(value: Any) -> bool:
    """networkx's views of nodes and edges are mappings too, but are meant as sets."""
    return isinstance(value, Mapping) and not isinstance(value, Set)


def is_instance(value: Any, name: str) -> bool:
    """Whether `value` is of a class such as "pandas.DataFrame". Whoever holds one has imported its library."""
    module, _, name = name.rpartition(".")
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def as_frame(given: Any) -> Frame | None:
    """A frame of pandas, one with Arrow's stream interface, a structured array, or a mapping of named columns."""
    if is_instance(given, "geopandas.GeoSeries"):
        given = given.to_frame("geometry")
    if is_instance(given, "pandas.DataFrame"):
        return _from_pandas(given)
    if hasattr(given, "__arrow_c_stream__") and not hasattr(given, "dtype") and not hasattr(given, "chunks"):
        import pyarrow as pa

        table = pa.table(given)
        return Frame(table.column_names, list(map(plain_cells, table.columns)))
    if names := getattr(getattr(given, "dtype", None), "names", None):
        given = {name: given[name] for name in names}
    elif not isinstance(given, dict) or not known_ends(list(map(str, given))):
        return None
    if any(isinstance(cells, str | Mapping) or not hasattr(cells, "__len__") for cells in given.values()):
        return None
    return Frame(list(given), list(map(plain_cells, given.values())))


def from_rows(rows: Sequence[Any]) -> Frame | None:
    """Rows that name their cells: mappings, or named tuples with the usual names for a link's ends."""
    fields = getattr(rows[0], "_fields", ()) if rows else ()
    if known_ends(fields) or "Index" in fields:  # pandas' itertuples puts the index first.
        rows = [{name: cell for name, cell in row._asdict().items() if name != "Index"} for row in rows]
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        return None
    columns = transposed(rows)
    return Frame(list(columns), list(map(plain_cells, columns.values())))


def _from_pandas(given: Any) -> Frame:
    columns: list[Any] = [plain_cells(given.iloc[:, at]) for at in range(given.shape[1])]
    labels, pivoted = plain_cells(given.columns), None not in (given.index.name, given.columns.name)
    frame = Frame(labels, columns, plain_cells(given.index), given.index.names, pivoted=pivoted)
    if is_instance(given, "geopandas.GeoDataFrame") and given.active_geometry_name in labels:
        return frame._replace(
            shapes=columns[labels.index(given.geometry.name)], crs=given.crs and given.crs.to_string()
        )
    return frame
