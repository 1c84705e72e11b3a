"""The paper's claims about quality, each with the rule that judges it. Intervals are over graphs.

The paper gives no tolerances. Those here are our reading of its words: 10% for "narrow", "linear" and "invariant",
20% for an empirical fit, and nine times in ten for what it presents as the normal case.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.claims.verdicts import Claim, Estimate, exponent, mean, share
from planar_bench.experiments.tables import tidy

Rows = Iterator[dict[str, Any]]

# The baselines and the graphs that the paper's introduction names, and the budgets of its experiments.
BASELINES = ("random", "betweenness", "betweenness-recomputed", "mincut")
CLAIMED_DATASETS = ("small", "large", "er", "ba")
CLAIMED_PERCENTS = (5, 20)

CUT_RISES = Claim("cut_rises", "The cut rises with k", "share of steps in k on which the mean cut rises", above=0.95)
LCC_FALLS = Claim("lcc_falls", "The LCC falls with k", "share of steps in k on which the mean LCC falls", above=0.95)
BUDGET_HELPS = Claim(
    "budget_helps", "The LCC falls with the budget", "share of steps in budget on which it does not rise", above=0.95
)
NARROW_CUT = Claim("narrow_cut", "The cut's band is narrow", "standard deviation over seeds ÷ mean", below=0.1)
NARROW_LCC = Claim("narrow_lcc", "The LCC's band is narrow", "standard deviation over seeds ÷ mean", below=0.1)
BALANCED = Claim("balanced", "The k parts are balanced", "LCC ÷ (|V|/k), mean over k", below=1.5)
DIMINISHING = Claim("diminishing", "η diminishes on the large-budget path", "exponent of η against the budget", below=0)
STEEPER = Claim("steeper", "η is higher on the small-budget path", "mean η, small path ÷ large path", above=1)
LINEAR_CUT = Claim("linear_cut", "|F(k)| is linear in k", "exponent of |F(k)| − |F(2)| against k − 2", 0.9, 1.1)
LOG_SLOPE = Claim("log_slope", "s(t) is logarithmic", "relative error of c₀ ln t + c₁, held out", below=0.2)
ALPHA = Claim("alpha", "g_θ predicts α", "relative error of α̂ against the best α, held out", below=0.2)
WINDOW_BEST = Claim("window_best", "k̂ ± Δ holds the best k", "share of budgets at which no k does better", above=0.9)
WINDOW_FITS = Claim("window_fits", "k̂ ± Δ holds a k that fits", "share of budgets at which none does", below=0.1)
UNSPENT = Claim("unspent", "k̂ ± Δ uses the budget", "share of the budget left unspent", below=0.1)
INVARIANT = Claim(
    "invariant_t",
    "t is scale-invariant",
    "gap in t between the two sizes at equal |E|/|V| ÷ range of t on the small set",
    below=0.1,
)


def judge_claims(
    k_sweep: pd.DataFrame,
    budget_sweep: pd.DataFrame,
    prior_checks: pd.DataFrame,
    prior_slopes: pd.DataFrame,
    prior_alphas: pd.DataFrame,
    methods: pd.DataFrame,
) -> pd.DataFrame:
    """The claims table: a row for each claim and dataset."""
    return tidy(
        [
            *_trends(k_sweep),
            *_budgets(budget_sweep),
            *_by_dataset(LOG_SLOPE, prior_slopes[prior_slopes.model == "paper"], _relative_error),
            *_by_dataset(ALPHA, prior_alphas[prior_alphas.model == "paper"], _relative_error),
            *_window(prior_checks),
            INVARIANT.judge("small, large", _gap_in_t(k_sweep)),
            *_baselines(methods),
        ]
    )


def _by_dataset(
    claim: Claim, table: pd.DataFrame, figure: Callable[[pd.DataFrame], float], pool: Callable[..., Estimate] = mean
) -> Rows:
    """Judge `claim` on each dataset, from one `figure` for each graph."""
    for dataset, rows in table.groupby("dataset", sort=False):
        yield claim.judge(str(dataset), pool([figure(graph) for _, graph in rows.groupby("graph", sort=False)]))


def _ratios(logarithms: list[float]) -> Estimate:
    return mean(logarithms).exp()


def _trends(sweep: pd.DataFrame) -> Rows:
    def steps(graph: pd.DataFrame, column: str) -> pd.Series:
        return graph.groupby("k")[column].mean().diff().iloc[1:]

    def variation(graph: pd.DataFrame, column: str) -> float:
        by_k = graph.groupby("k")[column]
        return (by_k.std() / by_k.mean()).mean()

    def growth(graph: pd.DataFrame) -> float:
        extra = graph.groupby("k").cut.mean() - graph.cut[graph.k == 2].mean()
        return exponent(extra.index[extra > 0] - 2, extra[extra > 0]).value

    seeded = sweep[sweep.groupby("dataset").seed.transform("nunique") > 1]
    yield from _by_dataset(CUT_RISES, sweep, lambda graph: (steps(graph, "cut") > 0).mean(), share)
    yield from _by_dataset(LCC_FALLS, sweep, lambda graph: (steps(graph, "lcc") < 0).mean(), share)
    yield from _by_dataset(NARROW_CUT, seeded, lambda graph: variation(graph, "cut"))
    yield from _by_dataset(NARROW_LCC, seeded, lambda graph: variation(graph, "lcc"))
    yield from _by_dataset(BALANCED, sweep, lambda graph: (graph.lcc * graph.k / graph.nodes).mean())
    yield from _by_dataset(LINEAR_CUT, sweep, growth)


def _budgets(sweep: pd.DataFrame) -> Rows:
    def never_rises(graph: pd.DataFrame) -> float:
        return (graph.groupby("budget").lcc.first().diff().iloc[1:] <= 0).mean()

    def small_over_large(graph: pd.DataFrame) -> float:
        by_path = graph.groupby("path").efficiency.mean()
        return np.log(by_path.get("small-budget", np.nan) / by_path.get("large-budget", np.nan))

    useful = sweep[sweep.efficiency > 0]
    yield from _by_dataset(BUDGET_HELPS, sweep, never_rises, share)
    large = useful[useful.path == "large-budget"]
    yield from _by_dataset(DIMINISHING, large, lambda graph: exponent(graph.budget, graph.efficiency).value)
    yield from _by_dataset(STEEPER, useful, small_over_large, _ratios)


def _relative_error(graph: pd.DataFrame) -> float:
    return (graph.predicted / graph.actual - 1).abs().mean()


def _window(checks: pd.DataFrame) -> Rows:
    large = checks[(checks.model == "paper") & (checks.path == "large-budget") & checks.dataset.isin(CLAIMED_DATASETS)]
    large = large.astype({"searched_downwards": bool})
    large = large.assign(found=~large.searched_downwards & (large.lcc <= large.best_lcc))
    yield from _by_dataset(WINDOW_BEST, large, lambda graph: graph.found.mean(), share)
    yield from _by_dataset(WINDOW_FITS, large, lambda graph: graph.searched_downwards.mean(), share)
    yield from _by_dataset(UNSPENT, large, lambda graph: (1 - graph.cost / graph.budget).mean(), share)


def _gap_in_t(sweep: pd.DataFrame) -> Estimate:
    """Each large graph against the small set's t, interpolated at the same number of edges a node."""
    sizes = sweep[["dataset", "nodes", "edges"]].drop_duplicates().sort_values("edges")
    sizes = sizes.assign(t=np.log(sizes.edges) / np.log(sizes.nodes), ratio=sizes.edges / sizes.nodes)
    small, large = sizes[sizes.dataset == "small"], sizes[sizes.dataset == "large"]
    if len(small) < 2:
        return Estimate()
    matched = np.interp(large.ratio, small.ratio, small.t, left=np.nan, right=np.nan)
    return mean((large.t - matched).abs() / (small.t.max() - small.t.min()))


def _baselines(methods: pd.DataFrame) -> Rows:
    claimed = methods[methods.dataset.isin(CLAIMED_DATASETS) & methods.percent.between(*CLAIMED_PERCENTS)]
    for baseline in BASELINES:
        lcc = Claim(f"lcc_{baseline}", f"It leaves a smaller LCC than {baseline}", "LCC ÷ the baseline's", below=1)
        eta = Claim(f"eta_{baseline}", f"It has a higher η than {baseline}", "η − the baseline's", above=0)
        pairs = beside_paper(claimed, baseline, ["dataset", "graph", "percent"])
        if pairs.empty:
            yield lcc.judge("all", Estimate(), "the config leaves out a method")
        yield from _by_dataset(lcc, pairs, lambda graph: np.log(graph.lcc / graph.lcc_other).mean(), _ratios)
        yield from _by_dataset(eta, pairs, lambda graph: (graph.efficiency - graph.efficiency_other).mean())


def beside_paper(table: pd.DataFrame, method: str, keys: list[str]) -> pd.DataFrame:
    """The rows of `paper`, joined on `keys` to those of `method`, whose columns end in "_other"."""
    return table[table.method == "paper"].merge(table[table.method == method], on=keys, suffixes=("", "_other"))
