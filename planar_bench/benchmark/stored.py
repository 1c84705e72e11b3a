"""The benchmark's files: where they are, their format, and how they hold an answer."""

import base64
import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.problem.graph import Ints
from planar_bench.storage import check_format, write_text

DATA = Path(__file__).parent / "data"
# Format 2 added caps and orders, a run's parameters, and the version of the records.
BENCHMARK_FORMAT = 2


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
    return np.flatnonzero(np.unpackbits(_bytes_of(text)))


def pack_order(indices: Ints) -> str:
    """Indices in their order, as text: the lowest byte of each, then the next three, through zlib and Base64."""
    planes = np.asarray(indices, "<u4").view(np.uint8).reshape(-1, 4).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 9)).decode()


def unpack_order(text: str) -> Ints:
    """The indices that `pack_order` was given."""
    if len(planes := _bytes_of(text)) % 4:
        raise InputError("a stored order is damaged. Restore its file.")
    return planes.reshape(4, -1).T.copy().view("<u4").ravel().astype(np.int64)


def with_value(row: Mapping[str, Any]) -> dict[str, Any]:
    """A stored row of a run or of the records. Format 1 had budgets alone, and called the value `lcc`."""
    return {"value" if key == "lcc" else key: item for key, item in row.items()}


def _bytes_of(text: str) -> NDArray[np.uint8]:
    try:
        return np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8)
    except (ValueError, zlib.error) as error:
        raise InputError(f"a stored removal is damaged ({error}). Restore its file.") from error
