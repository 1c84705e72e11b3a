"""The inside of a Python entrant's process: load it off the clock, call it, and send back what it says."""

import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from planar_bench.benchmark.attempts import CRASH, INVALID, OK, UNUSABLE, Attempt, Job
from planar_bench.errors import PlanarBenchError
from planar_bench.methods import load_function
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.problem.result import as_removal

# A method that can stop early is asked to after this share of the limit, which leaves it time to hand in its answer.
SOFT_SHARE = 0.8
# The least that importing or compiling may take, off the clock, before it counts as a hang.
COMPILE_SECONDS = 120.0


class _Clock(Monitor):
    """Also keeps CPU time, and moves the worker's deadline while the clock is stopped."""

    def __init__(self, limit: float | None, allow: Callable[[float], None]) -> None:
        super().__init__()
        self._limit, self._allow, self._cpu_before = limit, allow, _cpu()

    @property
    def cpu_seconds(self) -> float:
        return _cpu() - self._cpu_before

    @contextmanager
    def compiling(self) -> Iterator[None]:
        before = self.cpu_seconds
        if self._limit is not None:
            self._allow(max(self._limit, COMPILE_SECONDS))
        try:
            with super().compiling():
                yield
        finally:
            self._cpu_before += self.cpu_seconds - before
            if self._limit is not None:
                self._allow(self._limit - self.seconds)


def call(job: Job, channel: Connection) -> None:
    """Send the seconds still allowed whenever they change, and then an `Attempt`."""
    clock = _Clock(job.time_limit, channel.send)
    try:
        with clock.compiling():
            function = load_function(job.entrant.function)
    except BaseException as error:
        cause = (
            str(error) if isinstance(error, PlanarBenchError) else f"cannot load {job.entrant.label}: {_told(error)}"
        )
        channel.send(Attempt(UNUSABLE, cause))
        return
    try:
        attempt = _answered(solve(function, job, clock), job.graph.remove)
    except BaseException as error:
        attempt = Attempt(CRASH, _told(error))
    channel.send(attempt._replace(seconds=clock.seconds, cpu_seconds=clock.cpu_seconds))


def solve(function: Callable[..., Any], job: Job, monitor: Monitor) -> Any:
    entrant, soft = job.entrant, job.time_limit and SOFT_SHARE * job.time_limit
    settings = {"time_limit": soft, **entrant.settings, "seed": job.seed, "threads": entrant.threads}
    budget = min(job.budget, job.graph.total_cost)
    return as_removal(function(job.graph, budget, Options(**settings, monitor=monitor), **entrant.keywords)).edges


def _answered(answer: Any, remove: str) -> Attempt:
    """Only a plain array leaves this process, so that none of the entrant's code runs in another."""
    try:
        edges = np.asarray(answer)
    except ValueError:
        edges = np.asarray(None)
    if edges.ndim != 1 or (edges.size and edges.dtype.kind not in "iu"):
        wanted = "node indices" if remove == "nodes" else "indices into graph.edges"
        return Attempt(INVALID, f"returned {answer!r:.60}, and not a list of {wanted}")
    return Attempt(OK, edges=edges.astype(np.int64))


def _told(error: BaseException) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith("<")]
    where = "" if isinstance(error, SyntaxError) else f" ({frames[-1].filename.rpartition('/')[2]}:{frames[-1].lineno})"
    return f"{type(error).__name__}: {error}{where}"


def _cpu() -> float:
    import resource

    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
