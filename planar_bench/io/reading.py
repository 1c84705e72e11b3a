"""The way in: from a file or a Python object to a Graph."""

import os
from pathlib import Path
from typing import Any

from planar_bench.errors import InputError
from planar_bench.io.formats.node_files import companion, declared_system, read_nodes
from planar_bench.io.meaning.alike import note_alike
from planar_bench.io.meaning.building import build_graph
from planar_bench.io.meaning.nodes import join_nodes, place_nodes
from planar_bench.io.objects.frames import Held
from planar_bench.io.objects.reading import object_records
from planar_bench.io.objects.tables import node_records
from planar_bench.io.options import ReadOptions
from planar_bench.io.recognising.catalogue import FORMATS
from planar_bench.io.recognising.choice import choose_format, opened
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.problem.graph import Graph


def read_graph(path: str | os.PathLike[str], **options: Any) -> Graph:
    """Read a network file. Ids are text, and whatever is merged or dropped is logged as a warning.

    Parameters
    ----------
    path : a file in any format of docs/your-network/formats.md, compressed or not
    format : the format's name, where content and suffix do not tell
    source, target : a table's columns for the two ends, by name or by number from 1
    remove : what is to be removed: "links", or "nodes". A Graph or dataset keeps its own unless this is given.
    cost : the link column of removal costs; for nodes, a node column or "degree"
    node_weight : the node column of sizes, or with sources of demands
    protected : a yes/no column of the links or nodes, or "COLUMN=VALUE,VALUE", or a list of several of these
    sources : the nodes that supply without limit, chosen as for `protected`; or "auto" for the supply and demand that
        an EPANET, MATPOWER or pandapower network states. It makes unserved demand the objective. False undoes that.
    supply : the node column of capacities. A blank is none, and "inf" has no limit. It also chooses that objective.
    label : the column that names links or nodes in summaries and maps, where it is not a usual one such as `name`
    nodes : a table or point layer with the nodes' coordinates and other columns
    repeats : "pair" an arc with its reverse, "keep" every record, or "merge" all between two nodes
    layer : which line layer, sheet or member of an archive to read
    snap : the distance within which line ends join, such as "1m", or a number in the layer's own unit
    crs : the coordinate system, such as "EPSG:25832", where the file names none or a wrong one
    dc_lines : count a MATPOWER case's DC lines as links
    drop_connectors : leave out a TNTP network's zones and their links
    encoding, delimiter, decimal, header : how a table is written, where it does not show

    Raises
    ------
    InputError : naming the file, the line and the remedy
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_graph takes a path, not a {type(path).__name__}. For an object, call as_graph.")
    source = opened(Source(Path(path), ReadOptions.checked(options)))
    name = choose_format(source)
    source.options.refuse_unused(FORMATS[name].options, name, source.path)
    records = FORMATS[name].read(source)
    records.meta.setdefault("name", source.path.name)
    records.meta["format"] = name
    _add_nodes(records, source.options)
    return build_graph(records, source.options)


def as_graph(source: Any, /, **options: Any) -> Graph:
    """Turn a path, a graph, a matrix, a data frame, a model or rows of edges into a Graph.

    docs/your-network/python.md lists the kinds of object. An object's ids keep their type.

    `options` are those of `read_graph`. Here `cost`, `node_weight`, `supply`, `protected` and `sources` may also be
    a value for each link or node: in the input's order, or in a mapping or Series by id. `protected` and `sources`
    may list what they choose, as a removal does for `evaluate`. `nodes` may be a frame.

    Examples
    --------
    >>> as_graph([("a", "b", 2.5), ("b", "c", 1)], cost="weight")
    Graph(3 nodes, 2 edges)
    """
    if isinstance(source, str | os.PathLike):
        return read_graph(source, **options)
    checked = ReadOptions.checked(options)
    given = {name for name, value in options.items() if value is not None}
    if isinstance(source, Graph) and given <= {"remove"} and checked.remove in (None, source.remove):
        return source
    records = object_records(source, checked)
    _add_nodes(records, checked)
    return build_graph(records, checked)


def _add_nodes(records: Records, options: ReadOptions) -> None:
    """Join the table of nodes, if there is one, find coordinates, and point out ids that look alike."""
    if isinstance(options.nodes, str | os.PathLike):
        join_nodes(records, read_nodes(Path(options.nodes), options), options)
    elif options.nodes is not None:
        join_nodes(records, node_records(options.nodes, records, Held(options)), options)
    elif (path := companion(records.links.path)) is not None:
        try:
            join_nodes(records, read_nodes(path, options), options)
            records.notice(f"read the nodes in {path.name}.")
        except InputError as error:
            records.notice(f"did not use {path.name} ({error})")
    place_nodes(records, options, declared_system(records.links.path))
    if not records.closed:
        note_alike(records)
