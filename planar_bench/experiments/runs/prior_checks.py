"""Each prior's answer, beside that of the best choice on the same trees, and beside what controls achieve.

The best k or α changes with the trees, so no prior can always hit it. What is lost by taking the best choice of
another seed is the noise floor. A third seed's best choice stands for an ideal prior. Three seeds take each
of those roles in turn.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.runs.variants import LARGE, READINGS, SMALL, Unshrunk
from planar_bench.experiments.specimens import MORE, Specimen, logged, spread
from planar_bench.experiments.tables import tidy
from planar_bench.options import MAX_SEED, Options
from planar_bench.paper import Partition, Solver, Subproblem
from planar_bench.paper.prior import Prior, load_prior
from planar_bench.paper.small_budget import half_trials
from planar_bench.paper.solver import SHRINK
from planar_bench.problem.graph import Ints
from planar_bench.problem.result import Result, score
from planar_bench.problem.units import parse_amount

# The cheapest cut rises with k, but for noise of a few steps. The search ends after this many in a row cost too much.
K_BATCH = 16
# "any-part" changes the cuts that the priors were fitted to, so it is no fair test of them.
CHECKED = tuple(name for name in READINGS if name != "any-part")

Rows = Iterator[dict[str, Any]]


def check_priors(
    specimens: Sequence[Specimen],
    graphs: Mapping[str, int],
    percents: Sequence[float],
    alpha_percents: Mapping[str, Sequence[float]],
    priors: Path,
    solver: Mapping[str, Any],
    readings: Sequence[str] = CHECKED,
) -> dict[str, pd.DataFrame]:
    """A row for each graph, budget and model; and, on the datasets of `alpha_percents`, each reading and control."""
    options = Options(priors=priors, **solver)
    models = json.loads(priors.read_bytes())["scales"][0]["models"]
    checks: list[dict[str, Any]] = []
    losses: list[dict[str, Any]] = []
    for specimen in logged(spread(specimens, graphs)):
        seeds = [(options.seed + offset) % (MAX_SEED + 1) for offset in range(3)]
        solvers = [Solver(specimen.graph, replace(options, seed=seed), quiet=True) for seed in seeds]
        halves = {growth: [Halves(one.reading(growth=growth)) for one in solvers] for growth in ("degree", "remaining")}
        for percent in sorted({*percents, *alpha_percents.get(specimen.dataset, ())}):
            budget = parse_amount(f"{percent}%", specimen.graph.m, 1, "budget")
            first = {**specimen.columns, "percent": percent, "budget": budget}
            if compared := percent in percents and not specimen.dataset.endswith(MORE):
                checks += [{**first, **row} for row in _model_rows(solvers[0], models, budget)]
            if specimen.dataset in alpha_percents and 0 < budget < specimen.graph.m:
                losses += [{**first, **row} for row in _loss_rows(solvers, halves, budget, compared, readings)]
    return {"prior_checks": tidy(checks), "prior_losses": tidy(losses)}


def best_k(problem: Subproblem, budget: int) -> Partition | None:
    """The best trial of any k, up to where a whole batch of k has none within `budget`."""
    n = problem.graph.n

    def fits(ks: Sequence[int]) -> bool:
        return bool(np.min(problem.trials(ks).cut) <= budget)

    low, high = 2, min(n, budget + 1) + 1
    while high - low > K_BATCH:
        middle = min(4 * low, (low + high) // 2)
        low, high = (middle, high) if fits([middle]) else (low, middle)
    end = low
    while end <= n and fits(range(end, min(end + K_BATCH, n + 1))):
        end += K_BATCH
    end = min(end, n + 1)
    near = problem.best(range(max(2, min(low, end - 1)), max(end, 3)), budget)
    # k parts leave an LCC of at least n / k, so smaller k cannot do better.
    return near and problem.best(range(max(2, n // near.lcc), end), budget)


class Halves:
    """What the small-budget path would leave, from any first size of the subgraph."""

    def __init__(self, solver: Solver) -> None:
        self._solver, self.sizes = solver, [solver.graph.n]
        self._scores: dict[int, tuple[Ints, Ints]] = {}
        while self.sizes[-1] > 2:
            self.sizes.append(max(2, int(self.sizes[-1] * SHRINK)))

    def lcc(self, size: int, budget: int, shrinks: bool) -> int:
        graph = self._solver.graph
        if size not in self._scores:
            self._scores[size] = half_trials(graph, self._solver.subgraph_nodes(size), self._solver.options)
        lcc, cut = self._scores[size]
        if cut.min() <= budget:
            return int(lcc[cut <= budget].min())
        return self.lcc(max(2, int(size * SHRINK)), budget, True) if shrinks and size > 2 else graph.n

    def best_size(self, budget: int) -> int:
        return min((self.lcc(size, budget, False), size) for size in self.sizes)[1]


@dataclass(frozen=True)
class _Told(Prior):
    """A prior that is told k̂."""

    k: int

    def parts(self, nodes: int, edges: int, f2: int, budget: int) -> float:
        return self.k


def _model_rows(problem: Solver, models: Sequence[str], budget: int) -> Rows:
    best = best_k(problem, budget)
    for model in models:
        result = score(problem.graph, problem.reading(prior_model=model).solve(budget), budget, "paper")
        facts = {name: result.details.get(name) for name in ("path", "k_hat", "k", "searched_downwards")}
        ideal = {"best_k": best and best.k, "best_lcc": best and best.lcc}
        yield {"model": model, "cost": result.cost, "lcc": result.lcc, **facts, **ideal}


def _loss_rows(
    solvers: Sequence[Solver],
    halves: Mapping[str, Sequence[Halves]],
    budget: int,
    with_k: bool,
    readings: Sequence[str],
) -> Rows:
    """|F(2)| depends on the seed, and so does the path."""
    for turn, solver in enumerate(solvers):
        first = {"seed": solver.options.seed, "path": SMALL if budget < solver.f2 else LARGE}
        if first["path"] == SMALL:
            turned = {growth: [*of[turn:], *of[:turn]] for growth, of in halves.items()}
            yield from ({**first, **row} for row in _alpha_rows(solver, turned, budget, readings))
        elif with_k:
            yield from ({**first, **row} for row in _k_rows([*solvers[turn:], *solvers[:turn]], budget, readings))


def _k_rows(solvers: Sequence[Solver], budget: int, readings: Sequence[str]) -> Rows:
    """The null prior always says k̂ = 2. Readings that differ only in their prior share the runs that are told k̂."""
    searched: dict[type, list[Partition | None]] = {}
    told_runs: dict[tuple[type, bool | None, int], Result] = {}
    for name in readings:
        if LARGE not in READINGS[name].paths:
            continue
        own, *others = (READINGS[name].solver(solver) for solver in solvers)
        if type(own) not in searched:
            searched[type(own)] = [best_k(solver, budget) for solver in (own, *others)]
        best, floor, ideal = searched[type(own)]
        results = {"prior": score(own.graph, own.solve(budget), budget, "paper")}
        for chooser, k in {"floor": floor.k if floor else 2, "ideal": ideal.k if ideal else 2, "null": 2}.items():
            if (key := (type(own), own.options.strict, k)) not in told_runs:
                prior = _Told("told", "any", {}, (0, 0), (0, 0), k)
                told_runs[key] = score(own.graph, own.solve(budget, prior), budget, "paper")
            results[chooser] = told_runs[key]
        for chooser, result in results.items():
            missed = result.details["searched_downwards"] or result.details["k"] is None
            figures = {"cost": result.cost, "lcc": result.lcc, "best_lcc": best and best.lcc, "missed": int(missed)}
            yield {"reading": name, "chooser": chooser, **figures}


def _alpha_rows(base: Solver, halves: Mapping[str, Sequence[Halves]], budget: int, readings: Sequence[str]) -> Rows:
    """The null prior draws ln α at random, and its LCC is the expected one."""
    n, m = base.graph.n, base.graph.m
    for name in readings:
        if SMALL not in READINGS[name].paths or name == "strict-scoped":
            continue
        solver = READINGS[name].solver(base)
        options, shrinks = solver.options, not isinstance(solver, Unshrunk)
        own, floor, ideal = halves[options.growth]
        alpha = load_prior(options.priors, options.prior_model, n).alpha(n, m, base.f2, budget, options.growth)
        sizes = {"prior": max(2, int(alpha * n)), "floor": floor.best_size(budget), "ideal": ideal.best_size(budget)}
        lcc: dict[str, float] = {chooser: own.lcc(size, budget, shrinks) for chooser, size in sizes.items()}
        lcc["null"] = float(np.mean([own.lcc(size, budget, shrinks) for size in own.sizes]))
        best = min(own.lcc(own.best_size(budget), budget, False), lcc["prior"])
        yield from ({"reading": name, "chooser": key, "lcc": value, "best_lcc": best} for key, value in lcc.items())
