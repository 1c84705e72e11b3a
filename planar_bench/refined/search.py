"""The search: spend a fixed amount of work on rounds, steering the cap so that the cut ends at the budget."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from planar_bench.refined.clusters import GROWTH, clustered
from planar_bench.refined.combine import put_back
from planar_bench.refined.network import connected_parts
from planar_bench.refined.rounds import Partition, Workshop, partition

# Work per (nodes + edges) ** WORK_EXPONENT. Large graphs get less a node, as their many parts average out bad luck.
WORK = {"fast": 36_000, "default": 330_000, "thorough": 2_400_000}
WORK_EXPONENT = 0.75
# Work per node of the first wide round: a few cycles. Later ones double it.
FIRST_WORK = 100
# However little the work, the cap is corrected about this many times.
FEWEST_ROUNDS = 24
# Greedy clustering cuts about this many times as much as annealing does. It only sets the first cap tried.
GREEDY_EXCESS = 1.4
# The cut grows as about this power of the number of cuts into parts of the cap's size: 1/2 on meshes, 1 on trees.
SLOPE = 0.6
# Annealing cannot carry a layout over a larger change of the cap than this.
CARRY_RATIO = 1.2
# The margin has closed by this share of the work, and the cheapening of the best answer starts at the next.
CLOSED_SHARE, CHEAPEN_SHARE = 0.8, 0.96


class Search:
    """The best answers for some budgets. Every partition met on the way is offered to all of them."""

    def __init__(self, shop: Workshop, budgets: Sequence[int]) -> None:
        graph = shop.graph
        self.shop, self.budgets, self.monitor = shop, budgets, shop.options.monitor
        self.allowance = int(WORK[shop.options.effort] * (shop.nodes + len(graph.head) // 2) ** WORK_EXPONENT)
        self.whole = partition(graph, *connected_parts(graph, np.zeros(shop.nodes, np.uint32)))
        self.best = [self.whole] * len(budgets)
        self.heaviest_node = int(graph.weight.max())
        self._greedy_curve: list[tuple[int, int]] = []
        self._current: Partition | None = None
        self._begun = (0, 0.0, math.inf)

    def answers(self) -> list[Partition]:
        """The best partition for each budget, with no edge that could be put back."""
        self._survey()
        for index in range(len(self.budgets)):
            self._begin(len(self.budgets) - index)
            self._minimise_cap(index)
        return [self._tidied(best, best.largest) for best in self.best]

    def cheapest(self, cap: int) -> Partition:
        """The partition of least cut found whose parts weigh at most `cap`."""
        if cap >= self.whole.largest:
            return self.whole
        self._begin(1)
        current = self.shop.fresh(cap)
        for work in self._opening():
            self.monitor.report(f"cut {current.cut}", self._share())
            current = self.shop.wide_round(current, cap, work)
        while self._share() < 1:
            self.monitor.report(f"cut {current.cut}", self._share())
            current = self.shop.narrow_round(current, cap, self._window_work())
        return self._tidied(current, cap)

    def _survey(self) -> None:
        """Cluster greedily under a growing limit. That gives first answers, and the cut as a function of the cap."""
        shop = self.shop
        current = partition(shop.graph, np.arange(shop.nodes, dtype=np.uint32), shop.nodes)
        limit = float(max(1, int(shop.graph.weight.sum()) // shop.nodes))
        while True:
            self._offer(current)
            self._greedy_curve.append((int(limit), current.cut))
            if current.cut <= min(self.budgets) or limit >= self.whole.largest:
                return
            limit = min(max(limit * GROWTH, limit + 1), self.whole.largest)
            one_part = np.zeros(len(current.quotient.weight), np.uint32)
            clusters, count = clustered(current.quotient, one_part, int(limit), shop.recipe.join_share, shop.seeds())
            current = partition(current.quotient, clusters, count)._replace(labels=clusters[current.labels])

    def _minimise_cap(self, index: int) -> None:
        shop, budget = self.shop, self.budgets[index]
        floor = self._floor(budget)
        cap = next((cap for cap, cut in self._greedy_curve if cut <= GREEDY_EXCESS * budget), self.whole.largest)
        opening, current, streak = self._opening(), self._current, 0
        while self.best[index].largest > floor and (share := self._share()) < CHEAPEN_SHARE:
            cap = max(floor, min(cap, self.best[index].largest - 1))
            self._report(index)
            if current is None or not cap / CARRY_RATIO <= current.largest <= cap * CARRY_RATIO + 1:
                current = shop.fresh(cap) if share < shop.recipe.opening_share or current is None else current
            if work := next(opening, 0):
                current, margin = shop.wide_round(current, cap, work), 0.0
            else:
                current = shop.narrow_round(current, cap, self._window_work())
                margin = shop.recipe.margin * max(0.0, 1 - share / CLOSED_SHARE)
            self._offer(current)
            if current.cut <= budget:
                streak += 1
                ratio = (budget * (1 + margin / 2) + 0.5) / (current.cut + 0.5)
                cap = min(self._rescaled(current.largest, ratio), current.largest - 2 ** max(0, streak - 2))
            else:
                streak = 0
                if current.cut > budget * (1 + margin):
                    wanted = max(cap + 1, self._rescaled(cap, budget * (1 + margin) / current.cut))
                    cap = wanted if work else cap + math.ceil((wanted - cap) / 2)
        self._current = current
        self._cheapen(index)

    def _cheapen(self, index: int) -> None:
        """Spend the last of the work on reaching the best LCC with a smaller cut."""
        end = self._share() + 1 - CHEAPEN_SHARE
        while self.best[index].cut > 0 and self._share() < min(end, 1):
            self._report(index)
            best = self.best[index]
            self._offer(self.shop.narrow_round(best, best.largest, self._window_work()))

    def _floor(self, budget: int) -> int:
        """An LCC that cannot be beaten: each removal adds at most one component."""
        costs = self.shop.graph.cost
        cheapest = int(costs.min()) if len(costs) else 0
        removals = budget // cheapest if cheapest else len(costs)
        return max(self.heaviest_node, -(-self.whole.largest // (removals + 1)))

    def _rescaled(self, cap: int, ratio: float) -> int:
        """The cap at which the cut should be `ratio` times what it is at `cap`."""
        total = self.whole.largest
        return round(total / (1 + (total / max(cap, 1) - 1) * ratio ** (1 / SLOPE)))

    def _opening(self) -> Iterator[int]:
        """The work per node of each wide round. It doubles, so the cap is nearly right before the long ones."""
        last = int(self.allowance * self.shop.recipe.opening_share / self.shop.nodes / 2)
        for halvings in range(max(2, (last // FIRST_WORK).bit_length() - 1), -1, -1):
            if self._share() < self.shop.recipe.opening_share:
                yield max(last >> halvings, FIRST_WORK)

    def _window_work(self) -> int:
        return max(FIRST_WORK, min(self.shop.recipe.window_work, self.allowance // self.shop.nodes // FEWEST_ROUNDS))

    def _begin(self, searches_left: int) -> None:
        limit, now = self.shop.options.time_limit, self.monitor.seconds
        self._begun = (self.shop.work, now, math.inf if limit is None else max(limit - now, 1e-9) / searches_left)

    def _share(self) -> float:
        """How much of this budget's work is done. A time limit that will be reached first sets the pace instead."""
        work, started, seconds = self._begun
        late = (self.monitor.seconds - started) / seconds
        share = max((self.shop.work - work) / self.allowance, late if late > self.shop.recipe.opening_share else 0)
        return 1.0 if self.monitor.stopped else min(share, 1.0)

    def _offer(self, found: Partition) -> None:
        for index, (budget, best) in enumerate(zip(self.budgets, self.best, strict=True)):
            if found.cut <= budget and (found.largest, found.cut) <= (best.largest, best.cut):
                self.best[index] = found

    def _report(self, index: int) -> None:
        self.monitor.report(f"LCC {self.best[index].largest}", (index + self._share()) / len(self.budgets))

    def _tidied(self, found: Partition, cap: int) -> Partition:
        graph = self.shop.graph
        return partition(graph, *connected_parts(graph, put_back(found.quotient, cap)[found.labels]))
