"""From records to a Graph: costs, weights and protection applied, loops dropped, and arcs paired into links."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from planar_bench.errors import InputError
from planar_bench.graph import Graph, Ints
from planar_bench.io.columns import Blame, find_column, flags, folded, real_numbers
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Origin, Records

# Two directions whose costs differ by less than this share differ only by rounding, which needs no notice.
ROUNDING = 1e-3
# Up to this many records between two nodes, arcs are matched by cost. Beyond it, they are matched in order.
MATCHED_BY_COST = 64


def build_graph(records: Records, options: ReadOptions) -> Graph:
    """Apply `options` to `records`, with a notice for whatever is merged or dropped."""
    if options.protected is not None:
        records.protected = _protected(records, options.protected)
    if options.cost is not None:
        records.costs = _costs(records, options)
    if options.node_weight is not None:
        records.weights = _weights(records, options)
    records.drop(records.ends[:, 0] == records.ends[:, 1], "dropped {} self-loop(s).")
    _merge_repeats(records, options.repeats)
    shared = ("costs", "weights", "protected", "coords", "ids", "edge_ids", "edge_data", "node_data", "meta")
    try:
        return Graph.from_edges(records.ends, len(records.ids), **{name: getattr(records, name) for name in shared})
    except InputError as error:
        raise InputError(str(error), records.links.path) from error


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
        others = "Leave the option out." if kind == "link" else "Give a table of nodes with --nodes."
        remedy = f"Choose from: {', '.join(data)}." if data else f"There are no {kind} columns. {others}"
        line = records.meta.get("header_line") if kind == "link" else None
        raise InputError(f"no {kind} column {wanted!r} for the {role}. {remedy}", records.links.path, line)
    records.meta[f"{role.replace(' ', '_')}_column"] = name
    return name, data[name]


def _link_blame(records: Records) -> Blame:
    def blame(row: int, message: str) -> InputError:
        u, v = records.ends[row].tolist()
        name = "" if records.edge_ids is None else f"{records.edge_ids[row]!r}, "
        return records.links.error(row, f"link {name}{records.ids[u]!r} to {records.ids[v]!r}: {message}")

    return blame


def _protected(records: Records, wanted: Any) -> NDArray[np.bool_]:
    if not isinstance(wanted, str) or "=" not in wanted or wanted in records.edge_data:
        name, values = _column(records, wanted, "link", "protection")
        return flags(values, name, _link_blame(records), f"Correct it, or give --protected {name}=VALUE.")
    column, _, listed = wanted.partition("=")
    if folded(column) == "id" and records.edge_ids is not None and column not in records.edge_data:
        name, values = "id", records.edge_ids
    else:
        name, values = _column(records, column, "link", "protection")
    texts, chosen = [str(value) for value in values], {value.strip() for value in listed.split(",")}
    for value in sorted(chosen.difference(texts)):
        records.notice(f"no link has {name} = {value!r}, so that value protects none.")
    return np.array([text in chosen for text in texts], bool)


def _costs(records: Records, options: ReadOptions) -> NDArray[np.float64]:
    name, values = _column(records, options.cost, "link", "cost")
    blame = _link_blame(records)
    costs = real_numbers(values, name, blame, options.decimal, records.links.continental)
    never_cut = records.ends[:, 0] == records.ends[:, 1]
    if records.protected is not None:
        never_cut |= records.protected
    costs[never_cut & np.isnan(costs)] = 0
    return _checked_amounts(costs, name, blame, "Give it a cost, or mark the link as --protected.")


def _weights(records: Records, options: ReadOptions) -> NDArray[np.float64]:
    name, values = _column(records, options.node_weight, "node", "node weight")
    place: Origin = records.node_origins.get(name, records.nodes)

    def blame(row: int, message: str) -> InputError:
        return place.error(row, f"node {records.ids[row]!r}: {message}")

    weights = real_numbers(values, name, blame, options.decimal, place.continental)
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
    # A sparse matrix counts the distinct pairs in less time than sorting them takes.
    repeated = len(low) - coo_array((np.ones(len(low), bool), (low, high)), shape=(size, size)).tocsr().nnz
    if not repeated or repeats == "keep":
        return
    keys = low.astype(np.int64) * size + high
    if repeats == "merge":
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        extra = np.flatnonzero(first[group] != np.arange(len(keys)))
        _absorb(records, first[group[extra]], extra, "merged {} repeated record(s) into the first between their nodes.")
        return
    arcs = np.flatnonzero(np.broadcast_to(repeats == "pair" or records.arcs, keys.shape))
    kept, reverse = _reverse_arcs(keys[arcs], (u > v)[arcs], None if records.costs is None else records.costs[arcs])
    message = "merged {} reverse arc(s) into two-way links. If each record is a link, give --repeats keep."
    _absorb(records, arcs[kept], arcs[reverse], message)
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


def _absorb(records: Records, kept: Ints, extra: Ints, message: str) -> None:
    """Fold each of `extra` into its partner in `kept`, which takes the larger cost and any protection."""
    if records.costs is not None:
        if differing := np.count_nonzero(~np.isclose(records.costs[kept], records.costs[extra], ROUNDING, 0)):
            records.notice(f"{differing:,} merged record(s) differ in cost from their partner; the larger cost counts.")
        np.maximum.at(records.costs, kept, records.costs[extra])
    if records.protected is not None:
        records.protected[kept[records.protected[extra]]] = True
    unwanted = np.zeros(len(records.ends), bool)
    unwanted[extra] = True
    records.drop(unwanted, message)
