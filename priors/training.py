"""Training runs: what the solver finds on a graph when it tries many k and many α."""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.errors import InputError
from planar_bench.io import as_graph
from planar_bench.options import Options
from planar_bench.paper import Solver, largest_component
from planar_bench.paper.prior import ALPHA_OF
from planar_bench.paper.small_budget import half_trials
from planar_bench.problem.graph import Graph

log = logging.getLogger(__name__)

# The paper's budgets, as shares of the edges. k is trained up to where |F(k)| reaches the largest.
SMALLEST_BUDGET_SHARE = 0.05
LARGEST_BUDGET_SHARE = 0.2
K_VALUES = 12
# Small budgets, as shares of |F(2)|. The last always has an answer, so every graph gives a row.
BUDGET_SHARES = (0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1.0)
# Neighbouring subgraph sizes differ by this factor, which is below the noise in the best α.
SIZE_STEP = 1.4
# A slope needs some k above 2.
FEWEST_NODES = 4
# Holding one graph out must leave two to draw a line through.
FEWEST_GRAPHS = 3
# The graphs of one scale are within this factor of its smallest.
SCALE_WIDTH = 10


def training_runs(name: str, graph: Graph, options: Options | None = None, growths: Sequence[str] = ()) -> pd.DataFrame:
    """Run the solver on a graph's largest component, with each of the rules `growths`, or else that of `options`.

    Returns
    -------
    A table with the columns graph, nodes, edges, t, f2, target, budget, value and lcc. Where target is "k", value
    is k and budget is |F(k)|. Where it is "alpha", value is the α that left the smallest LCC within the budget.
    "alpha_remaining" is the same for the growth rule "remaining". A fit needs the rows of the rule "degree".
    """
    solver = Solver(largest_component(graph), options)
    n, m = solver.graph.n, solver.graph.m
    if n < FEWEST_NODES:
        raise InputError(f"the largest component of {name} has {n} nodes. Train on {FEWEST_NODES} or more.")
    facts = {"graph": name, "nodes": n, "edges": m, "t": solver.t, "f2": solver.f2}
    alphas = [row for rule in growths or [solver.options.growth] for row in _alpha_rows(solver.reading(growth=rule))]
    return pd.DataFrame([{**facts, **row} for row in (*_k_rows(solver), *alphas)])


def folder_runs(
    folder: str | os.PathLike[str], options: Options | None = None, growths: Sequence[str] = ()
) -> pd.DataFrame:
    """`training_runs` for each file in a folder. A file that is not a usable graph is skipped, with a notice."""
    if not Path(folder).is_dir():
        raise InputError("no such folder. Give a folder of graph files.", folder)
    tables = []
    for path in sorted(path for path in Path(folder).iterdir() if path.is_file() and not path.name.startswith(".")):
        try:
            tables.append(training_runs(path.name, as_graph(path), options, growths))
        except InputError as error:
            log.warning("Skipped %s: %s", path.name, error)
    if len(tables) < FEWEST_GRAPHS:
        raise InputError(f"{len(tables)} usable graphs. Give at least {FEWEST_GRAPHS}, to cross-validate.", folder)
    return pd.concat(tables, ignore_index=True)


def split_by_scale(runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Group the runs of graphs of mixed sizes into scales, each with enough graphs to fit."""
    groups: list[list[str]] = [[]]
    nodes = runs.groupby("graph")["nodes"].first().sort_values(kind="stable")
    for place, (name, size) in enumerate(nodes.items()):
        enough = min(len(groups[-1]), len(nodes) - place) >= FEWEST_GRAPHS
        if enough and size > SCALE_WIDTH * nodes[groups[-1][0]]:
            groups.append([])
        groups[-1].append(name)
    return {f"nodes_{nodes[names[0]]}_to_{nodes[names[-1]]}": runs[runs["graph"].isin(names)] for names in groups}


def _k_rows(solver: Solver) -> Iterator[dict[str, Any]]:
    top = FEWEST_NODES
    while top < solver.graph.n and solver.trials([top]).cut.mean() < LARGEST_BUDGET_SHARE * solver.graph.m:
        top = min(top * 3 // 2, solver.graph.n)
    ks = np.unique(np.geomspace(3, top, K_VALUES).round().astype(int)).tolist()
    solver.trials(ks)
    for k in ks:
        best = solver.partition(k)
        yield {"target": "k", "budget": len(best.edges), "value": float(k), "lcc": best.lcc}


def _alpha_rows(solver: Solver) -> Iterator[dict[str, Any]]:
    n = solver.graph.n
    sizes = [n]
    while sizes[-1] > 2:
        sizes.append(max(2, int(sizes[-1] / SIZE_STEP)))
    trials = {size: half_trials(solver.graph, solver.subgraph_nodes(size), solver.options) for size in sizes}
    for budget in sorted({max(1, int(share * solver.f2)) for share in BUDGET_SHARES}):
        fitting = [(lcc[cut <= budget].min(), size) for size, (lcc, cut) in trials.items() if cut.min() <= budget]
        if fitting:
            lcc, size = min(fitting)
            yield {"target": ALPHA_OF[solver.options.growth], "budget": budget, "value": size / n, "lcc": int(lcc)}
