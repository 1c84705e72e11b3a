"""The models compared by what matters in the end: the LCC that the solver reaches with each."""

import os
from collections.abc import Sequence

import numpy as np
import pandas as pd

from planar_bench.options import Options
from planar_bench.paper import Solver, largest_component
from planar_bench.paper.prior import load_prior
from planar_bench.problem.graph import Graph
from planar_bench.problem.units import parse_amount
from priors.models import MODELS


def final_lcc(
    name: str,
    graph: Graph,
    percents: Sequence[float],
    priors: str | os.PathLike[str] | None = None,
    options: Options | None = None,
) -> pd.DataFrame:
    """Solve the largest component of a graph, which should be no training graph, with each model of a priors file.

    All models use the same trees. `percents` are budgets, as percentages of the edges.

    Returns
    -------
    A table with the columns graph, nodes, edges, model, percent, budget, path, cost and lcc.
    """
    solver = Solver(largest_component(graph), options, quiet=True)
    network, rows = solver.graph, []
    for model in MODELS:
        prior = load_prior(priors, model, network.n)
        for percent in percents:
            budget = parse_amount(f"{percent}%", network.m, 1, "budget")
            answer = solver.solve(budget, prior)
            lcc = int(np.bincount(network.components(answer.edges)).max())
            rows.append((model, percent, budget, answer.details["path"], np.size(answer.edges), lcc))
    table = pd.DataFrame(rows, columns=["model", "percent", "budget", "path", "cost", "lcc"])
    return table.assign(graph=name, nodes=network.n, edges=network.m)[["graph", "nodes", "edges", *table.columns]]
