"""Columns of values: compact ones for large files, finding one by name, and reading one as numbers or flags."""

import math
import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.problem.graph import Ints

# Turns a row's index and what is wrong with it into an error that names its place.
Blame = Callable[[int, str], InputError]

# Up to this many values, a plain list costs nothing and is easier to work with.
PLAIN_LIST = 20_000
YES = frozenset({"1", "1.0", "true", "t", "yes", "y", "x"})
NO = frozenset({"", "0", "0.0", "false", "f", "no", "n"})
TOTALS = frozenset({"total", "totals", "grand total", "sum"})
# The most digits that always fit a 64-bit integer.
MAX_DIGITS = 18

WHOLE = re.compile(rf"0|[1-9][0-9]{{0,{MAX_DIGITS - 1}}}")
# How NumPy 2 prints a scalar, as in np.float64(2.5).
NUMPY_SCALAR = re.compile(r"""\b(?:np|numpy)\.\w+\(('[^']*'|"[^"]*"|[^()]*)\)""")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark} \xa0\u202f']\d{{3}})+(?![\d{mark}]).*") for mark in ".,"}


class Texts(Sequence[str]):
    """Text kept in an Arrow array until it is asked for."""

    def __init__(self, array: Any) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        return self.array[index].to_pylist() if isinstance(index, slice) else self.array[int(index)].as_py()

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), PLAIN_LIST):
            yield from self[start : start + PLAIN_LIST]


class Numerals(Sequence[str]):
    """Whole numbers that read as text."""

    def __init__(self, numbers: Ints) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(map(str, self.numbers[index].tolist()))
        return str(self.numbers.item(index))

    def __iter__(self) -> Iterator[str]:
        return map(str, self.numbers.tolist())


def numerals(numbers: Ints) -> Sequence[str]:
    return Numerals(numbers) if len(numbers) > PLAIN_LIST else list(Numerals(numbers))


def take(values: Sequence[Any], rows: Ints) -> Sequence[Any]:
    """The values at `rows`."""
    if isinstance(values, Texts):
        return Texts(values.array.take(rows))
    if isinstance(values, Numerals):
        return numerals(values.numbers[rows])
    return [values[row] for row in rows.tolist()]


def transposed(rows: Sequence[Mapping[Any, Any]]) -> dict[str, Sequence[Any]]:
    """Turn a mapping for each row into a column for each name. A missing value is None."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {str(name): [row.get(name) for row in rows] for name in names}


def plain_cell(value: Any) -> Any:
    """A typed cell as Python holds it: bytes as text, a missing value as None, and a float32 as it prints."""
    if type(value) in (str, int, float):
        return value
    if isinstance(value, np.float32 | np.float16):
        return float(str(value))  # Merely widened, 0.1 would be 0.10000000149, and cost more than a budget of 0.1.
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return value.hex()
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind != "M":
        return value.tolist()
    return None if type(value).__name__ in ("NAType", "NaTType") else value


def plain_cells(column: Any) -> list[Any]:
    """The `plain_cell` values of a list, or of a column of NumPy, pandas, Arrow or polars."""
    kind = str(getattr(column, "dtype", getattr(column, "type", ""))).lower()
    listing = next((name for name in ("to_pylist", "to_list", "tolist") if hasattr(column, name)), None)
    values = getattr(column, listing)() if listing else column
    if "float" in kind and "64" not in kind:  # Arrow calls its 32-bit type float, and its 64-bit one double.
        narrow = np.float16 if "16" in kind or "half" in kind else np.float32
        values = [narrow(value) if isinstance(value, float) else value for value in values]
    return list(map(plain_cell, values))


def is_blank(value: Any) -> bool:
    return (
        value is None
        or (isinstance(value, str) and not value.strip())
        or (isinstance(value, float) and math.isnan(value))
    )


def is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?", text) is not None


def as_text(value: Any) -> str:
    """A typed cell or id as a text file would spell it. A whole float loses its point, and a list is a tuple."""
    value = plain_cell(value)
    if isinstance(value, float) and value.is_integer():
        # Beyond this, a float has lost digits, and the exponent lets that show.
        return str(int(value)) if abs(value) < 10**15 else f"{value:.14E}"
    return "" if is_blank(value) else str(_tupled(value))


def _tupled(value: Any) -> Any:
    return tuple(map(_tupled, value)) if isinstance(value, list) else value


def composed(name: Hashable) -> Hashable:
    """An id with its accents composed, as the two ways to store them look the same."""
    return unicodedata.normalize("NFC", name) if isinstance(name, str) else name


def folded(name: object) -> str:
    """A column's name without the case, spaces and punctuation in which spellings differ."""
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def first_named(names: Iterable[str], wanted: Iterable[str]) -> str | None:
    """The one of `names` that matches the earliest of the folded names `wanted`."""
    spelled = {folded(name): name for name in reversed(list(names))}
    return next((spelled[name] for name in wanted if name in spelled), None)


def find_column(names: Sequence[str], wanted: object, by_position: Sequence[str] = ()) -> str | None:
    """The column that the user means: by exact name, by a name spelled otherwise, or by its number from 1."""
    text = str(wanted)
    if text in names:
        return text
    alike = [name for name in names if folded(name) == folded(text)]
    if len(alike) == 1:
        return alike[0]
    if WHOLE.fullmatch(text) and 1 <= int(text) <= len(by_position) and by_position[int(text) - 1] in names:
        return by_position[int(text) - 1]
    return None


def ranked(values: Ints) -> tuple[Ints, Ints]:
    """The distinct values in ascending order, and each value's index among them."""
    if values.size == 0 or values.min() < 0 or values.max() > 4 * values.size:
        distinct, index = np.unique(values, return_inverse=True)
        return distinct, index.reshape(values.shape)
    present = np.zeros(int(values.max()) + 1, bool)
    present[values] = True
    return np.flatnonzero(present), values if present.all() else (np.cumsum(present) - 1)[values]


def whole_numbers(texts: Sequence[str], what: str, blame: Blame) -> NDArray[np.int64]:
    """Read `texts` as whole numbers, zero or more."""
    joined = "".join(texts)
    if not (joined.isascii() and joined.isdigit() and all(texts) and max(map(len, texts)) <= MAX_DIGITS):
        for row, text in enumerate(texts):
            if not (text.isascii() and text.isdigit() and len(text) <= MAX_DIGITS):
                raise blame(row, f"{what} {text[:40]!r} is not a usable whole number. Correct it, or check --format.")
    return np.fromiter(map(int, texts), np.int64, len(texts))


def real_numbers(
    values: Sequence[Any], what: str, blame: Blame, decimal: str | None = None, continental: bool = False
) -> NDArray[np.float64]:
    """Read `values` as finite numbers, with NaN for a blank.

    `continental` says that the file has semicolons, so that a point may well separate thousands.
    """
    values = list(values)
    if decimal != "," and not continental:
        with suppress(TypeError, ValueError):  # The usual column, of plain numbers as text, needs no closer look.
            if "_" not in "".join(values) and np.isfinite(plain := np.fromiter(map(float, values), float)).all():
                return plain
    mark = decimal or _decimal_mark(values, what, blame, continental)
    numbers = np.empty(len(values))
    for row, value in enumerate(values):
        try:
            numbers[row] = number = float(_plain(value, mark) if isinstance(value, str) else plain_cell(value))
        except (TypeError, ValueError, OverflowError):
            numbers[row] = number = math.nan
        if not math.isfinite(number) and not is_blank(plain_cell(value)):
            raise blame(row, f"{what} is {str(value)[:40]!r}, which is not a finite number. Correct it.")
    return numbers


def flags(values: Sequence[Any], what: str, blame: Blame, remedy: str = "Correct it.") -> NDArray[np.bool_]:
    """Read `values` as yes or no. A blank is no."""
    words = ["" if is_blank(value) else str(value).strip().casefold() for value in values]
    for row, word in enumerate(words):
        if word not in YES and word not in NO:
            raise blame(row, f"{what} is {word[:40]!r}, not yes/no, true/false or 1/0. {remedy}")
    return np.array([word in YES for word in words], bool)


def _decimal_mark(values: Sequence[Any], what: str, blame: Blame, continental: bool) -> str:
    """The mark that the column's own values prove. Where 1,234 or 1.234 could be read two ways, the user must say."""
    rows = [row for row, value in enumerate(values) if isinstance(value, str) and "," in value]
    points = [row for row, value in enumerate(values) if isinstance(value, str) and "." in value]
    for row in sorted(set(rows).intersection(points))[:1]:
        return max(".,", key=values[row].rfind)
    mark, rows = (",", rows) if rows else (".", points if continental else [])
    if not rows or not is_number(values[rows[0]].strip()):
        return "."
    if (mark == "," and points) or all(_GROUPED[mark].fullmatch(values[row].strip()) for row in rows):
        raise blame(
            rows[0],
            f"{what} {values[rows[0]]!r} is ambiguous: {mark!r} may mark decimals or thousands. "
            "Give the decimal mark, as --decimal . or --decimal ,",
        )
    return mark


def _plain(text: str, mark: str) -> str:
    """`text` as Python writes numbers, or something that is no number if its marks are out of place."""
    group = "," if mark == "." else "."
    if "(" in text:
        text = NUMPY_SCALAR.sub(r"\1", text)
    if group in text or " " in text or not text.isascii():
        text = text.strip()
        if _GROUPED[group].fullmatch(text):
            text = re.sub(rf"[{group} \xa0\u202f']", "", text)
    return "" if group in text or "_" in text else text.replace(",", ".")
