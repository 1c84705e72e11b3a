"""The process around a command: its two output streams, notices, progress and Ctrl-C."""

import ctypes
import json
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from itertools import islice
from typing import Any

import click

from planar_bench.errors import OutputError

Report = Callable[[str, float | None], None]

# Seconds between progress lines in a log. A shorter run prints none.
LOG_INTERVAL = 10.0
STDOUT, STDERR = 1, 2


@contextmanager
def working() -> Iterator[Report]:
    """For reading and solving: yield a progress callback, keep standard output clean, and let Ctrl-C kill at once.

    Python's own handler would wait for compiled code to return. Nothing is being written, so nothing is lost.
    """
    with _notices(), _on_interrupt(signal.SIG_DFL), _stdout_to_stderr(), _progress() as report:
        yield report


@contextmanager
def waiting() -> Iterator[Report]:
    """For work in other processes: yield a progress callback. Ctrl-C stays an exception, so that they are ended."""
    with _notices(), _progress() as report:
        yield report


@contextmanager
def writing() -> Iterator[None]:
    """For writing files: Ctrl-C stays an exception, so that drafts are removed."""
    with _notices(), _stdout_to_stderr():
        yield


def under_name(report: Report, name: str) -> Report:
    """A progress callback that says which of several methods is running."""
    return lambda status, done: report(f"{name}: {status}", done)


def show(text: str, newline: bool = True) -> None:
    """Print to standard output, escaping what its encoding lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding), nl=newline)
    except BrokenPipeError:
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), STDOUT)  # Python would fail again when it flushes at exit.
        raise OutputError(f"cannot write to standard output ({error.strerror}). Free some space.") from error


def show_json(value: dict[str, Any] | Iterator[str]) -> None:
    """Print an object. One that is too large to hold twice can come as the pieces of its text."""
    from planar_bench.io.dataset import plain_value

    pieces = iter([json.dumps(value, default=plain_value), "\n"]) if isinstance(value, dict) else value
    while text := "".join(islice(pieces, 10_000)):
        show(text, newline=False)


class _Notices(logging.Handler):
    """Prints each distinct notice once, to whatever standard error is at the time."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self.seen:
            self.seen.add(text)
            print(f"Note: {text}", file=sys.stderr)


@contextmanager
def _notices() -> Iterator[None]:
    logger, handler = logging.getLogger("planar_bench"), _Notices()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def _on_interrupt(action: signal.Handlers) -> Iterator[None]:
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or previous in (None, signal.SIG_IGN):
        yield
        return
    signal.signal(signal.SIGINT, action)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _stdout_to_stderr() -> Iterator[None]:
    """Redirect the descriptor as well as `sys.stdout`, since C libraries print past Python."""
    sys.stdout.flush()
    saved = os.dup(STDOUT)
    os.dup2(STDERR, STDOUT)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        with suppress(OSError, TypeError, AttributeError):
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, STDOUT)
        os.close(saved)


@contextmanager
def _progress() -> Iterator[Report]:
    with _bar() if sys.stderr.isatty() else _log_lines() as report:
        yield report


@contextmanager
def _bar() -> Iterator[Report]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    class SteadyCursor(Console):
        """Never hides the cursor, since Ctrl-C may end the process with no chance to show it again."""

        def show_cursor(self, show: bool = True) -> bool:
            return False

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=SteadyCursor(file=sys.stderr), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("starting", total=1)
        # A task at 100% would stop its clock, though more stages may follow.
        yield lambda status, done: bar.update(task, description=status, completed=min(done or 0, 0.999))


@contextmanager
def _log_lines() -> Iterator[Report]:
    started, finished, latest = time.monotonic(), threading.Event(), "starting"

    def report(status: str, done: float | None) -> None:
        nonlocal latest
        latest = status if done is None else f"{status} ({done:.0%})"

    def tick() -> None:
        while not finished.wait(LOG_INTERVAL):
            print(f"[{time.monotonic() - started:.0f} s] {latest}", file=sys.stderr, flush=True)

    with ExitStack() as stack:
        thread = threading.Thread(target=tick, daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(finished.set)
        yield report
