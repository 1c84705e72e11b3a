"""`planar-bench solve`."""

from typing import TYPE_CHECKING, Any

import click

from planar_bench.cli import INTERRUPTED
from planar_bench.cli.flags import json_flag, method_flags, reading_flags, split_settings
from planar_bench.cli.outputs import check_outputs
from planar_bench.cli.terminal import show, show_json, working, writing
from planar_bench.methods import DEFAULT_METHOD, METHODS, find_method

if TYPE_CHECKING:
    from planar_bench.result import Result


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
@click.option(
    "--out",
    multiple=True,
    metavar="FILE",
    help="Write the answer: .csv, .json, .graphml, .geojson or .gpkg. May repeat.",
)
@click.option("--plot", metavar="FILE", help="Draw the map: .png, .pdf or .svg.")
@json_flag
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
    **given: Any,
) -> None:
    """Find the links to remove from the network in the file GRAPH."""
    if (budget is None) == (target_lcc is None):
        raise click.UsageError("give either --budget or --target-lcc.")
    interrupted = False
    with working() as report:
        from planar_bench import Interrupted, dismantle
        from planar_bench.io import answers, read_graph
        from planar_bench.units import parse_amount

        find_method(method)
        parse_amount(
            str(budget if target_lcc is None else target_lcc), 1, 1, "budget" if target_lcc is None else "target LCC"
        )
        reading, settings = split_settings(given)
        check_outputs([path for name in out for path in answers.answer_paths(name)], plot, [graph, given["nodes"]])
        report("reading", None)
        network = read_graph(graph, **reading)
        for name in out:
            answers.check_drawable(network, name)
        report("solving", None)
        try:
            result = dismantle(
                network, budget, target_lcc=target_lcc, method=method, bound=bound, progress=report, **settings
            )
        except Interrupted as stop:
            result, interrupted = stop.result, True
    _deliver(result, out, plot, as_json, interrupted)
    if interrupted:
        click.echo("Interrupted. That is the best answer so far.", err=True)
        click.get_current_context().exit(INTERRUPTED)


def _deliver(result: "Result", out: tuple[str, ...], plot: str | None, as_json: bool, interrupted: bool) -> None:
    """Write the files, then print the answer. A failure of either does not lose the other."""
    from planar_bench.cli.summary import describe_result
    from planar_bench.io import write_result

    try:
        with writing():
            for name in out:
                click.echo(f"Wrote {' and '.join(map(str, write_result(result, name)))}", err=True)
            if plot is not None:
                from planar_bench.plot import plot_result

                plot_result(result, plot)
                click.echo(f"Wrote {plot}", err=True)
    finally:
        if as_json:
            show_json(result.to_dict() | ({"interrupted": True} if interrupted else {}))
        else:
            show(describe_result(result))
