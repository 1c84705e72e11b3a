"""What a back end provides, and the choice between the two."""

import os
import pkgutil
from functools import cache
from importlib.metadata import entry_points
from importlib.util import find_spec
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.graph import Ints
from planar_bench.options import Options

# Sampled trees are kept for reuse up to this size, and sampled again beyond it. So memory is bounded whatever the
# number of trees, and the Numba back end still keeps the paper's 50 trees of a million nodes.
KEPT_TREE_BYTES = 48 * 2**20
UNLIMITED = 2**31 - 1


class Surroundings(NamedTuple):
    """What lies outside a subgraph: the `sizes` of its connected pieces, and each leaving edge's `node` and `piece`."""

    node: NDArray[np.int32]
    piece: NDArray[np.int32]
    sizes: NDArray[np.int32]


class Engine(Protocol):
    """The trees of one skeleton on one back end. Scores have the shape (trials, 2, columns): LCC, then edges."""

    def score_parts(self, ks: NDArray[np.int32]) -> Ints:
        """Cut every tree into each number of parts."""

    def score_halves(self, around: Surroundings) -> Ints:
        """Bisect every tree, and detach either half from the surrounding graph."""

    def select(self, first: Ints, second: Ints, allowed: NDArray[np.bool_]) -> int:
        """`first_best`, where the back end runs."""

    def labels(self, trial: int, k: int) -> Ints:
        """Each skeleton node's part."""

    def layout(self, trial: int) -> tuple[Ints, Ints]:
        """The skeleton node at each place of a tree, and the place of its parent."""


def first_best(first: Any, second: Any, allowed: Any) -> Any:
    """The lowest allowed index with the least `first` and then the least `second`, for NumPy or JAX arrays."""
    xp = first.__array_namespace__()
    tied = allowed & (first == xp.where(allowed, first, UNLIMITED).min())
    return xp.where(tied, second, UNLIMITED).argmin()


def choose_backend(options: Options) -> str:
    """Resolve "auto", and refuse a GPU that is not there."""
    if options.backend == "numba":
        if options.device == "gpu":
            raise InputError("the numba back end runs on the CPU only. For a GPU, use the jax back end.")
        return "numba"
    if options.backend == "auto" and options.device != "gpu" and (options.device == "cpu" or not _has_jax_plugin()):
        return "numba"
    with options.monitor.compiling():
        from planar_bench.paper.jax_runtime import find_devices

        on_cpu = find_devices(options.device)[0].platform == "cpu"
    return "numba" if options.backend == "auto" and on_cpu else "jax"


@cache
def _has_jax_plugin() -> bool:
    """Whether JAX could find an accelerator, judged without the cost of importing it."""
    namespace = find_spec("jax_plugins")
    return bool(
        (namespace and any(pkgutil.iter_modules(namespace.submodule_search_locations)))
        or entry_points(group="jax_plugins")
        or find_spec("libtpu")
        or os.environ.get("PJRT_NAMES_AND_LIBRARY_PATHS")
    )
