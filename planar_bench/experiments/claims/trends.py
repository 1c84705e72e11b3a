"""The claims about the subproblem as k grows, and about t."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.claims import statements as said
from planar_bench.experiments.claims.evidence import GRAPH, Rows, by_graph, exponents, judged, rearranged
from planar_bench.experiments.claims.verdicts import DEFAULT, EXTENSION, Controls, Estimate, mean, share
from planar_bench.paper.prior import choose_prior, predict_parts

# The prior model of each reading of the fit.
FITS = {DEFAULT: "paper", "scoped": "scoped"}


def judge_trends(k_sweep: pd.DataFrame, k_readings: pd.DataFrame | None, priors: Mapping[str, Any]) -> Rows:
    """A k is in scope if its mean cut, under the default reading, is among the paper's budgets."""
    place = ["dataset", "graph", "k"]
    percent = (100 * k_sweep.cut / k_sweep.edges).groupby([k_sweep[name] for name in place]).mean()
    scopes = percent.between(*said.CLAIMED_PERCENTS).rename("in_scope").reset_index()
    runs = pd.concat([k_sweep.assign(reading=DEFAULT), k_readings]).merge(scopes, on=place)
    means = runs.groupby([*GRAPH, "k", "nodes", "edges", "in_scope"], sort=False)[["cut", "lcc"]].mean().reset_index()
    yield from _monotone(said.CUT_RISES, means, "cut", 1)
    yield from _monotone(said.LCC_FALLS, means, "lcc", -1)
    yield from _narrow(said.NARROW_CUT, runs, "cut")
    yield from _narrow(said.NARROW_LCC, runs, "lcc")
    yield from judged(
        said.BALANCED,
        lambda rows: by_graph(rows, rows.lcc * rows.k / rows.nodes),
        means,
        means.assign(lcc=np.ceil(means.nodes / means.k)),
        means.assign(lcc=means.nodes - means.k + 1),
    )
    yield from _linear(means[means.reading == DEFAULT], priors)
    yield from _invariant(k_sweep)


def _monotone(claim: said.Claim, means: pd.DataFrame, column: str, sign: int) -> Rows:
    def figure(rows: pd.DataFrame) -> pd.Series:
        steps = sign * rows.groupby(GRAPH)[column].diff()
        return by_graph(rows, (steps > 0).where(steps.notna()))

    ideal = rearranged(means, column, sign * means[column])
    return judged(claim, figure, means, ideal, rearranged(means, column), pool=share)


def _narrow(claim: said.Claim, runs: pd.DataFrame, column: str) -> Rows:
    """The reading "on-axis" measures the band as the eye does: against the height of the whole curve."""

    def with_unit(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.assign(unit=rows.groupby([*GRAPH, "k"])[column].transform("mean"))
        drawn = rows[rows.reading == DEFAULT]
        on_axis = drawn.assign(reading="on-axis", unit=drawn.groupby(GRAPH).unit.transform("max"))
        return pd.concat([rows, on_axis], ignore_index=True)

    def figure(rows: pd.DataFrame) -> pd.Series:
        return by_graph(rows, rows.groupby([*GRAPH, "k"])[column].transform("std") / rows.unit)

    seeded = runs[runs.groupby("dataset").seed.transform("nunique") > 1]
    ideal = seeded.assign(**{column: seeded.groupby([*GRAPH, "k"])[column].transform("min")})
    return judged(claim, figure, *map(with_unit, (seeded, ideal, rearranged(seeded, column))))


def _linear(means: pd.DataFrame, priors: Mapping[str, Any]) -> Rows:
    """Cuts are means over seeds, as in the paper's curves."""
    graph = ["dataset", "graph"]
    means = means.merge(means.loc[means.k == 2, [*graph, "cut"]].rename(columns={"cut": "f2"}), on=graph)
    for _, rows in means.groupby(graph):
        curve = np.polyfit(np.log(rows.k), np.log(rows.cut), min(2, len(rows) - 1))
        means.loc[rows.index, "smooth"] = np.exp(np.polyval(curve, np.log(rows.k)))
    means = means[means.k > 2]
    table = pd.concat([line.assign(predicted=line.f2 + line.slope * (line.k - 2)) for line in _lines(means, priors)])
    yield from judged(
        said.LINEAR_CUT,
        lambda rows: by_graph(rows, (rows.predicted / rows.cut - 1).abs()),
        table,
        table.assign(predicted=table.smooth),
        table.assign(predicted=table.f2),
    )
    means = means.assign(in_scope=False)
    growth = judged(
        said.LINEAR_EXPONENT,
        lambda rows: exponents(rows, rows.k - 2, rows.cut - rows.f2),
        means,
        means.assign(cut=means.f2 * means.k / 2 * means.cut / means.smooth),
        means.assign(cut=means.f2 * np.sqrt(means.k / 2)),
    )
    yield from (row for row in growth if row["scope"].endswith(EXTENSION))


def _lines(means: pd.DataFrame, priors: Mapping[str, Any]) -> Iterator[pd.DataFrame]:
    """`means` with each reading's slope. "own-slope" fits each graph's cuts in scope, and so tests the line alone."""
    for reading, model in FITS.items():
        for nodes, rows in means.groupby("nodes", sort=False):
            n, m, f2 = (rows[name].to_numpy(float) for name in ("nodes", "edges", "f2"))
            # One edge beyond |F(2)| buys 1 / s(t) parts.
            parts = predict_parts(choose_prior(priors, model, int(nodes)).regressions, n, m, f2, f2 + 1)
            yield rows.assign(reading=reading, slope=1 / (parts - 2))
    run = ((means.k - 2) / means.cut).where(means.in_scope)
    sums = pd.DataFrame({"rise": run * (1 - means.f2 / means.cut), "run": run**2}).groupby([means.dataset, means.graph])
    yield means.assign(reading="own-slope", slope=sums.rise.transform("sum") / sums.run.transform("sum"))


def _invariant(sweep: pd.DataFrame) -> Rows:
    """Each large graph against the small set, interpolated at the same number of edges a node."""
    sizes = sweep[["dataset", "nodes", "edges"]].drop_duplicates().sort_values("edges")
    small, large = sizes[sizes.dataset == "small"], sizes[sizes.dataset == "large"]

    def gap(feature: Callable[[Any, Any], Any], unit: Callable[[Any], Any]) -> Estimate:
        if len(small) < 2:
            return Estimate()
        known = feature(small.nodes, small.edges)
        matched = np.interp(large.edges / large.nodes, small.edges / small.nodes, known, left=np.nan, right=np.nan)
        return mean((feature(large.nodes, large.edges) - matched).abs() / unit(known))

    for reading, unit in ((DEFAULT, np.ptp), ("relative", np.mean)):
        controls = Controls(gap(lambda n, m: m / n, unit).value, gap(lambda _, m: np.log(m), unit).value)
        yield said.INVARIANT.judge("small, large", gap(lambda n, m: np.log(m) / np.log(n), unit), controls, reading)
