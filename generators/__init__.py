"""Seeded graph families, and the paper's two datasets."""

from generators.datasets import DATASETS, Dataset, graph_seed
from generators.families import FAMILIES, generate

__all__ = ["DATASETS", "FAMILIES", "Dataset", "generate", "graph_seed"]
