"""`refined` for orders: annealing a tree of pieces. docs/internals/ordering.md explains the steps."""

from planar_bench.ordering.solver import order

__all__ = ["order"]
