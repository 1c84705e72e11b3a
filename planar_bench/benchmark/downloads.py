"""Graphs that belong to others and do not ship: from the user's folder, or downloaded once and checked."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.cache import cache_folder
from planar_bench.errors import InputError
from planar_bench.io import read_graph
from planar_bench.problem.graph import Graph

log = logging.getLogger(__name__)

# The folder of graphs where none is given, and an address to download from in place of the suite's.
FOLDER_VARIABLE, MIRROR_VARIABLE = "PLANAR_BENCH_DATA", "PLANAR_BENCH_MIRROR"
_REMEDY = "Get the files in another way, and name their folder with --data."


def outside_graph(entry: Mapping[str, Any], url: str, remove: str, folder: Path | str | None) -> Graph:
    """The graph of a suite's `entry`. Given a folder, this never downloads."""
    folder = folder or os.environ.get(FOLDER_VARIABLE)
    path = _found(Path(folder), entry["file"]) if folder else _downloaded(entry, os.environ.get(MIRROR_VARIABLE) or url)
    return numbered_graph(path, remove)


def numbered_graph(path: Path, remove: str) -> Graph:
    """A file's simple graph, with its own node numbers and its links sorted, whatever order a reader finds them in."""
    reading = logging.getLogger("planar_bench.io")
    level = reading.level
    reading.setLevel(logging.ERROR)  # The checksum says whether the graph is right, so notes on the file are noise.
    try:
        graph = read_graph(path)
    finally:
        reading.setLevel(level)
    if sorted(map(str, graph.ids)) != sorted(map(str, range(graph.n))):
        raise InputError("its nodes are not numbered from 0 up, so this is not the suite's file. Check it.", path)
    ends = np.sort(np.array([int(str(name)) for name in graph.ids])[graph.edges], axis=1)
    return Graph.from_edges(np.unique(ends, axis=0), graph.n, remove=remove)


def _found(folder: Path, file: str) -> Path:
    """The file at its own path in `folder`, or else anywhere below it."""
    if (folder / file).is_file():
        return folder / file
    if found := sorted(folder.rglob(Path(file).name)):
        return found[0]
    raise InputError(f"no file {file} in this folder. Give the folder that has the suite's graphs.", folder)


def _downloaded(entry: Mapping[str, Any], base: str) -> Path:
    import pooch

    if (folder := cache_folder("graphs")) is None:
        raise InputError(f"there is no cache folder to download into. Set PLANAR_BENCH_CACHE, or: {_REMEDY}")
    url, name = f"{base.rstrip('/')}/{entry['file']}", Path(entry["file"]).name
    if not (folder / name).exists():
        log.warning("Downloading the suite's graphs from %s into %s.", base, folder)
    pooch.get_logger().setLevel(logging.WARNING)
    try:
        return Path(pooch.retrieve(url, f"sha256:{entry['file_sha256']}", name, folder))
    except OSError as error:
        raise InputError(f"cannot download {url} ({error}). {_REMEDY}") from error
    except ValueError as error:
        raise InputError(f"{url} is not the file that the suite was made from ({error}). {_REMEDY}") from error
