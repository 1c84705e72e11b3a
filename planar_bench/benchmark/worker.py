"""A process that gives each job a process of its own, and ends it and all of its children in time.

It imports and compiles the built-in methods once, and forks for each case, which then starts in milliseconds.
"""

import ctypes
import gc
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path

import psutil

from planar_bench.benchmark import forked
from planar_bench.benchmark.attempts import CRASH, INVALID, NO_ANSWER, OK, TIMEOUT, UNUSABLE, Attempt, Job
from planar_bench.benchmark.meshes import mesh
from planar_bench.benchmark.plain_files import edge_list, number_list
from planar_bench.errors import InputError, PlanarBenchError
from planar_bench.io.removals import matched
from planar_bench.methods import load_function
from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Graph

# How often a process is looked at, in seconds: often at first, so that a short one is timed well.
FIRST_POLL, LAST_POLL = 0.001, 0.05
# Enough of an entrant's output to find its last line.
TAIL_BYTES = 2000
_PR_SET_CHILD_SUBREAPER = 36


def serve(runner: Connection) -> None:
    """Answer jobs until the runner closes the connection, or dies."""
    if sys.platform == "linux":
        # Orphans then become our children, so even one that left its process group is found.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    warm: set[tuple[str, str, str]] = set()
    with suppress(EOFError, ConnectionError):
        while True:
            job: Job = runner.recv()
            kind = job.entrant.function, repr(job.entrant.settings), job.graph.remove
            try:
                if job.entrant.ours and kind not in warm:
                    _warm_up(job)
                    warm.add(kind)
            except PlanarBenchError as error:
                runner.send(Attempt(UNUSABLE, str(error)))
                continue
            with tempfile.TemporaryDirectory(prefix="planar-bench-", ignore_cleanup_errors=True) as folder:
                attempt = (_run_program if job.entrant.command else _run_function)(job, Path(folder), runner)
            runner.send(attempt)


def _warm_up(job: Job) -> None:
    graph = Graph.from_edges(mesh(4, 100, True).edges, remove=job.graph.remove)
    small = job._replace(graph=graph, budget=graph.total_cost * 3 // 10, time_limit=None)
    forked.solve(load_function(job.entrant.function), small, Monitor())
    gc.collect()
    gc.freeze()  # A collection in a fork would copy every page that it visits.


def _run_function(job: Job, folder: Path, runner: Connection) -> Attempt:
    reader, writer = Pipe(duplex=False)
    watch = _Watch(job, folder, runner)
    if (pid := os.fork()) == 0:
        try:
            os.setpgid(0, 0)
            runner.close()
            reader.close()
            log = os.open(watch.log, os.O_WRONLY | os.O_CREAT)
            os.dup2(log, 1)
            os.dup2(log, 2)
            forked.call(job, writer)
        finally:
            os._exit(0)
    writer.close()
    with reader:
        return watch.over(pid, reader)


def _run_program(job: Job, folder: Path, runner: Connection) -> Attempt:
    graph, threads = job.graph, job.entrant.threads
    files = {"graph": folder / "graph.edges", "out": folder / "removed.txt"}
    files["graph"].write_text(edge_list(graph))
    environment = {**os.environ, "PLANAR_BENCH_THREADS": str(threads)}
    for name, numbers in (("weights", graph.weights), ("costs", graph.costs)):
        files[name] = folder / f"graph.{name}"
        files[name].write_text(number_list(numbers))
        environment[f"PLANAR_BENCH_{name.upper()}"] = str(files[name])
    values = {**files, "budget": job.budget, "seed": job.seed, "nodes": graph.n, "threads": threads}
    values["seconds"] = f"{job.time_limit or float('inf'):g}"
    words = [re.sub(r"\{(\w+)\}", lambda name: str(values.get(name[1], name[0])), word) for word in job.entrant.command]
    watch = _Watch(job, folder, runner)
    try:
        with watch.log.open("wb") as log:
            program = subprocess.Popen(words, stdout=log, stderr=log, env=environment, process_group=0)
    except OSError as error:
        return Attempt(UNUSABLE, f"cannot start {words[0]} ({error.strerror}). A script needs a #! line.")
    attempt = watch.over(program.pid, None)
    program.returncode = 0  # It is reaped, and Popen must not wait for whatever gets its number next.
    if attempt.status != OK:
        return attempt
    if not files["out"].is_file():
        return attempt._replace(status=NO_ANSWER, reason="wrote nothing to {out}" + watch.last_words())
    try:
        return attempt._replace(edges=matched(graph, files["out"]))
    except InputError as error:
        return attempt._replace(status=INVALID, reason=str(error).replace(str(files["out"]), "{out}"))


class _Watch:
    """The clock over one job's process."""

    def __init__(self, job: Job, folder: Path, runner: Connection) -> None:
        self.limit, self.runner, self.log = job.time_limit, runner, folder / "output.log"
        self.started, self.cpu_before = time.perf_counter(), _children_cpu()

    def over(self, pid: int, channel: Connection | None) -> Attempt:
        """Wait for the answer, the exit or the deadline. Then leave no process behind."""
        try:
            attempt = self._wait(pid, channel)
            seconds = time.perf_counter() - self.started
        finally:
            _end_all(pid)
        if attempt.seconds:
            return attempt
        return attempt._replace(seconds=seconds, cpu_seconds=_children_cpu() - self.cpu_before)

    def last_words(self) -> str:
        with suppress(OSError), self.log.open("rb") as log:
            log.seek(max(0, self.log.stat().st_size - TAIL_BYTES))
            if lines := log.read().decode(errors="replace").strip().splitlines():
                return f"; its last output was: {lines[-1]}"
        return ""

    def _wait(self, pid: int, channel: Connection | None) -> Attempt:
        deadline = self.started + (self.limit or float("inf"))
        is_program = channel is None
        if not is_program:
            deadline += forked.COMPILE_SECONDS  # Until it says that it is loaded.
        while True:
            pause = min(LAST_POLL, max(FIRST_POLL, (time.perf_counter() - self.started) / 100))
            if self.runner in wait([self.runner] if channel is None else [self.runner, channel], pause):
                raise EOFError
            ended, status = os.waitpid(pid, os.WNOHANG)
            try:
                while channel is not None and channel.poll():
                    if isinstance(message := channel.recv(), Attempt):
                        return message
                    deadline = time.perf_counter() + message
            except (EOFError, OSError):
                channel = None  # It is dying, perhaps in the middle of a message.
            if ended:
                return self._exit(os.waitstatus_to_exitcode(status), expected=is_program)
            if time.perf_counter() > deadline:
                return Attempt(TIMEOUT, f"no answer within {self.limit:g} s")

    def _exit(self, code: int, expected: bool) -> Attempt:
        if code == 0 and expected:
            return Attempt(OK)
        how = f"exit status {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})"
        return Attempt(CRASH, f"ended with {how}{self.last_words()}")


def _end_all(group: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)
    with suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                for child in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        child.kill()
                os.waitpid(-1, 0)


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
