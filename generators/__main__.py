"""Write one generated graph to a file: `python -m generators planar 10000 20000 graph.npz`."""

import click

from generators.families import FAMILIES, generate
from planar_bench.errors import PlanarBenchError
from planar_bench.io.dataset import save_graph


@click.command()
@click.argument("family", type=click.Choice(list(FAMILIES)))
@click.argument("nodes", type=int)
@click.argument("edges", type=int)
@click.argument("file", type=click.Path())
@click.option("--seed", default=0, show_default=True)
def main(family: str, nodes: int, edges: int, file: str, seed: int) -> None:
    """Generate a graph, and save it as the .npz FILE that planar-bench reads."""
    try:
        save_graph(generate(family, nodes, edges, seed), file)
    except PlanarBenchError as error:
        raise click.UsageError(str(error)) from error


if __name__ == "__main__":
    main()
