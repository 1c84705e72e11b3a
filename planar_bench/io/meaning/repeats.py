"""From records to links: self-loops dropped, and an arc paired with its reverse."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.io.records import Records
from planar_bench.problem.graph import Ints

# Two directions whose costs differ by less than this share differ only by rounding, which needs no notice.
ROUNDING = 1e-3
# Up to this many records between two nodes, arcs are matched by cost. Beyond it, they are matched in order.
MATCHED_BY_COST = 64


def tidy_links(records: Records, repeats: str | None, priced: bool) -> None:
    """Drop self-loops, and apply the rule for repeats. `priced` says that costs and protection are those of links."""
    _drop(records, records.ends[:, 0] == records.ends[:, 1], "dropped {} self-loop(s).", priced)
    u, v = records.ends.T
    low, high, size = np.minimum(u, v), np.maximum(u, v), max(len(records.ids), 1)
    keys = low.astype(np.int64) * size + high
    repeated = len(keys) - np.count_nonzero(np.diff(np.sort(keys), prepend=-1))
    if not repeated or repeats == "keep":
        return
    if repeats == "merge":
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        extra = np.flatnonzero(first[group] != np.arange(len(keys)))
        message = "merged {} repeated record(s) into the first between their nodes."
        _absorb(records, first[group[extra]], extra, message, priced)
        return
    arcs = np.flatnonzero(np.broadcast_to(repeats == "pair" or records.arcs, keys.shape))
    costs = None if records.costs is None or not priced else records.costs[arcs]
    kept, reverse = _reverse_arcs(keys[arcs], (u > v)[arcs], costs)
    message = "merged {} reverse arc(s) into two-way links. If each record is a link, give --repeats keep."
    is_symmetric = records.is_matrix and 2 * len(reverse) == len(arcs)
    _absorb(records, arcs[kept], arcs[reverse], None if is_symmetric else message, priced)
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


def _absorb(records: Records, kept: Ints, extra: Ints, message: str | None, priced: bool) -> None:
    """Fold each of `extra` into its partner in `kept`, which takes the larger cost and any protection."""
    if records.costs is not None and priced:
        if differing := np.count_nonzero(~np.isclose(records.costs[kept], records.costs[extra], ROUNDING, 0)):
            records.notice(f"{differing:,} merged record(s) differ in cost from their partner; the larger cost counts.")
        np.maximum.at(records.costs, kept, records.costs[extra])
    if records.protected is not None and priced:
        records.protected[kept[records.protected[extra]]] = True
    unwanted = np.zeros(len(records.ends), bool)
    unwanted[extra] = True
    partner, listed = np.arange(len(unwanted), dtype=np.int32), records.input_edges
    partner[extra] = kept
    turned = records.ends[:, 0] != records.ends[partner, 0]
    records.listed = listed._replace(links=partner[listed.links], flipped=listed.flipped ^ turned[listed.links])
    _drop(records, unwanted, message, priced)


def _drop(records: Records, unwanted: NDArray[np.bool_], message: str | None, priced: bool) -> None:
    """Leave out some records, and keep track of the input's edges behind the others."""
    if not unwanted.any():
        return
    listed = records.input_edges.only(~unwanted[records.input_edges.links])
    records.listed = listed._replace(links=(np.cumsum(~unwanted, dtype=np.int32) - 1)[listed.links])
    for name in ("costs", "protected") if priced else ():
        if (values := getattr(records, name)) is not None:
            setattr(records, name, values[~unwanted])
    records.drop(unwanted, message)
