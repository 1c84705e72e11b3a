"""Running entrants on cases, each in a process of its own, and recounting what they answer."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Generator, Iterable
from contextlib import ExitStack
from multiprocessing.connection import Connection, Pipe, wait
from typing import NamedTuple

import numpy as np

from planar_bench.benchmark.running.attempts import INVALID, OK, OVER_BUDGET, UNSUPPORTED, UNUSABLE, Attempt, Request
from planar_bench.benchmark.running.entrants import Entrant
from planar_bench.benchmark.suites import Case
from planar_bench.errors import InputError, OverBudgetError, PlanarBenchError
from planar_bench.problem.graph import Ints
from planar_bench.problem.removal import Removal
from planar_bench.problem.result import Result, score

# A worker ends its entrant as soon as it is told to, unless it is compiling, and then it has none to end.
CLOSING_SECONDS = 2.0
LONGEST_REASON = 300
_WORKER = (
    "import json, os, sys; sys.path[:] = json.loads(sys.argv[2]); os.set_inheritable(int(sys.argv[1]), False);"
    "from planar_bench.benchmark.running.worker import Connection, serve;"
    "serve(Connection(int(sys.argv[1]))); os._exit(0)"
)


class Task(NamedTuple):
    """One entrant on one case, with one seed."""

    entrant: Entrant
    case: Case
    seed: int = 0


class Outcome(NamedTuple):
    """A task, recounted. Unless `status` is "ok", `reason` says why not, and `indices` is empty."""

    task: Task
    status: str
    reason: str
    indices: Ints
    value: int
    seconds: float
    cpu_seconds: float

    @property
    def result(self) -> Result:
        """The removal with all of its figures, as `dismantle` gives them."""
        entrant, case, seed = self.task
        budget = case.graph.total_cost if case.budget is None else case.budget
        return score(case.graph, Removal(self.indices), budget, entrant.label, seed, self.seconds)


def run_tasks(tasks: Iterable[Task], time_limit: float | None = None, jobs: int = 1) -> Generator[Outcome, None, None]:
    """Yield each task's outcome as it ends, with `jobs` running side by side. Closing this ends their processes.

    Raises
    ------
    InputError : for an entrant that cannot be loaded or started, or cannot answer what a case asks. Any other
        failure is an outcome.
    """
    if not hasattr(os, "fork"):
        raise InputError("the benchmark's runner needs Linux or macOS. On Windows, use WSL.")
    idle: list[Connection] = []
    busy: dict[Connection, Task] = {}
    processes: dict[Connection, subprocess.Popen[bytes]] = {}

    def finished() -> Outcome:
        ready = wait(list(busy))
        worker = next(worker for worker in busy if worker in ready)
        task = busy.pop(worker)
        try:
            attempt = worker.recv()
        except (EOFError, OSError) as error:
            raise PlanarBenchError(f"the worker on {task.case.name} {_fate(processes[worker])}.") from error
        idle.append(worker)
        return _recounted(task, attempt)

    with ExitStack() as stack:
        for task in tasks:
            entrant, case = task.entrant.on(task.case), task.case
            if ignored := case.graph.features - entrant.honours:
                yield _recounted(task, Attempt(UNSUPPORTED, f"cannot honour {' or '.join(sorted(ignored))}"))
                continue
            worker = idle.pop() if idle else _start_worker(stack, processes)
            worker.send(Request(entrant, case.graph, case.question, task.seed, time_limit))
            busy[worker] = task
            if len(busy) >= jobs:
                yield finished()
        while busy:
            yield finished()


def _start_worker(stack: ExitStack, processes: dict[Connection, subprocess.Popen[bytes]]) -> Connection:
    ours, theirs = Pipe()
    with theirs:
        command = [sys.executable, "-P", "-c", _WORKER, str(theirs.fileno()), json.dumps(list(map(str, sys.path)))]
        # In a session of its own it gets no Ctrl-C. It ends, and ends its entrant, when the connection does.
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
    processes[ours] = process
    return ours


def _fate(process: subprocess.Popen[bytes]) -> str:
    if (code := process.wait()) == -signal.SIGKILL:
        return "was killed, perhaps for lack of memory"
    return f"ended with status {code}. Any error of its own is printed above"


def _recounted(task: Task, attempt: Attempt) -> Outcome:
    entrant, case, _ = task
    status, reason, times = attempt.status, attempt.reason, (attempt.seconds, attempt.cpu_seconds)
    if status == UNUSABLE:
        raise InputError(reason)
    if attempt.indices is not None:
        try:
            return Outcome(
                task, OK, "", attempt.indices, case.question.value(case.graph, attempt.indices, entrant.label), *times
            )
        except PlanarBenchError as error:
            status = OVER_BUDGET if isinstance(error, OverBudgetError) else INVALID
            reason = str(error).removeprefix(f"method {entrant.label} ")
    return Outcome(task, status, reason[:LONGEST_REASON], np.arange(0), case.question.failed_value(case.graph), *times)
