"""What the commands that give an answer share: the options for an answer's outputs, their checks, and writing them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from planar_bench.cli import INTERRUPTED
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


class Delivery(NamedTuple):
    """The ways to hand over one answer: `write` and `draw` take a path, and the others give what is printed."""

    write: Callable[[str], Sequence[Path]]
    draw: Callable[[str], None]
    json: Callable[[], dict[str, Any] | Iterator[str]]
    text: Callable[[], str]


def result_delivery(result: "Result", verbose: bool) -> Delivery:
    from planar_bench.present.files.answers import write_result
    from planar_bench.present.words.summary import describe_result

    text = partial(describe_result, result, verbose)
    return Delivery(partial(write_result, result), drawing("plot_result", result), result.to_dict, text)


def drawing(function: str, answer: Any) -> Callable[[str], None]:
    """Draw `answer` with this function of `present.plot`, which is imported only then, as Matplotlib loads slowly."""
    return lambda path: getattr(import_module("planar_bench.present.plot"), function)(answer, path)


def hand_over(answer: Delivery, out: Sequence[str], plot: str | None, as_json: bool, interrupted: bool = False) -> None:
    """Write the files, then print the answer. A failure of either does not lose the other."""
    try:
        with writing():
            for name in out:
                click.echo(f"Wrote {' and '.join(map(str, answer.write(name)))}", err=True)
            if plot is not None:
                answer.draw(plot)
                click.echo(f"Wrote {plot}", err=True)
    finally:
        if as_json:
            show_json(_marked(answer.json()) if interrupted else answer.json())
        else:
            show(answer.text())
    if interrupted:
        click.echo("Interrupted. That is the best answer so far.", err=True)
        click.get_current_context().exit(INTERRUPTED)


def _marked(answer: dict[str, Any] | Iterator[str]) -> dict[str, Any] | Iterator[str]:
    if isinstance(answer, dict):
        return answer | {"interrupted": True}
    return chain([next(answer).replace("{", '{"interrupted": true, ', 1)], answer)
