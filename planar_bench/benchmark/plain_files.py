"""Cases and answers as plain text, for programs in any language."""

import csv
import io
from pathlib import Path

import numpy as np

from planar_bench.benchmark.records import best_known
from planar_bench.benchmark.suites import Suite
from planar_bench.graph import Graph, Ints
from planar_bench.storage import write_text

COLUMNS = (
    *("instance", "graph", "budget", "best", "lower_bound", "weighted", "answer"),
    *("weights", "nodes", "edges", "family", "optimal", "found_by"),
)


def edge_list(graph: Graph) -> str:
    """`u v` on each line, then the cost where links have one."""
    return _lines(np.column_stack([graph.edges, graph.costs]) if "costs" in graph.features else graph.edges)


def weight_list(graph: Graph) -> str:
    """Each node's weight on a line of its own, from node 0."""
    return _lines(graph.weights[:, None])


def pair_list(graph: Graph, edges: Ints) -> str:
    return _lines(graph.edges[edges])


def export(suite: Suite, folder: Path) -> None:
    """Write the suite's graphs, its best known answers, the data's credits, and cases.csv, which lists them."""
    table, written = io.StringIO(), set()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(COLUMNS)
    for case in suite:
        graph, record = case.graph, best_known(case, suite.data)
        edges, answer = f"{case.instance}.edges", f"{case.name}.removed"
        weights = f"{case.instance}.weights.csv" if "weights" in graph.features else ""
        if case.instance not in written:
            written.add(case.instance)
            write_text(folder / edges, edge_list(graph))
            if weights:
                rows = _lines(np.column_stack([np.arange(graph.n), graph.weights])).replace(" ", ",")
                write_text(folder / weights, f"id,weight\n{rows}")
        write_text(folder / answer, pair_list(graph, record.edges))
        weighted, optimal = (str(bool(fact)).lower() for fact in (graph.features, record.optimal))
        asked = (case.instance, edges, case.budget, record.lcc, record.lower_bound, weighted, answer)
        writer.writerow([*asked, weights, graph.n, graph.m, case.family, optimal, record.found_by])
    if (credits := suite.data / "CREDITS.md").is_file():
        write_text(folder / credits.name, credits.read_text(encoding="utf-8"))
    write_text(folder / "cases.csv", table.getvalue())


def _lines(rows: Ints) -> str:
    return ((" ".join(["%d"] * rows.shape[1]) + "\n") * len(rows)) % tuple(rows.ravel().tolist())
