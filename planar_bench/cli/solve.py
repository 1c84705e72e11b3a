"""`planar-bench solve`."""

from collections.abc import Iterable
from typing import Any

import click

from planar_bench.cli.answer import answer_flags, hand_over, read_for_answer, result_delivery
from planar_bench.cli.flags import method_flags, reading_flags, split_settings
from planar_bench.cli.terminal import working
from planar_bench.methods import DEFAULT_METHOD, METHODS, NODE_METHODS, find_method


def _plain(methods: Iterable[str]) -> str:
    return ", ".join(name for name in methods if not name.endswith("-reinserted"))


@click.command()
@click.argument("graph")
@click.option("--budget", metavar="AMOUNT", help="The most to remove: an amount (165) or a share of the total (5%).")
@click.option("--target-lcc", metavar="SIZE", help="In place of a budget: the LCC to reach cheaply (100 or 10%).")
@click.option(
    "--method",
    default=DEFAULT_METHOD,
    show_default=True,
    metavar="NAME",
    help=f"For links: {_plain(METHODS)}. For nodes: {_plain(NODE_METHODS)}. Or your own file.py:function.",
)
@click.option("--bound", is_flag=True, help="Also prove how good any answer could be.")
@answer_flags
@method_flags
@reading_flags
def solve(
    graph: str,
    budget: str | None,
    target_lcc: str | None,
    method: str,
    bound: bool,
    out: tuple[str, ...],
    plot: str | None,
    as_json: bool,
    verbose: bool,
    **given: Any,
) -> None:
    """Find the links, or the nodes, to remove from the network in the file GRAPH."""
    if (budget is None) == (target_lcc is None):
        raise click.UsageError("give either --budget or --target-lcc.")
    interrupted = False
    with working() as report:
        from planar_bench import Interrupted, dismantle
        from planar_bench.problem.units import parse_amount

        find_method(method, given["remove"])
        parse_amount(
            str(budget if target_lcc is None else target_lcc), 1, 1, "budget" if target_lcc is None else "target LCC"
        )
        reading, settings = split_settings(given)
        report("reading", None)
        network = read_for_answer(graph, reading, out, plot)
        report("solving", None)
        try:
            result = dismantle(
                network, budget, target_lcc=target_lcc, method=method, bound=bound, progress=report, **settings
            )
        except Interrupted as stop:
            result, interrupted = stop.result, True
    hand_over(result_delivery(result, verbose), out, plot, as_json, interrupted)
