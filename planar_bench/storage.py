"""Atomic writing and format versions, for every file that planar-bench stores."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from planar_bench.errors import InputError, OutputError


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, and move it onto `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise OutputError(f"{path}: cannot write, as it is not a regular file. Give a file name.")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OutputError:
        raise
    except OSError as error:
        cause = error.strerror or error
        raise OutputError(f"{path}: cannot write ({cause}). Choose a writable folder with free space.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_path(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


def is_json(path: str | os.PathLike[str]) -> bool:
    """Whether a table is to be written as JSON, and not as CSV. Any other name is refused."""
    if (suffix := Path(path).suffix.lower()) not in (".csv", ".json"):
        raise InputError("unknown output format. End the name in .csv or .json.", path)
    return suffix == ".json"


def check_format(found: object, newest: int, kind: str, path: str | os.PathLike[str]) -> None:
    """Refuse a stored `kind` of file whose format version is missing, or newer than this release reads."""
    if not isinstance(found, int) or isinstance(found, bool) or found < 1:
        raise InputError(f"no format version, so this is not a planar-bench {kind} file. Check the path.", path)
    if found > newest:
        raise InputError(
            f"{kind} format {found} is newer than format {newest}, which this release reads. Upgrade planar-bench.",
            path,
        )
