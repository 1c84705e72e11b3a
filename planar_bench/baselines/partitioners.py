"""METIS, KaHIP and Mt-KaHyPar as methods. Each runs on one thread, so that a seed fixes its answer."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib import import_module
from threading import Lock
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.baselines.block_search import BlockSearch
from planar_bench.errors import InputError
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Removal
from planar_bench.problem.rows import Rows, link_rows

# The partitioners add up costs and weights in signed 32-bit integers.
MAX_SUM = 2**29
MAX_SEED = 2**31 - 1
# METIS returns the best of this many partitions (`ncuts`). That takes about 6% off the LCC, and 100 would add 0.1%.
METIS_TRIES = 30
# The tries of one call cover at most this many linked pairs, or a search on a million nodes would take hours.
METIS_PAIRS = 1_000_000
# Each keeps its random state in a global variable.
one_at_a_time = Lock()

Call = Callable[[ModuleType, Rows, int, int, float], Sequence[int]]


def peer(package: str, options: Options) -> ModuleType:
    """Import a partitioner's package, off the clock."""
    with options.monitor.compiling():
        try:
            return import_module(package)
        except ImportError as error:
            raise InputError(f"this method needs {package}. Install planar-bench with its `peers` extra.") from error


def metis_tries(pairs: int) -> int:
    return min(METIS_TRIES, max(1, METIS_PAIRS // max(pairs, 1)))


def _metis(pymetis: ModuleType, graph: Rows, seed: int, blocks: int, imbalance: float) -> Sequence[int]:
    tries = metis_tries(graph.m)
    return pymetis.part_graph(
        blocks,
        pymetis.CSRAdjacency(graph.start, graph.head),
        vweights=graph.weight,
        eweights=graph.cost,
        recursive=False,
        options=pymetis.Options(seed=seed, ufactor=max(1, round(1000 * imbalance)), ncuts=tries),
    ).vertex_part


def _kahip(kahip: ModuleType, graph: Rows, seed: int, blocks: int, imbalance: float) -> Sequence[int]:
    arrays = (array.tolist() for array in (graph.weight, graph.start, graph.cost, graph.head))
    return kahip.kaffpa(*arrays, blocks, imbalance, True, seed, kahip.STRONG)[1]


def _mtkahypar(mtkahypar: ModuleType, graph: Rows, seed: int, blocks: int, imbalance: float) -> Sequence[int]:
    library = _initialised(mtkahypar)
    context = library.context_from_preset(mtkahypar.PresetType.HIGHEST_QUALITY)
    context.set_partitioning_parameters(blocks, imbalance, mtkahypar.Objective.CUT)
    context.logging = False
    mtkahypar.set_seed(seed)
    tails = graph.tails()
    once = tails < graph.head
    edges = list(zip(tails[once].tolist(), graph.head[once].tolist(), strict=True))
    weights, costs = graph.weight.tolist(), graph.cost[once].tolist()
    native = library.create_graph(context, len(weights), len(edges), edges, weights, costs)
    return native.partition(context).get_partition()


@cache
def _initialised(mtkahypar: ModuleType) -> Any:
    return mtkahypar.initialize(1, False)


def positive_32_bit(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Only the partitioner sees these rounded values. Its answers are scored with the true ones."""
    return np.maximum(1, values // max(1, -(-int(values.sum()) // MAX_SUM)))


def _solve(package: str, call: Call, graph: Graph, budget: int, options: Options) -> Removal:
    module = peer(package, options)
    simple, node_map = link_rows(graph)
    if len(simple.head) == 0:
        return Removal([])
    simple = simple._replace(cost=positive_32_bit(simple.cost), weight=positive_32_bit(simple.weight))

    def partitioner(blocks: int, imbalance: float) -> Ints:
        with one_at_a_time:
            return np.asarray(call(module, simple, options.seed % MAX_SEED, blocks, imbalance))[node_map]

    return BlockSearch(graph, budget, partitioner, len(simple.weight), options.monitor).run()


solve_metis = partial(_solve, "pymetis", _metis)
solve_kahip = partial(_solve, "kahip", _kahip)
solve_mtkahypar = partial(_solve, "mtkahypar", _mtkahypar)
