"""GraphML files."""

import re

from planar_bench.io.formats.documents.markup import Document, Element, graph_of, owner_of, parse_graph
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.problem.result import RESULT_FORMAT
from planar_bench.storage import check_format

# How graph-tool writes a float, so that it loses no digit.
_HEX_FLOAT = re.compile(r"-?0x[01](\.[0-9a-f]+)?p[-+]\d{1,3}")


def read_graphml(source: Source) -> Records:
    """Read GraphML, including what OSMnx and yEd write."""
    document = Document()

    def close(element: Element, parents: list[Element]) -> None:
        parent, attributes = parents[-1], element.attributes
        if element.tag == "key":
            for kind in _kinds(attributes):
                document.titles[kind, attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif element.tag == "default":
            for kind in _kinds(parent.attributes):
                document.defaults[kind, parent.attributes.get("id", "")] = "".join(element.text)
        elif element.tag == "data" and (text := "".join(element.text)).strip():
            key = attributes.get("key", "")
            parent.values[document.titles.get((parent.tag, key), key)] = (
                str(float.fromhex(text)) if _HEX_FLOAT.fullmatch(text) else text
            )
        elif element.tag == "Geometry":
            owner_of(parents).values.update({axis: attributes.get(axis) for axis in "xy"})
        elif element.tag == "edge":
            defaults = (outer.attributes.get("edgedefault") for outer in reversed(parents) if outer.tag == "graph")
            attributes.setdefault("directed", next(filter(None, defaults), "false"))
        elif element.tag == "hyperedge":
            raise source.error("a hyperedge joins more than two nodes. Replace it with edges.", element.line)

    parse_graph(source, "graphml", document, close)
    facts = {name: values[0] for name, values in document.columns("graph").items()}
    if (version := facts.get(FORMAT_KEY)) is not None:
        check_format(int(version[:9]) if version.isdecimal() else None, RESULT_FORMAT, "result", source.path)
    records = graph_of(source, document, "edgedefault", "directed")
    if facts.get("crs"):
        records.meta["crs"] = facts["crs"]
    if "id" in records.edge_data:
        records.edge_ids = records.edge_data.pop("id")
    return records


def _kinds(key: dict[str, str]) -> tuple[str, ...]:
    return ("graph", "node", "edge") if key.get("for", "all") == "all" else (key["for"],)
