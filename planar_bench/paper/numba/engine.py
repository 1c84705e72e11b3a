"""The Numba back end: threads over seeds."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_threads
from planar_bench.options import Options
from planar_bench.paper.engine import KEPT_TREE_BYTES, Surroundings
from planar_bench.paper.numba.cuts import cut_tree, score_halves, score_parts
from planar_bench.paper.numba.trees import Tree, lay_out, walk
from planar_bench.paper.skeleton import Skeleton, build_skeleton
from planar_bench.paper.stacks import tree_keys
from planar_bench.problem.graph import Ints

# One call on a thread covers trees with about this many nodes in all, which outweighs the cost of handing it over.
NODES_PER_CALL = 20_000


class NumbaEngine:
    """See `Engine`."""

    has_idle_lanes = False

    def __init__(self, skeleton: Skeleton, options: Options) -> None:
        self._skeleton, self._options = skeleton, options
        self._keys = tree_keys(options.seed, options.trees)
        self._choice_type = skeleton.choice_type
        self._room = KEPT_TREE_BYTES // (self._choice_type.itemsize * len(skeleton.rank))
        self._choices: dict[int, Ints] = {}

    @property
    def placement(self) -> dict[str, Any]:
        return {"device": "cpu", "sampling": "walking"}

    def score_parts(self, ks: NDArray[np.int32]) -> Ints:
        return self._each_tree(lambda tree: score_parts(self._skeleton, tree, ks, self._options.monitor.stop))

    def score_halves(self, around: Surroundings) -> Ints:
        return self._each_tree(lambda tree: score_halves(self._skeleton, cut_tree(tree, 2)[0], around))

    def labels(self, trial: int, k: int) -> Ints:
        return cut_tree(self._one_tree(trial), k)[0]

    def layout(self, trial: int) -> tuple[Ints, Ints]:
        return self._one_tree(trial)[:2]

    def _tree(self, trial: int) -> Tree:
        key, stop = self._keys[trial], self._options.monitor.stop
        choice = self._choices.get(trial)
        if choice is None:
            choice = walk(self._skeleton, key, stop)
            if stop[0]:
                raise KeyboardInterrupt
            if trial < self._room:
                self._choices[trial] = choice.astype(self._choice_type)
        return lay_out(self._skeleton, key, choice.astype(np.int32, copy=False))

    def _one_tree(self, trial: int) -> Tree:
        """A walk runs in a thread of its own, so that the caller sees Ctrl-C."""
        if trial in self._choices:
            return self._tree(trial)
        (tree,) = in_threads(self._tree, [trial], 1, self._options.monitor)
        return tree

    def _each_tree(self, score: Callable[[Tree], Ints]) -> Ints:
        trees, threads, monitor = self._options.trees, self._options.threads, self._options.monitor
        size = max(1, min(NODES_PER_CALL // len(self._skeleton.rank), -(-trees // threads)))

        def score_from(first: int) -> list[Ints]:
            return [score(self._tree(trial)) for trial in range(first, min(first + size, trees))]

        scores: list[Ints] = []
        monitor.report("spanning trees", 0.0)
        for batch in in_threads(score_from, range(0, trees, size), threads, monitor):
            scores += batch
            monitor.report("spanning trees", len(scores) / trees)
        if monitor.stopped:
            raise KeyboardInterrupt
        return np.array(scores)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    skeleton = build_skeleton(2, np.array([[0, 1]]))
    assert skeleton is not None
    stop, empty, key = np.zeros(1, np.uint8), np.zeros(0, np.int32), np.uint64(0)
    tree = lay_out(skeleton, key, walk(skeleton, key, stop))
    score_parts(skeleton, tree, empty, stop)
    score_halves(skeleton, cut_tree(tree, 2)[0], Surroundings(empty, empty, empty))
