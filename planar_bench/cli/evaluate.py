"""`planar-bench evaluate`."""

from typing import Any

import click

from planar_bench.cli.answer import answer_flags, hand_over, read_for_answer, result_delivery
from planar_bench.cli.flags import reading_flags, split_settings
from planar_bench.cli.terminal import working


@click.command()
@click.argument("graph")
@click.argument("removed")
@click.option("--budget", metavar="AMOUNT", help="Refuse a removal that costs more: an amount (165) or a share (5%).")
@answer_flags
@reading_flags
def evaluate(
    graph: str,
    removed: str,
    budget: str | None,
    out: tuple[str, ...],
    plot: str | None,
    as_json: bool,
    verbose: bool,
    **given: Any,
) -> None:
    """Score the removal in the file REMOVED on the network in the file GRAPH.

    REMOVED is a .csv or .json answer of solve, or has a pair of nodes or a link id on each line.
    With --remove nodes, it is such an answer or a list of node ids.
    """
    with working() as report:
        from planar_bench import api

        report("reading", None)
        network = read_for_answer(graph, split_settings(given)[0], out, plot, removed)
        result = api.evaluate(network, removed, budget)
    hand_over(result_delivery(result, verbose), out, plot, as_json)
