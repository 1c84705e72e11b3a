"""Proved lower bounds on the LCC, and the `exact` method."""

from planar_bench.bounds.combined import Bound, lower_bound

__all__ = ["Bound", "lower_bound"]
