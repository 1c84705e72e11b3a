"""The two searches from start to end: the smallest LCC within budgets, and the cheapest cut under a cap."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np

from planar_bench.refined.caps import CapSearch, opening_work, rescaled, window_work
from planar_bench.refined.clusters import GROWTH, clustered
from planar_bench.refined.combine import put_back
from planar_bench.refined.incumbents import Allowance, Incumbents
from planar_bench.refined.network import connected_parts, cut_of
from planar_bench.refined.rounds import Partition, Refiner, partition, uncut

# Greedy clustering cuts about this many times as much as annealing does. It only sets the first cap tried.
GREEDY_EXCESS = 2.0
# Its cut says little about a cap that leaves fewer parts than this.
FEWEST_SURVEYED = 6
# Joining more parts than this would keep the user waiting after Ctrl-C.
MOST_SALVAGED = 20_000


def smallest_parts(refiner: Refiner, budgets: Sequence[int], describe: Callable[[int], str]) -> list[Partition]:
    """The best partition found for each of the ascending `budgets`. `describe` words an LCC for the progress line."""
    incumbents = Incumbents(refiner, budgets, describe)
    curve = _survey(refiner, incumbents)
    for index, budget in enumerate(budgets):
        wanted = GREEDY_EXCESS * (budget + 0.5)
        size, cut = min(curve, key=lambda point: abs(math.log((point[1] + 0.5) / wanted)))
        cap = rescaled(size, wanted / (cut + 0.5), incumbents.whole_size)
        CapSearch(refiner, incumbents, index).run(cap, polished=index > 0)
        if refiner.options.monitor.stopped and len(incumbents.latest.quotient.weight) <= MOST_SALVAGED:
            _salvage(refiner, incumbents, index)
        if refiner.options.monitor.interrupted:
            break
    return [_tidied(refiner, best, best.largest) for best in incumbents.best]


def cheapest_cut(refiner: Refiner, cap: int, describe: Callable[[int], str]) -> Partition:
    """The partition of least cut found whose parts weigh at most `cap`. `describe` words a cut."""
    whole = uncut(refiner.graph)
    if whole.largest <= cap:
        return whole
    allowance, current, report = Allowance(refiner), refiner.fresh(cap), refiner.options.monitor.report
    for work in opening_work(refiner, allowance):
        report(describe(current.cut), allowance.spent)
        current = refiner.wide_round(current, cap, work)
    while allowance.spent < 1:
        report(describe(current.cut), allowance.spent)
        current = refiner.narrow_round(current, cap, window_work(refiner, allowance))
    return _tidied(refiner, current, cap)


def _survey(refiner: Refiner, incumbents: Incumbents) -> list[tuple[int, int]]:
    """Cluster greedily under a growing limit. That gives first answers, and points (cap, cut) to guess a cap from."""
    current = partition(refiner.graph, np.arange(refiner.nodes, dtype=np.uint32), refiner.nodes)
    limit = float(max(1, int(refiner.graph.weight.sum()) // refiner.nodes))
    curve = [(int(limit), incumbents.offer(current).cut)]
    while (
        current.cut > incumbents.budgets[0]
        and limit < incumbents.whole_size
        and not refiner.options.monitor.interrupted
    ):
        limit = min(max(limit * GROWTH, limit + 1), incumbents.whole_size)
        one_part = np.zeros(len(current.quotient.weight), np.uint32)
        clusters, count = clustered(current.quotient, one_part, int(limit), refiner.recipe.join_share, refiner.seeds())
        current = incumbents.offer(
            partition(current.quotient, clusters, count)._replace(labels=clusters[current.labels])
        )
        if (size := _typical_size(current)) * FEWEST_SURVEYED <= incumbents.whole_size:
            curve.append((size, current.cut))
    return curve


def _typical_size(found: Partition) -> int:
    """The mean over all weight of the size of its part. Unlike the mean over parts, it ignores crumbs."""
    sizes = found.quotient.weight.astype(float)
    return max(1, round(float(np.square(sizes).sum() / max(1.0, sizes.sum()))))


def _salvage(refiner: Refiner, incumbents: Incumbents, index: int) -> None:
    """A search that is cut short may be just over the budget. Join parts of its last partition until that fits."""
    quotient, budget = incumbents.latest.quotient, incumbents.budgets[index]
    caps = range(incumbents.latest.largest, incumbents.best[index].largest)
    place = bisect_left(caps, True, key=lambda cap: cut_of(quotient, put_back(quotient, cap))[0] <= budget)
    if place < len(caps):
        incumbents.offer(_tidied(refiner, incumbents.latest, caps[place]))


def _tidied(refiner: Refiner, found: Partition, cap: int) -> Partition:
    """`found` with no cut edge that could be put back under `cap`."""
    groups, count = connected_parts(found.quotient, put_back(found.quotient, cap))
    return partition(found.quotient, groups, count)._replace(labels=groups[found.labels])
