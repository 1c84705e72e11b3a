"""GML files."""

import html
import re
from collections.abc import Iterator
from typing import Any

from planar_bench.io.columns import transposed
from planar_bench.io.records import Records, linked, origin
from planar_bench.io.source import Source

_TOKEN = re.compile(r'"[^"]*"|[\[\]\n]|#.*|[^\s\[\]"]+|"')
_ENTITY = re.compile(r"&#?\w{1,10};")
# Real files nest about six deep.
MAX_DEPTH = 50


def read_gml(source: Source) -> Records:
    """Read the first graph. Labels are the ids if every node has its own."""
    items: dict[str, list[dict[str, Any]]] = {"node": [], "edge": []}
    lines: dict[str, list[int]] = {"node": [], "edge": []}
    directed, graphs = False, 0
    for line, path, value in _entries(source):
        graphs += path == ("graph",) and value is None
        if graphs != 1 or path[0] != "graph" or len(path) < 2:
            continue
        if path[1:] == ("directed",):
            directed = value == "1"
        elif path[1] in items and len(path) == 2:
            items[path[1]].append({})
            lines[path[1]].append(line)
        elif path[1] in items and value is not None:
            is_position = path[1:] in (("node", "graphics", "x"), ("node", "graphics", "y"))
            items[path[1]][-1].setdefault(path[-1] if is_position else ".".join(path[2:]), value)
    if graphs > 1:
        source.notice(f"read the first of {graphs} graphs.")
    if not items["node"]:
        raise source.error("no 'graph [ node [ ... ] ]'. Give a GML graph with nodes, or give --format.", 1)
    for kind, needed in (("node", ("id",)), ("edge", ("source", "target"))):
        for item, line in zip(items[kind], lines[kind], strict=True):
            if not all(name in item for name in needed):
                raise source.error(f"this {kind} needs {' and '.join(needed)}. Complete it.", line)
    records = linked(
        [node.pop("id") for node in items["node"]],
        [(edge.pop("source"), edge.pop("target")) for edge in items["edge"]],
        origin(source, lines["node"]),
        origin(source, lines["edge"]),
    )
    records.arcs, records.node_data, records.edge_data = directed, transposed(items["node"]), transposed(items["edge"])
    labels = records.node_data.get("label", [None])
    if all(labels) and len(set(labels)) == len(labels):
        records.node_data["gml_id"], records.ids = records.ids, records.node_data.pop("label")
    if None not in records.edge_data.get("id", [None]):
        records.edge_ids = records.edge_data.pop("id")
    return records


def _entries(source: Source) -> Iterator[tuple[int, tuple[str, ...], str | None]]:
    """Each key's line, its path from the top, and its value, which is None where a list opens."""
    path: tuple[str, ...] = ()
    key, line = None, 1
    for match in _TOKEN.finditer(source.text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and path:
            path = path[:-1]
        elif key is None and token[0] not in '[]"':
            key = token
        elif key is None or token in ("]", '"') or len(path) > MAX_DEPTH:
            raise source.error(f"unexpected {token[:40]!r}. Check the brackets and quotes, or give --format.", line)
        elif token == "[":
            path, key = (*path, key), None
            yield line, path, None
        else:
            yield line, (*path, key), _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
            key = None
        line += token.count("\n")
    if path or key is not None:
        raise source.error("the file ends inside a list. Get it again; it may be truncated.", line)
