"""Compare recomputed results with the published ones."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from planar_bench.errors import PlanarBenchError
from planar_bench.experiments.tables import read_table

# Fitted values depend on the order of floating-point sums, which differs between linear algebra libraries.
RELATIVE_TOLERANCE = 1e-5
ABSOLUTE_TOLERANCE = 1e-7
# Enough to see a pattern in the differences, on one screen.
ROWS_SHOWN = 10

_INTEGER = re.compile(r"-?\d+")


def verify(files: Sequence[Path], published: str) -> str:
    """Check each of `files` against the file of its name in the folder `published`.

    Integers and text must be equal, and other numbers equal within the tolerances above.

    Raises
    ------
    PlanarBenchError : with the differing rows
    """
    lines = []
    for path in files:
        if found := differences(path, Path(published) / path.name):
            lines += [f"{path.name}: {len(found)} differing", *found[:ROWS_SHOWN]]
    if lines:
        raise PlanarBenchError("\n".join(["the recomputed results differ from the published ones.", *lines]))
    return f"All {len(files)} recomputed files match the published ones."


def differences(recomputed: Path, published: Path) -> list[str]:
    """A description of each row, or JSON value, that differs between two files."""
    if not published.is_file():
        return [f"  {published} is missing"]
    pairs = enumerate(zip_longest(_rows(published), _rows(recomputed), fillvalue=["(no row)"]), start=1)
    return [
        f"  row {number}\n    published:  {','.join(old)}\n    recomputed: {','.join(new)}"
        for number, (old, new) in pairs
        if len(old) != len(new) or not all(map(_agree, old, new))
    ]


def _rows(path: Path) -> list[list[str]]:
    if path.suffix == ".json":
        return list(_leaves(json.loads(path.read_text(encoding="utf-8")), ""))
    table = read_table(path, as_text=True)
    return [list(table.columns), *table.to_numpy().tolist()]


def _leaves(value: Any, place: str) -> Iterator[list[str]]:
    if isinstance(value, dict | list):
        for key, item in sorted(value.items()) if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, f"{place}/{key}")
    else:
        yield [place, str(value)]


def _agree(old: str, new: str) -> bool:
    if old == new or (_INTEGER.fullmatch(old) and _INTEGER.fullmatch(new)):
        return old == new
    try:
        return math.isclose(float(old), float(new), rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    except ValueError:
        return False
