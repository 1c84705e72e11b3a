"""The benchmark's files: where they are, their format, and how they hold a removal."""

import base64
import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.problem.graph import Ints
from planar_bench.storage import check_format, write_text

DATA = Path(__file__).parent / "data"
BENCHMARK_FORMAT = 1


def read_json(path: Path, kind: str) -> dict[str, Any]:
    """Read a file that `write_json` wrote. A newer format version is refused."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read this {kind} file ({error}). Restore or delete it.", path) from error
    check_format(content.pop("format", None) if isinstance(content, dict) else None, BENCHMARK_FORMAT, kind, path)
    return content


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    """Write atomically, with a line for each item of a list, so that a diff shows which changed."""

    def text(value: Any) -> str:
        if isinstance(value, list):
            return "[\n" + ",\n".join(map(json.dumps, value)) + "\n]"
        return json.dumps(value)

    members = (f"{json.dumps(key)}: {text(value)}" for key, value in {"format": BENCHMARK_FORMAT, **content}.items())
    write_text(path, "{\n" + ",\n".join(members) + "\n}\n")


def pack(edges: Ints) -> str:
    """Indices of links or nodes as text: a bit for each, the first in the highest bit, through zlib and Base64."""
    mask = np.zeros(int(edges.max(initial=-1)) + 1, np.bool_)
    mask[edges] = True
    return base64.b64encode(zlib.compress(np.packbits(mask).tobytes(), 9)).decode()


def unpack(text: str) -> Ints:
    """The ascending indices that `pack` was given."""
    try:
        return np.flatnonzero(np.unpackbits(np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8)))
    except (ValueError, zlib.error) as error:
        raise InputError(f"a stored removal is damaged ({error}). Restore its file.") from error
