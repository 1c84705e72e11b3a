"""GraphML and GEXF, on the expat parser, which gives line numbers and lets us refuse entities."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

import numpy as np

from planar_bench.io.columns import transposed
from planar_bench.io.records import Records, linked, origin
from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.result import RESULT_FORMAT
from planar_bench.storage import check_format

# Real files nest about ten deep.
MAX_DEPTH = 200


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)


@dataclass
class _Document:
    """What both formats come down to. `titles` and `defaults` are keyed by the kind of element and the key's id."""

    elements: dict[str, list[_Element]] = field(default_factory=lambda: {"graph": [], "node": [], "edge": []})
    titles: dict[tuple[str, str], str] = field(default_factory=dict)
    defaults: dict[tuple[str, str], str] = field(default_factory=dict)

    def columns(self, kind: str) -> dict[str, Any]:
        defaults = {self.titles.get(key, key[1]): value for key, value in self.defaults.items() if key[0] == kind}
        return transposed([{**defaults, **element.values} for element in self.elements[kind]])


def read_graphml(source: Source) -> Records:
    """Read GraphML, including what OSMnx and yEd write."""
    document = _Document()

    def close(element: _Element, parents: list[_Element]) -> None:
        parent, attributes = parents[-1], element.attributes
        if element.tag == "key":
            for kind in _kinds(attributes):
                document.titles[kind, attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif element.tag == "default":
            for kind in _kinds(parent.attributes):
                document.defaults[kind, parent.attributes.get("id", "")] = "".join(element.text)
        elif element.tag == "data" and (text := "".join(element.text)).strip():
            key = attributes.get("key", "")
            parent.values[document.titles.get((parent.tag, key), key)] = text
        elif element.tag == "Geometry":
            _owner(parents).values.update({axis: attributes.get(axis) for axis in "xy"})
        elif element.tag == "hyperedge":
            raise source.error("a hyperedge joins more than two nodes. Replace it with edges.", element.line)

    _parse(source, "graphml", document, close)
    facts = {name: values[0] for name, values in document.columns("graph").items()}
    if (version := facts.get(FORMAT_KEY)) is not None:
        check_format(int(version[:9]) if version.isdecimal() else None, RESULT_FORMAT, "result", source.path)
    records = _records(source, document, "edgedefault", "directed")
    if facts.get("crs"):
        records.meta["crs"] = facts["crs"]
    if "id" in records.edge_data:
        records.edge_ids = records.edge_data.pop("id")
    return records


def read_gexf(source: Source) -> Records:
    """Read GEXF. Time is ignored: every node and edge counts."""
    document = _Document()

    def close(element: _Element, parents: list[_Element]) -> None:
        attributes = element.attributes
        if element.tag == "attribute":
            key = parents[-1].attributes.get("class", "node"), attributes.get("id", "")
            document.titles[key] = attributes.get("title", key[1])
            if "default" in element.values:
                document.defaults[key] = element.values["default"]
        elif element.tag == "default":
            parents[-1].values["default"] = "".join(element.text)
        elif element.tag == "attvalue":
            owner, name = _owner(parents), attributes.get("for", attributes.get("id", ""))
            owner.values[document.titles.get((owner.tag, name), name)] = attributes.get("value")
        elif element.tag == "position":
            _owner(parents).values = {**{axis: attributes.get(axis) for axis in "xy"}, **_owner(parents).values}
        elif element.tag in ("node", "edge"):
            element.values.update(
                {name: attributes[name] for name in ("label", "weight", "kind") if name in attributes}
            )

    _parse(source, "gexf", document, close)
    records = _records(source, document, "defaultedgetype", "type")
    if "weight" in records.edge_data:  # Gephi leaves out a weight of 1.
        records.edge_data["weight"] = ["1" if value is None else value for value in records.edge_data["weight"]]
    return records


def _kinds(key: dict[str, str]) -> tuple[str, ...]:
    return ("graph", "node", "edge") if key.get("for", "all") == "all" else (key["for"],)


def _owner(parents: list[_Element]) -> _Element:
    return next((parent for parent in reversed(parents) if parent.tag in ("node", "edge")), parents[0])


def _parse(source: Source, root: str, document: _Document, close: Callable[[_Element, list[_Element]], None]) -> None:
    """Collect graphs, nodes and edges, and call `close` with each finished element and those around it."""
    parser = expat.ParserCreate()
    text = source.text.lstrip()
    skipped = source.text.count("\n", 0, len(source.text) - len(text))
    stack = [_Element("", {}, 1)]

    def start(name: str, attributes: dict[str, str]) -> None:
        element = _Element(name.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        if len(stack) == 1 and element.tag != root:
            raise source.error(f"expected <{root}>, not <{element.tag}>. Check the file, or --format.", element.line)
        if len(stack) > MAX_DEPTH:
            raise source.error(f"elements nest over {MAX_DEPTH} deep. Flatten the graph.", element.line)
        if element.tag == "graph" and len(stack) == 2 and document.elements["graph"]:
            raise source.error("a second graph starts here. Keep one graph in each file.", element.line)
        stack.append(element)
        document.elements.get(element.tag, []).append(element)

    def end(name: str) -> None:
        element = stack.pop()
        close(element, stack)
        element.text.clear()

    def refuse(*_: object) -> None:
        message = "XML entities are refused, as they can expand without limit. Delete the DOCTYPE."
        raise source.error(message, parser.CurrentLineNumber + skipped)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda data: stack[-1].text.append(data)
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = f"malformed XML ({expat.ErrorString(error.code)}). Correct it; the file may be truncated."
        raise source.error(message, error.lineno + skipped) from error


def _records(source: Source, document: _Document, default_name: str, direction_name: str) -> Records:
    graphs, nodes, edges = (document.elements[kind] for kind in ("graph", "node", "edge"))
    if not nodes or not graphs:
        raise source.error("the file has no graph with nodes. Give one that has.", 1)
    for elements, needed in ((nodes, ("id",)), (edges, ("source", "target"))):
        for element in elements:
            if not all(name in element.attributes for name in needed):
                raise source.error(f"this {element.tag} needs {' and '.join(needed)}. Complete it.", element.line)
    records = linked(
        [node.attributes["id"] for node in nodes],
        [(edge.attributes["source"], edge.attributes["target"]) for edge in edges],
        origin(source, [node.line for node in nodes]),
        origin(source, [edge.line for edge in edges]),
    )
    default = graphs[0].attributes.get(default_name)
    records.arcs = np.array(
        [edge.attributes.get(direction_name, default) in ("directed", "true") for edge in edges], bool
    )
    records.node_data, records.edge_data = document.columns("node"), document.columns("edge")
    ids = [edge.attributes.get("id") for edge in edges]
    if ids and None not in ids:
        records.edge_ids = ids
    return records
