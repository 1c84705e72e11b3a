"""`planar-bench solve`."""

from typing import Any

import click

from planar_bench.cli import INTERRUPTED
from planar_bench.cli.flags import json_flag, method_flags, reading_flags, split_settings
from planar_bench.cli.terminal import show, show_json, working, writing
from planar_bench.methods import DEFAULT_METHOD, METHODS, find_method


@click.command()
@click.argument("graph")
@click.option("--budget", metavar="AMOUNT", help="The most to remove: an amount (165) or a share of the total (5%).")
@click.option("--target-lcc", metavar="SIZE", help="In place of a budget: the LCC to reach cheaply (100 or 10%).")
@click.option(
    "--method",
    default=DEFAULT_METHOD,
    show_default=True,
    metavar="NAME",
    help=f"{', '.join(METHODS)}, or your own file.py:function.",
)
@click.option("--bound", is_flag=True, help="Also prove how small the LCC could get at best.")
@json_flag
@method_flags
@reading_flags
def solve(
    graph: str, budget: str | None, target_lcc: str | None, method: str, bound: bool, as_json: bool, **given: Any
) -> None:
    """Find the links to remove from the network in the file GRAPH."""
    with working() as report:
        from planar_bench import Interrupted, as_graph, dismantle
        from planar_bench.cli.summary import describe_result

        find_method(method)
        reading, settings = split_settings(given)
        network = as_graph(graph, **reading)
        result = dismantle(
            network, budget, target_lcc=target_lcc, method=method, bound=bound, progress=report, **settings
        )
    if as_json:
        show_json(result.to_dict())
    else:
        show(describe_result(result))
