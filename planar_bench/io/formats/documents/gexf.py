"""GEXF files."""

from planar_bench.io.formats.documents.markup import Document, Element, graph_of, owner_of, parse_graph
from planar_bench.io.records import Records
from planar_bench.io.source import Source


def read_gexf(source: Source) -> Records:
    """Read GEXF. Time is ignored: every node and edge counts."""
    document = Document()

    def close(element: Element, parents: list[Element]) -> None:
        attributes = element.attributes
        if element.tag == "attribute":
            key = parents[-1].attributes.get("class", "node"), attributes.get("id", "")
            document.titles[key] = attributes.get("title", key[1])
            if "default" in element.values:
                document.defaults[key] = element.values["default"]
        elif element.tag == "default":
            parents[-1].values["default"] = "".join(element.text)
        elif element.tag == "attvalue":
            owner, name = owner_of(parents), attributes.get("for", attributes.get("id", ""))
            owner.values[document.titles.get((owner.tag, name), name)] = attributes.get("value")
        elif element.tag == "position":
            owner_of(parents).values = {**{axis: attributes.get(axis) for axis in "xy"}, **owner_of(parents).values}
        elif element.tag in ("node", "edge"):
            element.values.update(
                {name: attributes[name] for name in ("label", "weight", "kind") if name in attributes}
            )

    parse_graph(source, "gexf", document, close)
    records = graph_of(source, document, "defaultedgetype", "type")
    if "weight" in records.edge_data:  # Gephi leaves out a weight of 1.
        records.edge_data["weight"] = ["1" if value is None else value for value in records.edge_data["weight"]]
    return records
