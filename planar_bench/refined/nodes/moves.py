"""Metropolis sweeps that put nodes back and remove others, under the soft cap of `cooling.py`.

Idea: the energy is the cost of the removed nodes, plus a charge on each part's weight above the cap. One move puts a
node back and removes some of its neighbours instead, which shifts a border. The other removes a node of a heavy part.
Invariant: kept neighbours always share a part. A part can be several components until a search finds that out, so
its weight is never less than that of any component in it.
Source: the Metropolis rule. Loose pieces are found by searches run side by side, as in Even and Shiloach (1981).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, inlined
from planar_bench.problem.rows import Rows
from planar_bench.problem.union_find import find
from planar_bench.refined.cooling import Climate
from planar_bench.refined.draws import Rng, below, exponential
from planar_bench.refined.network import NONE, Floats, Labels
from planar_bench.refined.recipe import NodeAnnealing

# The entries of `State.counts`.
REMOVED, SPARE, PARTS, STAMP, WORK = range(5)
# A node that is refused after this many arcs sits out a sweep for each such number. Hubs would take all the time.
ARCS_PER_REST = 8


class State(NamedTuple):
    """A removal in motion. Each move and search takes new stamps from a counter, so no mark needs to be cleared."""

    labels: Labels  # `NONE` at a removed node
    removed: Labels  # a list, in no order
    rest: Labels  # the sweeps that a removed node still sits out
    seen: NDArray[np.int64]  # the stamp of the last search to reach each node
    size: NDArray[np.int64]  # of each part
    members: NDArray[np.int64]  # each part's count of nodes
    price: Floats
    verdict: NDArray[np.int64]  # the stamp of the last move to meet each part, plus 1 if it was to join
    spare: Labels  # a list of the parts that have emptied
    queue: Labels
    group: Labels  # a search has a group for each node that it starts from, and unites those that meet
    waiting: NDArray[np.int64]  # the nodes of each group that are still in the queue
    piece: NDArray[np.int64]  # each group's weight
    becomes: Labels  # the new part of each group that has come loose
    counts: NDArray[np.int64]
    settings: NodeAnnealing


@inlined
def new_state(nodes: int, settings: NodeAnnealing) -> State:
    room = nodes + 2
    return State(
        labels=np.zeros(nodes, np.uint32),
        removed=np.zeros(room, np.uint32),
        rest=np.zeros(room, np.uint32),
        seen=np.zeros(room, np.int64),
        size=np.zeros(room, np.int64),
        members=np.zeros(room, np.int64),
        price=np.zeros(room),
        verdict=np.zeros(room, np.int64),
        spare=np.zeros(room, np.uint32),
        queue=np.zeros(room, np.uint32),
        group=np.zeros(room, np.uint32),
        waiting=np.zeros(room, np.int64),
        piece=np.zeros(room, np.int64),
        becomes=np.zeros(room, np.uint32),
        counts=np.zeros(WORK + 1, np.int64),
        settings=settings,
    )


@allocation_free
def sweep(graph: Rows, state: State, climate: Climate, rng: Rng) -> None:
    """Offer each removed node a way back, and some nodes of heavy parts a way out."""
    counts = state.counts
    for index in range(counts[REMOVED] - 1, -1, -1):
        node = state.removed[np.uint32(index)]
        if state.rest[node]:
            state.rest[node] -= 1
            continue
        host = _host(graph, state, climate, node, rng)
        if host != NONE:
            counts[REMOVED] -= 1
            state.removed[np.uint32(index)] = state.removed[np.uint32(counts[REMOVED])]
            _put_back(graph, state, climate, node, host)
    tries = 1 + int(state.settings.removals * counts[REMOVED])
    counts[WORK] += counts[REMOVED] + tries
    for _ in range(tries):
        node = below(rng, len(state.labels))
        part = state.labels[node]
        if part != NONE:
            slack = climate.temperature * exponential(rng) - graph.cost[node]
            slack += state.price[part] * _excess(state.size[part], climate)
            if slack >= 0:
                remove(graph, state, climate, node, slack)


@allocation_free
def _excess(size: int, climate: Climate) -> float:
    over = max(size - climate.cap, 0)
    return over * (1 + climate.convexity * over)


@inlined
def _host(graph: Rows, state: State, climate: Climate, node: int, rng: Rng) -> np.uint32:
    """Weigh putting `node` back. Returns the largest part that it would join, or `NONE` if the move is refused.

    From a random arc on, each part met either joins, or loses its nodes next to `node`, whichever is cheaper.
    """
    state.counts[STAMP] += 2
    stamp = state.counts[STAMP]
    slack = climate.temperature * exponential(rng) + graph.cost[node]
    first, end = graph.start[node], graph.start[node + 1]
    arc = np.uint32(first + below(rng, end - first))
    host, largest, price = np.uint32(len(state.labels)), -1, 0.0
    size, charge, arcs = graph.weight[node], 0.0, 0
    while arcs < end - first and slack >= 0:
        other = graph.head[arc]
        part = state.labels[other]
        arc = first if arc + 1 == end else np.uint32(arc + 1)
        arcs += 1
        if part == NONE or state.verdict[part] > stamp or state.seen[other] == stamp:
            continue
        toll = _toll(graph, state, node, other, stamp)
        own, own_price = state.size[part], state.price[part]
        own_charge = own_price * _excess(own, climate)
        parting = toll + own_price * _excess(own - graph.weight[other], climate) - own_charge
        if state.verdict[part] < stamp:
            joint_charge = (own_price if own > largest else price) * _excess(size + own, climate)
            joining = joint_charge - charge - own_charge
            state.verdict[part] = stamp + (joining <= parting)
            if joining <= parting:
                slack -= joining
                size, charge = size + own, joint_charge
                if own > largest:
                    host, largest, price = part, own, own_price
                continue
        slack -= parting
        state.seen[other] = stamp
        if toll < graph.cost[other]:
            size += graph.weight[other]
            slack -= price * _excess(size, climate) - charge
            charge = price * _excess(size, climate)
            for beyond in range(graph.start[other], graph.start[other + 1]):
                if state.labels[graph.head[beyond]] == part:
                    state.seen[graph.head[beyond]] = stamp
    state.counts[WORK] += 2 + arcs
    if slack < 0:
        state.rest[node] = arcs // ARCS_PER_REST
        return NONE
    return host


@inlined
def _toll(graph: Rows, state: State, node: int, other: int, stamp: int) -> float:
    """The cost of parting `other` from its part. If it is dearer than `node`, its neighbours may go in its place.

    That lets a border cross dear and protected nodes, unless they are hubs. Nodes seen at `stamp` are paid for.
    """
    toll = graph.cost[other]
    if toll > graph.cost[node] and graph.start[other + 1] - graph.start[other] <= state.settings.hub:
        around, arc = 0.0, graph.start[other]
        while arc < graph.start[other + 1] and around < toll:
            beyond = graph.head[arc]
            if state.labels[beyond] != NONE and state.seen[beyond] != stamp:
                around += graph.cost[beyond]
            arc = np.uint32(arc + 1)
        state.counts[WORK] += arc - graph.start[other]
        toll = min(toll, around)
    return toll


@inlined
def _put_back(graph: Rows, state: State, climate: Climate, node: int, host: np.uint32) -> None:
    """Carry out the move that `_host` has just weighed."""
    stamp = state.counts[STAMP]
    if host == len(state.labels):
        host = _new_part(state, climate.least_price)
    for arc in range(graph.start[node], graph.start[node + 1]):
        other = graph.head[arc]
        part = state.labels[other]
        if part != NONE and part != host:
            if state.verdict[part] != stamp + 1:
                if _toll(graph, state, node, other, -1) == graph.cost[other] < np.inf:
                    remove(graph, state, climate, other, np.inf)
                    continue
                for beyond in range(graph.start[other], graph.start[other + 1]):
                    if state.labels[graph.head[beyond]] != NONE:
                        remove(graph, state, climate, graph.head[beyond], np.inf)
            _flood(graph, state, other, host)
    state.labels[node] = host
    state.size[host] += graph.weight[node]
    state.members[host] += 1
    state.counts[WORK] += 4 + graph.start[node + 1] - graph.start[node]


@inlined
def _flood(graph: Rows, state: State, root: int, host: np.uint32) -> None:
    """Move the component of `root` into the part `host`."""
    part = state.labels[root]
    state.labels[root], state.queue[0] = host, root
    done, found, weight, arcs = 0, 1, 0, 0
    while done < found:
        node = state.queue[np.uint32(done)]
        done += 1
        weight += graph.weight[node]
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.head[arc]
            arcs += 1
            if state.labels[other] == part:
                state.labels[other], state.queue[np.uint32(found)] = host, other
                found += 1
    state.size[host] += weight
    state.members[host] += found
    _shrink(state, part, weight, found)
    state.counts[WORK] += found + arcs // 2


@allocation_free
def remove(graph: Rows, state: State, climate: Climate, node: np.uint32, slack: float) -> None:
    """Remove `node`, unless the charge on what is left of its part would exceed `slack`.

    Searches spread from all its neighbours at once. One that runs dry has found a loose piece, which becomes a part.
    """
    part, stamp = state.labels[node], state.counts[STAMP] + 2
    state.labels[node] = NONE
    found = 0
    for arc in range(graph.start[node], graph.start[node + 1]):
        other = graph.head[arc]
        if state.labels[other] == part:
            state.seen[other], state.queue[found] = stamp + found, other
            state.group[found], state.waiting[found], state.piece[found] = found, 1, 0
            state.becomes[found] = NONE
            found += 1
    state.counts[STAMP] = stamp + found
    groups, spreading, done, loose, heaviest = found, found, 0, 0, 0
    arcs = np.int64(graph.start[node + 1] - graph.start[node])
    while spreading > 1 and done < min(found, groups + state.settings.reach):
        inner = state.queue[np.uint32(done)]
        done += 1
        if graph.start[inner + 1] - graph.start[inner] > groups + state.settings.hub:
            continue  # Its group stays waiting, and so never counts as loose.
        own = find(state.group, np.uint32(state.seen[inner] - stamp))
        for arc in range(graph.start[inner], graph.start[inner + 1]):
            other = graph.head[arc]
            arcs += 1
            if state.labels[other] != part:
                continue
            if state.seen[other] < stamp:
                state.seen[other], state.queue[np.uint32(found)] = stamp + own, other
                state.waiting[own] += 1
                found += 1
                continue
            met = find(state.group, np.uint32(state.seen[other] - stamp))
            if met != own:
                state.group[met] = own
                state.waiting[own] += state.waiting[met]
                state.piece[own] += state.piece[met]
                spreading -= 1
        state.piece[own] += graph.weight[inner]
        state.waiting[own] -= 1
        if state.waiting[own] == 0:
            spreading -= 1
            loose += state.piece[own]
            heaviest = max(heaviest, state.piece[own])
    state.counts[WORK] += 4 + 2 * done + arcs
    left = max(heaviest, state.size[part] - graph.weight[node] - loose)
    if state.price[part] * _excess(left, climate) > slack:
        state.labels[node] = part
        return
    moved = 0  # Each loose piece becomes a part.
    for index in range(done if loose else 0):
        inner = state.queue[np.uint32(index)]
        own = find(state.group, np.uint32(state.seen[inner] - stamp))
        if state.waiting[own] == 0:
            if state.becomes[own] == NONE:
                state.becomes[own] = _new_part(state, state.price[part])
            new = state.becomes[own]
            state.labels[inner], state.size[new] = new, state.piece[own]
            state.members[new] += 1
            moved += 1
    _shrink(state, part, graph.weight[node] + loose, moved + 1)
    state.removed[np.uint32(state.counts[REMOVED])] = node
    state.counts[REMOVED] += 1


@inlined
def _new_part(state: State, price: float) -> np.uint32:
    if state.counts[SPARE]:
        state.counts[SPARE] -= 1
        part = state.spare[np.uint32(state.counts[SPARE])]
    else:
        part = np.uint32(state.counts[PARTS])
        state.counts[PARTS] += 1
    state.price[part], state.verdict[part] = price, 0
    return part


@inlined
def _shrink(state: State, part: np.uint32, weight: int, members: int) -> None:
    state.size[part] -= weight
    state.members[part] -= members
    if state.members[part] == 0:
        state.spare[np.uint32(state.counts[SPARE])] = part
        state.counts[SPARE] += 1
