"""What passes between the runner and its workers."""

from typing import NamedTuple

from planar_bench.benchmark.questions import Question
from planar_bench.benchmark.running.entrants import Entrant
from planar_bench.problem.graph import Graph, Ints

OK = "ok"
CRASH, TIMEOUT, NO_ANSWER, INVALID = "crash", "timeout", "no-answer", "invalid"
OVER_BUDGET, UNSUPPORTED = "over-budget", "unsupported"
# Not a failure of one case: the entrant cannot be run at all, which ends the run.
UNUSABLE = "unusable"


class Request(NamedTuple):
    """All that a worker needs in order to run one task."""

    entrant: Entrant
    graph: Graph
    question: Question
    seed: int
    time_limit: float | None


class Attempt(NamedTuple):
    """What came of a request. Nothing in it is checked yet.

    Attributes
    ----------
    stays : whether the entrant's process has a model loaded, and waits for the next request
    """

    status: str
    reason: str = ""
    indices: Ints | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    stays: bool = False
