"""The paper's method under each of our readings, over budgets and over k."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.runs.variants import DEFAULT, READINGS, AnyPart
from planar_bench.experiments.specimens import Specimen, logged, spread
from planar_bench.experiments.tables import tidy
from planar_bench.options import Options
from planar_bench.paper import Solver
from planar_bench.paper.subgraph import induced
from planar_bench.problem.result import Removal, score
from planar_bench.problem.units import parse_amount

Rows = Iterator[dict[str, Any]]


def run_readings(
    specimens: Sequence[Specimen],
    samples: Sequence[Mapping[str, int]],
    percents: Mapping[str, Sequence[float]],
    sweeps: Mapping[str, Mapping[str, Any]],
    priors: Path,
    solver: Mapping[str, Any],
    readings: Sequence[str] = tuple(READINGS),
) -> dict[str, pd.DataFrame]:
    """Budgets under `readings` on the graphs of any of the `samples`, and k on those of the config's k `sweeps`."""
    options = Options(priors=priors, **solver)
    sampled = {(specimen.dataset, specimen.name) for sample in samples for specimen in spread(specimens, sample)}
    by_budget: list[dict[str, Any]] = []
    by_k: list[dict[str, Any]] = []
    for specimen in logged(specimens):
        labels = specimen.graph.components()
        giant, edges = induced(specimen.graph, np.flatnonzero(labels == np.bincount(labels).argmax()))
        solvers = _Solvers(Solver(giant, options, quiet=True))
        if (specimen.dataset, specimen.name) in sampled and specimen.dataset in percents:
            by_budget += _budget_rows(specimen, edges, solvers, percents[specimen.dataset], readings)
        if specimen.dataset in sweeps:
            by_k += _k_rows(specimen, solvers, **sweeps[specimen.dataset])
    return {"readings": tidy(by_budget), "k_readings": tidy(by_k)}


class _Solvers(dict[str, Solver]):
    """Each reading's solver, made on first use."""

    def __init__(self, base: Solver) -> None:
        super().__init__({DEFAULT: base})

    def __missing__(self, name: str) -> Solver:
        return self.setdefault(name, READINGS[name].solver(self[DEFAULT]))


def _budget_rows(
    specimen: Specimen, edges: Any, solvers: _Solvers, percents: Sequence[float], readings: Sequence[str]
) -> Rows:
    """The solvers work on the largest component, whose `edges` these are. The whole graph is scored."""
    for percent in percents:
        budget = parse_amount(f"{percent}%", specimen.graph.m, 1, "budget")
        default = solvers[DEFAULT].solve(budget)
        path = default.details["path"]
        for name in readings:
            answer = solvers[name].solve(budget) if name != DEFAULT and path in READINGS[name].paths else default
            result = score(specimen.graph, Removal(edges[np.asarray(answer.edges)]), budget, "paper")
            figures = {figure: getattr(result, figure) for figure in ("budget", "cost", "lcc", "efficiency")}
            yield {
                **specimen.columns,
                "reading": name,
                "percent": percent,
                **figures,
                "path": path,
                "f2": solvers[name].f2,
            }


def _k_rows(specimen: Specimen, solvers: _Solvers, ks: Sequence[int], seeds: int) -> Rows:
    base = solvers[DEFAULT]
    possible = [k for k in sorted({2, *ks}) if k <= specimen.graph.n]
    for offset in range(seeds):
        options = replace(base.options, seed=base.options.seed + offset)
        trials = (AnyPart(Solver(base.graph, options)) if offset else solvers["any-part"]).trials(possible)
        for k, sizes, cuts in zip(possible, trials.lcc.T.tolist(), trials.cut.T.tolist(), strict=True):
            lcc, cut = min(zip(sizes, cuts, strict=True))
            yield {**specimen.columns, "reading": "any-part", "seed": options.seed, "k": k, "cut": cut, "lcc": lcc}
