"""Frozen suites: named graphs with checksums, and a question for each case."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.benchmark.downloads import outside_graph
from planar_bench.benchmark.meshes import mesh
from planar_bench.benchmark.questions import Question, question_of
from planar_bench.benchmark.stored import DATA, read_json
from planar_bench.errors import InputError
from planar_bench.io.dataset import load_graph
from planar_bench.problem.graph import Graph
from planar_bench.problem.objectives import LCC, Objective
from planar_bench.problem.units import Amount, parse_amount

# As much of a checksum as a citation needs.
CITED_DIGITS = 12


@dataclass(frozen=True, eq=False)
class Case:
    """A graph, and a question about it. The graph is loaded on first use.

    Attributes
    ----------
    budget : the most that a removal may cost, in the graph's integer units
    cap : in place of a budget, the largest component that may be left. A case with neither asks for a whole order.
    """

    instance: str
    family: str
    budget: int | None
    nodes: int
    load: Callable[[], Graph] = field(repr=False)
    remove: str = "links"
    cap: int | None = None
    objective: Objective = field(default=LCC, repr=False)

    @classmethod
    def of(
        cls, graph: Graph, budget: Amount | None, instance: str, family: str = "own", cap: Amount | None = None
    ) -> "Case":
        """A case outside the suites. `budget` or `cap` is an amount or a share, as for `dismantle`."""
        allowed = None if budget is None else parse_amount(budget, graph.total_cost, graph.cost_scale, "budget")
        largest = None if cap is None else parse_amount(cap, graph.total_weight, graph.weight_scale, "target")
        return cls(instance, family, allowed, graph.n, lambda: graph, graph.remove, largest, graph.objective)

    @property
    def question(self) -> Question:
        return question_of(self.budget, self.cap, self.objective)

    @property
    def name(self) -> str:
        return f"{self.instance}-{self.question.label}"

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
    own : whether the cases are the user's. They then have no records and no stored runs.
    left_out : the cases that `only` has dropped
    """

    name: str
    version: int
    checksum: str
    time_limit: float
    cases: Sequence[Case] = field(repr=False)
    data: Path = field(repr=False)
    remove: str = "links"
    own: bool = False
    left_out: Sequence[Case] = field(default=(), repr=False)

    def __iter__(self) -> Iterator[Case]:
        return iter(self.cases)

    def __len__(self) -> int:
        return len(self.cases)

    @property
    def measure(self) -> str:
        """What its answers are measured by, in words."""
        return " or ".join(sorted({case.question.measure for case in (*self, *self.left_out)}))

    def only(self, *texts: str) -> "Suite":
        """The cases that have one of `texts` in their name, or as their family. Without `texts`, all."""
        for text in texts:
            if not any(text in case.name or text == case.family for case in self):
                families = ", ".join(dict.fromkeys(case.family for case in self))
                raise InputError(
                    f"no case of suite {self.name} matches {text!r}. "
                    f"Give a part of a name such as {self.cases[0].name}, or one of the families {families}."
                )
        return self.where(lambda case: not texts or any(text in case.name or text == case.family for text in texts))

    def where(self, wanted: Callable[[Case], bool]) -> "Suite":
        dropped = [case for case in self if not wanted(case)]
        return replace(self, cases=list(filter(wanted, self)), left_out=[*self.left_out, *dropped])


def suite_names(data: Path = DATA) -> list[str]:
    return sorted(path.stem for path in (data / "suites").glob("*.json"))


def load_suite(name: str = "standard", data: Path = DATA, graphs: Path | None = None) -> Suite:
    """A published suite, such as "smoke", "standard", "nodes" or "orders".

    The graphs of "critical-nodes" do not ship. They are read from the folder `graphs`, or downloaded on first use.

    Examples
    --------
    >>> case = load_suite("smoke").cases[0]
    >>> case.graph, case.budget
    (Graph(200 nodes, 300 edges), 15)
    """
    if name not in suite_names(data):
        raise InputError(f"unknown suite {name!r}. Choose from {', '.join(suite_names(data))}, or give a folder.")
    path = data / "suites" / f"{name}.json"
    stored = read_json(path, "suite")
    if suite_checksum(stored["instances"]) != stored["checksum"]:
        raise InputError("this suite does not match its checksum. Install planar-bench again.", path)
    cases, remove = [], stored.get("remove", "links")
    for entry in stored["instances"]:
        load = cache(partial(_checked_graph, entry, stored, data, graphs))
        cases += [
            Case(entry["name"], entry["family"], budget, entry["nodes"], load, remove, cap)
            for budget, cap in _budgets_and_caps(entry)
        ]
    return Suite(name, stored["version"], stored["checksum"], stored["time_limit"], cases, data, remove)


def graph_checksum(graph: Graph) -> str:
    """SHA-256 of the node and link counts, the ends, the costs and the weights, as little-endian 64-bit integers."""
    digest = hashlib.sha256()
    for values in ([graph.n, graph.m], graph.edges, graph.costs, graph.weights):
        digest.update(np.asarray(values, "<i8").tobytes())
    return digest.hexdigest()


def suite_checksum(instances: Sequence[Mapping[str, Any]]) -> str:
    return lines_checksum(
        f"{of['name']} {of['family']} {of['sha256']} {question_of(None, cap).label if budget is None else budget}"
        for of in instances
        for budget, cap in _budgets_and_caps(of)
    )


def lines_checksum(lines: Iterable[str]) -> str:
    return hashlib.sha256("".join(f"{line}\n" for line in lines).encode()).hexdigest()


def _budgets_and_caps(entry: Mapping[str, Any]) -> list[tuple[int | None, int | None]]:
    """An instance lists `budgets` or `caps`, or has `order`."""
    budgets, caps = entry.get("budgets", ()), entry.get("caps", ())
    return [
        *((budget, None) for budget in budgets),
        *((None, cap) for cap in caps),
        *[(None, None)] * ("order" in entry),
    ]


def _checked_graph(entry: Mapping[str, Any], suite: Mapping[str, Any], data: Path, graphs: Path | None) -> Graph:
    remove, remedy = suite.get("remove", "links"), "Install planar-bench again."
    if "file" in entry:
        graph, remedy = (
            outside_graph(entry, suite["url"], remove, graphs),
            f"Use the file {suite['url']}{entry['file']}.",
        )
    else:
        graph = mesh(**entry["mesh"]) if "mesh" in entry else load_graph(data / "graphs" / f"{entry['name']}.npz")
    if graph_checksum(graph) != entry["sha256"] or graph.remove != remove:
        raise InputError(
            f"instance {entry['name']} does not match its checksum, so scores on it would not compare with others. "
            + remedy
        )
    return graph
