"""The released name of `planar_bench.problem.result`."""

from planar_bench.problem.result import *  # noqa: F403
