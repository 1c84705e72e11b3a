"""Where compiled code is kept between runs."""

import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder(name: str) -> Path | None:
    """A writable folder under `PLANAR_BENCH_CACHE` or the user's cache, or None where there is none."""
    try:
        folder = Path(os.environ.get("PLANAR_BENCH_CACHE") or user_cache_path("planar-bench")) / name
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(b"writable")
    except (OSError, RuntimeError):
        return None
    return folder
