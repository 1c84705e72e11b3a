"""What GraphML, GEXF, GML and SNDlib share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from planar_bench.io.columns import transposed
from planar_bench.io.formats.xml_events import parse_xml
from planar_bench.io.records import Records, linked, origin
from planar_bench.io.source import Source

# Real files nest about ten deep.
MAX_DEPTH = 200
# The attributes that each kind of element must have.
NEEDED = {"node": ("id",), "edge": ("source", "target")}


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)


@dataclass
class Document:
    """What these formats come down to. `titles` and `defaults` are keyed by the kind of element and the key's id."""

    elements: dict[str, list[Element]] = field(default_factory=lambda: {"graph": [], "node": [], "edge": []})
    titles: dict[tuple[str, str], str] = field(default_factory=dict)
    defaults: dict[tuple[str, str], str] = field(default_factory=dict)

    def columns(self, kind: str) -> dict[str, Any]:
        defaults = {self.titles.get(key, key[1]): value for key, value in self.defaults.items() if key[0] == kind}
        return transposed([{**defaults, **element.values} for element in self.elements[kind]])


def owner_of(parents: list[Element]) -> Element:
    return next((parent for parent in reversed(parents) if parent.tag in ("node", "edge")), parents[0])


def parse_graph(source: Source, root: str, document: Document, close: Callable[[Element, list[Element]], None]) -> None:
    """Collect graphs, nodes and edges, and call `close` with each finished element and those around it."""
    stack = [Element("", {}, 1)]

    def start(name: str, attributes: dict[str, str], line: int) -> None:
        element = Element(name.rpartition(":")[2], attributes, line)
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

    parse_xml(source, start, end, lambda data: stack[-1].text.append(data))


def graph_of(source: Source, document: Document, default_name: str, direction_name: str) -> Records:
    graphs, nodes, edges = (document.elements[kind] for kind in ("graph", "node", "edge"))
    if not nodes or not graphs:
        raise source.error("the file has no graph with nodes. Give one that has.", 1)
    for kind, needed in NEEDED.items():
        for element in document.elements[kind]:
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
        [edge.attributes.get(direction_name, default) in ("directed", "true", "1") for edge in edges], bool
    )
    records.node_data, records.edge_data = document.columns("node"), document.columns("edge")
    ids = [edge.attributes.get("id") for edge in edges]
    if ids and None not in ids:
        records.edge_ids = ids
    return records
