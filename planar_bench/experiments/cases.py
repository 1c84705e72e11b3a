"""The earlier names of `specimens`."""

from planar_bench.experiments.specimens import Specimen as Case
from planar_bench.experiments.specimens import logged, spread

__all__ = ["Case", "logged", "spread"]
