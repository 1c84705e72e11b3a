"""A partition with the graph of its parts, and the survey that makes ever coarser ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from planar_bench.problem.rows import Rows
from planar_bench.refined.clusters import clustered
from planar_bench.refined.draws import Rng
from planar_bench.refined.network import Labels, connected_parts, contracted
from planar_bench.refined.recipe import Recipe
from planar_bench.refined.refiner import Partition, Surveyed


@dataclass(frozen=True, eq=False)
class Parts(Partition):
    """Connected parts, with the graph that has a node for each."""

    quotient: Rows


def partition(graph: Rows, labels: Labels, count: int) -> Parts:
    quotient = contracted(graph, labels, count)
    return Parts(labels, int(quotient.cost.sum()) // 2, int(quotient.weight.max()), count, quotient)


def pieces(graph: Rows, labels: Labels) -> Parts:
    """The connected pieces under any `labels`."""
    return partition(graph, *connected_parts(graph, labels))


def merged(found: Parts, groups: Labels, count: int) -> Parts:
    """`found` with its parts joined into `count` groups."""
    return replace(partition(found.quotient, groups, count), labels=groups[found.labels])


def surveyed(graph: Rows, whole: int, recipe: Recipe, seeds: Callable[[], Rng]) -> Iterator[Surveyed[Parts]]:
    """Cluster greedily under a limit that grows to `whole`. Yields as `Refiner.survey` does."""
    nodes, settings, join_share = graph.n, recipe.link_rounds, recipe.link_annealing.join_share
    current = partition(graph, np.arange(nodes, dtype=np.uint32), nodes)
    limit = float(max(1, int(graph.weight.sum()) // nodes))
    yield current, (int(limit), current.cut / settings.greedy_excess)
    while limit < whole:
        limit = min(max(limit * settings.greedy_growth, limit + 1), whole)
        current = merged(current, *clustered(current.quotient, int(limit), join_share, seeds()))
        size = _typical_size(current)
        yield (
            current,
            (size, current.cut / settings.greedy_excess) if size * settings.fewest_surveyed <= whole else None,
        )


def _typical_size(found: Parts) -> int:
    """The mean over all weight of the size of its part. Unlike the mean over parts, it ignores crumbs."""
    sizes = found.quotient.weight.astype(float)
    return max(1, round(float(np.square(sizes).sum() / max(1.0, sizes.sum()))))
