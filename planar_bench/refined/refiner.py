"""What the search asks of the moves, be they for links or for nodes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import Item, Value, in_threads
from planar_bench.options import Options
from planar_bench.problem.rows import Rows
from planar_bench.refined.network import Labels
from planar_bench.refined.recipe import LinkRounds, NodeRounds, Recipe
from planar_bench.refined.trees.blocks import Skeleton
from planar_bench.refined.windows import Batch

# Enough for threads to end together, and few enough that handing batches over costs little.
BATCHES_PER_THREAD = 4


@dataclass(frozen=True, eq=False)
class Partition:
    """An answer: each node's part, the cost of what is removed, the heaviest part's weight, and the count of parts."""

    labels: Labels
    cut: int
    largest: int
    parts: int


Found = TypeVar("Found", bound=Partition)
# An answer of the survey, with a guess if it has one: a cap, and the cut that annealing should reach there.
Surveyed = tuple[Found, tuple[int, float] | None]


class Refiner(ABC, Generic[Found]):
    """Runs rounds on one graph, and counts their work. Nothing that it returns depends on the number of threads.

    A round returns a partition within the cap, which is no dearer than `current` if that was within it too. Once the
    monitor has stopped, it returns `current`.
    """

    # The connected components, with nothing removed.
    whole: Found

    def __init__(self, graph: Rows, recipe: Recipe, rounds: LinkRounds | NodeRounds, options: Options) -> None:
        self.graph, self.recipe, self.rounds, self.options = graph, recipe, rounds, options
        self.work, self.opening = 0, recipe.search.opening_share
        self.even_costs, self.pruning_work = bool((graph.cost == graph.cost[:1]).all()), 0
        self.random = np.random.default_rng(options.seed)
        # On a small graph, starting threads costs half as much as a round. These end when the refiner is dropped.
        self._pool = ThreadPoolExecutor(options.threads)

    def seeds(self, count: int = 1) -> np.ndarray:
        return self.random.integers(2**64, size=count, dtype=np.uint64)

    def in_threads(self, work: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """`work` of each item. Meanwhile the calling thread can see Ctrl-C."""
        return list(in_threads(work, items, self.options.threads, self.options.monitor, self._pool))

    def copies(self, claims: NDArray[Any]) -> int:
        """How often each window is solved, given their `claims` on the work: twice if one has most of it."""
        return 2 if claims.max(initial=0) > self.recipe.search.lone_share * claims.sum() else 1

    def in_batches(
        self, solve: Callable[[Batch], int], claims: NDArray[Any], batch: Callable[..., Batch], start: NDArray[Any]
    ) -> tuple[list[NDArray[Any]], int]:
        """Deal the windows with a claim into batches, the greatest first, and `solve` them on all threads.

        `batch` makes a Batch from the fields that differ between them. Returns the answer that each copy has made of
        `start`, and the work done.
        """
        copies = [(self.seeds(len(claims)), start.copy()) for _ in range(self.copies(claims))]
        order = np.argsort(-claims, kind="stable")[: np.count_nonzero(claims)]
        count, stop = min(len(order), BATCHES_PER_THREAD * self.options.threads), self.options.monitor.stop
        batches = (
            batch(windows=order[first::count].copy(), seeds=seeds, answer=answer, stop=stop)
            for first in range(count)
            for seeds, answer in copies
        )
        return [answer for _, answer in copies], sum(self.in_threads(solve, batches))

    def warm_up(self) -> None:
        """On a tiny graph, run every kernel once."""
        self.layouts(2)
        self.split_round(2, 1)
        self.tidied(self.flow_round(self.wide_round(self.fresh(2), 2, 1), 2), 2)

    @abstractmethod
    def floor(self, budget: int) -> int:
        """An LCC that nothing within `budget` gets below. Rounds can keep to any cap from there up."""

    @abstractmethod
    def survey(self, budget: int) -> Iterator[Surveyed[Found]]:
        """Quick answers of falling cost, down to `budget`. The first always has a guess."""

    @abstractmethod
    def slope(self, cap: int) -> float:
        """The power of (size ÷ cap − 1) as which the cut grows near `cap`. It is asked only after the survey."""

    @abstractmethod
    def fresh(self, cap: int) -> Found:
        """A start for rounds under `cap`, and within it."""

    def layouts(self, cap: int) -> list[tuple[Found, int]]:
        """Starts with long-range order, if these moves have any, each with a cap up to `cap` that it nearly keeps."""
        return []

    @abstractmethod
    def wide_round(self, current: Found, cap: int, work: int) -> Found:
        """Spend `work` a node on large regions, which settles the number of parts and their layout."""

    @abstractmethod
    def narrow_round(self, current: Found, cap: int, work: int, heat: float = 1.0) -> Found:
        """Spend `work` a node on small regions, at `heat` times the usual temperature."""

    def split_round(self, cap: int, work: int, budget: int | None = None) -> list[Found]:
        """Spend `work` in all on splitting one set off, if these moves can. The results may miss their aim.

        They aim at the least cut under `cap`, or with a `budget` at the least LCC within it.
        """
        return []

    def combined(self, old: Found, new: Found, cap: int) -> Found:
        """A partition within `cap`, as `old` is, that is no dearer and may take what is better from `new`."""
        return new if new.largest <= cap and new.cut <= old.cut else old

    def flow_round(self, current: Found, cap: int) -> Found:
        """Move borders to minimum cuts, if these moves can. A part may stay above the cap."""
        return current

    @abstractmethod
    def skeleton(self, found: Found, reopen: bool) -> Skeleton[Found]:
        """The forest of what `found` leaves. With `reopen`, as much is put back first as closes no cycle."""

    @abstractmethod
    def tidied(self, found: Found, cap: int) -> Found:
        """`found` with nothing removed that could be put back under `cap`."""
