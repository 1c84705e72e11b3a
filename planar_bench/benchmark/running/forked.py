"""The inside of a Python entrant's process: load it off the clock, call it, and send back what it says."""

import inspect
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from planar_bench.benchmark.running.attempts import CRASH, INVALID, OK, UNUSABLE, Attempt, Request
from planar_bench.benchmark.running.entrants import Entrant
from planar_bench.benchmark.running.processes import COMPILE_SECONDS, adopt_orphans, descendants_cpu
from planar_bench.errors import InputError, PlanarBenchError
from planar_bench.methods import load_function
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.removal import as_removal

# A method that can stop early is asked to after this share of the limit, which leaves it time to hand in its answer.
SOFT_SHARE = 0.8


class _Clock(Monitor):
    """Also keeps CPU time, and moves the worker's deadline while the clock is stopped."""

    def __init__(self, limit: float | None, allow: Callable[[float], None]) -> None:
        self._limit, self._allow, self._cpu_before = limit, allow, descendants_cpu() + time.process_time()
        super().__init__()

    @property
    def cpu_seconds(self) -> float:
        return time.process_time() + descendants_cpu() - self._cpu_before

    @contextmanager
    def compiling(self) -> Iterator[None]:
        if self._limit is not None:
            self._allow(max(self._limit, COMPILE_SECONDS))
        try:
            with super().compiling():
                before = self.cpu_seconds
                try:
                    yield
                finally:
                    self._cpu_before = descendants_cpu() + time.process_time() - before
        finally:
            if self._limit is not None:
                self._allow(self._limit - self.seconds)


def serve(request: Request, channel: Connection) -> None:
    """Send the seconds still allowed whenever they change, and then an `Attempt`. A class then takes more requests."""
    adopt_orphans()
    function, stays = None, False
    while True:
        clock = _Clock(request.time_limit, channel.send)
        try:
            with clock.compiling():
                if function is None:
                    function, stays = loaded(request.entrant)
        except BaseException as error:
            told = f"cannot load {request.entrant.label}: {_told(error)}"
            channel.send(Attempt(UNUSABLE, str(error) if isinstance(error, PlanarBenchError) else told))
            return
        try:
            attempt = _answered(asked(function, request, clock), request.graph)
        except BaseException as error:
            attempt = Attempt(CRASH, _told(error))
        channel.send(attempt._replace(seconds=clock.seconds, cpu_seconds=clock.cpu_seconds, stays=stays))
        if not stays:
            return
        request = channel.recv()


def loaded(entrant: Entrant) -> tuple[Callable[..., Any], bool]:
    """What to call for a case, with the entrant's parameters in it, and whether that is an object of a class."""
    function = load_function(entrant.function)
    try:
        if entrant.keywords:
            inspect.signature(function).bind_partial(**entrant.keywords)
    except TypeError as error:
        raise InputError(
            f"{entrant.function} does not take these parameters: it {error}. Check their names."
        ) from error
    if not inspect.isclass(function):
        return partial(function, **entrant.keywords), False
    if not callable(model := function(**entrant.keywords)):
        raise InputError(f"the class {entrant.function} has no method __call__. Give it one that answers a case.")
    return model, True


def asked(function: Callable[..., Any], request: Request, monitor: Monitor) -> Any:
    entrant, soft = request.entrant, request.time_limit and SOFT_SHARE * request.time_limit
    settings = {"time_limit": soft, **entrant.settings, "seed": request.seed, "threads": entrant.threads}
    return as_removal(request.question.ask(function, request.graph, Options(**settings, monitor=monitor))).indices


def _answered(answer: Any, graph: Graph) -> Attempt:
    """Only a plain array leaves this process, so that none of the entrant's code runs in another."""
    try:
        indices = np.asarray(answer)
    except ValueError:
        indices = np.asarray(None)
    if indices.ndim != 1 or (indices.size and indices.dtype.kind not in "iu"):
        return Attempt(INVALID, f"returned {answer!r:.60}, and not a list of {graph.kind.indices}")
    return Attempt(OK, indices=indices.astype(np.int64))


def _told(error: BaseException) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith("<")]
    where = "" if isinstance(error, SyntaxError) else f" ({frames[-1].filename.rpartition('/')[2]}:{frames[-1].lineno})"
    return f"{type(error).__name__}: {error}{where}"
