"""Options that several commands share. One that is not given is left out, so the library's default applies."""

from collections.abc import Callable, Iterable
from typing import Any

import click

from planar_bench.errors import InputError
from planar_bench.methods import DEFAULT_METHOD
from planar_bench.options import BACKENDS, DEVICES, EFFORTS, GROWTHS, PRIORITIES, REMOVABLE, Options

Command = Callable[..., None]

json_flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
verbose_flag = click.option("--verbose", is_flag=True, help="Also print statistics of the answer and of the search.")
methods_flag = click.option(
    "--method",
    "--methods",
    "methods",
    multiple=True,
    default=[DEFAULT_METHOD],
    show_default=True,
    metavar="LIST",
    help="Methods, separated by commas. May repeat.",
)

_READING = {
    "format": ("NAME", "The file's format, where its name and content do not tell."),
    "source": ("COLUMN", "The column of each link's first end: a name, or a number from 1."),
    "target": ("COLUMN", "The column of each link's second end."),
    "cost": ("COLUMN", "The link or node column of removal costs; for nodes, also 'degree'. Without it, each costs 1."),
    "node-weight": ("COLUMN", "The node column that gives sizes, such as population or demand."),
    "sources": (
        "auto|COLUMN[=VALUE,...]",
        "The nodes that supply without limit; auto takes the file's own. The objective is then unserved demand.",
    ),
    "supply": ("COLUMN", "The node column of supply capacities. The objective is then unserved demand."),
    "label": ("COLUMN", "The column that names links or nodes in the summary and the page.  [default: name]"),
    "nodes": ("FILE", "A table or point layer of nodes: ids, coordinates and other columns."),
    "layer": ("NAME", "The line layer, sheet or archive member to read, where a file has several."),
    "snap": ("DISTANCE", "Join line ends this close, such as 1m. A bare number is in the layer's own unit."),
    "crs": ("SYSTEM", "The coordinate system, such as EPSG:25832, where the file names none or a wrong one."),
    "encoding": ("NAME", "The text encoding, such as cp1250, where it is not UTF-8 or marked."),
    "delimiter": ("TEXT", "A table's separator: one character, 'tab' or 'space'."),
    "decimal": (".|,", "The decimal mark in costs, weights and coordinates."),
}


def reading_flags(command: Command) -> Command:
    """Add the keywords of `read_graph`."""
    flags = [click.option("--remove", type=click.Choice(REMOVABLE), help="What to remove.  [default: links]")]
    flags += [click.option(f"--{name}", metavar=metavar, help=text) for name, (metavar, text) in _READING.items()]
    flags += [
        click.option(
            "--protected",
            multiple=True,
            callback=lambda _context, _option, given: given[0] if len(given) == 1 else given or None,
            metavar="COLUMN[=VALUE,...]",
            help="What must stay: a yes/no column, or the links or nodes with one of these values. May repeat.",
        ),
        click.option("--header/--no-header", default=None, help="Whether a table starts with column names."),
        click.option(
            "--repeats",
            type=click.Choice(["pair", "keep", "merge"]),
            help="Records between the same nodes: pair an arc with its reverse, keep each, or merge all.",
        ),
        click.option("--dc-lines", is_flag=True, default=None, help="Count a MATPOWER case's DC lines as links."),
        click.option("--drop-connectors", is_flag=True, default=None, help="Leave out TNTP zones and their links."),
    ]
    return _applied(flags, command)


def search_flags(command: Command) -> Command:
    """Add the fields of `SearchOptions`."""
    flags = [
        _flag("seed", int, "With the input, fixes the answer."),
        _flag("threads", int, "CPU threads. They never change the answer.  [default: all]"),
        _flag("effort", click.Choice(EFFORTS), "refined: how much work to do."),
        _flag("time-limit", float, "refined, exact, --bound: return the best so far after this long.", "SECONDS"),
    ]
    return _applied(flags, command)


def method_flags(command: Command) -> Command:
    """Add the fields of `Options`."""
    flags = [
        _flag("backend", click.Choice(BACKENDS), "paper: which kernels to run."),
        _flag("device", click.Choice(DEVICES), "paper: where to run them."),
        _flag("trees", int, "paper: spanning trees to sample (m)."),
        _flag("window", int, "paper: numbers of parts to try on each side of the estimate."),
        _flag("priors", str, "paper: a priors file, in place of the shipped one.", "FILE"),
        _flag("prior-model", str, "paper: which of the file's models to use.", "NAME"),
        _flag("priority", click.Choice(PRIORITIES), "paper: what ranks trials first."),
        _flag("growth", click.Choice(GROWTHS), "paper: grow the subgraph by degree in the graph, or among nodes left."),
        click.option("--strict", is_flag=True, default=None, help="paper: no search below the window of k."),
    ]
    return search_flags(_applied(flags, command))


def listed(texts: Iterable[str], what: str) -> list[str]:
    """The distinct items of lists that are separated by commas."""
    items = list(dict.fromkeys(filter(None, map(str.strip, ",".join(texts).split(",")))))
    if not items:
        raise InputError(f"the list of {what}s is empty. Give at least one.")
    return items


def split_settings(given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The reading options and the method options that were given. The latter are checked at once."""
    reading = {name: value for name, value in given.items() if value is not None}
    settings = {name: reading.pop(name) for name in Options.__dataclass_fields__ if name in reading}
    Options(**settings)
    return reading, settings


def _flag(name: str, kind: Any, text: str, metavar: str | None = None) -> Callable[[Command], Command]:
    default = getattr(Options, name.replace("-", "_"), None)
    text += "" if default is None else f"  [default: {default}]"
    return click.option(f"--{name}", type=kind, metavar=metavar, help=text)


def _applied(flags: list[Any], command: Command) -> Command:
    for flag in reversed(flags):
        command = flag(command)
    return command
