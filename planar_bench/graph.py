"""The released name of `planar_bench.problem.graph`."""

from planar_bench.problem.graph import *  # noqa: F403
