"""From records to a Graph: the user's options applied, and arcs paired into links."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.io.columns import find_column
from planar_bench.io.meaning.repeats import tidy_links
from planar_bench.io.meaning.supply import apply_supply
from planar_bench.io.meaning.values import Items, LinkItems, NodeItems
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Records
from planar_bench.problem.graph import Graph

# The fields of Records that `Graph.from_edges` takes.
_SHARED = (
    *("costs", "weights", "protected", "coords", "ids", "edge_ids", "edge_data", "node_data", "meta", "remove"),
    *("supply", "objective", "listed"),
)


def build_graph(records: Records, options: ReadOptions) -> Graph:
    """Apply `options` to `records`, with a notice for whatever is merged or dropped."""
    if options.remove not in (None, records.remove):
        _switch(records, str(options.remove), options)
    if records.remove == "links":
        links = LinkItems(records, options)
        _apply(links, NodeItems(records, options), never_removed=records.ends[:, 0] == records.ends[:, 1])
        tidy_links(records, options.repeats, priced=True)
    else:
        tidy_links(records, options.repeats, priced=False)  # First, so that a degree counts the links that are left.
        nodes = NodeItems(records, options)
        _apply(nodes, LinkItems(records, options), never_removed=np.zeros(len(nodes), bool))
    if options.decimal or any(place.continental for place in (records.links, *records.node_origins.values())):
        records.meta["decimal"] = options.decimal  # None leaves open whether 1.234 is over a thousand.
    try:
        return Graph.from_edges(records.ends, len(records.ids), **{name: getattr(records, name) for name in _SHARED})
    except InputError as error:
        raise InputError(str(error), records.links.path) from error


def _apply(removed: Items, others: Items, never_removed: NDArray[np.bool_]) -> None:
    """Apply the options to the kind of item that is `removed`, and to the nodes."""
    records, options = removed.records, removed.options
    nodes = NodeItems(records, options)
    if options.protected is not None:
        records.protected = removed.chosen(options.protected, "protection", "--protected")
    if options.cost is not None:
        records.costs = _costs(
            removed, never_removed if records.protected is None else never_removed | records.protected
        )
    apply_supply(nodes)
    if options.node_weight is not None:
        name, values = nodes.column(options.node_weight, "node weight")
        records.weights = _filled(nodes, name, nodes.numbers(name, values), "Give every node a weight; 0 will do.")
    if options.label is not None:
        _choose_label(records, options.label, (removed, others))


def _switch(records: Records, remove: str, options: ReadOptions) -> None:
    """Turn to removing the other kind of thing, for which a ready-made graph's costs and protection say nothing."""
    if records.costs is not None and (records.costs != 1).any() and options.cost is None:
        records.notice(f"the costs of {records.remove} do not apply when {remove} are removed; each costs 1.")
    if records.protected is not None and records.protected.any():
        records.notice(f"the protection of {records.remove} does not apply when {remove} are removed.")
    records.costs, records.protected, records.remove = None, None, remove
    for name in ("cost_column", "protection_column"):
        records.meta.pop(name, None)


def _choose_label(records: Records, wanted: str | int, kinds: tuple[Items, Items]) -> None:
    """Note which column names things: one of what is removed, or else one of the other kind."""
    for items in kinds:
        name = find_column(list(items.data), wanted, items.positions)
        # The ids' own column has left the data. To choose it is to go by ids alone.
        id_columns = ["id", *(other for other in items.positions if other not in items.data)]
        if name is not None or find_column(id_columns, wanted):
            records.meta[f"{items.noun}_label"] = name or "id"
            return
    known = ", ".join(dict.fromkeys(["id", *records.edge_data, *records.node_data]))
    raise InputError(f"no link or node column {wanted!r} for the label. Choose from: {known}.", records.links.path)


def _costs(items: Items, never_removed: NDArray[np.bool_]) -> NDArray[np.float64]:
    name, values = items.costs(items.options.cost)
    costs = items.numbers(name, values)
    costs[never_removed & np.isnan(costs)] = 0
    return _filled(items, name, costs, f"Give it a cost, or mark the {items.noun} as --protected.")


def _filled(items: Items, name: str, amounts: NDArray[np.float64], remedy: str) -> NDArray[np.float64]:
    for row in np.flatnonzero(np.isnan(amounts))[:1].tolist():
        raise items.blame(name)(row, f"{name} is blank. {remedy}")
    return amounts
