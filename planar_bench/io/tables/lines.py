"""The lines of a text, and the cells of a line."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from planar_bench.io.source import Source

SPACES = " "
DELIMITERS = ("\t", ";", ",", "|", SPACES)
COMMENT_MARKS = ("#", "%")
# The rows that settle a table's layout, and the most lines of title that may stand above its header.
HEAD_ROWS = 60
TITLE_ROWS = 20
# The csv module's own limit is too short for a long line geometry.
MAX_CELL = 2**31 - 1

_CONTENT = re.compile(r'[^\s,;|"]')
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_REMARK = re.compile(r"\s#(\s.*|$)")


class Line(NamedTuple):
    number: int
    start: int
    text: str

    @property
    def is_comment(self) -> bool:
        return self.text.lstrip().startswith(COMMENT_MARKS)


def words(text: str) -> list[str]:
    """Split at white space, keeping a phrase in double quotes whole."""
    return [quoted or bare for quoted, bare in _WORD.findall(text)] if '"' in text else text.split()


def head_lines(source: Source) -> list[Line]:
    """The first lines that hold anything, with however many comments come among them."""
    lines, rows = [], 0
    for line in all_lines(source):
        lines.append(line)
        rows += not line.is_comment
        if rows == HEAD_ROWS:
            break
    return lines


def split_cells(text: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return words(_REMARK.sub("", text) if "#" in text else text)
    allow_long_cells()
    return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])]


def allow_long_cells() -> None:
    csv.field_size_limit(MAX_CELL)


def head_rows(source: Source) -> list[Line]:
    """The first lines that are neither blank nor comments."""
    return [line for line in source.once(head_lines) if not line.is_comment]


def all_lines(source: Source) -> Iterator[Line]:
    """Every line that is not blank, found only as it is asked for."""
    number, position = 1, 0
    for match in re.finditer(r"[^\n]+", source.text):
        number, position = number + source.text.count("\n", position, match.start()), match.start()
        if _CONTENT.search(match[0]):
            yield Line(number, position, match[0])


def all_rows(source: Source) -> Iterator[Line]:
    return (line for line in all_lines(source) if not line.is_comment)
