"""An order as a table, and as JSON."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from planar_bench.io.spreadsheet import write_csv
from planar_bench.present.files.fields import Columns, combined, removed_table, spared_field
from planar_bench.present.files.json_answer import json_with_list
from planar_bench.present.words.orders import best_order
from planar_bench.problem.orders import Order
from planar_bench.storage import atomic_path, is_json


def write_orders(orders: Mapping[str, Order], path: str | os.PathLike[str]) -> list[Path]:
    """Write the best of the methods' orders atomically, as .csv or .json, and return the path written."""
    as_json = is_json(path)
    with atomic_path(path) as draft:
        if as_json:
            with draft.open("w", encoding="utf-8", newline="") as file:
                file.writelines(orders_json(orders))
        else:
            columns = _table(best_order(orders))
            write_csv(draft, list(columns), zip(*columns.values(), strict=True))
    return [Path(path)]


def orders_json(orders: Mapping[str, Order]) -> Iterator[str]:
    """The best order's JSON, piece by piece. With several methods, `methods` has the figures of each."""
    best = best_order(orders)
    others = {"methods": [order.figures() for order in orders.values()]} if len(orders) > 1 else {}
    return json_with_list(best.head() | others, "order", best.entries())


def _table(order: Order) -> Columns:
    everything = order.at(len(order.indices))
    listed = removed_table(everything, order.indices)
    del listed[spared_field(everything)]
    steps = range(1, len(order.indices) + 1)
    return combined({"step": steps}, listed, frozenset({"step", "lcc"})) | {"lcc": order.lccs.tolist()}
