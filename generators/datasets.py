"""The paper's two datasets, and the seeds that keep datasets apart."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from generators.families import generate
from planar_bench.problem.graph import Graph


def graph_seed(dataset: str, edges: int | None, replicate: int, seed: int = 0) -> int:
    """A 32-bit seed hashed from a graph's name, so that training and evaluation sets draw different graphs."""
    return int.from_bytes(hashlib.sha256(f"{dataset}/{edges}/{replicate}/{seed}".encode()).digest()[:4], "big")


class Dataset(NamedTuple):
    """`replicates` graphs of one family and node count for each of the edge counts."""

    name: str
    family: str
    nodes: int
    edges: tuple[int, ...]
    replicates: int

    def graphs(self, seed: int = 0) -> Iterator[tuple[str, Graph]]:
        """Generate each graph, with a name that is unique across datasets."""
        for edges in self.edges:
            for replicate in range(self.replicates):
                graph = generate(self.family, self.nodes, edges, graph_seed(self.name, edges, replicate, seed))
                yield f"{self.name}_e{edges}_r{replicate}", graph


DATASETS = {
    dataset.name: dataset
    for dataset in (
        Dataset("RandomPlanarNetworks_200", "planar", 200, tuple(range(250, 551, 50)), 10),
        Dataset("PlanarNetwork_N10000_E11000-29000", "planar", 10_000, tuple(range(11_000, 29_001, 1_000)), 1),
    )
}
