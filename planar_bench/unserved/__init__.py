"""The worst attack on supply: what to remove so that the most demand goes unserved, and proofs of how much can."""

from planar_bench.unserved.solver import exact, solve, sweep, upper_bound

__all__ = ["exact", "solve", "sweep", "upper_bound"]
