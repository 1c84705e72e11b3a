"""METIS's vertex separators, from its nested dissection."""

from collections.abc import Iterator, Sequence

import numpy as np

from planar_bench.baselines.attack import Attack, Prepared
from planar_bench.baselines.partitioners import MAX_SEED, metis_tries, one_at_a_time, peer, positive_32_bit
from planar_bench.options import Options
from planar_bench.problem.rows import Ints

# How uneven the two sides of a separator may be, in thousandths. The tries take these in turn.
IMBALANCES = (500, 200, 600, 400, 800)


def _dissections(prepared: Prepared, options: Options) -> Iterator[Ints]:
    """Read backwards, a nested dissection lists each separator before the nodes that it separates."""
    pymetis = peer("pymetis", options)
    rows, rng = prepared.rows, np.random.default_rng(options.seed)
    costs = np.empty(rows.n, np.int64)
    costs[prepared.node_of] = prepared.graph.costs
    # METIS has one number for a node, which it keeps small in separators and even between the sides.
    sizes = [positive_32_bit(rows.weight), positive_32_bit(costs)]
    for attempt in range(metis_tries(rows.m)):
        options.monitor.report(f"dissection {attempt + 1}")
        order = np.arange(rows.n)
        if rows.m:
            settings = pymetis.Options(seed=int(rng.integers(MAX_SEED)), ufactor=IMBALANCES[attempt % len(IMBALANCES)])
            adjacency = pymetis.CSRAdjacency(rows.start, rows.head)
            with one_at_a_time:
                order[::-1] = pymetis.nested_dissection(adjacency, vweights=sizes[attempt % 2], options=settings)[0]
        yield prepared.largest_first(order[np.isfinite(rows.cost[order])])


def _at_and_below(cap: int, dismantled: int) -> Sequence[int]:
    """Halving once more than the cap asks for gives reinsertion more to choose from."""
    return cap, cap // 2


METIS = Attack(_dissections, stops=_at_and_below)
