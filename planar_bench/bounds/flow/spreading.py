"""The spreading bound, proved by routing flow along shortest-path trees.

Idea: each tree heavier than a cap demands that some of it be removed, and so does any weighted sum of trees. The cap
is refuted if the budget cannot buy enough load to meet that demand. Good sums spread their load evenly. They come
from lengths that grow with load and shrink between rounds.
Invariant: lengths only choose the trees, so no error in a length can make the bound false.
Source: the spreading metrics of Even, Naor, Rao and Schieber, with multiplicative weights in place of a programme.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from planar_bench.bounds.counting import first_possible
from planar_bench.bounds.flow.routing import ROUND_SCANS, Router, Sent
from planar_bench.bounds.knapsack import MARGIN, purchase
from planar_bench.bounds.problem import Floats, ItemGraph
from planar_bench.monitor import Monitor

# Lengths should grow by a share in each round: much at first, to move fast, and little at the end, to be accurate.
# The first two are divided by the root of the number of rounds.
FIRST_GROWTH, LAST_GROWTH, MOST_GROWTH = 3.0, 0.45, 0.45
# The power with which the cap follows a miss of that share.
STEERING = 0.75
# Round t counts about t to these powers in a sum of trees. Each sum is a certificate, and the best counts.
RECENCY = (1.5, 5)
# A sum proves less than the lengths cost, so they may cost more than the budget: by this factor at most, and by
# this much more than has been measured.
MOST_SHORTFALL, CAUTION = 1.25, 0.004
# Lengths settle sooner on a small graph.
ROUNDS_PER_NODE = 3


class FlowLimits(NamedTuple):
    """The flow ends after `rounds`, or after `scans` of arcs, which a large graph raises to `scans_per_arc` each."""

    rounds: int
    scans: int
    scans_per_arc: int


def by_flow(
    network: ItemGraph, budget: int, low: int, high: int, limits: FlowLimits, threads: int, monitor: Monitor
) -> int:
    """Raise the bound `low` towards the feasible LCC `high`."""
    router = Router(network, budget, high - 1, threads, monitor)
    sums, aim, spend = [_Sum(power, router.cost) for power in RECENCY], router.first_cap, float(budget)
    with router.pool:
        for progress, growth in _rounds(router, limits):
            cap = max(low, int(aim))
            sent, shortfall = router.run_round(low, cap), MOST_SHORTFALL
            spent = router.spent
            for total in sums:
                total.add(sent, cap, spent)
                low = first_possible(total.refuter(budget), low, high)
                shortfall = min(shortfall, total.shortfall)
            if low >= high or spent == 0:
                break
            # Lengths are scaled back to what they may cost. A higher cap makes them grow less in the next round.
            aim = min(max(aim * (spent / spend / (1 + growth)) ** STEERING, low, 0.5), high - 0.5)
            # The shortfall shrinks as the rounds go on, so early ones aim at what will be left of it.
            extra = max(growth / 2, CAUTION + (shortfall - 1) * min(1.0, 1.5 * math.sqrt(progress)))
            spend = min(budget * (1 + extra), math.inf if aim > low else spent) / (1 + growth)
            router.scale(spend / spent)
    return low


def cost_by_flow(
    network: ItemGraph, cap: int, least: int, cost: int, limits: FlowLimits, threads: int, monitor: Monitor
) -> int:
    """Raise the bound `least` on the cost of reaching `cap` towards the `cost` at which that has been done."""
    router = Router(network, cost, cap, threads, monitor)
    sums = [_Sum(power, router.cost) for power in RECENCY]
    with router.pool:
        for _, growth in _rounds(router, limits):
            sent = router.run_round(cap, cap)
            for total in sums:
                total.add(sent, cap, router.spent)
                least = max(least, math.ceil(purchase(total.load, router.cost, least).cost_of(total.demand(cap))))
            if least >= cost:
                break
            router.scale(1 / (1 + growth))
    return least


def _rounds(router: Router, limits: FlowLimits) -> Iterator[tuple[float, float]]:
    """Before each round, the share of the work that is done, and the growth to aim at."""
    rounds, arcs = min(limits.rounds, ROUNDS_PER_NODE * router.network.rows.n), len(router.network.rows.head) + 1
    scans = max(limits.scans, limits.scans_per_arc * arcs)
    root = math.sqrt(min(rounds, scans / (ROUND_SCANS * arcs)))
    first, last = min(FIRST_GROWTH / root, MOST_GROWTH), min(LAST_GROWTH / root, MOST_GROWTH)
    for done in range(rounds):
        if (progress := max(done / rounds, router.scans / scans)) >= 1 or router.monitor.stopped:
            return
        router.monitor.report("bound: routing flow", progress)
        yield progress, first * (last / first) ** progress


class _Sum:
    """The trees of all rounds so far, the later ones counting more. `shortfall` is as of the last `refuter`."""

    def __init__(self, power: float, cost: Floats) -> None:
        self.power, self.cost, self.load = power, cost, np.zeros(len(cost))
        self.shortfall = math.inf
        self._caps, self._sent, self._spent = np.zeros(0, np.int64), np.zeros((3, 0)), 0.0

    def add(self, sent: Sent, cap: int, spent: float) -> None:
        kept = (len(self._caps) / (len(self._caps) + 1)) ** self.power
        self.load *= kept
        self.load += sent.load
        self._caps, self._spent = np.append(self._caps, cap), self._spent * kept + spent * sent.demand
        self._sent = np.column_stack([self._sent * kept, (sent.demand, sent.fall, sent.rise)])

    def demand(self, cap: int) -> float:
        """The load that any removal takes which reaches `cap`. That is no lower than any round allowed for."""
        demand, fall, rise = self._sent
        gained, lost = rise * np.maximum(self._caps - cap, 0), fall * np.maximum(cap - self._caps, 0)
        return float(np.maximum((demand + gained) * (1 - MARGIN) - lost * (1 + MARGIN), 0).sum())

    def refuter(self, budget: int) -> Callable[[int], bool]:
        bought, demand = purchase(self.load, self.cost, budget), float(self._sent[0].sum())
        proved = bought.cost_of(demand)
        self.shortfall = self._spent / demand / proved if proved > 0 else math.inf
        return lambda cap: bought.cost_of(self.demand(cap)) > budget
