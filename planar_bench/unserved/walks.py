"""A walk from one dark set to the next, where each step is a minimum cut in a window.

A step frees a ball of vertices, of any size from a handful to the whole network, and finds its best sides at a price.
Often the ball's core is forced to the other side first, which opens a new piece or a hole. Each connected patch that
would change is then taken or left on its own merits. The price rises while the walk is over its budget and falls while
it is within it, so the walk keeps taking on patches and shedding the weakest.
"""

import math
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

Colours = NDArray[np.uint32]

# A window is larger than s with a chance of (SMALLEST_WINDOW / s) ** (1 / SPREAD), so each size gets about equal work.
SMALLEST_WINDOW, SPREAD = 12, 0.9
# No window has more vertices than the walk's work over this, so that its cut can be finished.
VERTEX_WORK = 150
# The shares of windows that lie on the set's border, and of those whose core is forced. In the opening, this share of a
# window is its core.
BORDER_SHARE, FORCED_SHARE, OPENING_CORE = 0.75, 0.8, 1 / 6
# A cut's price differs from the walk's by up to this much, in logarithms.
PRICE_NOISE = 0.3
# With a budget of k typical links, the price changes by DRIFT / √k in a step, and within this factor of the first.
DRIFT, PRICE_RANGE = 0.06, 1000
# With the same k, being LEEWAY × √k links over the budget feels twice as costly as it is.
LEEWAY = 2.0
# The temperature, in typical links.
HEAT = 0.2
# A patch is coloured if it changes the gain by this share of a good set's.
NOTABLE_SHARE = 0.1
# The work of a step, and of each vertex that it frees or flips, apart from the cut.
STEP_WORK, TOUCH_WORK = 40, 6
# Places in `Walk.counts`.
GAIN, COST, BEST_GAIN, BEST_COST, BORDER, STRAYED = range(6)
# Bits of `Walk.marks`.
ON_BORDER, HAS_STRAYED, CHANGING = 1, 2, 4


class Pace(NamedTuple):
    """The settings above, in the units of one network. `price` is that of a unit of cost at the start."""

    budget: int
    price: float
    drift: float
    leeway: float
    heat: float
    notable: float
    largest_window: int


class Walk(NamedTuple):
    """The present set and the best one. `strayed` lists where they may differ, and `border` where a cut may lie."""

    dark: Flags
    best: Flags
    counts: Units
    rng: Rng
    marks: NDArray[np.uint8]
    border: NDArray[np.uint32]
    strayed: NDArray[np.uint32]
    colours: Colours


def walked(
    network: Network, budget: int, good_gain: int, work: int, start: Darkness, seed: int, stop: NDArray[np.uint8]
) -> tuple[Darkness, Colours]:
    """Walk from `start`. Returns the best set met within `budget`, and colours that differ across notable borders."""
    n, flow = network.rows.n, new_flow(network, stop)
    flow.side[:], flow.counts[WORK_LIMIT] = start.dark, work
    counts = np.array([start.gain, start.cost, start.gain, start.cost, 0, 0], np.int64)
    marks, (border, strayed, colours) = np.zeros(n, np.uint8), np.zeros((3, n), np.uint32)
    walk = Walk(
        start.dark.copy(), start.dark.copy(), counts, np.array([seed], np.uint64), marks, border, strayed, colours
    )
    _walk(network, flow, walk, _pace(network, budget, good_gain, work))
    best_gain, best_cost = counts[BEST_GAIN:BORDER].tolist()
    return Darkness(best_gain, best_cost, walk.best), (colours << 1 | walk.dark).astype(np.uint32)


def _pace(network: Network, budget: int, good_gain: int, work: int) -> Pace:
    costs = network.rows.cost[(network.rows.cost > 0) & (network.rows.cost <= budget)]
    typical = float(np.median(costs)) if len(costs) else 1.0
    root = math.sqrt(max(budget / typical, 1))
    return Pace(
        budget=budget,
        price=good_gain / max(budget, 1),
        drift=DRIFT / root,
        leeway=LEEWAY * root * typical,
        heat=HEAT * typical,
        notable=NOTABLE_SHARE * good_gain,
        largest_window=min(network.rows.n, max(work // VERTEX_WORK, SMALLEST_WINDOW)),
    )


@in_place
def _walk(network: Network, flow: Flow, walk: Walk, pace: Pace) -> None:
    n, price, rng = len(walk.dark), pace.price, walk.rng
    for vertex in range(n):
        _note_border(network, walk, np.uint32(vertex))
    # A walk from nothing opens with windows that double around one place, until the budget is spent.
    opening, centre, size = walk.counts[GAIN] == 0, below(rng, n), SMALLEST_WINDOW // 2
    while not halted(flow):
        opening = opening and 2 * size <= pace.largest_window and walk.counts[COST] < pace.budget
        if opening:
            size *= 2
            core, side = 1 + int(OPENING_CORE * size), DARK
        else:
            centre = _centre(network, walk)
            size = int(min(pace.largest_window, SMALLEST_WINDOW / (1 - uniform(rng)) ** SPREAD))
            core = int((size / 2) ** uniform(rng)) if uniform(rng) < FORCED_SHARE else 0
            side = FED if walk.dark[centre] else DARK
        count = _free_window(network, flow, walk, centre, size, core, side)
        if cut_at(network, flow, price * np.exp(PRICE_NOISE * (2 * uniform(rng) - 1))):
            _take_patches(network, flow, walk, pace, count, price, opening)
        for index in range(count):
            flow.side[flow.members[index]] = walk.dark[flow.members[index]]
        price *= 1 + pace.drift if walk.counts[COST] > pace.budget else 1 / (1 + pace.drift)
        price = min(max(price, pace.price / PRICE_RANGE), pace.price * PRICE_RANGE)
        flow.counts[WORK] += STEP_WORK + TOUCH_WORK * count


@allocation_free
def _centre(network: Network, walk: Walk) -> np.uint32:
    """A vertex on the border of the set, or any vertex."""
    while walk.counts[BORDER] > 0 and uniform(walk.rng) < BORDER_SHARE:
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
        flow.counts[WORK] += TOUCH_WORK * size
        if abs(counts[GAIN] - gain) >= pace.notable:
            tint = below(walk.rng, 2**31)
            for place in range(size):
                walk.colours[patch[place]] ^= tint
        rise = _burden(pace, counts[COST]) - _burden(pace, cost) - (counts[GAIN] - gain) / price
        better = counts[COST] <= pace.budget and (counts[GAIN], -counts[COST]) > (counts[BEST_GAIN], -counts[BEST_COST])
        if always or better or rise <= pace.heat * exponential(walk.rng):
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
