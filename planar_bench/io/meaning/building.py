"""From records to a Graph: costs, weights and protection applied, loops dropped, and arcs paired into links."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.io.columns import Blame, find_column, flags, folded, real_numbers
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Origin, Records
from planar_bench.problem.graph import Graph, Ints

# Two directions whose costs differ by less than this share differ only by rounding, which needs no notice.
ROUNDING = 1e-3
# Up to this many records between two nodes, arcs are matched by cost. Beyond it, they are matched in order.
MATCHED_BY_COST = 64
# The built-in cost of a node: its number of links.
DEGREE = "degree"


def build_graph(records: Records, options: ReadOptions) -> Graph:
    """Apply `options` to `records`, with a notice for whatever is merged or dropped."""
    if options.remove not in (None, records.remove):
        _switch(records, str(options.remove), options)
    if records.remove == "nodes":
        _tidy_links(records, options)  # First, so that a degree counts the links that are left.
    if options.protected is not None:
        records.protected = _protected(records, options.protected)
    if options.cost is not None:
        records.costs = _costs(records, options)
    if options.node_weight is not None:
        records.weights = _weights(records, options)
    if options.label is not None:
        _choose_label(records, options.label)
    if records.remove == "links":
        _tidy_links(records, options)
    shared = ("costs", "weights", "protected", "coords", "ids", "edge_ids", "edge_data", "node_data", "meta", "remove")
    try:
        return Graph.from_edges(records.ends, len(records.ids), **{name: getattr(records, name) for name in shared})
    except InputError as error:
        raise InputError(str(error), records.links.path) from error


def _switch(records: Records, remove: str, options: ReadOptions) -> None:
    """Turn to removing the other kind of thing, for which a ready-made graph's costs and protection say nothing."""
    if records.costs is not None and (records.costs != 1).any() and options.cost is None:
        records.notice(f"the costs of {records.remove} do not apply when {remove} are removed; each costs 1.")
    if records.protected is not None and records.protected.any():
        records.notice(f"the protection of {records.remove} does not apply when {remove} are removed.")
    records.costs, records.protected, records.remove = None, None, remove
    for name in ("cost_column", "protection_column"):
        records.meta.pop(name, None)


def _choose_label(records: Records, wanted: str | int) -> None:
    """Note which column names things: one of what is removed, or else one of the other kind."""
    columns = {"link": (records.edge_data, records.positions), "node": (records.node_data, ())}
    for kind in ("node", "link") if records.remove == "nodes" else ("link", "node"):
        data, positions = columns[kind]
        name = find_column(list(data), wanted, positions)
        # The ids' own column has left the data. To choose it is to go by ids alone.
        if name is not None or find_column(["id", *(other for other in positions if other not in data)], wanted):
            records.meta[f"{kind}_label"] = name or "id"
            return
    known = ", ".join(dict.fromkeys(["id", *records.edge_data, *records.node_data]))
    raise InputError(f"no link or node column {wanted!r} for the label. Choose from: {known}.", records.links.path)


def _tidy_links(records: Records, options: ReadOptions) -> None:
    records.drop(records.ends[:, 0] == records.ends[:, 1], "dropped {} self-loop(s).")
    _merge_repeats(records, options.repeats)


def _column(records: Records, wanted: Any, kind: str, role: str) -> tuple[str, Sequence[Any]]:
    """The name and values of a link or node column, or of values that a Python caller gives in its place."""
    data, size = (records.edge_data, len(records.ends)) if kind == "link" else (records.node_data, len(records.ids))
    if isinstance(wanted, Mapping) and kind == "node":
        return role, [wanted.get(name) for name in records.ids]
    if not isinstance(wanted, str | int):
        if isinstance(wanted, Mapping) or np.ndim(wanted) != 1 or len(wanted) != size:
            raise InputError(f"{role} must be a column's name, or {size} values, one for each {kind}.")
        return role, list(wanted)
    name = find_column(list(data), wanted, records.positions if kind == "link" else ())
    if name is None:
        raise _no_column(records, wanted, kind, role)
    records.meta[f"{role.replace(' ', '_')}_column"] = name
    return name, data[name]


def _no_column(records: Records, wanted: str | int, kind: str, role: str) -> InputError:
    data = records.edge_data if kind == "link" else records.node_data
    others = "Leave the option out." if kind == "link" else "Give a table of nodes with --nodes."
    remedy = f"Choose from: {', '.join(data)}." if data else f"There are no {kind} columns. {others}"
    if kind == "link" and (wanted == DEGREE or find_column(list(records.node_data), wanted)):
        remedy += f" {wanted!r} applies to nodes: to remove those, give --remove nodes."
    if kind == "node" and role != "node weight" and find_column(list(records.edge_data), wanted, records.positions):
        remedy = f"That is a link column, and nodes are being removed. {remedy}"
    if kind == "node" and role == "cost":
        remedy += f" --cost {DEGREE} needs no column."
    line = records.meta.get("header_line") if kind == "link" else None
    return InputError(f"no {kind} column {wanted!r} for the {role}. {remedy}", records.links.path, line)


def _origin(records: Records, kind: str, column: str) -> Origin:
    return records.links if kind == "link" else records.node_origins.get(column, records.nodes)


def _blame(records: Records, kind: str, column: str) -> Blame:
    def blame(row: int, message: str) -> InputError:
        if kind == "node":
            return _origin(records, kind, column).error(row, f"node {records.ids[row]!r}: {message}")
        u, v = records.ends[row].tolist()
        name = "" if records.edge_ids is None else f"{records.edge_ids[row]!r}, "
        return records.links.error(row, f"link {name}{records.ids[u]!r} to {records.ids[v]!r}: {message}")

    return blame


def _protected(records: Records, wanted: Any) -> NDArray[np.bool_]:
    kind = records.remove[:-1]
    ids, data = (records.edge_ids, records.edge_data) if kind == "link" else (records.ids, records.node_data)
    if not isinstance(wanted, str) or "=" not in wanted or wanted in data:
        name, values = _column(records, wanted, kind, "protection")
        return flags(values, name, _blame(records, kind, name), f"Correct it, or give --protected {name}=VALUE.")
    column, _, listed = wanted.partition("=")
    if folded(column) == "id" and ids is not None and column not in data:
        name, values = "id", ids
    else:
        name, values = _column(records, column, kind, "protection")
    texts, chosen = [str(value) for value in values], {value.strip() for value in listed.split(",")}
    for value in sorted(chosen.difference(texts)):
        records.notice(f"no {kind} has {name} = {value!r}, so that value protects none.")
    return np.array([text in chosen for text in texts], bool)


def _costs(records: Records, options: ReadOptions) -> NDArray[np.float64]:
    kind = records.remove[:-1]
    if kind == "node" and isinstance(options.cost, str) and options.cost == DEGREE:
        if DEGREE not in records.node_data:
            records.meta["cost_column"] = DEGREE
            return np.bincount(records.ends.ravel(), minlength=len(records.ids)).astype(np.float64)
        records.notice(f"took the costs from the node column {DEGREE!r}, and did not count links.")
    name, values = _column(records, options.cost, kind, "cost")
    blame = _blame(records, kind, name)
    costs = real_numbers(values, name, blame, options.decimal, _origin(records, kind, name).continental)
    never_removed = records.ends[:, 0] == records.ends[:, 1] if kind == "link" else np.zeros(len(costs), bool)
    if records.protected is not None:
        never_removed |= records.protected
    costs[never_removed & np.isnan(costs)] = 0
    return _checked_amounts(costs, name, blame, f"Give it a cost, or mark the {kind} as --protected.")


def _weights(records: Records, options: ReadOptions) -> NDArray[np.float64]:
    name, values = _column(records, options.node_weight, "node", "node weight")
    blame = _blame(records, "node", name)
    weights = real_numbers(values, name, blame, options.decimal, _origin(records, "node", name).continental)
    return _checked_amounts(weights, name, blame, "Give every node a weight; 0 will do.")


def _checked_amounts(amounts: NDArray[np.float64], name: str, blame: Blame, remedy: str) -> NDArray[np.float64]:
    for row in np.flatnonzero(~(amounts >= 0))[:1].tolist():
        if np.isnan(amounts[row]):
            raise blame(row, f"{name} is blank. {remedy}")
        raise blame(row, f"{name} is {amounts[row]:g}, which is negative. Give zero or more.")
    return amounts


def _merge_repeats(records: Records, repeats: str | None) -> None:
    u, v = records.ends.T
    low, high, size = np.minimum(u, v), np.maximum(u, v), max(len(records.ids), 1)
    keys = low.astype(np.int64) * size + high
    repeated = len(keys) - np.count_nonzero(np.diff(np.sort(keys), prepend=-1))
    if not repeated or repeats == "keep":
        return
    if repeats == "merge":
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        extra = np.flatnonzero(first[group] != np.arange(len(keys)))
        _absorb(records, first[group[extra]], extra, "merged {} repeated record(s) into the first between their nodes.")
        return
    arcs = np.flatnonzero(np.broadcast_to(repeats == "pair" or records.arcs, keys.shape))
    costs = None if records.costs is None or records.remove == "nodes" else records.costs[arcs]
    kept, reverse = _reverse_arcs(keys[arcs], (u > v)[arcs], costs)
    message = "merged {} reverse arc(s) into two-way links. If each record is a link, give --repeats keep."
    is_symmetric = records.is_matrix and 2 * len(reverse) == len(arcs)
    _absorb(records, arcs[kept], arcs[reverse], None if is_symmetric else message)
    if len(arcs) and repeated > len(reverse):
        records.notice(
            f"kept {repeated - len(reverse):,} repeat(s) as parallel links. To count them once, give --repeats merge."
        )


def _reverse_arcs(keys: Ints, backward: NDArray[np.bool_], costs: NDArray[np.float64] | None) -> tuple[Ints, Ints]:
    """Match arcs with their reverses. Between two nodes, the direction with more arcs stays, or else the first."""
    if not len(keys):
        return keys, keys
    order = np.argsort(2 * keys + backward, kind="stable")
    start = np.flatnonzero(np.diff(keys[order], prepend=-1))
    back = np.add.reduceat(backward[order].astype(np.int64), start)
    forth = np.diff(start, append=len(keys)) - back
    start, forth, back = (values[(forth > 0) & (back > 0)] for values in (start, forth, back))
    flipped = (back > forth) | ((back == forth) & (order[start + forth] < order[start]))
    stay, go = np.where(flipped, start + forth, start), np.where(flipped, start, start + forth)
    pairs, most = np.minimum(forth, back), np.maximum(forth, back)
    offset = np.cumsum(pairs) - pairs
    rank = np.arange(pairs.sum()) - np.repeat(offset, pairs)
    kept, reverse = order[np.repeat(stay, pairs) + rank], order[np.repeat(go, pairs) + rank]
    if costs is not None:
        for group in np.flatnonzero((most > 1) & (most <= MATCHED_BY_COST)).tolist():
            slots = slice(offset[group], offset[group] + pairs[group])
            kept[slots] = _nearest_in_cost(order[stay[group] : stay[group] + most[group]], reverse[slots], costs)
    return kept, reverse


def _nearest_in_cost(candidates: Ints, arcs: Ints, costs: NDArray[np.float64]) -> Ints:
    from scipy.optimize import linear_sum_assignment

    return candidates[linear_sum_assignment((costs[arcs, None] - costs[candidates]) ** 2)[1]]


def _absorb(records: Records, kept: Ints, extra: Ints, message: str | None) -> None:
    """Fold each of `extra` into its partner in `kept`, which takes the larger cost and any protection."""
    if records.costs is not None and records.remove == "links":
        if differing := np.count_nonzero(~np.isclose(records.costs[kept], records.costs[extra], ROUNDING, 0)):
            records.notice(f"{differing:,} merged record(s) differ in cost from their partner; the larger cost counts.")
        np.maximum.at(records.costs, kept, records.costs[extra])
    if records.protected is not None and records.remove == "links":
        records.protected[kept[records.protected[extra]]] = True
    unwanted = np.zeros(len(records.ends), bool)
    unwanted[extra] = True
    records.drop(unwanted, message)
