"""Our readings of the paper that could turn a verdict, each as a solver that shares the trees of the default one."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import kernel
from planar_bench.paper import Detachment, Partition, Solver, Trials
from planar_bench.paper.prior import Prior
from planar_bench.problem.graph import Ints

SMALL, LARGE = "small-budget", "large-budget"


class _Variant(Solver):
    """A solver made from another, whose winner comes from its own `trials` and `labels`."""

    def __init__(self, base: Solver) -> None:
        vars(self).update(vars(base), f2=base.f2)
        self._base = base

    def best(self, ks: Iterable[int], budget: int | None = None) -> Partition | None:
        wanted, lcc, cut = self.trials(ks)
        trial, column = np.nonzero(cut <= (self.graph.m if budget is None else budget))
        if not len(trial):
            return None
        first = np.lexsort((cut[trial, column], lcc[trial, column]))[0]
        tree, k = int(trial[first]), int(wanted[column[first]])
        labels = self.labels(tree, k)
        return Partition(k, tree, int(lcc[tree, column[first]]), labels, self.graph.cut(labels))


class Unshrunk(_Variant):
    """The small-budget path makes one attempt, at α̂, and removes nothing if no half fits."""

    def _small_budget(self, budget: int, prior: Prior) -> tuple[Detachment | None, dict[str, float]]:
        alpha = prior.alpha(self.graph.n, self.graph.m, self.f2, budget, self.options.growth)
        return self.detach(max(2, int(alpha * self.graph.n)), budget), {"alpha_hat": alpha}


class Winners(_Variant):
    """Each k picks its winner with no regard to the budget, and only those winners compete."""

    def trials(self, ks: Iterable[int]) -> Trials:
        wanted, lcc, cut = self._base.trials(ks)
        winner = np.lexsort((cut, lcc), axis=0)[:1]
        repeated = (np.take_along_axis(table, winner, 0).repeat(len(table), 0) for table in (lcc, cut))
        return Trials(wanted, *repeated)

    def labels(self, trial: int, k: int) -> Ints:
        return self._base.partition(k).labels


class AnyPart(_Variant):
    """The adjustment step cuts the subtree closest to the target, whichever part it lies in."""

    def __init__(self, base: Solver) -> None:
        super().__init__(base)
        self._trees = [_rooted(base.graph.edges[base.tree(trial)]) for trial in range(base.options.trees)]
        self._known: dict[int, list[tuple[int, int]]] = {}

    def trials(self, ks: Iterable[int]) -> Trials:
        wanted, edges = list(ks), np.array(self.graph.edges, np.int32)
        for k in set(wanted) - set(self._known):
            self._known[k] = [_cut(order, parent, k, edges)[1:] for order, parent in self._trees]
        lcc, cut = np.array([self._known[k] for k in wanted]).T
        return Trials(np.array(wanted), lcc, cut)

    def labels(self, trial: int, k: int) -> Ints:
        order, parent = self._trees[trial]
        return _cut(order, parent, k, np.array(self.graph.edges, np.int32))[0]


class Reading(NamedTuple):
    """The paths on which a reading differs from the default one, and its solver."""

    paths: tuple[str, ...]
    solver: Callable[[Solver], Solver]


DEFAULT = "default"
READINGS = {
    DEFAULT: Reading((SMALL, LARGE), lambda base: base),
    "remaining": Reading((SMALL,), lambda base: base.reading(growth="remaining")),
    "unshrunk": Reading((SMALL,), Unshrunk),
    "strict": Reading((LARGE,), lambda base: base.reading(strict=True)),
    "scoped": Reading((SMALL, LARGE), lambda base: base.reading(prior_model="scoped")),
    "strict-scoped": Reading((SMALL, LARGE), lambda base: base.reading(strict=True, prior_model="scoped")),
    "winners": Reading((LARGE,), Winners),
    "any-part": Reading((LARGE,), AnyPart),
}


def _rooted(tree: Ints) -> tuple[Ints, Ints]:
    """A tree's nodes in reverse post-order from node 0, children visited in ascending order, and their parents."""
    arcs = np.vstack([tree, tree[:, ::-1]]).astype(np.int64)
    n = len(tree) + 1
    tails, heads = np.divmod(np.sort(arcs[:, 0] * n + arcs[:, 1]), n)
    return _search(np.searchsorted(tails, np.arange(n + 1)), heads)


@kernel
def _search(start: Ints, heads: Ints) -> tuple[Ints, Ints]:
    n = len(start) - 1
    order, parent, stack, height = np.zeros(n, np.int32), np.zeros(n, np.int32), np.zeros(n, np.int32), 1
    for place in range(n):
        height -= 1
        order[place] = node = stack[height]
        for arc in range(start[node], start[node + 1]):
            if heads[arc] != parent[node]:
                parent[heads[arc]], stack[height] = node, heads[arc]
                height += 1
    return order, parent


@kernel
def _cut(order: Ints, parent: Ints, k: int, edges: NDArray[np.int32]) -> tuple[Ints, int, int]:
    """Each node's part, the LCC and the cut.

    No uncut subtree exceeds a target, so the closest is the largest. It hangs from a part's top, and cutting it
    changes no other. The adjustment therefore takes the largest ones that the greedy pass left.
    """
    n, cuts = len(order), 0
    left, top, of_size = np.zeros(n, np.int32), np.zeros(n, np.int32), np.zeros(n + 1, np.int32)
    for place in range(n - 1, 0, -1):
        node = order[place]
        left[node] += 1
        if left[node] >= n // k + (cuts < n % k):
            top[node], cuts = 1, cuts + 1
        else:
            left[parent[node]] += left[node]
            of_size[left[node]] += 1
    least, missing = n, k - 1 - cuts
    while missing > of_size[least]:
        missing, least = missing - of_size[least], least - 1
    labels, sizes, parts, largest, cut = np.zeros(n, np.int32), np.zeros(k, np.int32), 0, 0, 0
    for node in order:
        tied = node > 0 and not top[node] and left[node] == least and missing > 0
        missing -= tied
        starts = node > 0 and (top[node] > 0 or left[node] > least or tied)
        parts += starts
        labels[node] = part = parts if starts else labels[parent[node]]
        sizes[part] += 1
        largest = max(largest, sizes[part])
    for edge in range(len(edges)):
        cut += labels[edges[edge, 0]] != labels[edges[edge, 1]]
    return labels, largest, cut
