"""The benchmark: frozen suites, best known answers, a runner for any method or program, and one score."""

from planar_bench.benchmark.own_cases import own_suite, read_suite
from planar_bench.benchmark.records import Record, best_known
from planar_bench.benchmark.running.entrants import Entrant
from planar_bench.benchmark.runs import Run, run_suite
from planar_bench.benchmark.scores import Standing, standing
from planar_bench.benchmark.suites import Case, Suite, load_suite

__all__ = [
    "Case",
    "Entrant",
    "Record",
    "Run",
    "Standing",
    "Suite",
    "best_known",
    "load_suite",
    "own_suite",
    "read_suite",
    "run_suite",
    "standing",
]
