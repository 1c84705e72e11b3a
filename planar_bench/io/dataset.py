"""Our own dataset format: a versioned .npz archive of a Graph's arrays and one JSON header."""

import json
import os
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.problem.graph import Graph
from planar_bench.problem.objectives import LCC, Unserved
from planar_bench.storage import atomic_path, check_format

DATASET_FORMAT = 1
# A graph whose nodes are to be removed says so. A release that would take its costs for those of links must refuse it.
NODE_DATASET_FORMAT = 2
# Likewise for a graph with sources, which an older release would score by its LCC.
SUPPLY_DATASET_FORMAT = 3
# The earliest date that a zip entry can hold. A fixed one makes equal graphs give equal bytes.
_EPOCH = (1980, 1, 1, 0, 0, 0)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError, MemoryError)


def save_graph(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Write `graph` atomically. Equal graphs give equal bytes.

    Ids, columns and `meta` are stored as JSON, so a value of a type that JSON lacks comes back as text.
    """
    header: dict[str, Any] = {
        "format": DATASET_FORMAT,
        "cost_scale": graph.cost_scale,
        "weight_scale": graph.weight_scale,
        "ids": None if isinstance(graph.ids, range) and graph.ids == range(graph.n) else _listed(graph.ids),
        "edge_ids": None if graph.edge_ids is None else _listed(graph.edge_ids),
        "edge_data": {name: list(values) for name, values in graph.edge_data.items()},
        "node_data": {name: list(values) for name, values in graph.node_data.items()},
        "meta": dict(graph.meta),
    }
    if graph.remove != Graph.remove:
        header |= {"format": NODE_DATASET_FORMAT, "remove": graph.remove}
    arrays = {name: getattr(graph, name) for name in ("edges", "costs", "weights", "protected", "coords")}
    if type(objective := graph.objective) is Unserved:
        header |= {"format": SUPPLY_DATASET_FORMAT, "objective": objective.name}
        arrays |= {"supply": objective.supply, "sources": objective.sources}
    elif objective != LCC:
        raise InputError(f"a dataset cannot hold the objective {objective.name}. Save the graph without it.", path)
    arrays["header"] = np.frombuffer(json.dumps(header, default=plain_value).encode(), np.uint8)
    with atomic_path(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, array in arrays.items():
            if array is not None:
                entry = zipfile.ZipInfo(f"{name}.npy", _EPOCH)
                entry.compress_type = zipfile.ZIP_DEFLATED
                with archive.open(entry, "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)


def load_graph(path: str | os.PathLike[str]) -> Graph:
    """Read a file that `save_graph` wrote. A newer format version is refused."""
    try:
        with zipfile.ZipFile(path) as archive:
            header = json.loads(_array(archive, "header").tobytes()) if "header.npy" in archive.namelist() else {}
            newest = NODE_DATASET_FORMAT if "remove" in header else DATASET_FORMAT
            newest = SUPPLY_DATASET_FORMAT if "objective" in header else newest
            check_format(header.get("format"), newest, "dataset", path)
            return _graph(archive, header)
    except OSError as error:
        raise InputError(f"cannot read ({error.strerror or error}). Check the path.", path) from error
    except (*_DAMAGE, AttributeError) as error:
        if isinstance(error, InputError) and error.path is not None:
            raise
        raise InputError(f"not an intact planar-bench dataset ({error}). Generate it again.", path) from error


def plain_value(value: Any) -> Any:
    """A stand-in that JSON can hold, for a value that it cannot."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def _listed(ids: Sequence[Any]) -> list[Any]:
    return [name if isinstance(name, str | int | np.integer) else str(name) for name in ids]


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(f"{name}.npy") as member:
        return np.lib.format.read_array(member, allow_pickle=False)


def _graph(archive: zipfile.ZipFile, header: dict[str, Any]) -> Graph:
    arrays: dict[str, Any] = {name: _array(archive, name) for name in ("edges", "costs", "weights", "protected")}
    if "objective" in header:
        arrays["supply"] = np.where(_array(archive, "sources"), np.inf, _array(archive, "supply"))
    graph = Graph.from_edges(
        n=len(arrays["weights"]),
        coords=_array(archive, "coords") if "coords.npy" in archive.namelist() else None,
        remove=header.get("remove", "links"),
        **arrays,
        **{name: header[name] for name in ("ids", "edge_ids", "edge_data", "node_data", "meta")},
    )
    return replace(graph, cost_scale=int(header["cost_scale"]), weight_scale=int(header["weight_scale"]))
