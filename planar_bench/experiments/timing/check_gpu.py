"""`make check-gpu`: JAX on a GPU must give Numba's answers, and both are timed beside the paper's reported times."""

from collections.abc import Sequence
from pathlib import Path

import click
import pandas as pd

from planar_bench.api import curve
from planar_bench.errors import InputError, PlanarBenchError
from planar_bench.experiments.tables import write_table
from planar_bench.experiments.timing.backends import generated_graph, time_backends
from planar_bench.experiments.timing.complexity import machine
from planar_bench.io import as_graph
from planar_bench.paper import largest_component
from planar_bench.paper.jax.runtime import find_devices, pops_cycles
from planar_bench.problem.graph import Graph

# The paper's seconds for one k and 50 trees, by node count: MATLAB on an i9-13950HX with an RTX 5000 Ada.
PAPER_SECONDS, PAPER_TREES = {200: 5, 10_000: 500}, 50
# The first of these takes the small-budget path on the paper's graphs.
BUDGETS = ("1%", "5%", "20%")
TIMED_K = 10


def check(graph: Graph, device: str, trees: int, repeats: int) -> pd.DataFrame:
    """Refuse answers that differ from Numba's. Otherwise return the seconds for one k on each back end."""
    on_jax = curve(graph, BUDGETS, method="paper", trees=trees, backend="jax", device=device)
    on_numba = curve(graph, BUDGETS, method="paper", trees=trees, backend="numba")
    for budget, ours, theirs in zip(BUDGETS, on_jax, on_numba, strict=True):
        if ours.removed != theirs.removed:
            raise PlanarBenchError(f"JAX and Numba disagree on {graph.n} nodes at {budget}. Use the numba back end.")
    times = time_backends(graph, [min(TIMED_K, graph.n)], trees, repeats, with_plain=False, devices=[device])
    return times.assign(paper_seconds=PAPER_SECONDS.get(graph.n) if trees == PAPER_TREES else None)


def hardware(device: str) -> dict[str, str]:
    """The columns that say what was measured."""
    facts = machine(device)
    return {
        "processor": facts["processor"],
        "jax_devices": ", ".join(facts["jax_devices"]),
        "jax_sampling": "popping" if pops_cycles(device) else "walking",
        "jax_version": facts["versions"]["jax"],
    }


@click.command()
@click.argument("graphs", type=click.Path(path_type=Path), nargs=-1)
@click.option("--device", type=click.Choice(["gpu", "cpu"]), default="gpu", help="With cpu, no GPU is measured.")
@click.option("--trees", type=click.IntRange(1), default=PAPER_TREES, show_default=True)
@click.option("--repeats", type=click.IntRange(1), default=5, show_default=True)
@click.option("--out", type=click.Path(path_type=Path), default="build/gpu_timing.csv", show_default=True)
def main(graphs: Sequence[Path], device: str, trees: int, repeats: int, out: Path) -> None:
    """Check the paper's method on a GPU against Numba, and time both.

    Without GRAPHS, it uses a generated planar graph of each of the paper's two sizes.
    """
    try:
        find_devices(device)
    except InputError as error:
        raise click.ClickException(f"{error} Nothing was checked or measured.") from error
    try:
        networks = [largest_component(as_graph(path)) for path in graphs]
        networks = networks or [generated_graph(nodes, 2 * nodes) for nodes in PAPER_SECONDS]
        table, facts = pd.concat(check(graph, device, trees, repeats) for graph in networks), hardware(device)
        write_table(table.assign(**facts), out)
    except PlanarBenchError as error:
        raise click.ClickException(str(error)) from error
    shown = ["nodes", "edges", "backend", "device", "threads", "seconds", "compile_seconds", "paper_seconds"]
    click.echo(table[shown].to_string(index=False, float_format="{:.3g}".format))
    click.echo("\n".join(f"{name}: {value}" for name, value in facts.items()))
    click.echo(f"JAX on the {device.upper()} gave Numba's answers. The table is in {out}.")


if __name__ == "__main__":
    main()
