"""What `solve` and `evaluate` share: the options for an answer's outputs, their checks, and writing them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import click

from planar_bench.cli.flags import Command, json_flag, verbose_flag
from planar_bench.cli.outputs import check_outputs
from planar_bench.cli.terminal import show, show_json, writing

if TYPE_CHECKING:
    from planar_bench.problem.graph import Graph
    from planar_bench.problem.result import Result


def answer_flags(command: Command) -> Command:
    out = click.option(
        "--out",
        multiple=True,
        metavar="FILE",
        help="Write the answer: .csv, .json, .graphml, .geojson or .gpkg. May repeat.",
    )
    plot = click.option("--plot", metavar="FILE", help="Draw the map: .html to explore, or .png, .pdf or .svg.")
    return out(plot(json_flag(verbose_flag(command))))


def read_for_answer(
    graph: str, reading: Mapping[str, Any], out: Sequence[str], plot: str | None, *other_inputs: str
) -> "Graph":
    """Read the network, once it is clear that the outputs can be written and would replace no input."""
    from planar_bench.io import read_graph
    from planar_bench.present.files import answers

    def check(remove: str) -> None:
        paths = [path for name in out for path in answers.answer_paths(name, remove)]
        check_outputs(paths, plot, [graph, reading.get("nodes"), *other_inputs])

    check(asked := reading.get("remove", "links"))
    network = read_graph(graph, **reading)
    if network.remove != asked:  # A dataset says for itself what is removed.
        check(network.remove)
    for name in out:
        answers.check_drawable(network, name)
    return network


def deliver(
    result: "Result",
    out: Sequence[str],
    plot: str | None,
    as_json: bool,
    interrupted: bool = False,
    verbose: bool = False,
) -> None:
    """Write the files, then print the answer. A failure of either does not lose the other."""
    from planar_bench.cli.summary import describe_result
    from planar_bench.present.files.answers import write_result

    try:
        with writing():
            for name in out:
                click.echo(f"Wrote {' and '.join(map(str, write_result(result, name)))}", err=True)
            if plot is not None:
                from planar_bench.present.plot import plot_result

                plot_result(result, plot)
                click.echo(f"Wrote {plot}", err=True)
    finally:
        if as_json:
            show_json(result.to_dict() | ({"interrupted": True} if interrupted else {}))
        else:
            show(describe_result(result, verbose))
