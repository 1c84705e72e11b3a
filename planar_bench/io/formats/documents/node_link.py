"""JSON that lists nodes and links: as networkx, D3, Cytoscape, vis.js and graphology save it."""

from typing import Any

from planar_bench.io.columns import as_text, transposed
from planar_bench.io.records import Origin, Records, linked
from planar_bench.io.source import Source
from planar_bench.io.tables.names import known_ends

Item = dict[str, Any]

NODE_KEYS = ("id", "key", "name", "label")


def node_link_records(source: Source, document: Item, links: list[Any]) -> Records:
    """The network of `document`'s nodes, and of `links` that name them or give their positions in the list."""
    listed = document["nodes"]
    if isinstance(listed, dict):
        listed = [{**(data if isinstance(data, dict) else {}), "id": name} for name, data in listed.items()]
    nodes, edges = (
        [flattened(node) if isinstance(node, dict) else {"id": node} for node in listed],
        list(map(_link, links)),
    )
    key = next((name for name in NODE_KEYS if all(name in node for node in nodes)), None)
    ends = _ends(source, edges, key)
    ids = [str(at) if key is None else as_text(node[key]) for at, node in enumerate(nodes)]
    flat = [end for pair in ends for end in pair]
    are_positions = all(type(end) is int and 0 <= end < len(ids) for end in flat)
    if are_positions and (
        not set(ids).issuperset(map(str, flat))
        or (key in ("name", "label") and all(isinstance(node[key], str) for node in nodes))
    ):
        if key == "id" and any(type(node[key]) is int for node in nodes):
            are_positions = False  # A number that no node has is then more likely a slip than a position.
        elif len(set(ids)) < len(ids):
            ids, key = [str(at) for at in range(len(ids))], None
    else:
        are_positions = False
    pairs = [[ids[end] if are_positions else as_text(end) for end in pair] for pair in ends]
    records = linked(ids, pairs, Origin(source.path), Origin(source.path))
    records.arcs = document.get("directed") is not False
    records.node_data = transposed(
        [_located({name: value for name, value in node.items() if name != key}) for node in nodes]
    )
    records.edge_data = transposed(edges)
    if None not in records.edge_data.get("id", [None]):
        records.edge_ids = list(map(as_text, records.edge_data.pop("id")))
    if isinstance(facts := document.get("graph"), dict) and facts.get("crs"):
        records.meta["crs"] = str(facts["crs"])
    return records


def adjacency_records(source: Source, document: Item) -> Records:
    """networkx's adjacency_data, which lists an undirected link from both ends."""
    links = [
        {**{name: value for name, value in other.items() if name != "id"}, "source": node["id"], "target": other["id"]}
        for node, others in zip(document["nodes"], document["adjacency"], strict=True)
        for other in others
    ]
    return node_link_records(source, {**document, "directed": True}, links)


def flattened(item: Item) -> Item:
    """An item with the members that some tools nest brought to the top."""
    nested = [name for name in ("attributes", "metadata", "position", "data") if isinstance(item.get(name), dict)]
    inner = {key: value for name in nested for key, value in item[name].items()}
    return {**inner, **{name: value for name, value in item.items() if name not in nested}}


def _link(link: Any) -> Item:
    if isinstance(link, dict):
        return flattened(link)
    if not isinstance(link, list):
        raise TypeError
    first, second, *rest = link
    data = {} if not rest else rest[-1] if isinstance(rest[-1], dict) else {"weight": rest[0]}
    return {**data, "source": first, "target": second}


def _ends(source: Source, edges: list[Item], key: str | None) -> list[list[Any]]:
    """Take the two ends out of each link. D3 replaces an end with its whole node."""
    if not edges:
        return []
    known = known_ends(list(edges[0]))
    if source.options.source is not None:
        known = [(str(source.options.source), str(source.options.target))]
    elif ("source", "target") in known:
        known = [("source", "target")]
    if len(known) != 1 or not all(name in edge for edge in edges for name in known[0]):
        raise source.error(
            f"not every link names its two ends. Give --source and --target, from: {', '.join(edges[0])}."
        )
    pairs = [[edge.pop(name) for name in known[0]] for edge in edges]
    return [[end[key or "index"] if isinstance(end, dict) else end for end in pair] for pair in pairs]


def _located(node: Item) -> Item:
    place = node.get("pos")
    return {"x": place[0], "y": place[1], **node} if isinstance(place, list) and len(place) > 1 else node
