"""CSV that a spreadsheet opens without running any of it, and that we can read back unchanged."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from planar_bench.io.columns import is_blank, is_number
from planar_bench.io.source import Source
from planar_bench.io.table import Table
from planar_bench.storage import check_format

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


def restore_own(table: Table, source: Source) -> None:
    """If `write_csv` wrote `table`, check its version and undo the escapes."""
    if FORMAT_KEY in table.names:
        for version in table[FORMAT_KEY][:1]:
            check_format(int(version[:9]) if version.isdecimal() else None, CSV_FORMAT, "table", source.path)
        table.names = [name.removeprefix("'") for name in table.names]
        table.columns = [[(cell or "").removeprefix("'") for cell in column] for column in table.columns]


def _as_text(value: Any) -> str:
    text = "" if is_blank(value) else str(value)
    hazard = text.startswith((*_ESCAPED, "#", "%")) or text[:1].isspace()
    return f"'{text}" if hazard and not (text.startswith("-") and is_number(text)) else text
