"""What a file of removals holds: a table, a layer, JSON, or bare lines."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from planar_bench.io.columns import first_named, transposed
from planar_bench.io.formats.spatial.layer import Layer, kind_of, properties_of
from planar_bench.io.options import ReadOptions
from planar_bench.io.recognising.catalogue import FORMATS
from planar_bench.io.recognising.choice import choose_format, opened
from planar_bench.io.records import Records
from planar_bench.io.removals.names import Names, Row
from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.io.tables.lines import DELIMITERS, SPACES, TITLE_ROWS, all_lines, split_cells
from planar_bench.io.tables.names import known_ends
from planar_bench.io.tables.printed import printed_table
from planar_bench.io.tables.splitting import read_table
from planar_bench.io.tables.table import Table, restore_own
from planar_bench.problem.kinds import LINKS, NODES

# Three words or more, or words before a colon or a spreadsheet's empty cells. Two bare words may be a mistyped link.
_TITLE = re.compile(r"[^\W\d]+(\W+\w+){2,}\W*|.*:|.* .*[,;]")
_BLANK = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"


def content_of(path: Path, names: Names) -> Any:
    """A Table, a Layer, the Rows of a text without a header, or the value of a JSON file."""
    if (found := _recognised(path)) is None:
        return []
    source, name = found
    if (layer := _layer(source, name, names.shape)) is not None:
        return layer
    if name == "graphml":
        return _marked_table(FORMATS[name].read(source), names)
    if name == "parquet":
        from planar_bench.io.formats.plain.parquet import parquet_table

        return parquet_table(source)
    if name == "excel":
        from planar_bench.io.formats.plain.excel import one_sheet

        source = one_sheet(source, ("removed", "closed", "failed", names.kind.name), "removals")
    elif name == "json" or source.text.lstrip().startswith(("{", '["')):
        return source.json
    return _text(source, names)


def layer_at(path: Path, shape: str) -> Layer | None:
    """The layer in a file, if it is a file of layers. Among several, the one whose features have this `shape`."""
    found = _recognised(path)
    return None if found is None else _layer(*found, shape)


def _recognised(path: Path) -> tuple[Source, str] | None:
    """A file and its format. None for an empty one, which removes nothing."""
    if path.is_file() and path.stat().st_size < len(_BLANK) ** 2 and not path.read_bytes().strip(_BLANK):
        return None
    # With its ends named, no list is taken for a matrix.
    source = opened(Source(path, ReadOptions(source=1, target=2)))
    name = choose_format(source)
    source.options = ReadOptions()
    return source, name


def _layer(source: Source, name: str, shape: str) -> Layer | None:
    if name not in ("geojson", "gpkg", "shapefile", "parquet", "json"):
        return None
    from planar_bench.io.formats.spatial import gdal, geojson, geoparquet

    if name == "parquet":
        return geoparquet.parquet_layer(source) if geoparquet.is_geoparquet(source) else None
    if name in ("gpkg", "shapefile"):
        # An answer of ours has several layers, and that of its links brings its nodes along.
        return gdal.gdal_layer(source, "LineString" if FORMAT_KEY.encode() in source.data else shape)
    if isinstance(source.json, dict) and source.json.get("type") in ("Polygon", "MultiPolygon", "GeometryCollection"):
        source.json = {"type": "Feature", "geometry": source.json}
    elif name == "json":
        return None
    return geojson.geojson_layer(source)


def layer_table(layer: Layer, names: Names) -> Table:
    """The attributes of a layer's features. In a network that was joined by position, a line's tips are its ends."""
    rows = list(map(properties_of, layer.features))
    if layer.own:
        priced = any(row.get("kind") == "removed link" and "cost" in row for row in rows)
        names.check_answer(NODES if not priced and any("removed" in row for row in rows) else LINKS)
        rows = [row for row in rows if row.get("kind") == f"removed {names.kind.noun}"]
    elif names.network.meta.get("joined_by_position"):
        for row, feature in zip(rows, layer.features, strict=True):
            if kind_of(feature) == "LineString":
                tips = [f"{float(x)!r} {float(y)!r}" for x, y, *_ in feature["geometry"]["coordinates"]]
                if tips and all(names.node(tip) is not None for tip in (tips[0], tips[-1])):
                    row |= {"source": tips[0], "target": tips[-1]}
    else:
        for row in rows:
            row.pop("fid", None)  # It only counts the features.
    columns = transposed(rows)
    if rows and not columns:
        raise names.error(f"the features have no attributes that name {names.kind.name}. Give each its id.")
    return Table(list(columns), list(columns.values()), lambda row: None)


def _marked_table(records: Records, names: Names) -> Table:
    """The links or the nodes of a GraphML file, with their columns."""
    columns = names.columns_of(records)
    if "removed" in records.edge_data or "removed" in records.node_data:
        names.check_answer(NODES if "removed" in records.node_data and "cost" not in records.edge_data else LINKS)
    return Table(list(columns), list(columns.values()), lambda row: None)


def _text(source: Source, names: Names) -> Table | list[Row]:
    def is_header(cells: list[str]) -> bool:
        cells = [cell for cell in cells if cell]
        if not cells or any(mark in cells[0] for mark in ",;|\t") or names.knows(cells):
            return False
        return FORMAT_KEY in cells or bool(known_ends(cells) or first_named(cells, (*names.columns, "id")))

    head = [line.text for line in islice(all_lines(source), TITLE_ROWS) if not line.is_comment]
    given = source.options.delimiter
    if head and (hint := re.fullmatch(r'(?i)"?sep=(.)"?[,;]*', head[0])):
        source = source.with_text(source.text.replace(head.pop(0), "", 1), replace(source.options, delimiter=hint[1]))
        given = hint[1]
    has_header = any(is_header(split_cells(text, mark)) for text in head for mark in ([given] if given else DELIMITERS))
    if has_header and (table := read_table(source, is_header)).named and is_header(table.names):
        restore_own(table, source)
        return table
    rows = [Row(line.number, line.text.strip(), _cells(line.text.strip(), given)) for line in all_lines(source)]
    if rows and rows[0].text[0] in "[(" and not names.knows([rows[0].text]) and (printed := printed_table(source)):
        return printed

    def is_known(cells: list[str]) -> bool:
        return any(names.node(cell) is not None or names.knows([cell]) for cell in cells)

    rows = [row for row in rows if row.cells and (row.text[0] not in "#%" or is_known([row.text, row.cells[0]]))]
    while len(rows) > 1 and _TITLE.fullmatch(rows[0].text) and not is_known([rows[0].text, *rows[0].cells]):
        source.notice(f"skipped line {rows.pop(0).line} as a title.")
    return rows


def _cells(text: str, delimiter: str | None) -> list[str]:
    """A typed list may change its separator from line to line, so each line has its own."""
    unquoted = re.sub(r'"[^"]*"', "", text)
    cells = split_cells(text, delimiter or next((mark for mark in "\t,;|" if mark in unquoted), SPACES))
    return [cell for cell in cells if cell]
