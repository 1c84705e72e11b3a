"""Laying out plain text."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

# As many links, or entries of a list, as a summary shows before it points to the full answer.
SHOWN = 10


def aligned(rows: Iterable[tuple[str, str]]) -> str:
    """Labelled lines, with any control character from the input made visible."""
    return tabulated(list(rows), "<<")


def tabulated(rows: Sequence[Sequence[str]], sides: str, indent: str = "") -> str:
    """Columns, each flush left or right as `sides` has < or >, with any control character made visible."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        gap = " " * (width - _width(cell))
        return cell + gap if side == "<" else gap + cell

    return "\n".join((indent + "  ".join(map(padded, row, widths, sides))).rstrip() for row in cells)


def block(label: str, lines: Iterable[str]) -> list[tuple[str, str]]:
    return [("" if index else label, line) for index, line in enumerate(lines)]


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


def amount(value: int | float) -> str:
    """A cost or size to three decimals, or to four digits where that shows more."""
    if value == int(value):
        return f"{int(value):,}"
    decimals = max(3, 3 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}".rstrip("0").removesuffix(".")


def percent(share: float) -> str:
    """A share to one decimal, which is never rounded to nothing or to everything."""
    return "under 0.1%" if 0 < share < 0.001 else "over 99.9%" if 0.9995 <= share < 1 - 1e-12 else f"{share:.1%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _width(text: str) -> int:
    """The columns that a terminal gives to `text`."""
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
