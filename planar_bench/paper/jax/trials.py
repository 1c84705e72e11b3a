"""How a solve's trials are split so that every call fits the memory, and which sampled trees are kept."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from planar_bench.options import Options
from planar_bench.paper.engine import KEPT_TREE_BYTES
from planar_bench.paper.jax import runtime
from planar_bench.paper.stacks import tree_keys
from planar_bench.problem.graph import Ints


class Batches:
    """`count` batches of `width` trials. A batch is laid out and cut at once, and `together` batches are sampled.

    The width is a multiple of the devices. The last batch is filled up with further trials, whose scores are dropped.
    `tree_bytes` and `sample_bytes` are what one tree takes while it is cut, and while it is sampled.
    """

    def __init__(self, options: Options, devices: int, tree_bytes: int, sample_bytes: int) -> None:
        self.count = -(-options.trees // (devices * max(1, runtime.CALL_BYTES // tree_bytes)))
        self.width = devices * -(-options.trees // (devices * self.count))
        self.together = max(1, runtime.CALL_BYTES * devices // (self.width * sample_bytes))
        self.keys = tree_keys(options.seed, self.count * self.width).reshape(self.count, self.width)
        self._choices: dict[int, Ints] = {}

    def choices(self, batch: int, sample: Callable[[NDArray[np.uint64]], Ints]) -> Ints:
        """A batch's trees. The first batches are kept, as many as fit `KEPT_TREE_BYTES`, and those sampled last."""
        if batch not in self._choices:
            keys = self.keys[batch : batch + self.together]
            fresh = dict(enumerate(map(np.copy, np.split(sample(keys.ravel()), len(keys))), start=batch))
            kept = KEPT_TREE_BYTES // max(1, fresh[batch].nbytes)
            self._choices = {other: each for other, each in self._choices.items() if other < kept} | fresh
        return self._choices[batch]
