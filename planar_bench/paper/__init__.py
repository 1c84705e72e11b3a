"""The method of F. You, "A Spanning-Tree-Based Algorithm for Planar Graph Dismantling" (arXiv:2511.09132)."""

from planar_bench.paper.components import largest_component, solve, sweep
from planar_bench.paper.small_budget import Detachment
from planar_bench.paper.solver import Solver
from planar_bench.paper.subproblem import Partition, Subproblem, Trials, partition

__all__ = [
    "Detachment",
    "Partition",
    "Solver",
    "Subproblem",
    "Trials",
    "largest_component",
    "partition",
    "solve",
    "sweep",
]
