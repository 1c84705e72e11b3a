"""The attacks found so far, and what each still does against a defence.

Harm is the objective's value, with its sign set so that more is worse. What is left of an attack, once the defended
items are taken out of it, is itself an attack. So no defence is better than the known attacks make it look.
"""

from bisect import insort
from typing import NamedTuple

import numpy as np

from planar_bench.hardening.condensing import condensed
from planar_bench.problem.graph import Graph

# Indices of links, or of nodes.
Items = frozenset[int]


class Threat(NamedTuple):
    harm: int
    items: Items


class Threats:
    """`known` has the attacks, the worst first. Removing nothing is one of them.

    They are scored on the `small` graph, which keeps only what they remove.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._harms: dict[Items, int] = {}
        self._items = Items()
        self.small = condensed(graph, np.empty(0, np.int64))
        self.known = [self.scored(Items())]

    @property
    def recounts(self) -> int:
        """How many different removals have been scored."""
        return len(self._harms)

    def scored(self, items: Items) -> Threat:
        if items not in self._harms:
            self._harms[items] = self.graph.objective.harm(self.small.graph.value(self.small.among(items)))
        return Threat(self._harms[items], items)

    def add(self, items: Items) -> None:
        if not items <= self._items:
            self._items |= items
            self.small = condensed(self.graph, np.array(sorted(self._items), np.int64))
        if (threat := self.scored(items)) not in self.known:
            insort(self.known, threat, key=lambda each: -each.harm)

    def worst(self, defence: Items) -> Threat:
        """The worst that is left of any known attack."""
        worst = self.scored(Items())
        for harm, items in self.known:
            if harm <= worst.harm:
                break
            worst = max(worst, self.scored(items - defence), key=lambda each: each.harm)
        return worst
