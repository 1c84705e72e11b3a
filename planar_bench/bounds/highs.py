"""How the proofs run HiGHS, so that Ctrl-C and a time limit are always seen.

A linear programme is solved in short runs of pivots. An integer programme has long stretches in which HiGHS cannot be
interrupted, so it runs in a process of its own.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import highspy

from planar_bench.bounds.problem import Declined
from planar_bench.monitor import Monitor

Value = TypeVar("Value")

# Pivots between looks at the stop flag.
PIVOTS_PER_RUN = 300
POLL_SECONDS = 0.05


def new_highs(**options: bool | int | float | str) -> highspy.Highs:
    """A silent solver that keeps its basis between short runs, unless `options` say otherwise."""
    highs = highspy.Highs()
    usual: dict[str, Any] = {"output_flag": False, "presolve": "off", "simplex_iteration_limit": PIVOTS_PER_RUN}
    for name, setting in (usual | options).items():
        highs.setOptionValue(name, setting)
    return highs


def solved_apart(function: Callable[..., Value | None], arguments: tuple[Any, ...], monitor: Monitor) -> Value | None:
    """`function(*arguments)` from another process, or None if `monitor` stops first. Both must be picklable.

    Raises
    ------
    Declined : if the process dies, or `function` returns None
    """
    home = str(Path(__file__).resolve().parents[2])
    command = [sys.executable, "-P", "-c", f"import sys; sys.path.append({home!r}); import {__name__} as m; m._serve()"]
    pipe = subprocess.PIPE
    with (
        suppress(BrokenPipeError),
        subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        reply = pool.submit(_ask, child, (function, arguments))
        try:
            while not monitor.stopped and not reply.done():
                wait([reply], POLL_SECONDS)
        finally:
            child.kill()
    answer = None if reply.exception() else reply.result()
    if answer is None and not monitor.stopped:
        raise Declined("HiGHS ended without an answer")
    return answer


def _ask(child: "subprocess.Popen[bytes]", question: object) -> Any:
    assert child.stdin is not None and child.stdout is not None
    pickle.dump(question, child.stdin)
    child.stdin.flush()
    return pickle.load(child.stdout)


def _serve() -> None:
    """Answer one question, and end as soon as the parent does."""

    def watch() -> None:
        os.read(0, 1)
        os._exit(0)

    function, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=watch, daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # HiGHS prints some notices whatever its settings.
        pickle.dump(function(*arguments), answer)
