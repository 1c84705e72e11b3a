"""Generate the graphs of a dataset, and write them into its folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from generators import Dataset, generate, graph_seed
from planar_bench.experiments.specimens import Specimen
from planar_bench.io.dataset import save_graph


def as_dataset(recipe: Mapping[str, Any]) -> Dataset:
    """The dataset that an entry of the config's `datasets` describes."""
    return Dataset(recipe["name"], recipe["family"], recipe["nodes"], tuple(recipe["edges"]), recipe["graphs"])


def specimens_of(key: str, recipe: Mapping[str, Any], seed: int) -> list[Specimen]:
    """The graphs of the dataset that the config calls `key`, with names such as e250_r0."""
    dataset = as_dataset(recipe)
    return [Specimen(key, name.removeprefix(f"{dataset.name}_"), graph) for name, graph in dataset.graphs(seed)]


def write_dataset(folder: str, recipe: Mapping[str, Any], seed: int) -> None:
    """Write each of a dataset's graphs to a file of its name."""
    for specimen in specimens_of(Path(folder).name, recipe, seed):
        save_graph(specimen.graph, Path(folder) / f"{specimen.name}.npz")


def write_sizes(folder: str, sizes: Sequence[Sequence[int]], seed: int) -> None:
    """Write a planar graph for each pair of node and edge counts."""
    for nodes, edges in sizes:
        graph = generate("planar", nodes, edges, graph_seed("timing", edges, nodes, seed))
        save_graph(graph, Path(folder) / f"n{nodes}_e{edges}.npz")
