"""SNDlib's telecommunication networks, as XML or in its native text. Their demands are no links."""

import re

from planar_bench.io.crs import WGS84
from planar_bench.io.formats.documents.markup import Document, Element, graph_of, parse_graph
from planar_bench.io.records import Records
from planar_bench.io.source import Source

# For each section of the native text: what a row is, and its fields.
_ROWS = {"NODES": ("node", ("id", "x", "y")), "LINKS": ("edge", ("id", "source", "target", "capacity"))}


def read_sndlib(source: Source) -> Records:
    """Read the nodes and links. `capacity` is the one that is already installed."""
    document = Document()
    document.elements["graph"].append(whole := Element("graph", {}, 1))

    def close(element: Element, parents: list[Element]) -> None:
        text, above = "".join(element.text).strip(), parents[-1]
        if element.tag == "link":
            document.elements["edge"].append(element)
        elif element.tag in ("source", "target"):
            above.attributes[element.tag] = text
        elif element.tag in ("x", "y") or (element.tag == "capacity" and above.tag == "preInstalledModule"):
            parents[-2].values[element.tag] = text
        elif element.tag == "nodes":
            whole.attributes = element.attributes

    if source.text.lstrip().startswith("<"):
        parse_graph(source, "network", document, close)
    else:
        _parse_native(source, document)
    records = graph_of(source, document, "default", "directed")
    if whole.attributes.get("coordinatesType") == "geographical":
        records.meta["crs"] = WGS84
    return records


def _parse_native(source: Source, document: Document) -> None:
    text = re.sub("#.*", "", source.text)
    for section, (kind, names) in _ROWS.items():
        found = re.search(rf"(?ms)^{section}\s*\((.*?)^\s*\)", text)
        if found is None:
            raise source.error(f"there is no whole {section} section. Get the file again; it may be truncated.")
        for number, line in enumerate(found[1].split("\n"), text.count("\n", 0, found.start(1)) + 1):
            if row := dict(zip(names, re.findall(r"[^\s()]+", line), strict=False)):
                named: dict[str, str] = {name: row.pop(name) for name in ("id", "source", "target") if name in row}
                document.elements[kind].append(Element(kind, named, number, values=row))
