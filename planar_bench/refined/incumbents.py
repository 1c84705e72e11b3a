"""What a search has found and what it has spent."""

import math
from collections.abc import Callable, Sequence
from typing import Generic

from planar_bench.refined.recipe import RECIPE, Search
from planar_bench.refined.refiner import Found, Refiner


def work_of(effort: str, size: int, settings: Search = RECIPE.search) -> int:
    """The work of one search on a graph of `size` nodes and edges."""
    return int(settings.work[effort] * max(settings.smallest_size, size) ** settings.work_exponent)


class WorkMeter:
    """The `total` work that one search may do, by default that of its effort, and its part of the time limit."""

    def __init__(self, refiner: Refiner[Found], searches_left: int = 1, total: int | None = None) -> None:
        self.total = total or work_of(refiner.options.effort, refiner.graph.n + refiner.graph.m, refiner.recipe.search)
        self.per_node = self.total // refiner.graph.n
        self._refiner, self._first_work, self._started = refiner, refiner.work, refiner.options.monitor.seconds
        limit = refiner.options.time_limit
        self._seconds = math.inf if limit is None else max(limit - self._started, 1e-9) / searches_left

    @property
    def spent(self) -> float:
        """The share of the work that is done. A time limit that will be reached first sets the pace instead."""
        monitor = self._refiner.options.monitor
        late = (monitor.seconds - self._started) / self._seconds
        # The clock has no say at the very start, so that a generous limit does not change the answer.
        share = max((self._refiner.work - self._first_work) / self.total, late if late > 0.1 else 0)
        return 1.0 if monitor.stopped else min(share, 1.0)

    def waive(self, share: float) -> None:
        self._first_work -= int(share * self.total)


class Incumbents(Generic[Found]):
    """The best partition for each of some budgets. Every partition met on the way is offered to all of them."""

    def __init__(self, refiner: Refiner[Found], budgets: Sequence[int], describe: Callable[[int], str]) -> None:
        self.budgets, self._monitor, self._describe = budgets, refiner.options.monitor, describe
        whole = refiner.whole
        self.whole_size = whole.largest
        self.best, self.latest = [whole] * len(budgets), whole
        self.floors = [refiner.floor(budget) for budget in budgets]

    def offer(self, found: Found) -> Found:
        self.latest = found
        for index, (budget, best) in enumerate(zip(self.budgets, self.best, strict=True)):
            if found.cut <= budget and (found.largest, found.cut) <= (best.largest, best.cut):
                self.best[index] = found
        return found

    def report(self, index: int, spent: float) -> None:
        self._monitor.report(self._describe(self.best[index].largest), (index + spent) / len(self.budgets))
