"""`planar-bench curve`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from planar_bench.cli.flags import json_flag, method_flags, reading_flags, split_settings, verbose_flag
from planar_bench.cli.outputs import check_outputs
from planar_bench.cli.terminal import Report, show, show_json, working, writing
from planar_bench.errors import InputError
from planar_bench.methods import DEFAULT_METHOD, find_method
from planar_bench.storage import atomic_path, write_text

if TYPE_CHECKING:
    from planar_bench.problem.result import Result

CURVE_FORMAT = 1
DEFAULT_BUDGETS = "0,1%,2%,5%,10%,15%,20%"


@click.command()
@click.argument("graph")
@click.option("--budgets", default=DEFAULT_BUDGETS, show_default=True, metavar="LIST", help="Amounts or shares.")
@click.option(
    "--method",
    "--methods",
    "methods",
    multiple=True,
    default=[DEFAULT_METHOD],
    show_default=True,
    metavar="LIST",
    help="Methods as for solve, separated by commas. May repeat.",
)
@click.option("--out", multiple=True, metavar="FILE", help="Write the table: .csv or .json. May repeat.")
@click.option(
    "--plot", metavar="FILE", help="Draw the curves: .png, .pdf or .svg, or .html with a map for each budget."
)
@json_flag
@verbose_flag
@method_flags
@reading_flags
def curve(
    graph: str,
    budgets: str,
    methods: tuple[str, ...],
    out: tuple[str, ...],
    plot: str | None,
    as_json: bool,
    verbose: bool,
    **given: Any,
) -> None:
    """Tabulate and plot the LCC, or the unserved demand, against the budget, for one or more methods."""
    with working() as report:
        for name in out:
            if Path(name).suffix.lower() not in (".csv", ".json"):
                raise InputError("unknown output format. End the name in .csv or .json.", name)
        check_outputs(out, plot, [graph, given["nodes"]])
        curves = _solved(graph, _listed(budgets, "budget"), _listed(",".join(methods), "method"), given, report)
    results = [result for line in curves.values() for result in line]
    table = {
        "format": CURVE_FORMAT,
        "objective": results[0].objective,
        "graph": dict(results[0].graph.counts),
        "results": [result.figures() for result in results],
    }
    try:
        with writing():
            _write(table, curves, out, plot)
    finally:
        if as_json:
            show_json(table)
        else:
            from planar_bench.present.words.summary import describe_curves

            show(describe_curves(curves, verbose))


def _listed(text: str, what: str) -> list[str]:
    items = list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))
    if not items:
        raise InputError(f"the list of {what}s is empty. Give at least one.")
    return items


def _solved(
    path: str, budgets: list[str], methods: list[str], given: dict[str, Any], report: Report
) -> dict[str, list["Result"]]:
    from planar_bench import api
    from planar_bench.io import read_graph

    reading, settings = split_settings(given)
    for method in methods:
        find_method(method, given["remove"])
    report("reading", None)
    graph = read_graph(path, **reading)
    for method in methods:
        api.curve(graph, [], method=method)  # Refuses a method that cannot take this graph, before any runs.

    def solved(method: str) -> list["Result"]:
        def progress(status: str, done: float | None) -> None:
            report(f"{method}: {status}", done)

        return api.curve(graph, budgets, method=method, progress=progress, **settings)

    return {method: solved(method) for method in methods}


def _write(table: dict[str, Any], curves: dict[str, list["Result"]], out: tuple[str, ...], plot: str | None) -> None:
    from planar_bench.io.spreadsheet import write_csv

    for name in out:
        if Path(name).suffix.lower() == ".json":
            write_text(name, json.dumps(table, indent=1) + "\n")
        else:
            with atomic_path(name) as draft:
                write_csv(draft, list(table["results"][0]), (list(row.values()) for row in table["results"]))
        click.echo(f"Wrote {name}", err=True)
    if plot is not None:
        from planar_bench.present.plot import plot_curves

        plot_curves(curves, plot)
        click.echo(f"Wrote {plot}", err=True)
