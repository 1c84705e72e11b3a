"""The paper's claims about quality: over k, over budgets, of its priors, and against the baselines."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from planar_bench.baselines.betweenness import EXACT_WORK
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
from planar_bench.experiments.claims.verdicts import (
    DEFAULT,
    EXTENSION,
    SECOND,
    Controls,
    Estimate,
    by_reading,
    settle,
    share,
)
from planar_bench.experiments.specimens import MORE
from planar_bench.paper.prior import LEAST_SLOPE

SMALL, LARGE = "small-budget", "large-budget"
CASE = ["dataset", "graph", "percent"]
# These datasets serve only the claims about the baselines. The paper names the first two families nowhere else.
FOR_BASELINES = ("er", "ba", said.MEDIUM)


def judge_claims(priors: Path, second_priors: Path | None = None, **tables: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A row for each claim and scope, and the rows of each reading behind it.

    `tables` has the arguments of `_judge` by name. Those whose names start with "medium_" add a dataset to the claims
    about the baselines. Those that start with "second_" are the second generator's, and add one more reading.
    """
    for name in ("readings", "methods"):
        tables[name] = pd.concat([tables[name], tables.pop(f"medium_{name}", None)], ignore_index=True)
    second = {name.removeprefix("second_"): tables.pop(name) for name in list(tables) if name.startswith("second_")}
    rows = list(_judge(priors, **tables))
    if second_priors is not None:
        # t depends on the counts of nodes and edges alone, which the two generators share.
        known = {(row["claim"], row["scope"]) for row in rows if row["claim"] != said.INVARIANT.name}
        rows += [
            row | {"reading": SECOND}
            for row in _judge(second_priors, **second)
            if row["reading"] == DEFAULT and (row["claim"], row["scope"]) in known and EXTENSION not in row["scope"]
        ]
    return {"claims": settle(rows), "claim_readings": by_reading(rows)}


def _judge(
    priors: Path,
    k_sweep: pd.DataFrame,
    readings: pd.DataFrame,
    prior_losses: pd.DataFrame,
    prior_slopes: pd.DataFrame,
    methods: pd.DataFrame,
    k_readings: pd.DataFrame | None = None,
    baselines: pd.DataFrame | None = None,
) -> Rows:
    readings, methods, losses = map(_scoped, (readings, methods, prior_losses))
    rivals = (
        methods if baselines is None or baselines.empty else pd.concat([methods, _scoped(baselines)], ignore_index=True)
    )
    planar = readings[~readings.dataset.isin(FOR_BASELINES)]
    yield from judge_trends(k_sweep, k_readings, json.loads(priors.read_bytes()))
    yield from _budgets(planar[~planar.dataset.str.endswith(MORE)])
    yield from _with_more_graphs(planar, lambda runs: _steeper(runs, methods))
    yield from _slopes(prior_slopes)
    yield from _with_more_graphs(losses[losses.path == SMALL], _alpha)
    yield from _window(losses[losses.path == LARGE])
    yield from _baselines(readings, methods, rivals)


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


def _baselines(readings: pd.DataFrame, methods: pd.DataFrame, rivals: pd.DataFrame) -> Rows:
    """Recomputed betweenness is weaker where it samples its sources, so it is judged only where it is exact."""
    sampled = (rivals.nodes * rivals.edges > EXACT_WORK) & (rivals.dataset != said.MEDIUM)
    rivals = rivals[~(sampled & (rivals.method == said.RECOMPUTED))]
    best = methods.groupby(CASE).agg(lcc=("lcc", "min"), efficiency=("efficiency", "max")).reset_index()
    for baseline in said.BASELINES:
        theirs = rivals.loc[rivals.method == baseline, [*CASE, "lcc", "efficiency"]]
        pairs, claims = readings.merge(theirs, on=CASE, suffixes=("", "_other")), said.against(baseline)
        if pairs.empty:
            yield {**claims["lcc"].judge("all", Estimate(), Controls()), "note": "the config leaves out the baseline"}
        ideal = pairs.drop(columns=["lcc", "efficiency"]).merge(best, on=CASE)
        tables = pairs, ideal, pairs.assign(lcc=pairs.nodes, efficiency=0.0)
        yield from judged(
            claims["lcc"], lambda rows: by_graph(rows, np.log(rows.lcc / rows.lcc_other)), *tables, pool=ratios
        )
        yield from judged(claims["wins"], lambda rows: by_graph(rows, rows.lcc < rows.lcc_other), *tables, pool=share)
        yield from judged(claims["eta"], lambda rows: by_graph(rows, rows.efficiency - rows.efficiency_other), *tables)
