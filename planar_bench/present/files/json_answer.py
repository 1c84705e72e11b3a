"""An answer as JSON."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from planar_bench.io.dataset import plain_value
from planar_bench.present.files.fields import node_table, rows_of, taken
from planar_bench.problem.result import Result


def write_json(result: Result, path: Path) -> None:
    answer, graph = result.to_dict(), result.graph
    for key, data, rows in (
        ("removed", graph.edge_data, result.edges),
        ("removed_nodes", graph.node_data, result.nodes),
    ):
        for item, attributes in zip(answer.get(key, ()), rows_of(taken(data, rows)), strict=False):
            item["attributes"] = attributes
    write_json_with_list(path, answer, "nodes", rows_of(node_table(result)))


def write_json_with_list(path: Path, head: dict[str, Any], name: str, items: Iterable[Any]) -> None:
    """Write `head` with one more member, a long list, without holding it all."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(json_with_list(head, name, items))


def json_with_list(head: dict[str, Any], name: str, items: Iterable[Any]) -> Iterator[str]:
    """The pieces of text of `head` with one more member, a long list, an item to a line."""
    yield f'{json.dumps(head, default=plain_value)[:-1]}, "{name}": ['
    for index, item in enumerate(items):
        yield f"{',' * (index > 0)}\n{json.dumps(item)}"
    yield "\n]}\n"
