"""Many solves at once, with their calls joined, since one small graph cannot fill an accelerator.

Each solve runs unchanged in a thread of its own, and waits at each call. When all are waiting, the caller's thread
joins the calls of the commonest kind. A lane's result does not depend on its neighbours, so no answer changes.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from planar_bench.paper.jax import runtime
from planar_bench.paper.jax.runtime import Call

Item = TypeVar("Item")
Value = TypeVar("Value")
Waiting = tuple[Call, Future[Any]]

# How many calls may be joined. Each number is compiled separately, so there are few.
WIDTHS = (1, 4, 16, 64)
# How soon a waiting solve learns that Ctrl-C or an error has ended the caller.
POLL_SECONDS = 0.2
# Calls wait no longer than this for a silent solve, which may need a lock that a waiting one holds.
PATIENCE_SECONDS = 5.0

_solve = threading.local()


def run(call: Call) -> Any:
    """The result of `call`, which is joined with others inside `together`."""
    if not is_joined():
        return runtime.execute([call])[0]
    result: Future[Any] = Future()
    _solve.inbox.put((call, result))
    while not wait([result], POLL_SECONDS).done:
        if _solve.ended.is_set():
            raise CancelledError
    return result.result()


def is_joined() -> bool:
    """Whether this thread is one of `together`'s solves."""
    return hasattr(_solve, "inbox")


def together(work: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
    """`work(item)` for each item, all at once."""
    inbox: SimpleQueue[Waiting | None] = SimpleQueue()
    ended = threading.Event()

    def solve(item: Item) -> Value:
        _solve.inbox, _solve.ended = inbox, ended
        try:
            return work(item)
        finally:
            inbox.put(None)

    with ThreadPoolExecutor(max(1, len(items))) as pool:
        try:
            solves = [pool.submit(solve, item) for item in items]
            _serve(inbox, len(items))
        finally:
            ended.set()
    return [each.result() for each in solves]


def _serve(inbox: SimpleQueue[Waiting | None], running: int) -> None:
    """Answer calls until every solve has ended. A running solve sends one message: a call, or None at its end."""
    waiting: list[Waiting] = []
    while True:
        with suppress(Empty):
            while running:
                if (message := inbox.get(timeout=PATIENCE_SECONDS if waiting else None)) is not None:
                    waiting.append(message)
                running -= 1
        if not waiting:
            return
        kinds: dict[Any, list[Waiting]] = {}
        for message in waiting:
            kinds.setdefault(message[0].kind, []).append(message)
        alike = max(kinds.values(), key=len)
        width = _width(len(alike), max(call.bytes for call, _ in alike))
        calls, futures = zip(*alike[:width], strict=True)
        for future, result in zip(futures, runtime.execute([*calls, *calls][:width]), strict=False):
            future.set_result(result)
        running, waiting = running + len(futures), [message for message in waiting if not message[1].done()]


def _width(count: int, each_bytes: int) -> int:
    """The largest width that fits the memory, and that `count` calls fill at least half."""
    most = min(2 * count, runtime.CALL_BYTES // each_bytes)
    return max((width for width in WIDTHS if width <= most), default=1)
