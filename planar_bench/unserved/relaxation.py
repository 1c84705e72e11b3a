"""What one branch of the proof can gain at most, by putting a price on the budget.

At any price p, a set within the budget B gains at most max(weight − p × cost) + p × B. The maximum is a minimum cut.
Newton's method finds the best price, at which a *cheap* set, within the budget, ties with a *costly* one beyond it.
The bound then equals that of the linear programme. All that it rests on is computed in whole numbers.
"""

from typing import NamedTuple

import numpy as np

from planar_bench.jit import allocation_free, in_place
from planar_bench.unserved.flows import (
    COST_SCALE,
    CUT_OFF,
    DARK,
    FED,
    FREE,
    MEMBERS,
    WEIGHT_SCALE,
    WORK,
    Flow,
    cut_at,
    room,
)
from planar_bench.unserved.network import Flags, Network, Units

# Rows of `Findings.sets` and `Findings.figures`.
CHEAP, COSTLY, BEST = range(3)
# What `relax` returns in place of a vertex to branch on.
CLOSED, HALTED = -1, -2
# Until both sets are known the price moves by this factor, which is squared at each step. Then it tries 0 or infinity.
FIRST_FACTOR, LAST_FACTOR = 1.25, 40.0
MOST_CUTS = 24
# Newton's method ends when the bound cannot fall by more than this share of its lead over the best gain.
TOLERANCE = 0.3
# A vertex is rated for branching by the cost of its arcs and by its depth, to these powers.
TIES_POWER, DEPTH_POWER = 3.0, 0.25


class Findings(NamedTuple):
    """Three sets, each with its gain and cost in `figures`. `latest` is scratch."""

    sets: Flags
    figures: Units
    latest: Flags


def new_findings(network: Network) -> Findings:
    n = network.rows.n
    return Findings(np.zeros((3, n), np.bool_), np.zeros((3, 2), np.int64), np.zeros(n, np.bool_))


@in_place
def relax(
    network: Network, flow: Flow, found: Findings, budget: int, bound: int, price: float
) -> tuple[int, int, float]:
    """Bound the sets that agree with `flow.side`, and keep any better one met as `BEST`.

    Returns a vertex to branch on, the new bound, and the price. Free vertices whose side is the same in every set that
    beats the best get that side.
    """
    figures, factor = found.figures, FIRST_FACTOR
    figures[CHEAP, 1] = figures[COSTLY, 1] = -1
    _list_members(flow)
    for _ in range(MOST_CUTS):
        if not cut_at(network, flow, price):
            return HALTED, bound, price
        gain, cost = _record(network, flow, found, budget)
        scale, target = flow.counts[WEIGHT_SCALE], figures[BEST, 0] + 1
        lead = scale * (gain - target) - flow.counts[COST_SCALE] * (cost - budget)
        if lead < 0 or bound < target:
            return CLOSED, bound, price
        if scale > 0:
            bound = min(bound, target + lead // scale)
        if figures[CHEAP, 1] < 0:
            price = price * factor if factor < LAST_FACTOR else np.inf
        elif figures[COSTLY, 1] < 0:
            price = price / factor if factor < LAST_FACTOR else 0.0
        else:
            price = max(figures[COSTLY, 0] - figures[CHEAP, 0], 1) / (figures[COSTLY, 1] - figures[CHEAP, 1])
            least = figures[CHEAP, 0] + price * (budget - figures[CHEAP, 1])
            if bound - least <= TOLERANCE * (bound - target):
                break
        factor *= factor
    vertex = _most_contested(network, flow, found)
    _settle(network, flow, lead)
    return vertex, bound, price


@allocation_free
def _list_members(flow: Flow) -> None:
    count = 0
    for vertex in range(len(flow.side)):
        if flow.side[vertex] == FREE:
            flow.members[count] = vertex
            count += 1
    flow.counts[MEMBERS] = count


@allocation_free
def _record(network: Network, flow: Flow, found: Findings, budget: int) -> tuple[int, int]:
    """Keep the last cut's set as the cheap or the costly one, and as the best if it is. Returns its gain and cost."""
    rows, dark = network.rows, found.latest
    gain = cost = work = 0
    for vertex in range(len(dark)):
        dark[vertex] = (flow.side[vertex] == DARK) | ((flow.side[vertex] == FREE) & (flow.level[vertex] == CUT_OFF))
    for vertex in range(len(dark)):
        if dark[vertex]:
            gain += rows.weight[vertex]
            cost += network.toll[vertex]
            work += 2
            for arc in range(rows.start[vertex], rows.start[vertex + 1]):
                cost += 0 if dark[rows.head[arc]] else rows.cost[arc]
    for row in range(3):
        if (cost > budget) == (row == COSTLY) and (row != BEST or gain > found.figures[BEST, 0]):
            found.figures[row, 0], found.figures[row, 1] = gain, cost
            for vertex in range(len(dark)):
                found.sets[row, vertex] = dark[vertex]
    flow.counts[WORK] += work + len(dark) // 2
    return gain, cost


@allocation_free
def _most_contested(network: Network, flow: Flow, found: Findings) -> int:
    """Of the vertices on which the two sets differ, one that is well connected and far from where they agree.

    Feeding it opens a hole in the costly set, and darkening it makes the cheap set pay for a new border.
    """
    rows, queue, depth = network.rows, flow.queue, flow.level
    done = count = 0
    for index in range(flow.counts[MEMBERS]):
        vertex = flow.members[index]
        depth[vertex] = CUT_OFF if found.sets[CHEAP, vertex] != found.sets[COSTLY, vertex] else 0
    for index in range(flow.counts[MEMBERS]):
        vertex = flow.members[index]
        outer = network.toll[vertex] > 0
        for arc in range(rows.start[vertex], rows.start[vertex + 1]):
            outer |= found.sets[CHEAP, rows.head[arc]] == found.sets[COSTLY, rows.head[arc]]
        if outer and depth[vertex] == CUT_OFF:
            depth[vertex], queue[count] = 1, vertex
            count += 1
    while done < count:
        vertex = queue[done]
        done += 1
        for arc in range(rows.start[vertex], rows.start[vertex + 1]):
            other = rows.head[arc]
            if flow.side[other] == FREE and depth[other] == CUT_OFF:
                depth[other], queue[count] = depth[vertex] + 1, other
                count += 1
    chosen, best = -1, -1.0
    for index in range(flow.counts[MEMBERS]):
        vertex = flow.members[index]
        if depth[vertex] > 0:
            ties = 0.0
            for arc in range(rows.start[vertex], rows.start[vertex + 1]):
                other = rows.head[arc]
                if rows.start[other + 1] - rows.start[other] > 1 and flow.side[other] == FREE and depth[other] > 0:
                    ties += rows.cost[arc] + rows.cost[network.reverse[arc]]
            rating = (ties + 0.5) ** TIES_POWER * min(depth[vertex], count + 1) ** DEPTH_POWER
            if rating > best:
                chosen, best = vertex, rating
    flow.counts[WORK] += 6 * flow.counts[MEMBERS]
    return chosen


@allocation_free
def _settle(network: Network, flow: Flow, lead: int) -> None:
    """Fix the vertices that would lose more than `lead` on the other side.

    Against the bound, a set loses the excess that it leaves fed, the deficit that it darkens, and the room on the arcs
    that it cuts.
    """
    rows, queue = network.rows, flow.queue
    done = count = 0
    for index in range(flow.counts[MEMBERS]):
        vertex = flow.members[index]
        if abs(flow.excess[vertex]) > lead:
            flow.side[vertex], queue[count] = DARK if flow.excess[vertex] > 0 else FED, vertex
            count += 1
    while done < count:
        vertex = queue[done]
        done += 1
        for arc in range(rows.start[vertex], rows.start[vertex + 1]):
            other, outward = rows.head[arc], arc if flow.side[vertex] == DARK else network.reverse[arc]
            if flow.side[other] == FREE and room(network, flow, outward) > lead:
                flow.side[other], queue[count] = flow.side[vertex], other
                count += 1
