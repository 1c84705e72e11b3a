"""The graphs of an experiment, each with the names under which the tables list it."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.dataset import load_graph
from planar_bench.problem.graph import Graph

log = logging.getLogger(__name__)

# A dataset of another's name and this suffix has further graphs of that kind, for the claims on the small-budget path.
MORE = "_more"


class Specimen(NamedTuple):
    """A graph of a dataset. With a budget it makes a case, as in the benchmark."""

    dataset: str
    name: str
    graph: Graph

    @property
    def columns(self) -> dict[str, Any]:
        """The first columns of each row about this graph."""
        return {"dataset": self.dataset, "graph": self.name, "nodes": self.graph.n, "edges": self.graph.m}


def load_specimens(folders: Iterable[Path]) -> list[Specimen]:
    """The graphs in dataset `folders`, each folder's by ascending edge count."""
    specimens = []
    for folder in folders:
        found = [Specimen(folder.name, path.stem, load_graph(path)) for path in sorted(folder.glob("*.npz"))]
        specimens += sorted(found, key=lambda specimen: specimen.graph.m)
    return specimens


def spread(specimens: Sequence[Specimen], counts: Mapping[str, int]) -> list[Specimen]:
    """From each dataset, its number in `counts` of graphs: the middle one of each of that many equal runs."""
    chosen = []
    for dataset, count in counts.items():
        members = [specimen for specimen in specimens if specimen.dataset == dataset]
        runs = np.array_split(np.arange(len(members)), min(count, len(members))) if count and members else []
        chosen += [members[run[(len(run) - 1) // 2]] for run in runs]
    return chosen


def with_edges(specimens: Sequence[Specimen], dataset: str, edges: int) -> Specimen:
    """The first graph of `dataset` whose edge count is nearest to `edges`."""
    members = [specimen for specimen in specimens if specimen.dataset == dataset]
    if not members:
        raise InputError(f"dataset {dataset} has no graphs. Give it some in the config.")
    return min(members, key=lambda specimen: abs(specimen.graph.m - edges))


def logged(specimens: Sequence[Specimen]) -> Iterator[Specimen]:
    """Yield `specimens`, and note each in the job's log."""
    for number, specimen in enumerate(specimens, start=1):
        log.info("%d of %d: %s %s", number, len(specimens), specimen.dataset, specimen.name)
        yield specimen
