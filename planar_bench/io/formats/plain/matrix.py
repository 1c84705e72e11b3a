"""Adjacency matrices as text."""

import re

from planar_bench.io.columns import is_number
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import DELIMITERS, HEAD_ROWS, SPACES, TITLE_ROWS, head_rows, split_cells
from planar_bench.io.tables.matrices import Matrix, Rows, find_matrix

_PRINTED = re.compile(r"\s*(array\()?\[\s*\[[-+\d.e,\s\[\]]*\]\)?\s*")
_R_MARGINS = re.compile(r"\[,\d+\]|\[\d+,\]")


def is_matrix(source: Source) -> bool:
    return source.once(_found) is not None


def read_matrix(source: Source) -> Records:
    """Read a square matrix. Each entry other than zero is an arc, and nodes without names are numbered from 0."""
    found = source.once(_found)
    if found is None:
        raise source.error("expected a square of numbers, with the same names for rows and columns, or none.", 1)
    return found[0].records(source, found[1])


def _found(source: Source) -> tuple[Matrix, list[int]] | None:
    head = head_rows(source)
    if not head:
        return None
    if head[0].text.lstrip().startswith(("[", "array(")):
        source = _without_brackets(source)
        head = head_rows(source) or head
    last = head[-1].text
    delimiter = source.options.delimiter or next(
        (mark for mark in DELIMITERS if len(split_cells(last, mark)) > 1), SPACES
    )
    if len(head) > len(split_cells(last, delimiter)) + min(TITLE_ROWS, HEAD_ROWS // 2):
        return None
    # A list whose rows are long is told by its height, before any of it is split.
    if source.text.count("\n", head[0].start) > 3 * len(split_cells(last, delimiter)) + HEAD_ROWS + TITLE_ROWS:
        return None
    texts = [(number, text) for number, text in enumerate(source.text.split("\n"), 1) if text.strip()]
    texts = [
        (number, text)
        for number, text in texts
        if not text.lstrip().startswith(("#", "%")) and not text.startswith("sep=")
    ]
    rows, lines = [split_cells(text, delimiter) for _, text in texts], [number for number, _ in texts]
    certain = source.options.format is not None
    if not rows[0][0] and len(rows) == len(rows[0]) and (matrix := find_matrix(rows, source, certain)):
        return matrix, lines
    rows, lines = _trimmed(rows, lines)
    matrix = find_matrix(rows, source, certain)
    return None if matrix is None else (matrix, lines)


def _without_brackets(source: Source) -> Source:
    """A matrix as NumPy or R prints it, with a row to a line."""
    if _PRINTED.fullmatch(source.text):
        rows = re.findall(r"\[([^\[\]]*)\]", source.text)
        return source.with_text("\n".join(" ".join(row.replace(",", " ").split()) for row in rows))
    return source.with_text(_R_MARGINS.sub("", source.text))


def _trimmed(rows: Rows, lines: list[int]) -> tuple[Rows, list[int]]:
    """Leave out empty rows and columns around the matrix, and a title or a size above it."""
    kept = [(row, line) for row, line in zip(rows, lines, strict=True) if any(row)]
    while len(kept) > 1 and _is_title(kept[0][0], kept[-1][0], len(kept) - 1):
        kept.pop(0)
    filled = [[at for at, cell in enumerate(row) if cell] for row, _ in kept]
    left, right = min(row[0] for row in filled), max(row[-1] for row in filled) + 1
    return [row[left:right] for row, _ in kept], [line for _, line in kept]


def _is_title(row: list[str], last: list[str], below: int) -> bool:
    filled = [cell for cell in row if cell]
    if is_number(filled[0]):
        return set(filled) == {str(below)} and len(filled) <= 2 and len(row) < len(last) == below
    return (
        (len(filled) == 1 and len(last) > 2)
        or len(row) not in (len(last), len(last) - 1)
        or (len(row) < len(last) <= below)
    )
