"""What lists of links and lists of nodes share: the file, its lines and cells, and finding a node by name."""

import codecs
import csv
import json
import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from planar_bench.errors import InputError
from planar_bench.io.columns import composed
from planar_bench.problem.graph import Graph
from planar_bench.problem.result import RESULT_FORMAT, Result
from planar_bench.storage import check_format

Item = TypeVar("Item")

# Column names, in lower case and without punctuation.
_ENDS = (("source", "target"), ("from", "to"), ("u", "v"), ("node1", "node2"), ("bus0", "bus1"), ("start", "end"))
OUR_MARK = "planarbenchformat"
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


def node_finder(graph: Graph) -> Callable[[Any], int | None]:
    """A function from a node's id, or that id as text, to its index."""
    # Files hold ids as text. An id of the graph's own type comes second, so that it wins.
    nodes: dict[Hashable, int] = {composed(str(name)): node for node, name in enumerate(graph.ids)}
    nodes.update((str(name), node) for node, name in enumerate(graph.ids))
    nodes.update((name, node) for node, name in enumerate(graph.ids))

    def find(name: Any) -> int | None:
        if isinstance(name, Hashable) and name in nodes:
            return nodes[name]
        return nodes.get(str(name), nodes.get(composed(str(name))))

    return find


def path_of(removed: Any) -> Path | None:
    return Path(removed) if isinstance(removed, str | os.PathLike) else None


def mentions_in(
    removed: Any,
    remove: str,
    from_list: Callable[[Any, Path | None], Iterable[Item]],
    from_lines: Callable[[list[str], Path], Iterable[Item]],
) -> list[Item]:
    """What one of the two functions finds: the first in a list, a `Result` or JSON, the second in any other file."""
    if isinstance(removed, Result):
        removed = _listed_in(removed.to_dict(), remove, None)
    if (path := path_of(removed)) is None:
        return list(from_list(removed, None))
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot read ({error.strerror or error}). Check the path.", path) from error
    except UnicodeError as error:
        raise InputError("this is not UTF-8 text. Save it as that.", path) from error
    try:
        if path.suffix.lower().endswith("json") or text.lstrip().startswith("{"):
            return list(from_list(_listed_in(json.loads(text), remove, path), path))
        return list(from_lines(re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text), path))
    except (json.JSONDecodeError, csv.Error, RecursionError) as error:
        raise InputError(f"cannot parse this ({error}). Check that the file is whole.", path) from error


def _listed_in(content: Any, remove: str, path: Path | None) -> Any:
    """The removed "links" or "nodes" of a JSON answer, which must be about those. A bare list is returned as it is."""
    if not isinstance(content, dict):
        return content
    key = "removed_nodes" if remove == "nodes" else "removed"
    if remove == "links" and "removed_nodes" in content:
        raise InputError("this answer removes nodes. Give --remove nodes.", path)
    if key not in content and "removed" in content:
        raise InputError("this answer removes links. Leave out --remove nodes, or list `removed_nodes`.", path)
    if key not in content:
        raise InputError(f"no `{key}` list. Give the .json or .csv answer of solve, or a list of {remove}.", path)
    if path is not None:
        check_format(content.get("format", RESULT_FORMAT), RESULT_FORMAT, "result", path)
    return content[key]


def is_list(items: Any) -> bool:
    return isinstance(items, Iterable) and not isinstance(items, Mapping | str) and not hasattr(items, "columns")


def filled_lines(lines: list[str], is_name: Callable[[str], bool]) -> list[tuple[int, str]]:
    """The lines, with their numbers, that are neither blank nor comments. `is_name` spares one that starts like one."""
    rows = ((number, line.strip()) for number, line in enumerate(lines, start=1))
    return [(number, line) for number, line in rows if cells_of(line) and (line[0] not in "#%" or is_name(line))]


def column_names(head: str) -> list[str]:
    return [re.sub(r"[\W_]", "", cell.lower()) for cell in cells_of(head)]


def end_columns(names: list[str]) -> tuple[str, str] | None:
    return next((pair for pair in _ENDS if {*pair} <= {*names}), None)


def table_rows(lines: list[str], start: int, path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows under the header on line `start`, each with its line number."""
    head = lines[start - 1].strip()
    names, delimiter = column_names(head), _delimiter(head)
    ours = OUR_MARK in names
    csv.field_size_limit(2**31 - 1)  # Our own tables may hold long line geometries.
    table = map(cells_of, lines[start:]) if delimiter is None else csv.reader(lines[start:], delimiter=delimiter)
    for number, cells in enumerate(table, start=start + 1):
        if not any(cell.strip() for cell in cells) or (not ours and cells[0].startswith("#")):
            continue
        if delimiter is None and len(names) == 1:
            cells = [" ".join(cells)]
        if not any(cell.strip() for cell in cells[len(names) :]):
            cells = cells[: len(names)]
        if len(cells) != len(names):
            raise InputError(f"{len(cells)} cells under {len(names)} names. Check the row.", path, number)
        if ours:
            version = cells[-1]
            check_format(int(version[:9]) if version.isdecimal() else None, RESULT_FORMAT, "table", path)
        # An apostrophe keeps a spreadsheet from running one of our cells. The first column of a name counts.
        cleaned = [cell.removeprefix("'") if ours else cell.strip() for cell in cells]
        yield number, dict(zip(names[::-1], cleaned[::-1], strict=True))


def _delimiter(line: str) -> str | None:
    unquoted = re.sub(r'"[^"]*"', "", line)
    return next((mark for mark in "\t,;" if mark in unquoted), None)


def cells_of(line: str) -> list[str]:
    if (delimiter := _delimiter(line)) is None:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    while cells and not cells[-1]:
        cells.pop()
    return cells
