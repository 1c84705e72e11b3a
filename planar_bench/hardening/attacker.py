"""Running a method against one defence after another, on one clock."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from planar_bench.hardening.threats import Items, Threats
from planar_bench.methods import DEFAULT_METHOD
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.removal import Removal, as_removal
from planar_bench.problem.result import Result, score
from planar_bench.problem.trimming import trimmed

# What a solve is given once the time limit has passed, in seconds.
LEAST_TIME = 0.01
# Recombining pays once more attacks than this are known, if it leaves this many times fewer nodes.
FIRST_ATTACKS, SHRINKING = 8, 10


class Attacker:
    """Keeps every attack that `solve` finds within `budget`. `method` is its name."""

    def __init__(self, graph: Graph, budget: int, method: str, solve: Callable[..., Any], options: Options) -> None:
        self.graph, self.budget, self.method, self.options, self._solve = graph, budget, method, options, solve
        self.threats, self.solves, self.recombinations = Threats(graph), 0, 0
        # The defences that were attacked, each with the last answer.
        self.tried: dict[Items, Result] = {}
        # Those for which the answer is proved, or was sought at the effort asked for.
        self.settled: set[Items] = set()

    def attack(self, defence: Items, time_share: float, quickly: bool = False) -> None:
        """Solve against `defence` in a share of the time that is left, and at `fast` effort if `quickly`."""
        if defence in self.settled or self.options.monitor.interrupted:
            return
        effort = "fast" if quickly else self.options.effort
        result = self._solved(_protecting(self.graph, list(defence)), time_share, effort)
        self.solves += 1
        self.threats.add(Items(result.indices.tolist()))
        # An attack that was broken off would flatter its defence.
        if not (self.options.monitor.interrupted and defence):
            self.tried[defence] = result
        if result.optimal or (effort == self.options.effort and not (quickly and "stopped" in result.details)):
            self.settled.add(defence)

    def recombine(self, defence: Items, time_share: float) -> None:
        """Attack `defence` with only what the known attacks remove, if that is a far smaller problem.

        Only the default method does this, as another may need more of the graph than its links.
        """
        small = self.threats.small
        if (
            self.method == DEFAULT_METHOD
            and len(self.threats.known) > FIRST_ATTACKS
            and SHRINKING * small.graph.n < self.graph.n
        ):
            result = self._solved(_protecting(small.graph, small.among(defence)), time_share, "fast")
            self.recombinations += 1
            removed = set(result.indices.tolist())
            self.threats.add(Items(row for row, place in small.places.items() if place in removed))

    def harm(self, defence: Items) -> int:
        return self.threats.worst(defence).harm

    def result(self, defence: Items) -> Result:
        """The worst attack known against `defence`, which may have been found against another."""
        own, worst = self.tried.get(defence), self.threats.worst(defence)
        graph = _protecting(self.graph, list(defence)) if own is None else own.graph
        rows = trimmed(graph, np.array(sorted(worst.items), np.int64))
        found = score(graph, Removal(rows), self.budget, self.method, self.options.seed)
        if own is None:
            return found
        return replace(
            found, details=own.details, seconds=own.seconds, lower_bound=own.lower_bound, upper_bound=own.upper_bound
        )

    def _solved(self, graph: Graph, time_share: float, effort: str) -> Result:
        options, outer = self.options, self.options.monitor
        monitor = Monitor(lambda status, _: outer.report(f"attack {self.solves + 1}: {status}"))
        limit = options.time_limit and max((options.time_limit - outer.seconds) * time_share, LEAST_TIME)
        options = replace(options, monitor=monitor, time_limit=limit, effort=effort)
        try:
            removal = as_removal(self._solve(graph, min(self.budget, graph.total_cost), options))
        finally:
            outer.compile_seconds += monitor.compile_seconds
            outer.interrupted = monitor.interrupted
        return score(graph, removal, self.budget, self.method, options.seed, monitor.seconds)


def _protecting(graph: Graph, rows: list[int]) -> Graph:
    if not rows:
        return graph
    protected = graph.protected.copy()
    protected[rows] = True
    protected.flags.writeable = False
    return replace(graph, protected=protected)
