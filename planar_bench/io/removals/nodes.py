"""An account of removed nodes, matched to the nodes of a graph."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import NO, YES
from planar_bench.io.removals.listings import (
    OUR_MARK,
    cells_of,
    column_names,
    end_columns,
    filled_lines,
    is_list,
    mentions_in,
    node_finder,
    path_of,
    table_rows,
)
from planar_bench.problem.graph import Graph, Ints

# Column names, in lower case and without punctuation.
_IDS = ("id", "nodeid", "node", "nodes", "removednodes", "vertex", "busid", "bus", "junctionid", "junction", "name")

# A node's id, and the line that gives it.
Mention = tuple[Any, int | None]


def removed_nodes(graph: Graph, removed: Any) -> Ints:
    """The indices of the nodes that `removed` names: a file, a `Result`, or a list of ids."""
    path, find = path_of(removed), node_finder(graph)
    mentions = mentions_in(removed, "nodes", _listed, partial(_from_lines, find=find))
    taken: set[int] = set()
    for name, line in mentions:
        if (node := find(name)) is None:
            raise InputError(f"no node {name!r}. Check it against the network.", path, line)
        if node in taken:
            raise InputError(f"node {name!r} is named twice. Drop the repeat.", path, line)
        if graph.protected[node]:
            raise InputError(f"node {name!r} is protected. Leave it out, or do not protect it.", path, line)
        taken.add(node)
    return np.array(sorted(taken), np.int64)


def _listed(items: Any, path: Path | None) -> Iterator[Mention]:
    if not is_list(items):
        raise InputError("the removal must be a list of node ids.", path)
    for item in items:
        if isinstance(item, bool | np.bool_):
            raise InputError("the removal must list the ids of nodes, not a yes or no for each.", path)
        is_entry = isinstance(item, Mapping) and "id" in item and "source" not in item
        # JSON has no tuples, which are the ids of a networkx grid.
        yield item["id"] if is_entry else tuple(item) if isinstance(item, list) else item, None


def _from_lines(lines: list[str], path: Path, find: Callable[[Any], int | None]) -> Iterator[Mention]:
    rows = filled_lines(lines, lambda line: find(line) is not None or find(cells_of(line)[0]) is not None)
    if not rows:
        return
    start, head = rows[0]
    names = column_names(head)
    is_header = end_columns(names) is not None or any(name in _IDS for name in names)
    if "".join(names) in _IDS and find(head) is None:
        rows = rows[1:]  # One column, whose name and ids may hold spaces.
    elif is_header and find(head) is None and any(find(cell) is None for cell in cells_of(head)):
        yield from _from_table(names, lines, start, path)
        return
    for number, line in rows:
        cells = cells_of(line) if find(line) is None else [line]
        # Under one another, such rows may as well be links, or ids with their costs.
        if len(cells) > 1 and len(rows) > 1:
            raise InputError(
                f"no node {line!r}. Give one id a line, or name the columns, one of them id.", path, number
            )
        yield from ((cell, number) for cell in cells)


def _from_table(names: list[str], lines: list[str], start: int, path: Path) -> Iterator[Mention]:
    ours = OUR_MARK in names
    if ("source", "target") in (tuple(names[:2]), tuple(names[1:3])) or (not ours and end_columns(names)):
        raise InputError("this table lists links. Give a table of nodes, or leave out --remove nodes.", path)
    if ours and names[1:2] == ["component"] and "removed" not in names:
        raise InputError("this table lists every node, and none as removed. Give an answer that removes nodes.", path)
    id_name = next((name for name in _IDS if name in names), names[0])
    for number, row in table_rows(lines, start, path):
        if (mark := row.get("removed", "yes").casefold()) not in YES | NO:
            raise InputError(f"removed is {mark!r}, not yes/no, true/false or 1/0. Correct it.", path, number)
        if mark in YES:
            yield row[id_name], number
