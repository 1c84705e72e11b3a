"""Result tables: CSV files whose first column is the format version."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from planar_bench.errors import InputError
from planar_bench.storage import check_format, write_text

TABLE_FORMAT = 1
# More digits than any figure needs, and few enough that rounding noise seldom shows in a diff.
FLOAT_FORMAT = "%.8g"
_NAME_COLUMNS = {"dataset": str, "graph": str, "method": str, "section": str}


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write `table` atomically."""
    stamped = table.copy()
    stamped.insert(0, "format", TABLE_FORMAT)
    write_text(path, stamped.to_csv(index=False, float_format=FLOAT_FORMAT, lineterminator="\n"))


def read_table(path: str | os.PathLike[str], as_text: bool = False) -> pd.DataFrame:
    """Read a table that `write_table` wrote. With `as_text`, every cell stays as it is in the file."""
    try:
        table = pd.read_csv(
            path, dtype=str if as_text else _NAME_COLUMNS, keep_default_na=False, na_values=[] if as_text else [""]
        )
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read this table ({error}). Run the workflow to make it.", path) from error
    versions = table.pop("format").astype(str).unique() if "format" in table else [""]
    for version in versions:
        check_format(int(version) if version.isdecimal() else None, TABLE_FORMAT, "table", path)
    return table


def tidy(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A table of `rows`, in which whole numbers stay whole beside missing values."""
    return pd.DataFrame(list(rows)).convert_dtypes()


def stack(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all `parts`, in order."""
    return pd.concat(list(parts), ignore_index=True).convert_dtypes()
