"""Networks in JSON: nodes and links, lists of neighbours, pairs, matrices, and pandas' tables."""

from typing import Any

from planar_bench.io.columns import as_text, is_number, transposed
from planar_bench.io.formats.documents.node_link import adjacency_records, flattened, node_link_records
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.names import are_ids, is_link_header, known_ends
from planar_bench.io.tables.neighbours import Links
from planar_bench.io.tables.typed import typed_records

_UNKNOWN = "this JSON holds no network that we know. Give nodes and links, a list of pairs, or a GeoJSON layer."


def read_json(source: Source) -> Records:
    document = source.json
    with source.refusing((KeyError, TypeError, ValueError, AttributeError, IndexError, RecursionError), _UNKNOWN, 1):
        return _from_list(source, document) if isinstance(document, list) else _from_object(source, document)


def _from_object(source: Source, document: dict[str, Any]) -> Records:
    if "removed" in document and "lcc" in document:
        raise source.error("this is an answer, which lists only the removed links. Give the network itself.", 1)
    if isinstance(document.get("elements"), list):
        return _from_list(source, document["elements"])
    listed = [name for name in ("links", "edges") if isinstance(document.get(name), list)]
    filled = [name for name in listed if document[name]]
    if len(filled) > 1:
        raise source.error("it is ambiguous whether 'links' or 'edges' lists the links. Delete one of them.", 1)
    if listed:
        links = document[(filled or listed)[0]]
        if isinstance(document.get("nodes"), list | dict) and document["nodes"]:
            return node_link_records(source, document, links)
        records = _from_list(source, links)
        records.arcs = document.get("directed") is not False and records.arcs
        return records
    if "nodes" in document and "adjacency" in document:
        return adjacency_records(source, document)
    for name in ("elements", "graph", "network"):
        if isinstance(inner := document.get(name), dict) and inner.keys() & {"edges", "links"}:
            return _from_object(source, {"directed": document.get("directed"), **inner})
    if "id" in document and isinstance(document.get("children"), list):
        return _from_tree(source, document)
    if isinstance(document.get("data"), list) and "columns" in document:
        return typed_records(source, document["data"], document["columns"], document.get("index"))
    if isinstance(document.get("data"), list) and "schema" in document:
        return _from_list(
            source, [{name: value for name, value in row.items() if name != "index"} for row in document["data"]]
        )
    return _from_mapping(source, document)


def _from_list(source: Source, items: list[Any]) -> Records:
    if items and all(isinstance(item, dict) for item in items):
        rows = list(map(flattened, items))
        nodes, links = ([row for row in rows if ("source" in row) == wanted] for wanted in (False, True))
        if nodes and links and all("data" in item for item in items):
            return node_link_records(source, {"nodes": nodes}, links)
        columns = transposed(rows)
        return typed_records(source, list(zip(*columns.values(), strict=True)), list(columns))
    if not all(isinstance(item, list) for item in items):
        raise source.error(_UNKNOWN, 1)
    if items and all(len(item) == 3 and isinstance(item[2], dict) for item in items):
        return _from_list(source, [{**data, "source": first, "target": second} for first, second, data in items])
    first = list(map(as_text, items[0])) if items else []
    header = source.options.header
    known = is_link_header(first, source.options) and max(map(len, first)) > 1
    if header or (header is None and known and not are_ids(first, [list(map(as_text, item)) for item in items])):
        return typed_records(source, items[1:], first)
    return typed_records(source, items)


def _from_mapping(source: Source, document: dict[str, Any]) -> Records:
    """Names with a list or an object each: nodes with their neighbours, or a table by columns or by rows."""
    values = list(document.values())
    if known_ends(list(document)) and not any(isinstance(value, list | dict) for value in values):
        return _from_list(source, [document])
    if not values or not all(isinstance(value, list | dict) for value in values):
        raise source.error(_UNKNOWN, 1)
    named = {as_text(name) for value in values for name in value if not isinstance(name, dict)}
    is_table = (bool(known_ends(list(document))) or source.options.source is not None) and not named <= document.keys()
    if all(isinstance(value, list) for value in values) and is_table:
        return typed_records(source, list(zip(*values, strict=True)), list(document))
    is_grid = all(isinstance(value, dict) and value.keys() == values[0].keys() for value in values) and bool(values[0])
    if is_grid and not any(isinstance(cell, dict) for value in values for cell in value.values()):
        inner = list(values[0])
        if not is_table and (known_ends(inner) or len(inner) < len(document)):
            return typed_records(source, [[value[name] for name in inner] for value in values], inner, list(document))
        return typed_records(source, [[value[name] for value in values] for name in inner], list(document), inner)
    links = Links(source)
    for node in document:
        links.add_node(node)
    for node, others in document.items():
        for other in others:
            _add_neighbour(links, node, other, others[other] if isinstance(others, dict) else {}, document)
    # Sinks may lack an entry, but where no neighbour has one the members are something else.
    if links.pairs and not any(other in document for _, other in links.pairs):
        raise source.error(_UNKNOWN, 1)
    return links.records()


def _add_neighbour(links: Links, node: str, other: Any, data: Any, document: dict[str, Any]) -> None:
    if isinstance(other, dict):
        raise TypeError
    if isinstance(other, list) and as_text(other) not in document:
        other, data = other
    if not isinstance(data, dict):
        if not is_number(as_text(float(data or 0))):
            raise TypeError
        if data:
            links.add(node, as_text(other), None, {"weight": data})
        return
    # A multigraph has the attributes of each parallel link under its key.
    parallel = bool(data) and all(key.isdecimal() and isinstance(value, dict) for key, value in data.items())
    for attributes in data.values() if parallel else [data]:
        links.add(node, as_text(other), None, attributes)


def _from_tree(source: Source, root: dict[str, Any]) -> Records:
    links, waiting = Links(source), [root]
    for node in waiting:
        links.add_node(name := as_text(node["id"])).update(
            {key: value for key, value in node.items() if key not in ("id", "children")}
        )
        for child in node.get("children", ()):
            links.add(name, as_text(child["id"]), None)
            waiting.append(child)
    return links.records()
