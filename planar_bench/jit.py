"""The decorators for Numba kernels, and the thread pool that runs them.

Kernels release the GIL and run in Python threads, because Numba's own OpenMP layer is not fork-safe and its
workqueue is not thread-safe.
"""

import hashlib
import inspect
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from planar_bench.cache import cache_folder
from planar_bench.monitor import Monitor

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Value = TypeVar("Value")

# Numba's type hints list neither its settings nor all options of `njit`.
_config: Any = numba.config
_njit: Any = partial(numba.njit, nogil=True, error_model="numpy")
_config_lock = threading.Lock()


@cache
def _kernel_cache(folder: Path) -> Path | None:
    """Numba misses edits to a callee in another file, so the cache is named after all of the folder's source.

    A kernel may therefore call only kernels of its own folder.
    """
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py"))))
    return cache_folder(f"numba/{folder.name}-{digest.hexdigest()[:16]}")


def _optional(save: Callable[..., None]) -> Callable[..., None]:
    """A disk that fills up costs the cache, and not the solve."""

    def attempt(*arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    return attempt


def kernel(function: Function) -> Function:
    """Compile `function` on first use, without the GIL, and cache it on disk where that is possible."""
    compiled = _njit(function)
    folder = _kernel_cache(Path(inspect.getfile(function)).parent)
    if folder is not None and not _config.DISABLE_JIT:
        with _config_lock:
            previous, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
            try:
                with suppress(RuntimeError):
                    compiled.enable_caching()
                    compiled._cache.save_overload = _optional(compiled._cache.save_overload)
            finally:
                _config.CACHE_DIR = previous
    return cast(Function, compiled)


def allocation_free(function: Function) -> Function:
    """An inner loop that kernels call. It makes no arrays, so it can run without Numba's reference counting."""
    return cast(Function, _njit(_nrt=False)(function))


def inlined(function: Function) -> Function:
    """A small helper that is compiled into the kernels that call it."""
    return cast(Function, _njit(inline="always")(function))


def in_threads(
    work: Callable[[Item], Value],
    items: Iterable[Item],
    threads: int,
    monitor: Monitor,
    kept: ThreadPoolExecutor | None = None,
) -> Iterator[Value]:
    """Yield `work(item)` in order, holding few results at a time. Many short calls can share a `kept` pool.

    The calling thread only waits, so it sees Ctrl-C at once. It then sets `monitor.stop` for the kernels to poll.
    """
    pending: deque[Future[Value]] = deque()
    with nullcontext(kept) if kept else ThreadPoolExecutor(threads) as pool:
        try:
            for item in items:
                pending.append(pool.submit(work, item))
                if len(pending) > 2 * threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except KeyboardInterrupt:
            monitor.stop[0] = 1
            raise
        finally:
            for future in pending:
                future.cancel()
