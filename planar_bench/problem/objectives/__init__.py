"""What is scored. An objective is one file: it subclasses `Objective`, and a graph carries it as `graph.objective`."""

from planar_bench.problem.objectives.base import Objective, Words
from planar_bench.problem.objectives.lcc import LCC
from planar_bench.problem.objectives.unserved import Unserved

__all__ = ["LCC", "Objective", "Unserved", "Words"]
