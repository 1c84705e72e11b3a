"""The JAX back end: batches of seeds, sharded over all devices."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.graph import Ints
from planar_bench.options import Options
from planar_bench.paper import jax_programs as programs
from planar_bench.paper.engine import KEPT_TREE_BYTES, Surroundings
from planar_bench.paper.jax_padding import pad, pad_skeleton, pad_surroundings, padded_size
from planar_bench.paper.jax_runtime import Runtime, find_devices
from planar_bench.paper.jax_trees import Tree, Walk
from planar_bench.paper.skeleton import Skeleton
from planar_bench.paper.stacks import tree_keys

# These bound a call's memory and its work, since Python sees Ctrl-C only between calls.
NODES_PER_CALL = 2**20
KS_PER_CALL = 8
STEPS_PER_CALL = 2**22
# In lockstep, each step is a round of kernel launches for all seeds at once, and wider batches cost little more.
LOCKSTEP_STEPS_PER_CALL = 2**13
LOCKSTEP_NODES_PER_CALL = 2**23


class JaxEngine:
    """See `Engine`."""

    def __init__(self, skeleton: Skeleton, options: Options) -> None:
        self._options, self._nodes, self._branches = options, len(skeleton.rank), len(skeleton.branch)
        self._size = padded_size(self._nodes)
        self._runtime = runtime = Runtime(find_devices(options.device), options.monitor)
        self._graph = runtime.share(pad_skeleton(skeleton))
        devices, lockstep = len(runtime.devices), runtime.lockstep
        room = LOCKSTEP_NODES_PER_CALL if lockstep else NODES_PER_CALL
        batches = -(-options.trees // (devices * max(1, room // self._size)))
        seeds_each = -(-options.trees // (batches * devices))
        self._steps = np.int32(LOCKSTEP_STEPS_PER_CALL if lockstep else STEPS_PER_CALL // seeds_each)
        self._width = seeds_each * devices
        # The last batch is filled up with further trials, whose scores are dropped.
        self._keys = tree_keys(options.seed, batches * self._width).reshape(batches, self._width)
        self._depths: dict[int, Any] = {}
        self._latest: dict[int, Tree] = {}

    def score_parts(self, ks: NDArray[np.int32]) -> Ints:
        chunks = pad(ks, -(-len(ks) // KS_PER_CALL) * KS_PER_CALL).reshape(-1, KS_PER_CALL)

        def score(trees: Tree) -> Ints:
            scores = [self._run(programs.score_parts, (self._graph, chunk), trees) for chunk in chunks]
            return np.concatenate(scores, axis=2)[:, :, : len(ks)]

        return self._each_batch(score)

    def score_halves(self, around: Surroundings) -> Ints:
        shared = (self._graph, self._runtime.share(pad_surroundings(around, self._size)))

        def score(trees: Tree) -> Ints:
            labels = self._run(programs.label, self._graph, trees, np.full(self._width, 2, np.int32))
            return np.asarray(self._run(programs.score_halves, shared, labels))

        return self._each_batch(score)

    def select(self, first: Ints, second: Ints, allowed: NDArray[np.bool_]) -> int:
        columns = (first.astype(np.int32), second.astype(np.int32), allowed)
        return int(np.asarray(self._run(programs.select, [pad(each, padded_size(len(first))) for each in columns]))[0])

    def labels(self, trial: int, k: int) -> Ints:
        batch, row = divmod(trial, self._width)
        ks = np.zeros(self._width, np.int32)
        ks[row] = k
        return np.asarray(self._run(programs.label, self._graph, self._trees(batch), ks))[row, : self._nodes]

    def layout(self, trial: int) -> tuple[Ints, Ints]:
        batch, row = divmod(trial, self._width)
        place, up = (np.asarray(array)[row, : self._nodes] for array in self._trees(batch))
        return np.argsort(place), up

    def _run(self, program: Callable[..., Any], shared: Any, *by_seed: Any) -> Any:
        if self._options.monitor.stopped:
            raise KeyboardInterrupt
        return self._runtime.run(program, shared, *by_seed)

    def _each_batch(self, score: Callable[[Tree], Ints]) -> Ints:
        scores = []
        for batch in range(len(self._keys)):
            scores.append(score(self._trees(batch)))
            self._options.monitor.report("spanning trees", (batch + 1) / len(self._keys))
        return np.concatenate(scores)[: self._options.trees]

    def _trees(self, batch: int) -> Tree:
        if batch not in self._latest:
            depths = self._depths[batch] if batch in self._depths else self._walk(batch)
            if (batch + 1) * depths.nbytes <= KEPT_TREE_BYTES:
                self._depths[batch] = depths
            self._latest = {batch: self._run(programs.lay_out, self._graph, self._keys[batch], depths)}
        return self._latest[batch]

    def _walk(self, batch: int) -> Any:
        zeros = np.zeros(self._width, np.int32)
        walks = Walk(np.zeros((self._width, self._size), np.int32), zeros, zeros, zeros.astype(np.bool_))
        while True:
            walks = self._run(programs.advance, (self._graph, self._steps), self._keys[batch], walks)
            origins = np.asarray(walks.origin)
            if origins.min() == self._branches:
                return walks.depth
            self._options.monitor.report("spanning trees", (batch + origins.mean() / self._branches) / len(self._keys))
