"""The `refined` method: multilevel annealing under a cap on part size. docs/internals/refined.md explains the steps."""

from planar_bench.refined.incumbents import work_of
from planar_bench.refined.solver import cheapest, reach, solve, sweep

__all__ = ["cheapest", "reach", "solve", "sweep", "work_of"]
