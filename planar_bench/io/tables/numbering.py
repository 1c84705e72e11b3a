"""Numbering the ids in two columns of ends."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from planar_bench.io.columns import WHOLE, Texts
from planar_bench.problem.graph import Ints


def number_ends(first: Sequence[Hashable], second: Sequence[Hashable]) -> tuple[Sequence[Hashable], Ints]:
    """The distinct ids in two columns, and each row as two indices into them.

    Ids that are all plain whole numbers are put in numeric order, and others in order of appearance.
    """
    if isinstance(first, Texts) and isinstance(second, Texts):
        from planar_bench.io.tables.bulk import number_bulk

        return number_bulk(first, second)
    index = number_ids([*first, *second])
    return list(index), np.array([[index[name] for name in column] for column in (first, second)], np.int64).T


def number_ids(names: Iterable[Any]) -> dict[Hashable, int]:
    ids = list(dict.fromkeys(names))
    if all(type(name) is int for name in ids) or all(isinstance(name, str) and WHOLE.fullmatch(name) for name in ids):
        ids.sort(key=int)
    return {name: number for number, name in enumerate(ids)}
