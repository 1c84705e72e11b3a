"""Frozen suites: named graphs with checksums, and a budget for each case."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.benchmark.meshes import mesh
from planar_bench.benchmark.stored import DATA, read_json
from planar_bench.errors import InputError
from planar_bench.io.dataset import load_graph
from planar_bench.problem.graph import Graph
from planar_bench.problem.units import Amount, parse_amount


@dataclass(frozen=True, eq=False)
class Case:
    """One question: a graph, and a budget in its integer cost units. The graph is loaded on first use."""

    instance: str
    family: str
    budget: int
    nodes: int
    load: Callable[[], Graph] = field(repr=False)
    remove: str = "links"

    @classmethod
    def of(cls, graph: Graph, budget: Amount, instance: str, family: str = "own") -> "Case":
        """A case outside the suites. `budget` is an amount or a share, as for `dismantle`."""
        allowed = parse_amount(budget, graph.total_cost, graph.cost_scale, "budget")
        return cls(instance, family, allowed, graph.n, lambda: graph, graph.remove)

    @property
    def name(self) -> str:
        return f"{self.instance}-b{self.budget}"

    @property
    def graph(self) -> Graph:
        return self.load()


@dataclass(frozen=True, eq=False)
class Suite:
    """Cases that never change once published. Iterate over it to get them.

    Attributes
    ----------
    checksum : SHA-256 over the cases' names, families and graphs
    time_limit : the seconds that a case gets, unless a run says otherwise
    data : the folder with the graphs, the best known answers and the stored runs
    remove : what its cases remove: "links" or "nodes"
    """

    name: str
    version: int
    checksum: str
    time_limit: float
    cases: Sequence[Case] = field(repr=False)
    data: Path = field(repr=False)
    remove: str = "links"

    def __iter__(self) -> Iterator[Case]:
        return iter(self.cases)

    def __len__(self) -> int:
        return len(self.cases)


def suite_names(data: Path = DATA) -> list[str]:
    return sorted(path.stem for path in (data / "suites").glob("*.json"))


def load_suite(name: str = "standard", data: Path = DATA) -> Suite:
    """The suite "smoke", "standard" or "large", which remove links, or "nodes".

    Examples
    --------
    >>> case = load_suite("smoke").cases[0]
    >>> case.graph, case.budget
    (Graph(200 nodes, 300 edges), 15)
    """
    if name not in suite_names(data):
        raise InputError(f"unknown suite {name!r}. Choose from {', '.join(suite_names(data))}.")
    path = data / "suites" / f"{name}.json"
    stored = read_json(path, "suite")
    if suite_checksum(stored["instances"]) != stored["checksum"]:
        raise InputError("this suite does not match its checksum. Install planar-bench again.", path)
    cases, remove = [], stored.get("remove", "links")
    for entry in stored["instances"]:
        load = cache(partial(_checked_graph, entry, data, remove))
        cases += [
            Case(entry["name"], entry["family"], budget, entry["nodes"], load, remove) for budget in entry["budgets"]
        ]
    return Suite(name, stored["version"], stored["checksum"], stored["time_limit"], cases, data, remove)


def graph_checksum(graph: Graph) -> str:
    """SHA-256 of the node and link counts, the ends, the costs and the weights, as little-endian 64-bit integers."""
    digest = hashlib.sha256()
    for values in ([graph.n, graph.m], graph.edges, graph.costs, graph.weights):
        digest.update(np.asarray(values, "<i8").tobytes())
    return digest.hexdigest()


def suite_checksum(instances: Sequence[Mapping[str, Any]]) -> str:
    lines = (f"{of['name']} {of['family']} {of['sha256']} {budget}\n" for of in instances for budget in of["budgets"])
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def _checked_graph(entry: Mapping[str, Any], data: Path, remove: str) -> Graph:
    graph = mesh(**entry["mesh"]) if "mesh" in entry else load_graph(data / "graphs" / f"{entry['name']}.npz")
    if graph_checksum(graph) != entry["sha256"] or graph.remove != remove:
        raise InputError(
            f"instance {entry['name']} does not match its checksum, so scores on it would not compare with others. "
            "Install planar-bench again."
        )
    return graph
