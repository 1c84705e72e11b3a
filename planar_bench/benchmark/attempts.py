"""What passes between the runner and its workers."""

from typing import NamedTuple

from planar_bench.benchmark.entrants import Entrant
from planar_bench.problem.graph import Graph, Ints

OK = "ok"
CRASH, TIMEOUT, NO_ANSWER, INVALID = "crash", "timeout", "no-answer", "invalid"
OVER_BUDGET, UNSUPPORTED = "over-budget", "unsupported"
# Not a failure of one case: the entrant cannot be loaded at all, which ends the run.
UNUSABLE = "unusable"


class Job(NamedTuple):
    entrant: Entrant
    graph: Graph
    budget: int
    seed: int
    time_limit: float | None


class Attempt(NamedTuple):
    """What came of a job. Nothing in it is checked yet."""

    status: str
    reason: str = ""
    edges: Ints | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
