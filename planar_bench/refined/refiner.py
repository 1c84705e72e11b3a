"""What the search asks of the moves, be they for links or for nodes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from planar_bench.jit import Item, Value, in_threads
from planar_bench.options import Options
from planar_bench.problem.graph import Ints
from planar_bench.refined.network import Labels
from planar_bench.refined.recipe import Recipe

# The cut grows as about this power of (size ÷ cap − 1): 1/2 on meshes, 1 on trees.
SLOPE = 0.6


@dataclass(frozen=True, eq=False)
class Partition:
    """An answer: each node's part, the cost of what is removed, the heaviest part's weight, and the count of parts."""

    labels: Labels
    cut: int
    largest: int
    parts: int


Found = TypeVar("Found", bound=Partition)


class Refiner(ABC, Generic[Found]):
    """Runs rounds on one graph, and counts their work. Nothing that it returns depends on the number of threads.

    A round returns a partition within the cap, which is no dearer than `current` if that was within it too. Once the
    monitor has stopped, it returns `current`.
    """

    # However little the work, it is divided into about this many narrow rounds, after each of which the cap can move.
    rounds = 24
    # After w work a node from a fresh start, the cut is still too high by a share of about this over w.
    rawness = 0.0

    def __init__(self, nodes: int, edges: int, recipe: Recipe, options: Options) -> None:
        self.nodes, self.edges, self.recipe, self.options = nodes, edges, recipe, options
        self.work = 0
        self.opening = recipe.opening_share
        self.random = np.random.default_rng(options.seed)
        # On a small graph, starting threads costs half as much as a round. These end when the refiner is dropped.
        self._pool = ThreadPoolExecutor(options.threads)

    def seeds(self, count: int = 1) -> np.ndarray:
        return self.random.integers(2**64, size=count, dtype=np.uint64)

    def in_threads(self, work: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """`work` of each item. Meanwhile the calling thread can see Ctrl-C."""
        return list(in_threads(work, items, self.options.threads, self.options.monitor, self._pool))

    @abstractmethod
    def uncut(self) -> Found:
        """The connected components."""

    @abstractmethod
    def floor(self, budget: int) -> int:
        """An LCC that nothing within `budget` gets below. Rounds can keep to any cap from there up."""

    @abstractmethod
    def survey(self, budget: int) -> Iterator[tuple[Found, tuple[int, float] | None]]:
        """Quick answers of falling cost, down to `budget`, each with a guess: a cap, and the cut in reach there.

        The first always has a guess.
        """

    def slope(self, cap: int) -> float:
        """The power of (size ÷ cap − 1) as which the cut grows near `cap`. It is asked only after the survey."""
        return SLOPE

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

    def combined(self, old: Found, new: Found, cap: int) -> Found:
        """A partition within `cap`, as `old` is, that is no dearer and may take what is better from `new`."""
        return new if new.largest <= cap and new.cut <= old.cut else old

    def flow_round(self, current: Found, cap: int) -> Found:
        """Move borders to minimum cuts, if these moves can. A part may stay above the cap."""
        return current

    @abstractmethod
    def tidied(self, found: Found, cap: int) -> Found:
        """`found` with nothing removed that could be put back under `cap`."""

    @abstractmethod
    def removed(self, found: Found) -> Ints:
        """The indices in the user's graph of the links or nodes that `found` removes."""


class Exact(ABC):
    """Stands in for the search on a graph whose `shape` has an exact algorithm."""

    shape: str

    @abstractmethod
    def smallest_cap(self, budget: int) -> int:
        """The smallest LCC within `budget`."""

    @abstractmethod
    def removed(self, cap: int) -> Ints:
        """The indices in the user's graph of the cheapest removal that leaves no part above `cap`."""
