"""CSV that a spreadsheet opens without running any of it, and that we can read back unchanged."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from planar_bench.io.columns import is_blank, is_number

FORMAT_KEY = "planar_bench_format"
CSV_FORMAT = 1
# A spreadsheet takes a cell that starts with one of the first four for a formula. The apostrophe is our escape.
_ESCAPED = ("=", "+", "-", "@", "'")


def write_csv(path: Path, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write UTF-8 rows, with the format version in a last column."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*map(_as_text, names), FORMAT_KEY])
        writer.writerows([*map(_as_text, row), CSV_FORMAT] for row in rows)


def _as_text(value: Any) -> str:
    text = "" if is_blank(value) else str(value)
    hazard = text.startswith((*_ESCAPED, "#", "%")) or text[:1].isspace()
    return f"'{text}" if hazard and not (text.startswith("-") and is_number(text)) else text
