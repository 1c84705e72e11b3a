"""The best dark set when cost has a price instead of a limit. That is a minimum cut, found in whole numbers.

Each free vertex starts with its weight as excess, less its toll. An arc can carry its cost. Excess is pushed towards
the vertices that have a deficit, and those vertices that can then reach no deficit are the largest best set. Vertices
that are not free keep their side, and act on their free neighbours as tolls do.

Any flow within the capacities is a valid start, so each call goes on from the flow that the last one left.

References: J.-C. Picard and H. D. Ratliff, "Minimum cuts and related problems", Networks 5 (1975). A. V. Goldberg and
R. E. Tarjan, "A new approach to the maximum-flow problem", JACM 35 (1988).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, inlined
from planar_bench.unserved.network import Network, Units

FED, DARK, FREE = range(3)
# The level of a vertex that reaches no deficit.
CUT_OFF = 2**30
# Places in `Flow.counts`.
MEMBERS, WORK, WORK_LIMIT, WEIGHT_SCALE, COST_SCALE = range(5)
# Weights and costs are scaled to add up to at most this much each, so that no sum of both passes 2**63.
ROOM = 2.0**61


class Flow(NamedTuple):
    """The state of one thread's cuts. The first `counts[MEMBERS]` of `members` are the vertices that are `FREE`.

    `limits` has the largest factors by which the weights, and the costs, may be multiplied.
    """

    side: NDArray[np.uint8]
    members: NDArray[np.uint32]
    sent: Units
    excess: Units
    level: NDArray[np.int32]
    queue: NDArray[np.uint32]
    counts: Units
    limits: NDArray[np.float64]
    stop: NDArray[np.uint8]


def new_flow(network: Network, stop: NDArray[np.uint8]) -> Flow:
    rows, n = network.rows, network.rows.n
    totals = np.abs(rows.weight).sum(dtype=float), rows.cost.sum(dtype=float) + network.toll.sum(dtype=float)
    return Flow(
        side=np.zeros(n, np.uint8),
        members=np.zeros(n, np.uint32),
        sent=np.zeros(len(rows.head), np.int64),
        excess=np.zeros(n, np.int64),
        level=np.zeros(n, np.int32),
        queue=np.zeros(n + 1, np.uint32),
        counts=np.zeros(5, np.int64),
        limits=np.floor(ROOM / np.maximum(totals, 1)),
        stop=stop,
    )


@inlined
def halted(flow: Flow) -> bool:
    return flow.stop[0] != 0 or flow.counts[WORK] > flow.counts[WORK_LIMIT]


@inlined
def room(network: Network, flow: Flow, arc: int) -> int:
    """How much more an arc between free vertices can carry."""
    return flow.counts[COST_SCALE] * network.rows.cost[arc] - flow.sent[arc]


@allocation_free
def cut_at(network: Network, flow: Flow, price: float) -> bool:
    """Maximise weight − `price` × cost. The best set's free vertices are left `CUT_OFF`. False if it was halted.

    The price, which may be 0 or infinite, is rounded to `counts[COST_SCALE] / counts[WEIGHT_SCALE]`.
    """
    if price * flow.limits[0] >= flow.limits[1]:
        flow.counts[WEIGHT_SCALE], flow.counts[COST_SCALE] = int(flow.limits[1] / price), int(flow.limits[1])
    else:
        flow.counts[WEIGHT_SCALE], flow.counts[COST_SCALE] = int(flow.limits[0]), int(flow.limits[0] * price)
    _load(network, flow)
    while not halted(flow):
        active = _measure_levels(network, flow)
        if active == 0:
            return True
        _discharge(network, flow, active)
    return False


@allocation_free
def _load(network: Network, flow: Flow) -> None:
    """Bring the old flow within the new capacities, and count each free vertex's excess."""
    rows, scale = network.rows, flow.counts[COST_SCALE]
    for index in range(flow.counts[MEMBERS]):
        vertex = flow.members[index]
        excess = flow.counts[WEIGHT_SCALE] * rows.weight[vertex] - scale * network.toll[vertex]
        for arc in range(rows.start[vertex], rows.start[vertex + 1]):
            side, out, back = flow.side[rows.head[arc]], scale * rows.cost[arc], scale * rows.cost[network.reverse[arc]]
            if side == FREE:
                flow.sent[arc] = max(-back, min(flow.sent[arc], out))
                excess -= flow.sent[arc]
            else:
                excess += back if side == DARK else -out
        flow.excess[vertex] = excess
        flow.counts[WORK] += 1 + rows.start[vertex + 1] - rows.start[vertex]


@allocation_free
def _measure_levels(network: Network, flow: Flow) -> int:
    """Set each level to the distance to a deficit. Queue the vertices that can push, farthest first, and count them."""
    rows, level, queue = network.rows, flow.level, flow.queue
    done = found = active = work = 0
    for index in range(flow.counts[MEMBERS]):
        vertex = flow.members[index]
        lacking = flow.excess[vertex] < 0
        level[vertex], queue[found] = 0 if lacking else CUT_OFF, vertex
        found += lacking
    while done < found:
        vertex = queue[done]
        done += 1
        for arc in range(rows.start[vertex], rows.start[vertex + 1]):
            other = rows.head[arc]
            if level[other] == CUT_OFF and flow.side[other] == FREE and room(network, flow, network.reverse[arc]) > 0:
                level[other], queue[found] = level[vertex] + 1, other
                found += 1
        work += 1 + rows.start[vertex + 1] - rows.start[vertex]
        queue[active] = vertex
        active += flow.excess[vertex] > 0
    for index in range(active // 2):
        queue[index], queue[active - 1 - index] = queue[active - 1 - index], queue[index]
    flow.counts[WORK] += work + flow.counts[MEMBERS] // 2
    return active


@allocation_free
def _discharge(network: Network, flow: Flow, active: int) -> None:
    """Push excess downhill, first in first out, until so many levels were raised that they are better measured anew."""
    rows, level, excess, queue = network.rows, flow.level, flow.excess, flow.queue
    first, last, raises, work = 0, active, flow.counts[MEMBERS] // 2 + 1, 0
    while first != last and raises > 0:
        vertex = queue[first]
        first = first + 1 if first + 1 < len(queue) else 0
        while excess[vertex] > 0 and level[vertex] < CUT_OFF:
            lowest = CUT_OFF
            for arc in range(rows.start[vertex], rows.start[vertex + 1]):
                other, amount = rows.head[arc], min(excess[vertex], room(network, flow, arc))
                work += 2
                if amount <= 0 or flow.side[other] != FREE:
                    continue
                if level[other] >= level[vertex]:
                    lowest = min(lowest, level[other])
                    continue
                if -amount < excess[other] <= 0:
                    queue[last] = other
                    last = last + 1 if last + 1 < len(queue) else 0
                flow.sent[arc] += amount
                flow.sent[network.reverse[arc]] -= amount
                excess[other] += amount
                excess[vertex] -= amount
            if excess[vertex] > 0:
                level[vertex] = lowest + 1 if lowest < flow.counts[MEMBERS] else CUT_OFF
                raises -= 1
    flow.counts[WORK] += work
