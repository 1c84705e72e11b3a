"""`planar-bench evaluate`."""

from typing import Any

import click

from planar_bench.cli.answer import answer_flags, hand_over, read_for_answer, result_delivery
from planar_bench.cli.flags import reading_flags, split_settings
from planar_bench.cli.order import order_delivery
from planar_bench.cli.outputs import check_tables
from planar_bench.cli.terminal import working


@click.command()
@click.argument("graph")
@click.argument("removed")
@click.option("--budget", metavar="AMOUNT", help="Refuse a removal that costs more: an amount (165) or a share (5%).")
@click.option("--order", "is_order", is_flag=True, help="Score REMOVED as an order or a ranking, whole or partial.")
@answer_flags
@reading_flags
def evaluate(
    graph: str,
    removed: str,
    budget: str | None,
    is_order: bool,
    out: tuple[str, ...],
    plot: str | None,
    as_json: bool,
    verbose: bool,
    **given: Any,
) -> None:
    """Score the removal in the file REMOVED on the network in the file GRAPH.

    REMOVED is an answer of solve, or has a pair of nodes or a link id on each line. With --remove nodes, it is such an
    answer or a list of node ids. It may also be a layer of polygons, which removes all that it touches.
    """
    with working() as report:
        from planar_bench import api

        report("reading", None)
        reading = split_settings(given)[0]
        if is_order:
            check_tables(out, plot, [graph, given["nodes"], removed])
            order = api.evaluate(graph, removed, budget, order=True, **reading)
            answer = order_delivery({order.method: order})
        else:
            network = read_for_answer(graph, reading, out, plot, removed)
            answer = result_delivery(api.evaluate(network, removed, budget), verbose)
    hand_over(answer, out, plot, as_json)
