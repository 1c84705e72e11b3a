"""GML files."""

import html
import re
from collections.abc import Iterator

from planar_bench.io.formats.documents.markup import NEEDED, Document, Element, graph_of
from planar_bench.io.records import Records
from planar_bench.io.source import Source

_TOKEN = re.compile(r'"[^"]*"|[\[\]\n]|#.*|[^\s\[\]"]+|"')
_ENTITY = re.compile(r"&#?\w{1,10};")
# Real files nest about six deep.
MAX_DEPTH = 50


def read_gml(source: Source) -> Records:
    """Read the first graph. Labels are the ids if every node has its own."""
    document, graphs = Document(), 0
    document.elements["graph"].append(whole := Element("graph", {}, 1))
    for line, path, value in _entries(source):
        graphs += path == ("graph",) and value is None
        if graphs != 1 or path[0] != "graph" or len(path) < 2:
            continue
        if path[1:] == ("directed",):
            whole.attributes["directed"] = "true" if value == "1" else "false"
        elif path[1] in NEEDED and len(path) == 2:
            document.elements[path[1]].append(item := Element(path[1], {}, line))
        elif path[1] in NEEDED and value is not None:
            is_position = path[1:] in (("node", "graphics", "x"), ("node", "graphics", "y"))
            name = path[-1] if is_position else ".".join(path[2:])
            (item.attributes if name in NEEDED[item.tag] else item.values).setdefault(name, value)
    if graphs > 1:
        source.notice(f"read the first of {graphs} graphs.")
    if not document.elements["node"]:
        raise source.error("no 'graph [ node [ ... ] ]'. Give a GML graph with nodes, or give --format.", 1)
    records = graph_of(source, document, "directed", "directed")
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
