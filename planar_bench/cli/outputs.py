"""Checking output paths before a long solve, so that its answer is not lost to a typing slip."""

import os
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from planar_bench.errors import InputError, OutputError
from planar_bench.storage import is_json


def check_outputs(outputs: Iterable[str | Path], plot: str | None, inputs: Iterable[str | None]) -> None:
    """Refuse a path that cannot be written, or that names an input. Nothing is created."""
    if plot is not None:
        from planar_bench.present.plot.results import check_picture

        check_picture(plot)
        outputs = [*outputs, plot]
    taken = {os.path.realpath(path) for path in inputs if path is not None}
    for path in outputs:
        target = Path(os.path.realpath(path))
        if str(target) in taken:
            raise InputError("this output would overwrite an input. Choose another name.", path)
        try:
            problem = _problem(target)
        except OSError as error:
            problem = error.strerror
        if problem:
            raise OutputError(f"{path}: cannot write ({problem}). Choose a file in a writable folder with free space.")


def check_tables(outputs: Sequence[str], plot: str | None, inputs: Iterable[str | None]) -> None:
    """As `check_outputs`, for outputs that must be CSV or JSON."""
    for path in outputs:
        is_json(path)
    check_outputs(outputs, plot, inputs)


def _problem(target: Path) -> str | None:
    if target.exists() and not target.is_file():
        return "not a regular file"
    if target.exists() and not os.access(target, os.W_OK):
        return "the file is read-only"
    with tempfile.TemporaryFile(dir=next(folder for folder in target.parents if folder.exists()), buffering=0) as probe:
        probe.write(b"writable")
    return None
