"""Running entrants on cases, each in a process of its own, and recounting what they answer."""

import json
import os
import subprocess
import sys
from collections.abc import Generator, Iterable
from contextlib import ExitStack
from multiprocessing.connection import Connection, Pipe, wait
from typing import NamedTuple

import numpy as np

from planar_bench.benchmark.attempts import INVALID, OVER_BUDGET, UNSUPPORTED, UNUSABLE, Attempt, Job
from planar_bench.benchmark.entrants import Entrant
from planar_bench.benchmark.suites import Case
from planar_bench.errors import InputError, OverBudgetError, PlanarBenchError
from planar_bench.problem.result import Removal, Result, score

# A worker ends its job as soon as it is told to, unless it is compiling, and then it has no job to end.
CLOSING_SECONDS = 2.0
LONGEST_REASON = 300
_WORKER = (
    "import json, os, sys; sys.path[:] = json.loads(sys.argv[2]); os.set_inheritable(int(sys.argv[1]), False);"
    "from planar_bench.benchmark.worker import Connection, serve; serve(Connection(int(sys.argv[1]))); os._exit(0)"
)


class Task(NamedTuple):
    entrant: Entrant
    case: Case
    seed: int = 0


class Outcome(NamedTuple):
    """A task, recounted. Unless `status` is "ok", `reason` says why not and `result` removes nothing."""

    task: Task
    status: str
    reason: str
    result: Result
    cpu_seconds: float


def run_tasks(tasks: Iterable[Task], time_limit: float | None = None, jobs: int = 1) -> Generator[Outcome, None, None]:
    """Yield each task's outcome as it ends, with `jobs` running side by side. Closing this ends their processes.

    Raises
    ------
    InputError : for an entrant that cannot be loaded or started, or cannot remove what a case asks for. Any other
        failure is an outcome.
    """
    if not hasattr(os, "fork"):
        raise InputError("the benchmark's runner needs Linux or macOS. On Windows, use WSL.")
    idle: list[Connection] = []
    busy: dict[Connection, Task] = {}

    def finished() -> Outcome:
        ready = wait(list(busy))
        worker = next(worker for worker in busy if worker in ready)
        task = busy.pop(worker)
        try:
            attempt = worker.recv()
        except (EOFError, OSError) as error:
            raise PlanarBenchError(f"the worker on {task.case.name} died, perhaps for lack of memory.") from error
        idle.append(worker)
        return _recounted(task, attempt)

    with ExitStack() as stack:
        for task in tasks:
            entrant, case = task.entrant.removing(task.case.remove), task.case
            if ignored := case.graph.features - entrant.honours:
                yield _recounted(task, Attempt(UNSUPPORTED, f"cannot honour {' or '.join(sorted(ignored))}"))
                continue
            worker = idle.pop() if idle else _start_worker(stack)
            worker.send(Job(entrant, case.graph, case.budget, task.seed, time_limit))
            busy[worker] = task
            if len(busy) >= jobs:
                yield finished()
        while busy:
            yield finished()


def _start_worker(stack: ExitStack) -> Connection:
    ours, theirs = Pipe()
    with theirs:
        command = [sys.executable, "-P", "-c", _WORKER, str(theirs.fileno()), json.dumps(list(map(str, sys.path)))]
        # In a session of its own it gets no Ctrl-C. It ends, and ends its job, when the connection does.
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )

    def close() -> None:
        ours.close()
        try:
            process.wait(CLOSING_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    stack.callback(close)
    return ours


def _recounted(task: Task, attempt: Attempt) -> Outcome:
    entrant, case, seed = task
    status, reason, nothing = attempt.status, attempt.reason, np.empty(0, np.int64)
    if status == UNUSABLE:
        raise InputError(reason)

    def scored(edges: np.ndarray | None) -> Result:
        removal = Removal(nothing if edges is None else edges)
        return score(case.graph, removal, case.budget, entrant.label, seed, attempt.seconds)

    try:
        result = scored(attempt.edges)
    except PlanarBenchError as error:
        status = OVER_BUDGET if isinstance(error, OverBudgetError) else INVALID
        reason, result = str(error).removeprefix(f"method {entrant.label} "), scored(None)
    return Outcome(task, status, reason[:LONGEST_REASON], result, attempt.cpu_seconds)
