"""Keeping track of all the processes that an entrant starts: their CPU time, their output, and their end."""

import ctypes
import os
import resource
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

import psutil

from planar_bench.benchmark.running.attempts import CRASH, OK, TIMEOUT, Attempt

# The least that importing or compiling may take, off the clock, before it counts as a hang.
COMPILE_SECONDS = 120.0
# How often a process is looked at, in seconds: often at first, so that a short one is timed well.
FIRST_POLL, LAST_POLL = 0.001, 0.05
# All that is kept of an entrant's output: enough to find its last line.
TAIL_BYTES = 2000
PIPE_BYTES = 2**20
_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """On Linux, orphans among our descendants then become our children, so that they are still found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def descendants_cpu() -> float:
    """The CPU seconds of all processes below this one. The system's own count has only those that were waited for."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    total = usage.ru_utime + usage.ru_stime
    if hasattr(os, "waitid"):
        try:
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return total  # There are none, which spares a look at every process of the machine.
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


class Child:
    """An entrant's process, which leads a process group.

    Attributes
    ----------
    output : the pipe that it prints into
    channel : where a Python entrant sends its deadlines and its `Attempt`. A program has none.
    """

    def __init__(self, pid: int, output: int, channel: Connection | None = None) -> None:
        self.pid, self.output, self.channel = pid, output, channel
        self.tail = b""
        os.set_blocking(output, False)

    def listen(self) -> bool:
        """Take what it has printed, and say whether more can come."""
        try:
            printed = os.read(self.output, PIPE_BYTES)
        except BlockingIOError:
            return True
        self.tail = (self.tail + printed)[-TAIL_BYTES:]
        return bool(printed)

    def last_words(self) -> str:
        lines = self.tail.decode(errors="replace").strip().splitlines()
        return f"; its last output was: {lines[-1]}" if lines else ""

    def end(self) -> None:
        """Leave no process behind."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        with suppress(ChildProcessError):
            while True:
                if os.waitpid(-1, os.WNOHANG)[0] == 0:
                    for process in psutil.Process().children(recursive=True):
                        with suppress(psutil.Error):
                            process.kill()
                    os.waitpid(-1, 0)
        os.close(self.output)
        if self.channel is not None:
            self.channel.close()


class Watch:
    """The clock over one request. It starts when it is made."""

    def __init__(self, limit: float | None, runner: Connection) -> None:
        self.limit, self.runner = limit, runner
        self.cpu_before, self.started = descendants_cpu(), time.perf_counter()

    def over(self, child: Child, objection: Callable[[], Attempt | None] = lambda: None) -> Attempt:
        """Wait for the answer, the exit, the deadline or an `objection`. Then end the child, unless it stays."""
        attempt = Attempt(CRASH)
        try:
            attempt = self._wait(child, objection)
            seconds = time.perf_counter() - self.started
        finally:
            if not attempt.stays:
                child.end()
        if attempt.seconds:
            return attempt
        return attempt._replace(seconds=seconds, cpu_seconds=descendants_cpu() - self.cpu_before)

    def _wait(self, child: Child, objection: Callable[[], Attempt | None]) -> Attempt:
        channel = child.channel
        # A Python entrant has the extra time until it says that it is loaded.
        deadline = self.started + (self.limit or float("inf")) + (0 if channel is None else COMPILE_SECONDS)
        open_ends: list[Any] = [end for end in (self.runner, child.output, channel) if end is not None]
        while True:
            pause = min(LAST_POLL, max(FIRST_POLL, (time.perf_counter() - self.started) / 100))
            if self.runner in wait(open_ends, pause):
                raise EOFError
            ended, status = os.waitpid(child.pid, os.WNOHANG)
            if child.output in open_ends and not child.listen():
                open_ends.remove(child.output)
            try:
                while channel in open_ends and channel is not None and channel.poll():
                    if isinstance(message := channel.recv(), Attempt):
                        return message
                    deadline = time.perf_counter() + message
            except (EOFError, OSError):
                open_ends.remove(channel)  # It is dying, perhaps in the middle of a message.
            if refused := objection():
                return refused
            if ended:
                return _exit(child, os.waitstatus_to_exitcode(status))
            if time.perf_counter() > deadline:
                return Attempt(TIMEOUT, f"no answer within {self.limit:g} s")


def _exit(child: Child, code: int) -> Attempt:
    if code == 0 and child.channel is None:
        return Attempt(OK)
    how = f"exit status {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})"
    return Attempt(CRASH, f"ended with {how}{child.last_words()}")
