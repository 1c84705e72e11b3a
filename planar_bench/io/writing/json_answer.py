"""An answer as JSON."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from planar_bench.io.dataset import plain_value
from planar_bench.io.writing.fields import (
    link_columns,
    node_columns,
    rows_of,
)
from planar_bench.result import Result


def write_json(result: Result, path: Path) -> None:
    answer = result.to_dict()
    for link, attributes in zip(answer["removed"], rows_of(link_columns(result.graph, result.edges)[1]), strict=False):
        link["attributes"] = attributes
    write_json_with_list(path, answer, "nodes", rows_of(node_columns(result)))


def write_json_with_list(path: Path, head: dict[str, Any], name: str, items: Iterable[Any]) -> None:
    """Write `head` with one more member, a long list, an item to a line and without holding it all."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(f'{json.dumps(head, default=plain_value)[:-1]}, "{name}": [')
        for index, item in enumerate(items):
            file.write(f"{',' * (index > 0)}\n{json.dumps(item)}")
        file.write("\n]}\n")
