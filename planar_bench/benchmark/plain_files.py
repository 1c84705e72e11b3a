"""Cases and answers as plain text, for programs in any language."""

import csv
import io
from pathlib import Path

import numpy as np

from planar_bench.benchmark.records import best_known
from planar_bench.benchmark.suites import Suite
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import NODES
from planar_bench.storage import write_text

COLUMNS = (
    *("instance", "graph", "budget", "best", "lower_bound", "weighted", "answer"),
    *("weights", "nodes", "edges", "family", "optimal", "found_by", "remove", "target", "order", "published"),
)


def nodes_have_costs(graph: Graph) -> bool:
    """Whether the costs belong in the table of nodes. Otherwise they belong in the list of links."""
    return graph.kind is NODES


def edge_list(graph: Graph) -> str:
    """`u v` on each line, then the cost where links have one."""
    priced = "costs" in graph.features and not nodes_have_costs(graph)
    return _lines(np.column_stack([graph.edges, graph.costs]) if priced else graph.edges)


def number_list(numbers: Ints) -> str:
    """Each number on a line of its own."""
    return _lines(numbers[:, None])


def removal_list(graph: Graph, removed: Ints) -> str:
    """A removed pair, or node, on each line."""
    return (
        _lines(np.array(graph.kind.named(graph, removed), np.int64).reshape(len(removed), -1)) if len(removed) else ""
    )


def export(suite: Suite, folder: Path) -> None:
    """Write the suite's graphs, its best known answers, the data's credits, and cases.csv, which lists them."""
    table, written = io.StringIO(), set()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(COLUMNS)
    for case in suite:
        graph, record = case.graph, best_known(case, suite.data)
        edges, answer = f"{case.instance}.edges", f"{case.name}.removed"
        columns = {"weight": graph.weights} | ({"cost": graph.costs} if nodes_have_costs(graph) else {})
        weights = f"{case.instance}.weights.csv" if any((values != 1).any() for values in columns.values()) else ""
        if case.instance not in written:
            written.add(case.instance)
            write_text(folder / edges, edge_list(graph))
            if weights:
                rows = _lines(np.column_stack([np.arange(graph.n), *columns.values()])).replace(" ", ",")
                write_text(folder / weights, f"id,{','.join(columns)}\n{rows}")
        write_text(folder / answer, removal_list(graph, record.indices))
        weighted, optimal = (str(bool(fact)).lower() for fact in (graph.features, record.optimal))
        asked = (case.instance, edges, case.budget, record.value, record.lower_bound, weighted, answer)
        question = case.remove, case.cap, "" if case.question.given else "true"
        writer.writerow(
            [*asked, weights, graph.n, graph.m, case.family, optimal, record.found_by, *question, record.published]
        )
    if (credits := suite.data / "CREDITS.md").is_file():
        write_text(folder / credits.name, credits.read_text(encoding="utf-8"))
    write_text(folder / "cases.csv", table.getvalue())


def _lines(rows: Ints) -> str:
    return ((" ".join(["%d"] * rows.shape[1]) + "\n") * len(rows)) % tuple(rows.ravel().tolist())
