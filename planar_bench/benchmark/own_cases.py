"""A suite of the user's own: a folder of graphs with the table cases.csv, in the form that `export` writes."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from planar_bench.benchmark.plain_files import nodes_have_costs
from planar_bench.benchmark.suites import Case, Suite, graph_checksum, lines_checksum
from planar_bench.errors import InputError
from planar_bench.io import read_graph
from planar_bench.io.columns import NO, YES
from planar_bench.problem.graph import Graph

TABLE = "cases.csv"
TIME_LIMIT = 600.0
# The columns that say how a graph is read. Rows that agree in them share the graph.
_READING = ("graph", "weights", "weighted", "cost", "node_weight", "nodes", "remove")


def own_suite(name: str, cases: Sequence[Case], folder: Path = Path()) -> Suite:
    """A suite of any `cases`. It has no records, so its runs are scored against each other."""
    if len(kinds := {case.remove for case in cases}) != 1:
        raise InputError("a suite needs at least one case, and all must remove the same: links, or nodes.")
    lines = [f"{case.name} {case.remove} {graph_checksum(case.graph)} {_others(case.graph)}" for case in cases]
    if len({case.name for case in cases}) < len(cases):
        twice = next(case.name for at, case in enumerate(cases) if case.name in {of.name for of in cases[:at]})
        raise InputError(f"there are two cases called {twice}. Drop one, or give it another instance name.")
    return Suite(name, 0, lines_checksum(sorted(lines)), TIME_LIMIT, cases, folder, kinds.pop(), own=True)


def read_suite(folder: Path, remove: str | None = None) -> Suite:
    """The suite that `folder`/cases.csv lists. `remove` holds for the rows that do not say what is removed."""
    path, cases = folder / TABLE, []
    graph_of = cache(lambda cells: _graph(folder, dict(zip(_READING, cells, strict=True))))
    for line, row in _rows(path):
        row["remove"] = row.get("remove") or remove or "links"
        try:
            budget, cap = _budget_and_cap(row)
            graph = graph_of(tuple(row.get(column, "") for column in _READING))
            instance = _plain(row.get("instance") or Path(row["graph"]).stem)
            case = Case.of(graph, budget, instance, row.get("family") or "own", cap)
            if case.cap is not None and case.cap < graph.value(np.arange(len(graph.costs))):
                raise InputError(f"no removal reaches a target of {cap}, as a single node is larger. Raise it.")
        except InputError as error:
            raise InputError(str(error), path, line) from error
        cases.append(case)
    if not cases:
        raise InputError("this table lists no cases. Give a row for each, under the names of the columns.", path)
    return own_suite(_plain(folder.resolve().name), cases, folder)


def _rows(path: Path) -> list[tuple[int, dict[str, str]]]:
    """The filled rows, each with its line number."""
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig").strip()
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        names, *rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)) or [[]]
    except (OSError, UnicodeError, csv.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read ({cause}). A suite's folder needs this table, as UTF-8.", path) from error
    names = [name.strip().lower() for name in names]
    if "graph" not in names:
        raise InputError("no column `graph`. Name each case's file in it, beside a `budget` or a `target`.", path)
    for line, cells in enumerate(rows, start=2):
        if any(cell.strip() for cell in cells[len(names) :]):
            raise InputError(f"{len(cells)} cells under {len(names)} names. Check the row.", path, line)
    filled = ((line, [cell.strip() for cell in cells]) for line, cells in enumerate(rows, start=2))
    return [(line, dict(zip(names, cells, strict=False))) for line, cells in filled if any(cells)]


def _budget_and_cap(row: Mapping[str, str]) -> tuple[str | None, str | None]:
    budget, cap = row.get("budget") or None, row.get("target") or row.get("cap") or None
    if not row.get("graph") or (budget is not None) + (cap is not None) + _is_yes(row, "order") != 1:
        raise InputError("give a `graph`, and exactly one of a `budget`, a `target`, and `order` as true.")
    return budget, cap


def _is_yes(row: Mapping[str, str], column: str) -> bool:
    if (cell := (row.get(column) or "no").casefold()) not in YES | NO:
        raise InputError(f"{column} is {cell!r}. Give true or false.")
    return cell in YES


def _graph(folder: Path, row: Mapping[str, str]) -> Graph:
    reading: dict[str, object] = {"remove": row["remove"]}
    if row["weights"]:
        columns = _first_line(folder / row["weights"]).split(",")
        reading["nodes"] = folder / row["weights"]
        reading |= {option: name for option, name in (("node_weight", "weight"), ("cost", "cost")) if name in columns}
    if _is_yes(row, "weighted") and re.fullmatch(r"\S+\s+\S+\s+[\d.]+", _first_line(folder / row["graph"])):
        reading["cost"] = 3
    reading |= {option: row[option] for option in ("cost", "node_weight") if row[option]}
    return _numbered(read_graph(folder / row["graph"], **reading), row["nodes"])


def _first_line(path: Path) -> str:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.readline(1000).strip()
    except OSError as error:
        raise InputError(f"cannot read ({error.strerror}). Check the path.", path) from error


def _numbered(graph: Graph, nodes: str) -> Graph:
    """The graph as entrants get it, with numbers in place of its ids and without its other columns.

    Where the ids are numbers below the count of `nodes`, they are kept. That restores the nodes without a link.
    """
    names = list(map(str, graph.ids))
    keeps_ids = nodes.isdecimal() and all(
        re.fullmatch(r"0|[1-9]\d*", name) and int(name) < int(nodes) for name in names
    )
    n, number = (int(nodes), np.array(names, np.int64)) if keeps_ids else (graph.n, np.arange(graph.n))
    weights, costs = np.full(n, graph.weight_scale), np.full(graph.kind.count(n, graph.m), graph.cost_scale)
    weights[number] = graph.weights
    costs[number if nodes_have_costs(graph) else slice(None)] = graph.costs
    plain = Graph.from_edges(number[graph.edges], n, costs=costs, weights=weights, remove=graph.remove)
    return replace(plain, cost_scale=graph.cost_scale, weight_scale=graph.weight_scale)


def _others(graph: Graph) -> str:
    """What `graph_checksum` leaves out, as no published suite has it."""
    return f"{graph.objective.name} {np.flatnonzero(graph.protected).tolist()}"


def _plain(name: str) -> str:
    """A name that is safe in a file's name and in a table."""
    return re.sub(r"[^\w.-]+", "_", name).strip(".-") or "own"
