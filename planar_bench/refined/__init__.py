"""The `refined` method: multilevel annealing under a cap on part size. docs/internals/refined.md explains the steps."""

from planar_bench.refined.solver import reach, solve, sweep

__all__ = ["reach", "solve", "sweep"]
