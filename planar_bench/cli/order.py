"""`planar-bench order`."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from planar_bench.cli.answer import Delivery, drawing, hand_over
from planar_bench.cli.flags import json_flag, listed, methods_flag, reading_flags, search_flags, split_settings
from planar_bench.cli.outputs import check_tables
from planar_bench.cli.terminal import under_name, working
from planar_bench.methods import find_method

if TYPE_CHECKING:
    from planar_bench.problem.orders import Order


@click.command()
@click.argument("graph")
@methods_flag
@click.option("--out", multiple=True, metavar="FILE", help="Write the best order: .csv or .json. May repeat.")
@click.option("--plot", metavar="FILE", help="Draw the curves: .png, .pdf or .svg, or .html with a map and a slider.")
@json_flag
@search_flags
@reading_flags
def order(
    graph: str, methods: tuple[str, ...], out: tuple[str, ...], plot: str | None, as_json: bool, **given: Any
) -> None:
    """Find the order of removal that leaves the least area under the LCC curve."""
    orders, interrupted = {}, False
    with working() as report:
        from planar_bench.api import ordering
        from planar_bench.io import read_graph
        from planar_bench.problem.result import Interrupted

        check_tables(out, plot, [graph, given["nodes"]])
        names, (reading, settings) = listed(methods, "method"), split_settings(given)
        for method in names:
            find_method(method, given["remove"])
        report("reading", None)
        network = read_graph(graph, **reading)
        for method in names:
            ordering.order_function(network, method)  # Refuses a method that cannot take this graph, before any runs.
        try:
            for method in names:
                orders[method] = ordering.order(network, method=method, progress=under_name(report, method), **settings)
        except Interrupted as stop:
            orders[stop.result.method], interrupted = stop.result, True
    hand_over(order_delivery(orders), out, plot, as_json, interrupted)


def order_delivery(orders: Mapping[str, "Order"]) -> Delivery:
    from planar_bench.present.files.orders import orders_json, write_orders
    from planar_bench.present.words.orders import describe_orders

    draw = drawing("plot_orders", orders)
    return Delivery(partial(write_orders, orders), draw, partial(orders_json, orders), partial(describe_orders, orders))
