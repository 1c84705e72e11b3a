"""Large, tidy tables through Arrow's CSV reader. Only large files import it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from planar_bench.io.columns import MAX_DIGITS, Texts, numerals, ranked
from planar_bench.problem.graph import Ints


def split_bulk(body: str, delimiter: str, width: int) -> list[Sequence[str]] | None:
    """The columns of `body`, or None where it is untidy and needs the line-by-line reader."""
    if any(mark in body and f"\n{mark}" in body for mark in "#%") or any(space in body for space in "\xa0\f\v"):
        return None
    quoted = '"' in body
    if quoted and (delimiter == " " or body.count('"') % 2 or f'{delimiter} "' in body):
        return None
    if delimiter == " ":
        if "{" in body or ("#" in body and (" #" in body or "\t#" in body)):
            return None
        body = body.replace("\t", " ")
    columns = _columns(body, delimiter, width, quoted)
    if columns is None and delimiter == " ":
        while "  " in body:
            body = body.replace("  ", " ")
        columns = _columns(body.replace("\n ", "\n").replace(" \n", "\n").strip(), delimiter, width, quoted)
    return None if columns is None else [Texts(column) for column in columns]


def number_bulk(first: Texts, second: Texts) -> tuple[Sequence[str], Ints]:
    """`number_ends` for Arrow columns."""
    both = pa.chunked_array([*first.array.chunks, *second.array.chunks])
    if (numbers := _plain_numbers(both)) is not None:
        distinct, index = ranked(numbers)
        return numerals(distinct), index.reshape(2, -1).T
    encoded = both.dictionary_encode()
    index = np.concatenate([np.from_dlpack(chunk.indices) for chunk in encoded.chunks])
    return Texts(encoded.chunks[-1].dictionary), index.reshape(2, -1).T


def has_blank(column: Texts) -> bool:
    return bool(pc.min(pc.binary_length(column.array)).as_py() == 0)


def _columns(body: str, delimiter: str, width: int, quoted: bool) -> list[pa.ChunkedArray] | None:
    names = [str(number) for number in range(width)]
    try:
        columns = csv.read_csv(
            pa.BufferReader(body.encode()),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=quoted),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        ).columns
    except pa.ArrowInvalid:
        return None
    if any(space != delimiter and space in body for space in " \t"):
        columns = [pc.utf8_trim_whitespace(column) for column in columns]
    # A blank cell in a spaced list is a doubled space. In a table it may be a row of nothing but separators.
    blanks = (has_blank(Texts(column)) for column in columns)
    return None if (any(blanks) if delimiter == " " else all(blanks)) else columns


def _plain_numbers(texts: pa.ChunkedArray) -> Ints | None:
    """The numbers that `texts` spell, if each is the one usual spelling: 007 and 7 are different ids."""
    if not texts[0].as_py().isdecimal():
        return None
    lengths = pc.binary_length(texts)
    if not pc.all(pc.ascii_is_decimal(texts)).as_py() or pc.max(lengths).as_py() > MAX_DIGITS:
        return None
    numbers: Any = np.concatenate([np.from_dlpack(chunk) for chunk in texts.cast(pa.int64()).chunks])
    digits = len(numbers) + sum(np.count_nonzero(numbers >= 10**power) for power in range(1, len(str(numbers.max()))))
    return numbers if digits == pc.sum(lengths).as_py() else None


def bytes_besides(column: Texts, usual: bytes) -> bytes:
    """The bytes of `column` other than the `usual` ones, found without making a string of any cell."""
    chunks = column.array.chunks if isinstance(column.array, pa.ChunkedArray) else [column.array]
    return b"".join(chunk.buffers()[2].to_pybytes().translate(None, usual) for chunk in chunks if chunk.buffers()[2])


def sharing_letters(column: Texts) -> list[int]:
    """The rows whose letters and digits another row has too, whatever their case and accents."""
    keys = pc.utf8_lower(column.array)
    if bytes_besides(column, bytes(range(128))):
        keys = pc.utf8_normalize(keys, "NFKD")
    if bytes_besides(Texts(keys), b"0123456789abcdefghijklmnopqrstuvwxyz"):
        keys = pc.replace_substring_regex(keys, r"\.0+$|[^\pL\pN]+", "")
    index: Any = np.from_dlpack(pc.utf8_ltrim(keys, "0").dictionary_encode().indices)
    return np.flatnonzero(np.bincount(index)[index] > 1).tolist()
