"""Adjacency matrices among rows of cells, with names for their rows, their columns, both or neither."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from planar_bench.io.columns import composed, folded, is_number
from planar_bench.io.records import Origin, Records, index_of
from planar_bench.io.source import Source
from planar_bench.io.tables.ids import matching_keys, mended_node_ids
from planar_bench.io.tables.names import known_ends

Rows = list[list[str]]
Values = NDArray[np.float64]

# Up to this size, a square of numbers is as wide as a plain list of links.
LIST_WIDTH = 3

_WORDS = {**dict.fromkeys(("", "na", "nan", "inf", "false", "none"), 0.0), "true": 1.0}
# Marks that people type, which count only in a matrix with names.
_MARKS = {"-": 0.0, ".": 0.0, "x": 1.0}


@dataclass
class Matrix:
    """Node `ids[i]` is linked to `ids[j]` where `values[i, j]` is not zero. `top` is the row where values start."""

    ids: Sequence[str]
    cells: Rows
    values: Values
    top: int

    def records(self, source: Source, lines: Sequence[int] | None = None) -> Records:
        ends = np.argwhere(self.values)
        place = Origin(source.path, lambda row: lines[self.top + row] if lines else None)
        ids = mended_node_ids(self.ids, place)
        index_of(ids, place.error)
        cells = (self.cells[u][v] for u, v in ends.tolist())
        weights = [cell if is_number(cell) else "1" for cell in cells]
        records = Records(ids, ends, True, place.subset(ends[:, 0]), place, edge_data={"weight": weights})
        records.is_matrix = True
        records.notice(f"read a {len(ids):,} by {len(ids):,} adjacency matrix.")
        return records


def find_matrix(rows: Rows, source: Source, certain: bool = False) -> Matrix | None:
    """The matrix that `rows` hold, if they do. Unless the user is `certain`, they must look like no list of links."""
    if not rows:
        return None
    width, header = len(rows[-1]), source.options.header
    if len(rows[0]) == width - 1 and len(rows) == width:  # R leaves out the corner.
        rows = [["", *rows[0]], *rows[1:]]
    if any(len(row) != width for row in rows):
        return None
    if len(rows) == width + 1 and header is not False:
        return _named_once(rows[0], rows[1:], 1, certain)
    if len(rows) == width - 1:
        return _named_once([row[0] for row in rows], [row[1:] for row in rows], 0, certain)
    if len(rows) != width:
        return None
    if header is not False and width > 1 and (header or not all(map(_is_entry, rows[0])) or not rows[0][0]):
        matrix = _named_twice(rows, source, certain)
        if matrix is not None or header:
            return matrix
    return _unnamed(rows, source, certain)


def _unnamed(rows: Rows, source: Source, certain: bool) -> Matrix | None:
    values = _values(rows)
    if values is None or not (certain or _is_no_list(values, rows, source)):
        return None
    size = len(rows)
    numbered = size > LIST_WIDTH and np.array_equal(values[0], values[:, 0]) and (np.diff(values[0, 1:]) == 1).all()
    if numbered and source.options.header is None and values[0, 1] in (0, 1) and values[1:, 1:].max() <= 1:
        problem = "the matrix's first row and column may be entries, or the numbers of its nodes"
        raise source.error(f"{problem}. Give --header or --no-header.", 1)
    return Matrix([str(node) for node in range(size)], rows, values, 0)


def _is_no_list(values: Values, rows: Rows, source: Source) -> bool:
    """Whether a square is a matrix rather than a list of links. Where both stay plausible, the file is refused."""
    size, hollow, symmetric = len(values), _is_hollow(values), _is_symmetric(values)
    if size < 2:
        return not values.any()
    ends = values[:, :2]
    if size <= LIST_WIDTH and not all(is_number(cell) for row in rows for cell in row[:2]):
        return all(cell.lower() in ("true", "false") for row in rows for cell in row) or (
            size > 2 and hollow and symmetric
        )
    if size == 2 and not hollow and (ends[:, 0] != ends[:, 1]).all():
        return False
    whole = bool((ends == np.rint(ends)).all())
    is_list = whole and not (ends[:, 0] == ends[:, 1]).any() and not (size > 2 and symmetric and ends.min() < 0)
    if is_list and (size == 2 or (size == LIST_WIDTH and not hollow)):
        return size == 2 and hollow and symmetric and "." in rows[0][0]
    if (hollow and (symmetric or not is_list)) or np.isin(values, (0, 1)).all():
        if all(map(all, rows)) or hollow:
            return True
    elif size > LIST_WIDTH and (symmetric or not is_list) and all(map(all, rows)):
        return True
    elif size <= LIST_WIDTH and not hollow and not (symmetric and size > 2):
        return not whole and symmetric
    problem = f"these {size} rows of {size} numbers may be an adjacency matrix, or a list of links"
    raise source.error(f"{problem}. Give --format matrix, or --source 1 --target 2.", 1)


def _named_once(names: list[str], cells: Rows, top: int, certain: bool) -> Matrix | None:
    values = _values(cells)
    if values is None or len(set(names)) < len(names) or not all(names):
        return None
    size, numeric = len(names), any(map(is_number, names))
    hollow, symmetric = _is_hollow(values), _is_symmetric(values)
    is_series = size > 2 and len({name.rstrip("0123456789") for name in names}) == 1
    is_table = top == 1 and bool(known_ends(names)) and not is_series
    if size > LIST_WIDTH or (size == LIST_WIDTH and not top):
        plausible = (hollow and (symmetric or not is_table)) or (symmetric and not is_table and not numeric)
    elif size == LIST_WIDTH:
        has_loop = bool((values[:, 0] == values[:, 1]).any())
        plausible = hollow and (symmetric or has_loop) and not is_table
    else:
        stand_out = not numeric or (all(map(str.isdecimal, names)) and all("." in row[0] for row in cells))
        plausible = size == 2 and hollow and symmetric and stand_out and not is_table
    return Matrix(names, cells, values, top) if certain or plausible else None


def _named_twice(rows: Rows, source: Source, certain: bool) -> Matrix | None:
    corner, across, down = rows[0][0], rows[0][1:], [row[0] for row in rows[1:]]
    cells = [row[1:] for row in rows[1:]]
    values = _values(cells, marks=True)
    if not corner and len(down) > LIST_WIDTH and all(across) and not _counts(across):
        _refuse_damaged(across, down, cells, source)
    if len(set(down)) < len(down):
        return None
    if values is None or not all(across) or not all(down) or (corner and len(down) == 1 and not certain):
        return None
    size, keys = len(down), list(matching_keys(down))
    position = {key: at for at, key in enumerate(matching_keys(across))}
    if position.keys() == set(keys) and len(position) == size:
        order = [position[key] for key in keys]
        # Numbers on both sides are also what pandas writes around a table that has no names.
        if (
            not certain
            and size <= LIST_WIDTH
            and (_counts(across) or (corner and all(map(is_number, down))))
            and size > 1
        ) and not (_is_no_list(values, cells, source) or (_is_hollow(values) and _is_symmetric(values))):
            return None
        return Matrix(down, [[row[at] for at in order] for row in cells], values[:, order], 1)
    # R changes column names that are no valid identifiers.
    mangled = all(
        folded(composed(a)) in (folded(composed(b)), f"x{folded(composed(b))}")
        for a, b in zip(across, down, strict=True)
    )
    if mangled and not corner:
        return Matrix(down, cells, values, 1)
    is_table = bool(known_ends(across)) and not (size > 2 and _is_symmetric(values))
    if (_counts(across) or _counts(down)) and (
        certain or (size > 1 and not re.match(r"\d", corner) and _is_hollow(values) and not is_table)
    ):
        return Matrix(down if _counts(across) else across, cells, values, 1)
    return None


def _refuse_damaged(across: list[str], down: list[str], cells: Rows, source: Source) -> None:
    """Where most rows are named as a column is, say what keeps the rest from being a matrix."""
    columns = {folded(composed(name)) for name in across}
    strays = [name for name in down if not columns & {folded(composed(name)), f"x{folded(composed(name))}"}]
    if 2 * len(strays) >= len(down):
        return
    if strays:
        raise source.error(f"the matrix's row {strays[0]!r} has no column of that name. Spell both alike.")
    for name, row in zip(down, cells, strict=True):
        for cell in (cell for cell in row if math.isnan(_value(cell, True))):
            raise source.error(f"in the matrix's row {name!r}, {cell[:40]!r} is no number. Correct it.")


def _counts(names: list[str]) -> bool:
    """Whether `names` only count, as those that pandas and R make up do."""
    bare = [re.sub("^[VX]", "", name) for name in names]
    return any(bare == [str(at + base) for at in range(len(names))] for base in (0, 1))


def _is_hollow(values: Values) -> bool:
    return not values.diagonal().any()


def _is_symmetric(values: Values) -> bool:
    return np.array_equal(values, values.T)


def _is_entry(cell: str) -> bool:
    return not math.isnan(_value(cell, False))


@lru_cache(maxsize=1024)
def _value(cell: str, marks: bool) -> float:
    if is_number(cell):
        # Only whether it is zero matters here. Costs are read later, with their decimal mark.
        digits = re.sub(r"[.,](?=.*[.,])", "", cell).replace(",", ".")
        return float(digits)
    return _WORDS.get(cell.lower(), _MARKS.get(cell.lower(), math.nan) if marks else math.nan)


def _values(cells: Rows, marks: bool = False) -> Values | None:
    values = np.empty((len(cells), len(cells)))
    for at, row in enumerate(cells):
        values[at] = [_value(cell, marks) for cell in row]
        if np.isnan(values[at]).any():
            return None
    return values
