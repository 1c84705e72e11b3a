"""The random stacks behind Wilson's algorithm.

Entry c of node u's stack is a hash of (tree key, u, c). The tree depends on the stacks alone, and not on the order
in which cycles are popped, so every back end draws the same one.
"""

import numpy as np
from numpy.typing import NDArray

# SplitMix64's increment, and the multipliers of its output function.
GOLDEN = 0x9E3779B97F4A7C15
MIX_FIRST = 0xBF58476D1CE4E5B9
MIX_SECOND = 0x94D049BB133111EB
LOW_32 = 2**32 - 1
LOW_64 = 2**64 - 1


def stack_entry(key: int, stack: int, depth: int) -> int:
    """64 random bits. The kernels restate this function."""
    bits = (key + (stack << 32 | depth) * GOLDEN) & LOW_64
    bits = (bits ^ bits >> 30) * MIX_FIRST & LOW_64
    bits = (bits ^ bits >> 27) * MIX_SECOND & LOW_64
    return bits ^ bits >> 31


def tree_keys(seed: int, trees: int) -> NDArray[np.uint64]:
    """A key for each trial. Different seeds share no tree, and more trials extend the same list."""
    return np.array([stack_entry(GOLDEN, seed, trial) for trial in range(trees)], np.uint64)
