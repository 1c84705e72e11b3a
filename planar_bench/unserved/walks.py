"""A walk from one dark set to the next, where each step is a minimum cut in a window.

A step frees a ball of vertices, of any size from a handful to the whole network, and finds its best sides at a price.
Often the ball's core is forced to the other side first, which opens a new piece or a hole. Each connected patch that
would change is then taken or left on its own merits. The price rises while the walk is over its budget and falls while
it is within it, so the walk keeps taking on patches and shedding the weakest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, in_place, inlined
from planar_bench.refined.draws import Rng, below, exponential, uniform
from planar_bench.unserved.flows import (
    CUT_OFF,
    DARK,
    FED,
    FREE,
    MEMBERS,
    WORK,
    WORK_LIMIT,
    Flow,
    cut_at,
    halted,
    new_flow,
)
from planar_bench.unserved.network import Darkness, Flags, Network, Units

SMALLEST_WINDOW = 12
# Places in `Walk.counts`.
GAIN, COST, BEST_GAIN, BEST_COST, BORDER, STRAYED = range(6)
# Bits of `Walk.marks`.
ON_BORDER, HAS_STRAYED, CHANGING = 1, 2, 4
STEP_WORK = 40


class Pace(NamedTuple):
    """How one walk moves.

    Attributes
    ----------
    budget : what its best set may cost
    price : of a unit of cost, at the start
    unit : the cost of a typical link or node
    """

    budget: int
    price: float
    unit: float
    leeway: float
    drift: float
    heat: float
    tail: float
    at_border: float
    forced: float
    noise: float


class Walk(NamedTuple):
    """The present set and the best one. `strayed` lists where they may differ, and `border` where a cut may lie."""

    dark: Flags
    best: Flags
    marks: NDArray[np.uint8]
    border: NDArray[np.uint32]
    strayed: NDArray[np.uint32]
    counts: Units
    rng: Rng


def walked(
    network: Network, start: Darkness, pace: Pace, work: int, seed: int, stop: NDArray[np.uint8]
) -> tuple[Darkness, Darkness]:
    """Walk from `start`, which is within the budget. Returns the best set met within it, and the last set."""
    n, flow = network.rows.n, new_flow(network, stop)
    flow.side[:], flow.counts[WORK_LIMIT] = start.dark, work
    counts = np.array([start.gain, start.cost, start.gain, start.cost, 0, 0])
    lists = np.zeros(n, np.uint8), np.empty(n, np.uint32), np.empty(n, np.uint32)
    walk = Walk(start.dark.copy(), start.dark.copy(), *lists, counts, np.array([seed], np.uint64))
    _walk(network, flow, walk, pace)
    gain, cost, best_gain, best_cost = counts[:BORDER].tolist()
    return Darkness(best_gain, best_cost, walk.best), Darkness(gain, cost, walk.dark)


@in_place
def _walk(network: Network, flow: Flow, walk: Walk, pace: Pace) -> None:
    n, price, rng = len(walk.dark), pace.price, walk.rng
    for vertex in range(n):
        _note_border(network, walk, np.uint32(vertex))
    # From nothing, the first windows double around one place until the budget is spent.
    opening, home = SMALLEST_WINDOW if walk.counts[GAIN] == 0 else n + 1, below(rng, n)
    while not halted(flow):
        if opening <= n and walk.counts[COST] < pace.budget:
            centre, size, core, side = home, opening, 1 + opening // 6, DARK
            opening *= 2
        else:
            centre, opening = _centre(network, walk, pace), n + 1
            size = int(min(n, SMALLEST_WINDOW * np.exp(pace.tail * -np.log(1 - uniform(rng)))))
            core = int((size / 2) ** uniform(rng)) if uniform(rng) < pace.forced else 0
            side = FED if walk.dark[centre] else DARK
        count = _free_window(network, flow, walk, centre, size, core, side)
        if cut_at(network, flow, price * np.exp(pace.noise * (2 * uniform(rng) - 1))):
            _take_patches(network, flow, walk, pace, count, price, opening <= n)
        for index in range(count):
            flow.side[flow.members[index]] = walk.dark[flow.members[index]]
        price *= 1 + pace.drift if walk.counts[COST] > pace.budget else 1 / (1 + pace.drift)
        price = min(max(price, pace.price / 1000), pace.price * 1000)
        flow.counts[WORK] += STEP_WORK + 6 * count


@allocation_free
def _centre(network: Network, walk: Walk, pace: Pace) -> np.uint32:
    """A vertex on the border of the set, or any vertex."""
    while walk.counts[BORDER] > 0 and uniform(walk.rng) < pace.at_border:
        index = below(walk.rng, walk.counts[BORDER])
        vertex = walk.border[index]
        if _on_border(network, walk, vertex):
            return vertex
        walk.counts[BORDER] -= 1
        walk.border[index] = walk.border[walk.counts[BORDER]]
        walk.marks[vertex] ^= ON_BORDER
    return below(walk.rng, len(walk.dark))


@allocation_free
def _on_border(network: Network, walk: Walk, vertex: np.uint32) -> bool:
    rows, found = network.rows, walk.dark[vertex] and network.toll[vertex] > 0
    for arc in range(rows.start[vertex], rows.start[vertex + 1]):
        found |= walk.dark[rows.head[arc]] != walk.dark[vertex]
    return found


@allocation_free
def _note_border(network: Network, walk: Walk, vertex: np.uint32) -> None:
    if not walk.marks[vertex] & ON_BORDER and _on_border(network, walk, vertex):
        walk.marks[vertex] |= ON_BORDER
        walk.border[walk.counts[BORDER]] = vertex
        walk.counts[BORDER] += 1


@allocation_free
def _free_window(network: Network, flow: Flow, walk: Walk, centre: np.uint32, size: int, core: int, side: int) -> int:
    """Grow a ragged ball, and count it. Its first `core` vertices go to `side`, and are listed after the free ones."""
    rows, ball = network.rows, flow.queue
    ball[0], flow.side[centre], done, count = centre, FREE, 0, 1
    while done < count < size:
        drawn = done + below(walk.rng, count - done)
        vertex, ball[drawn] = ball[drawn], ball[done]
        ball[done] = vertex
        done += 1
        for arc in range(rows.start[vertex], rows.start[vertex + 1]):
            other = rows.head[arc]
            if flow.side[other] != FREE:
                flow.side[other], ball[count] = FREE, other
                count += 1
    core = min(core, count)
    for index in range(count):
        flow.members[count - 1 - index] = ball[index]
        if index < core:
            flow.side[ball[index]] = side
    flow.counts[MEMBERS] = count - core
    return count


@allocation_free
def _take_patches(network: Network, flow: Flow, walk: Walk, pace: Pace, count: int, price: float, always: bool) -> None:
    """Try each connected patch in which the window's cut differs from the present set."""
    rows, patch, counts = network.rows, flow.queue, walk.counts
    for index in range(count):
        vertex = flow.members[index]
        dark = flow.level[vertex] == CUT_OFF if flow.side[vertex] == FREE else flow.side[vertex] == DARK
        walk.marks[vertex] |= CHANGING * (dark != walk.dark[vertex])
    for index in range(count):
        patch[0], done, size, gain, cost = flow.members[count - 1 - index], 0, 1, counts[GAIN], counts[COST]
        if not walk.marks[patch[0]] & CHANGING:
            continue
        walk.marks[patch[0]] ^= CHANGING
        while done < size:
            vertex = patch[done]
            done += 1
            _flip(network, walk, vertex)
            for arc in range(rows.start[vertex], rows.start[vertex + 1]):
                if walk.marks[rows.head[arc]] & CHANGING:
                    walk.marks[rows.head[arc]] ^= CHANGING
                    patch[size] = rows.head[arc]
                    size += 1
        flow.counts[WORK] += 6 * size
        rise = _burden(pace, counts[COST]) - _burden(pace, cost) - (counts[GAIN] - gain) / price
        better = counts[COST] <= pace.budget and (counts[GAIN], -counts[COST]) > (counts[BEST_GAIN], -counts[BEST_COST])
        if always or better or rise <= pace.heat * pace.unit * exponential(walk.rng):
            _keep(network, walk, patch, size, better)
        else:
            for place in range(size):
                walk.dark[patch[place]] = not walk.dark[patch[place]]
            counts[GAIN], counts[COST] = gain, cost


@inlined
def _burden(pace: Pace, cost: int) -> float:
    """A cost as the walk feels it. Beyond the budget, each unit weighs more than the last."""
    over = float(cost - pace.budget)
    return over + max(over, 0.0) ** 2 / pace.leeway


@inlined
def _flip(network: Network, walk: Walk, vertex: np.uint32) -> None:
    rows, sign, cost = network.rows, -1 if walk.dark[vertex] else 1, network.toll[vertex]
    for arc in range(rows.start[vertex], rows.start[vertex + 1]):
        cost += -rows.cost[network.reverse[arc]] if walk.dark[rows.head[arc]] else rows.cost[arc]
    walk.dark[vertex] = sign > 0
    walk.counts[GAIN] += sign * rows.weight[vertex]
    walk.counts[COST] += sign * cost


@allocation_free
def _keep(network: Network, walk: Walk, patch: NDArray[np.uint32], size: int, better: bool) -> None:
    """Note a patch that has changed sides, and bring the best set up to date if this one is `better`."""
    counts = walk.counts
    for place in range(size):
        vertex = patch[place]
        _note_border(network, walk, vertex)
        if not walk.marks[vertex] & HAS_STRAYED:
            walk.marks[vertex] |= HAS_STRAYED
            walk.strayed[counts[STRAYED]] = vertex
            counts[STRAYED] += 1
    if better:
        for place in range(counts[STRAYED]):
            vertex = walk.strayed[place]
            walk.best[vertex] = walk.dark[vertex]
            walk.marks[vertex] ^= HAS_STRAYED
        counts[BEST_GAIN], counts[BEST_COST], counts[STRAYED] = counts[GAIN], counts[COST], 0
