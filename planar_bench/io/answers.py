"""Writing an answer for an analyst: the removed links with their own attributes, and each node's component."""

import json
import logging
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.graph import Graph, Ints
from planar_bench.io.columns import is_blank, take
from planar_bench.io.dataset import plain_value
from planar_bench.io.geo import parse_json
from planar_bench.io.geometry import is_lonlat, line_points, link_shapes
from planar_bench.io.source import ReadOptions, Source
from planar_bench.io.spreadsheet import FORMAT_KEY, write_csv
from planar_bench.result import RESULT_FORMAT, Result
from planar_bench.storage import atomic_path, check_format
from planar_bench.units import from_units

log = logging.getLogger(__name__)

Columns = dict[str, Sequence[Any]]

# Our own fields. A column of the input with one of these names is written as input_NAME.
_OUR_LINK_FIELDS = frozenset({"id", "source", "target", "cost", "removed", "kind", FORMAT_KEY})
_OUR_NODE_FIELDS = frozenset({"id", "component", "x", "y", "kind", FORMAT_KEY})
_SUMMARY = ("method", "seed", "budget", "cost", "lcc", "components", "lower_bound")
_XML_ESCAPES = str.maketrans({letter: f"&#{ord(letter)};" for letter in '&<>"\t\n\r'})
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_result(result: Result, path: str | os.PathLike[str]) -> list[Path]:
    """Write `result` atomically as .csv, .json, .graphml or .geojson, and return the paths written.

    NAME.csv has the removed links, and NAME.nodes.csv beside it has the nodes.
    """
    paths = answer_paths(path)
    check_drawable(result.graph, path)
    with ExitStack() as stack:
        _WRITERS[paths[0].suffix.lower()](result, *(stack.enter_context(atomic_path(target)) for target in paths))
    return paths


def load_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a stored JSON answer, as the mapping that was written. A newer format version is refused."""
    stored = parse_json(Source(Path(path), ReadOptions()))
    check_format(stored.get("format") if isinstance(stored, dict) else None, RESULT_FORMAT, "result", path)
    if "removed" not in stored or "lcc" not in stored:
        raise InputError("this is not an answer of planar-bench solve. Check the path.", path)
    return stored


def answer_paths(path: str | os.PathLike[str]) -> list[Path]:
    """The files that `write_result` would write for `path`."""
    target = Path(path)
    if target.suffix.lower() not in _WRITERS:
        raise InputError(f"unknown output format. End the name in one of {', '.join(_WRITERS)}.", path)
    return [target, target.with_suffix(f".nodes{target.suffix}")] if target.suffix.lower() == ".csv" else [target]


def check_drawable(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Refuse GeoJSON for a graph without coordinates."""
    if Path(path).suffix.lower() == ".geojson" and graph.coords is None:
        raise InputError("GeoJSON needs coordinates. Give them with --nodes FILE, or choose another format.", path)


def _link_columns(graph: Graph, rows: Ints) -> tuple[Columns, Columns]:
    """Our own fields of the links at `rows`, and the input's."""
    ours: Columns = {} if graph.edge_ids is None else {"id": list(map(str, take(graph.edge_ids, rows)))}
    for side, name in enumerate(("source", "target")):
        ours[name] = list(map(str, take(graph.ids, graph.edges[rows, side])))
    ours["cost"] = [from_units(cost, graph.cost_scale) for cost in graph.costs[rows].tolist()]
    return ours, {name: take(values, rows) for name, values in graph.edge_data.items()}


def _node_columns(result: Result) -> Columns:
    graph = result.graph
    ours: Columns = {"id": list(map(str, graph.ids)), "component": result.labels.tolist()}
    theirs = dict(graph.node_data)
    if graph.coords is not None:
        ours["x"], ours["y"] = graph.coords.T.tolist()
        if not any(name.lower().startswith("lat") for name in theirs):  # Otherwise x and y are not the coordinates.
            theirs = {name: values for name, values in theirs.items() if name.lower() not in ("x", "y")}
    return _combined(ours, theirs, _OUR_NODE_FIELDS)


def _combined(ours: Columns, theirs: Mapping[str, Sequence[Any]], reserved: frozenset[str]) -> Columns:
    combined = dict(ours)
    for name, values in theirs.items():
        label = name
        while label.lower() in reserved or (label != name and label in theirs) or label in combined:
            label = f"input_{label}"
        combined[label] = values
    return combined


def _rows(columns: Columns) -> Iterator[dict[str, Any]]:
    for values in zip(*columns.values(), strict=True):
        yield dict(zip(columns, map(_json_value, values), strict=True))


def _json_value(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, list | tuple):
        return list(map(_json_value, value))
    if isinstance(value, Mapping):
        return {str(name): _json_value(item) for name, item in value.items()}
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _write_csv(result: Result, links: Path, nodes: Path) -> None:
    removed = _combined(*_link_columns(result.graph, result.edges), _OUR_LINK_FIELDS)
    for path, columns in ((links, removed), (nodes, _node_columns(result))):
        write_csv(path, list(columns), zip(*columns.values(), strict=True))


def _write_json(result: Result, path: Path) -> None:
    answer = result.to_dict()
    for link, attributes in zip(answer["removed"], _rows(_link_columns(result.graph, result.edges)[1]), strict=False):
        link["attributes"] = attributes
    _write_json_with_list(path, answer, "nodes", _rows(_node_columns(result)))


def _write_json_with_list(path: Path, head: dict[str, Any], name: str, items: Iterable[Any]) -> None:
    """Write `head` with one more member, a long list, an item to a line and without holding it all."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(f'{json.dumps(head, default=plain_value)[:-1]}, "{name}": [')
        for index, item in enumerate(items):
            file.write(f"{',' * (index > 0)}\n{json.dumps(item)}")
        file.write("\n]}\n")


def _write_geojson(result: Result, path: Path) -> None:
    meta = result.graph.meta
    head: dict[str, Any] = {"type": "FeatureCollection", FORMAT_KEY: RESULT_FORMAT}
    head["planar_bench"] = {name: getattr(result, name) for name in _SUMMARY}
    if not meta.get("crs") or (is_lonlat(meta["crs"]) and not meta.get("geographic")):
        log.warning("The input names no coordinate system, so set the layer's in your GIS.")
    elif not is_lonlat(meta["crs"]):
        name = re.sub(r"(?i)^epsg:(\d+)$", r"urn:ogc:def:crs:EPSG::\1", meta["crs"])
        head["crs"] = {"type": "name", "properties": {"name": name}}
    _write_json_with_list(path, head, "features", _features(result))


def _features(result: Result) -> Iterator[dict[str, Any]]:
    graph = result.graph
    assert graph.coords is not None
    known = np.logical_and(*np.isfinite(graph.coords).T)

    def feature(kind: str, properties: dict[str, Any], shape: str, coordinates: Any) -> dict[str, Any]:
        geometry = None if coordinates is None else {"type": shape, "coordinates": coordinates}
        return {"type": "Feature", "properties": {"kind": kind, **properties}, "geometry": geometry}

    ours, theirs = _link_columns(graph, result.edges)
    shapes = link_shapes(theirs)
    columns = _combined(ours, {name: v for name, v in theirs.items() if v is not shapes}, _OUR_LINK_FIELDS)
    for row, (ends, properties) in enumerate(zip(graph.edges[result.edges], _rows(columns), strict=True)):
        straight = graph.coords[ends].tolist() if known[ends].all() else None
        yield feature("removed link", properties, "LineString", (shapes and line_points(shapes[row])) or straight)
    for node, properties in enumerate(_rows(_node_columns(result))):
        yield feature("node", properties, "Point", graph.coords[node].tolist() if known[node] else None)


def _write_graphml(result: Result, path: Path) -> None:
    graph = result.graph
    ours, theirs = _link_columns(graph, np.arange(graph.m))
    ours["removed"] = np.isin(np.arange(graph.m), result.edges).tolist()
    facts = {FORMAT_KEY: RESULT_FORMAT, **{name: getattr(result, name) for name in _SUMMARY}}
    tables: dict[str, Columns] = {
        "graph": {
            name: [value] for name, value in {**facts, "crs": graph.meta.get("crs")}.items() if value is not None
        },
        "node": _node_columns(result),
        "edge": _combined(ours, theirs, _OUR_LINK_FIELDS),
    }
    # The input's link ids need not be unique, as GraphML's must, so they are data.
    names = {
        "node": {"id": tables["node"].pop("id")},
        "edge": {end: tables["edge"].pop(end) for end in ("source", "target")},
    }
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        for kind, columns in tables.items():
            for at, (name, values) in enumerate(columns.items()):
                file.write(
                    f'<key id="{kind}{at}" for="{kind}" attr.name="{_xml(name)}" attr.type="{_type(values)}"/>\n'
                )
        file.write(f'<graph edgedefault="undirected">\n{_data("graph", next(_rows(tables["graph"])))}\n')
        for kind, own in names.items():
            for attributes, row in zip(_rows(own), _rows(tables[kind]), strict=True):
                opening = " ".join(f'{name}="{_xml(value)}"' for name, value in attributes.items())
                file.write(f"<{kind} {opening}>{_data(kind, row)}</{kind}>\n")
        file.write("</graph>\n</graphml>\n")


def _type(values: Sequence[Any]) -> str:
    kinds = {type(_json_value(value)) for value in values} - {type(None)}
    return (
        "boolean" if kinds == {bool} else "long" if kinds == {int} else "double" if kinds <= {int, float} else "string"
    )


def _data(kind: str, row: dict[str, Any]) -> str:
    cells = ((at, value) for at, value in enumerate(row.values()) if not is_blank(value))
    return "".join(f'<data key="{kind}{at}">{_xml(value)}</data>' for at, value in cells)


def _xml(value: Any) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return _NOT_XML.sub(lambda match: ascii(match[0])[1:-1], text).translate(_XML_ESCAPES)


_WRITERS: dict[str, Callable[..., None]] = {
    ".csv": _write_csv,
    ".json": _write_json,
    ".graphml": _write_graphml,
    ".geojson": _write_geojson,
}
