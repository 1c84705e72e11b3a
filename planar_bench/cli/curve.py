"""`planar-bench curve`."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from planar_bench.cli.answer import Delivery, drawing, hand_over
from planar_bench.cli.flags import (
    json_flag,
    listed,
    method_flags,
    methods_flag,
    reading_flags,
    split_settings,
    verbose_flag,
)
from planar_bench.cli.outputs import check_tables
from planar_bench.cli.terminal import Report, under_name, working
from planar_bench.methods import find_method
from planar_bench.storage import atomic_path, is_json, write_text

if TYPE_CHECKING:
    from planar_bench.problem.result import Result

CURVE_FORMAT = 1
DEFAULT_BUDGETS = "0,1%,2%,5%,10%,15%,20%"


@click.command()
@click.argument("graph")
@click.option("--budgets", default=DEFAULT_BUDGETS, show_default=True, metavar="LIST", help="Amounts or shares.")
@methods_flag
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
        from planar_bench.present.words.summary import describe_curves

        check_tables(out, plot, [graph, given["nodes"]])
        curves = _solved(graph, listed([budgets], "budget"), listed(methods, "method"), given, report)
    results = [result for line in curves.values() for result in line]
    table = {
        "format": CURVE_FORMAT,
        "objective": results[0].objective,
        "graph": dict(results[0].graph.counts),
        "results": [result.figures() for result in results],
    }
    text = partial(describe_curves, curves, verbose)
    hand_over(Delivery(partial(_write, table), drawing("plot_curves", curves), lambda: table, text), out, plot, as_json)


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
    return {
        method: api.curve(graph, budgets, method=method, progress=under_name(report, method), **settings)
        for method in methods
    }


def _write(table: dict[str, Any], name: str) -> list[Path]:
    from planar_bench.io.spreadsheet import write_csv

    if is_json(name):
        write_text(name, json.dumps(table, indent=1) + "\n")
    else:
        with atomic_path(name) as draft:
            write_csv(draft, list(table["results"][0]), (list(row.values()) for row in table["results"]))
    return [Path(name)]
