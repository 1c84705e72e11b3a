"""Writing an answer for an analyst: what is removed, with its own attributes, and each node's component."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from planar_bench.errors import InputError
from planar_bench.io.options import ReadOptions
from planar_bench.io.source import Source
from planar_bench.present.files.csv_tables import write_tables
from planar_bench.present.files.geojson import write_geojson
from planar_bench.present.files.geopackage import write_geopackage
from planar_bench.present.files.graphml import write_graphml
from planar_bench.present.files.json_answer import write_json
from planar_bench.present.files.numbers import with_numbers
from planar_bench.problem.graph import Graph
from planar_bench.problem.kinds import KINDS
from planar_bench.problem.result import RESULT_FORMAT, Result
from planar_bench.storage import atomic_path, check_format


def write_result(
    result: Result, path: str | os.PathLike[str], *, keep_crs: bool = False, hardened: ArrayLike = ()
) -> list[Path]:
    """Write `result` atomically as .csv, .json, .graphml, .geojson or .gpkg, and return the paths written.

    NAME.csv has what is removed, and NAME.nodes.csv beside it has every node. Where nodes are removed, NAME.links.csv
    has the links that go with them. GeoJSON is converted to WGS 84, unless `keep_crs` asks for the input's coordinates.
    `hardened` has the indices of links or nodes that were chosen for protection, which the last three formats mark.
    """
    paths = answer_paths(path, result.graph.remove)
    check_drawable(result.graph, path)
    suffix = paths[0].suffix.lower()
    write = partial(write_geojson, keep_crs=keep_crs) if suffix == ".geojson" else _WRITERS[suffix]
    if suffix not in (".csv", ".json"):  # Those two keep each cell as it was read.
        write, result = partial(write, hardened=np.asarray(hardened, np.int64)), with_numbers(result)
    with ExitStack() as stack:
        write(result, *(stack.enter_context(atomic_path(target)) for target in paths))
    return paths


def load_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a stored JSON answer, as the mapping that was written. A newer format version is refused."""
    stored = Source(Path(path), ReadOptions()).json
    check_format(stored.get("format") if isinstance(stored, dict) else None, RESULT_FORMAT, "result", path)
    if "removed" not in stored or "lcc" not in stored:
        raise InputError("this is not an answer of planar-bench solve. Check the path.", path)
    return stored


def answer_paths(path: str | os.PathLike[str], remove: str = "links") -> list[Path]:
    """The files that `write_result` would write for `path`."""
    target = Path(path)
    if target.suffix.lower() not in _WRITERS:
        raise InputError(f"unknown output format. End the name in one of {', '.join(_WRITERS)}.", path)
    beside = () if target.suffix.lower() != ".csv" else ("nodes", *KINDS[remove].takes)
    return [target, *(target.with_suffix(f".{name}{target.suffix}") for name in beside)]


def check_drawable(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Refuse a map layer for a graph without coordinates, or without the library that writes it."""
    layer = {".geojson": "GeoJSON", ".gpkg": "GeoPackage"}.get(Path(path).suffix.lower())
    if layer and graph.coords is None:
        raise InputError(f"{layer} needs coordinates. Give them with --nodes FILE, or choose another format.", path)
    if layer == "GeoPackage" and not (find_spec("pyogrio") and find_spec("shapely")):
        raise InputError("GeoPackage needs the geo extra. Run: pip install 'planar-bench[geo]'", path)


_WRITERS: dict[str, Callable[..., None]] = {
    ".csv": write_tables,
    ".json": write_json,
    ".graphml": write_graphml,
    ".geojson": write_geojson,
    ".gpkg": write_geopackage,
}
