"""Write generated graphs into a dataset's folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from generators import Dataset, generate, graph_seed
from planar_bench.io.dataset import save_graph


def as_dataset(recipe: Mapping[str, Any]) -> Dataset:
    """The dataset that an entry of the config's `datasets` describes."""
    return Dataset(recipe["name"], recipe["family"], recipe["nodes"], tuple(recipe["edges"]), recipe["graphs"])


def write_dataset(folder: str, recipe: Mapping[str, Any], seed: int) -> None:
    """Write a dataset's graphs, in files such as e250_r0.npz."""
    dataset = as_dataset(recipe)
    for name, graph in dataset.graphs(seed):
        save_graph(graph, Path(folder) / f"{name.removeprefix(dataset.name + '_')}.npz")


def write_sizes(folder: str, sizes: Sequence[Sequence[int]], seed: int) -> None:
    """Write a planar graph for each pair of node and edge counts."""
    for nodes, edges in sizes:
        graph = generate("planar", nodes, edges, graph_seed("timing", edges, nodes, seed))
        save_graph(graph, Path(folder) / f"n{nodes}_e{edges}.npz")
