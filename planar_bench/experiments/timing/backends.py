"""Time the paper's subproblem in plain Python, Numba and JAX: `python -m planar_bench.experiments.backends`."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import pandas as pd

from planar_bench.errors import PlanarBenchError
from planar_bench.io import as_graph
from planar_bench.monitor import Monitor
from planar_bench.options import Options, default_threads
from planar_bench.paper import Subproblem, Trials, largest_component, plain
from planar_bench.paper.jax.runtime import find_devices
from planar_bench.paper.skeleton import build_skeleton
from planar_bench.problem.graph import Graph
from planar_bench.storage import write_text

Run = Callable[[Monitor], Trials]
# A back end, its device, and its threads where those can be set.
Setting = tuple[str, str, int | None]

# The middle of the paper's large dataset.
DEFAULT_GRAPH = (10_000, 20_000)


def time_backends(
    graph: Graph, ks: Sequence[int], trees: int, repeats: int, with_plain: bool = True, devices: Sequence[str] = ()
) -> pd.DataFrame:
    """Time sampling, cutting and scoring from the graph on, and check that all versions give the same table.

    Each version runs once untimed, which is when it compiles or loads its cache. Then the versions take turns,
    so that a change in the machine's load falls on all of them. `seconds` is the median, and `speedup` is over the
    first row. Plain Python runs once only. JAX runs on `devices`, or else on the CPU and on a GPU if there is one.
    """
    settings: list[Setting] = [("numba", "cpu", threads) for threads in sorted({1, default_threads()})]
    settings += [
        ("jax", device, None) for device in devices or sorted({"cpu", find_devices("auto")[0].platform} - {"tpu"})
    ]
    runs: dict[Setting, Run] = {each: partial(_run, graph, ks, trees, *each) for each in settings}
    first = {name: _measure(run) for name, run in runs.items()}
    rounds = [{name: _measure(run)[1].seconds for name, run in runs.items()} for _ in range(repeats)]
    times = {name: [each[name] for each in rounds] for name in runs}
    if with_plain:
        build_skeleton(graph.n, graph.edges)
        name = ("python", "cpu", 1)
        first[name] = _measure(lambda _: plain.trials(graph, ks, 0, trees))
        times = {name: [first[name][1].seconds], **times}
    if not all(np.array_equal(trials[1:], first[settings[0]][0][1:]) for trials, _ in first.values()):
        raise PlanarBenchError("the back ends disagree, so their times cannot be compared.")
    table = pd.DataFrame(
        [
            (*name, statistics.median(each), min(each), max(each), first[name][1].compiling)
            for name, each in times.items()
        ],
        columns=["backend", "device", "threads", "seconds", "fastest", "slowest", "compile_seconds"],
    ).astype({"threads": "Int64"})
    sizes = {"nodes": graph.n, "edges": graph.m, "trees": trees, "ks": " ".join(map(str, ks))}
    return table.assign(speedup=table["seconds"][0] / table["seconds"], **sizes)


class _Times(NamedTuple):
    seconds: float
    compiling: float


def _measure(run: Run) -> tuple[Trials, _Times]:
    monitor = Monitor()
    return run(monitor), _Times(monitor.seconds, monitor.compile_seconds)


def _run(
    graph: Graph, ks: Sequence[int], trees: int, backend: str, device: str, threads: int | None, monitor: Monitor
) -> Trials:
    options = Options(trees=trees, backend=backend, device=device, threads=threads or 1, monitor=monitor)
    return Subproblem(graph, options).trials(ks)


def generated_graph(nodes: int, edges: int) -> Graph:
    """The library imports no generator, so the graph comes as a file, from the checkout's or the wheel's workflow."""
    package = Path(__file__).resolve().parents[2]
    home = package / "workflow" if (package / "workflow").is_dir() else package.parent
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "graph.npz"
        subprocess.run(
            [sys.executable, "-m", "generators", "planar", str(nodes), str(edges), file], cwd=home, check=True
        )
        return as_graph(file)


@click.command()
@click.argument("graph", type=click.Path(path_type=Path), required=False)
@click.option("-k", "ks", type=click.IntRange(1), multiple=True, default=(49, 50, 51), show_default=True)
@click.option("--trees", type=click.IntRange(1), default=50, show_default=True)
@click.option("--repeats", type=click.IntRange(1), default=9, show_default=True)
@click.option("--plain/--no-plain", "with_plain", default=True, help="Plain Python is slow on large graphs.")
@click.option("--csv", type=click.Path(path_type=Path), help="Also write the table to this file.")
def main(graph: Path | None, ks: Sequence[int], trees: int, repeats: int, with_plain: bool, csv: Path | None) -> None:
    """Time the back ends of the paper's method on the largest component of GRAPH.

    The default is a generated planar graph with 10,000 nodes and 20,000 edges.
    """
    try:
        network = generated_graph(*DEFAULT_GRAPH) if graph is None else largest_component(as_graph(graph))
        table = time_backends(network, ks, trees, repeats, with_plain)
        click.echo(table.to_string(index=False, float_format="{:.4g}".format))
        if csv is not None:
            write_text(csv, table.to_csv(index=False, float_format="%.4g", lineterminator="\n"))
    except PlanarBenchError as error:
        raise click.UsageError(str(error)) from error
