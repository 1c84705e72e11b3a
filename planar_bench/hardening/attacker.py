"""Running a method against one defence after another, on one clock."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from planar_bench.hardening.threats import Items, Threats
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.removal import Removal, as_removal
from planar_bench.problem.result import Result, score
from planar_bench.unserved.trimming import trimmed

# What a solve is given once the time limit has passed, in seconds.
LEAST_TIME = 0.01


class Attacker:
    """Keeps every attack that `solve` finds within `budget`. `method` is its name."""

    def __init__(self, graph: Graph, budget: int, method: str, solve: Callable[..., Any], options: Options) -> None:
        self.graph, self.budget, self.method, self.options, self._solve = graph, budget, method, options, solve
        self.threats, self.solves = Threats(graph), 0
        # The defences that were attacked, each with the last answer.
        self.tried: dict[Items, Result] = {}
        # Those for which the answer is proved, or was sought at the effort asked for.
        self.settled: set[Items] = set()

    def attack(self, defence: Items, time_share: float, quickly: bool = False) -> None:
        """Solve against `defence` in a share of the time that is left, and at `fast` effort if `quickly`."""
        options, outer = self.options, self.options.monitor
        if defence in self.settled or outer.interrupted:
            return
        monitor = Monitor(lambda status, _: outer.report(f"attack {self.solves + 1}: {status}"))
        limit = options.time_limit and max((options.time_limit - outer.seconds) * time_share, LEAST_TIME)
        options = replace(options, monitor=monitor, time_limit=limit, effort="fast" if quickly else options.effort)
        graph = self._defended(defence)
        try:
            removal = as_removal(self._solve(graph, min(self.budget, graph.total_cost), options))
        finally:
            outer.compile_seconds += monitor.compile_seconds
            outer.interrupted = monitor.interrupted
        result = score(graph, removal, self.budget, self.method, options.seed, monitor.seconds)
        self.solves += 1
        self.threats.add(Items(trimmed(graph, result.indices).tolist()))
        # An attack that was broken off would flatter its defence.
        if not (monitor.interrupted and defence):
            self.tried[defence] = result
        if result.optimal or options.effort == self.options.effort:
            self.settled.add(defence)

    def harm(self, defence: Items) -> int:
        return self.threats.worst(defence).harm

    def result(self, defence: Items) -> Result:
        """The worst attack known against `defence`, which may have been found against another."""
        own = self.tried.get(defence)
        graph = self._defended(defence) if own is None else own.graph
        rows = trimmed(graph, np.array(sorted(self.threats.worst(defence).items), np.int64))
        found = score(graph, Removal(rows), self.budget, self.method, self.options.seed)
        if own is None:
            return found
        return replace(found, details=own.details, seconds=own.seconds, **{graph.objective.bound_name: own.bound})

    def _defended(self, defence: Items) -> Graph:
        if not defence:
            return self.graph
        protected = self.graph.protected.copy()
        protected[sorted(defence)] = True
        protected.flags.writeable = False
        return replace(self.graph, protected=protected)
