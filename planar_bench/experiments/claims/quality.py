"""The paper's claims about quality: over k, over budgets, of its priors, and against the baselines."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from planar_bench.experiments.claims import statements as said
from planar_bench.experiments.claims.evidence import (
    GRAPH,
    Figure,
    Rows,
    by_graph,
    exponents,
    judged,
    ratios,
    rearranged,
)
from planar_bench.experiments.claims.trends import FITS, judge_trends
from planar_bench.experiments.claims.verdicts import EXTENSION, Controls, Estimate, settle, share
from planar_bench.experiments.specimens import MORE
from planar_bench.experiments.tables import tidy
from planar_bench.paper.prior import LEAST_SLOPE

SMALL, LARGE = "small-budget", "large-budget"
CASE = ["dataset", "graph", "percent"]
# The paper names these two families only where it compares with the baselines.
NOT_PLANAR = ("er", "ba")
# What `claim_readings` keeps of a row. The claim's wording is in `claims`.
BRIEF = ["claim", "scope", "reading", "rule", *Estimate._fields, *Controls._fields, "verdict", "note"]


def judge_claims(
    k_sweep: pd.DataFrame,
    k_readings: pd.DataFrame,
    readings: pd.DataFrame,
    prior_losses: pd.DataFrame,
    prior_slopes: pd.DataFrame,
    methods: pd.DataFrame,
    baselines: pd.DataFrame,
    priors: Path,
) -> dict[str, pd.DataFrame]:
    """A row for each claim and scope, and the rows of each reading behind it."""
    readings, methods, baselines, losses = map(_scoped, (readings, methods, baselines, prior_losses))
    planar = readings[~readings.dataset.isin(NOT_PLANAR)]
    rows = [
        *judge_trends(k_sweep, k_readings, json.loads(priors.read_bytes())),
        *_budgets(planar[~planar.dataset.str.endswith(MORE)]),
        *_with_more_graphs(planar, lambda runs: _steeper(runs, methods)),
        *_slopes(prior_slopes),
        *_with_more_graphs(losses[losses.path == SMALL], _alpha),
        *_window(losses[losses.path == LARGE]),
        *_baselines(readings, methods, baselines),
    ]
    return {"claims": settle(rows), "claim_readings": tidy(rows)[BRIEF]}


def _scoped(table: pd.DataFrame) -> pd.DataFrame:
    percent = table.percent.astype(float)
    return table.assign(percent=percent, in_scope=percent.between(*said.CLAIMED_PERCENTS))


def _with_more_graphs(table: pd.DataFrame, judge: Callable[[pd.DataFrame], Rows]) -> Rows:
    """In the paper's scope, further graphs join their dataset. They are all dense, so the extension leaves them out."""
    more = table.dataset.str.endswith(MORE)
    suffixes = np.where(more, MORE, "")
    joined = table.assign(dataset=table.dataset.str.removesuffix(MORE), graph=table.graph + suffixes)
    yield from (row for row in judge(joined) if not row["scope"].endswith(EXTENSION))
    yield from (row for row in judge(table[~more]) if row["scope"].endswith(EXTENSION))


def _budgets(runs: pd.DataFrame) -> Rows:
    def helps(rows: pd.DataFrame) -> pd.Series:
        steps = rows.groupby(GRAPH).lcc.diff()
        return by_graph(rows, ((steps <= 0) & (rows.lcc < rows.nodes)).where(steps.notna()))

    runs = runs.drop_duplicates([*GRAPH, "budget", "in_scope"])
    # Even the least budget can be spent on a leaf, or on a node of the hull.
    so_far = runs.assign(lcc=runs.groupby(GRAPH).lcc.cummin().clip(upper=runs.nodes - 1))
    yield from judged(said.BUDGET_HELPS, helps, runs, so_far, rearranged(runs, "lcc"), pool=share)

    large = runs[(runs.efficiency > 0) & (runs.path == LARGE)]
    equal_parts = large.assign(efficiency=large.nodes * (1 - (large.f2 / large.budget) ** 2 / 2) / large.budget)
    tables = large, equal_parts, large.assign(efficiency=1.0)
    yield from judged(said.DIMINISHING, lambda rows: exponents(rows, rows.budget, rows.efficiency), *tables)


def _steeper(runs: pd.DataFrame, methods: pd.DataFrame) -> Rows:
    """η is undefined where nothing is removed."""

    def small_over_large(rows: pd.DataFrame) -> pd.Series:
        small, large = (by_graph(rows, rows.efficiency.where(rows.path == path)) for path in (SMALL, LARGE))
        return np.log(small / large)

    useful = runs[runs.efficiency > 0]
    best = methods.sort_values(["lcc", "cost"]).drop_duplicates(CASE)[[*CASE, "efficiency"]]
    measured = useful.drop(columns="efficiency").merge(best, on=CASE)
    unmeasured = useful[~useful.dataset.isin(measured.dataset[measured.path == SMALL])]
    bisection = unmeasured.efficiency.where(unmeasured.path == LARGE, unmeasured.nodes / 2 / unmeasured.f2)
    parts = [measured[~measured.dataset.isin(unmeasured.dataset)], unmeasured.assign(efficiency=bisection)]
    ideal = pd.concat(parts, ignore_index=True)
    return judged(said.STEEPER, small_over_large, useful, ideal, useful.assign(efficiency=1.0), pool=ratios)


def _slopes(slopes: pd.DataFrame) -> Rows:
    """The solver never uses a slope below `LEAST_SLOPE`, so neither does the error."""
    table = pd.concat([slopes[slopes.model == model].assign(reading=reading) for reading, model in FITS.items()])
    table = table.assign(in_scope=True, predicted=table.predicted.clip(lower=LEAST_SLOPE))
    alike = table.groupby(["dataset", "reading", "edges"]).actual
    return judged(
        said.LOG_SLOPE,
        lambda rows: by_graph(rows, (rows.predicted / rows.actual - 1).abs()),
        table,
        table.assign(predicted=(alike.transform("sum") - table.actual) / (alike.transform("size") - 1)),
        table.assign(predicted=table.groupby(["dataset", "reading"]).actual.transform("mean")),
    )


def _beside_floor(claim: said.Claim, losses: pd.DataFrame, figure: Figure) -> Rows:
    return judged(claim, figure, *(losses[losses.chooser == name] for name in ("prior", "ideal", "null", "floor")))


def _alpha(losses: pd.DataFrame) -> Rows:
    def fall_lost(rows: pd.DataFrame) -> pd.Series:
        return by_graph(rows, (rows.lcc - rows.best_lcc) / (rows.nodes - rows.best_lcc))

    return _beside_floor(said.ALPHA, losses[losses.best_lcc < losses.nodes], fall_lost)


def _window(losses: pd.DataFrame) -> Rows:
    if len(losses):
        yield from _beside_floor(said.WINDOW_BEST, losses, lambda rows: by_graph(rows, 1 - rows.best_lcc / rows.lcc))
        too_many = losses.assign(missed=losses.missed.where(losses.chooser != "null", 1))
        yield from _beside_floor(said.WINDOW_FITS, too_many, lambda rows: by_graph(rows, rows.missed))
        yield from _beside_floor(said.UNSPENT, losses, lambda rows: by_graph(rows, 1 - rows.cost / rows.budget))


def _baselines(readings: pd.DataFrame, methods: pd.DataFrame, further: pd.DataFrame) -> Rows:
    others = pd.concat([methods, further]) if len(further) else methods
    best = methods.groupby(CASE).agg(lcc=("lcc", "min"), efficiency=("efficiency", "max")).reset_index()
    for baseline in said.BASELINES:
        theirs = others.loc[others.method == baseline, [*CASE, "lcc", "efficiency"]]
        pairs, claims = readings.merge(theirs, on=CASE, suffixes=("", "_other")), said.against(baseline)
        if pairs.empty:
            yield {**claims["lcc"].judge("all", Estimate(), Controls()), "note": "the config leaves out the baseline"}
        ideal = pairs.drop(columns=["lcc", "efficiency"]).merge(best, on=CASE)
        tables = pairs, ideal, pairs.assign(lcc=pairs.nodes, efficiency=0.0)
        yield from judged(
            claims["lcc"], lambda rows: by_graph(rows, np.log(rows.lcc / rows.lcc_other)), *tables, pool=ratios
        )
        yield from judged(claims["eta"], lambda rows: by_graph(rows, rows.efficiency - rows.efficiency_other), *tables)
