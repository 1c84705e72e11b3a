"""The models. Each maps one scale's runs, and those of all scales, to regressions in the priors format."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.preprocessing import StandardScaler

from planar_bench.paper.prior import ALPHA_OF, features
from priors.training import LARGEST_BUDGET_SHARE, SMALLEST_BUDGET_SHARE

Regression = dict[str, Any]
INPUTS = ("nodes", "edges", "f2", "budget")
PAPER_ALPHA = ("ln_t", "ln_budget", "ln_f2")

# Kernels about two standard deviations wide follow a smooth trend, and a few dozen of them cover the training set.
KERNEL_GAMMA = 0.125
KERNEL_CENTRES = 32
# The best α is noisy and |F(k)| is not, so they are smoothed differently.
ALPHA_PENALTY = 0.3
PARTS_PENALTY = 0.003


def slopes(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each graph, whose value is the least-squares slope of |F(k)| through (2, |F(2)|)."""
    rows = runs[runs["target"] == "k"]
    rise, run = rows["budget"] - rows["f2"], rows["value"] - 2
    slope = (rise * run).groupby(rows["graph"]).sum() / (run * run).groupby(rows["graph"]).sum()
    first = rows.drop_duplicates("graph")
    return first.assign(target="slope", value=first["graph"].map(slope), budget=first["f2"])


def paper(runs: pd.DataFrame, _: pd.DataFrame) -> dict[str, Regression]:
    """α = B₀ t^−γ budget^β₁ |F(2)|^−β₂, and s(t) = c₀ ln t + c₁."""
    per_graph = slopes(runs)
    return {
        **{target: _linear(PAPER_ALPHA, rows, values) for target, rows, values in _alphas(runs)},
        "slope": _linear(["ln_t"], per_graph, per_graph["value"]),
    }


def scoped(runs: pd.DataFrame, _: pd.DataFrame) -> dict[str, Regression]:
    """The paper's forms, fitted only where it uses them.

    g_θ sees the budgets below |F(2)|. s(t) minimises the relative error of |F(k)| at the paper's budgets.
    """
    cuts = runs[runs["target"] == "k"]
    cuts = _where_any(cuts, (cuts["budget"] / cuts["edges"]).between(SMALLEST_BUDGET_SHARE, LARGEST_BUDGET_SHARE))
    run = cuts["value"] - 2
    fitted = {"slope": _linear(["ln_t"], cuts, (cuts["budget"] - cuts["f2"]) / run, (run / cuts["budget"]) ** 2)}
    for target, rows, values in _alphas(runs):
        below = rows["budget"] < rows["f2"]
        fitted[target] = _linear(PAPER_ALPHA, _where_any(rows, below), _where_any(values, below))
    return fitted


def power(_: pd.DataFrame, all_runs: pd.DataFrame) -> dict[str, Regression]:
    """Power laws that know |V|, fitted across all scales. The exponent of the budget varies with the density."""
    names = ["ln_budget", "ln_nodes", "ln_excess", "ln_budget*ln_excess"]
    return {
        **{target: _linear([*names, "ln_f2"], rows, values) for target, rows, values in _alphas(all_runs)},
        "parts": _linear(names, *_parts(all_runs)),
    }


def kernel(runs: pd.DataFrame, _: pd.DataFrame) -> dict[str, Regression]:
    """Gaussian kernel ridge regression, which assumes no form. It is constant beyond the training range."""
    names = ["ln_budget", "ln_nodes", "ln_excess"]
    return {
        **{name: _kernel_ridge([*names, "ln_f2"], rows, values, ALPHA_PENALTY) for name, rows, values in _alphas(runs)},
        "parts": _kernel_ridge(names, *_parts(runs), PARTS_PENALTY),
    }


Fitter = Callable[[pd.DataFrame, pd.DataFrame], dict[str, Regression]]
# The rival forms, which every priors file has.
MODELS: dict[str, Fitter] = {"paper": paper, "power": power, "kernel": kernel}
# What a fit writes: those, and another reading of how the paper's form is fitted.
FITTED: dict[str, Fitter] = {**MODELS, "scoped": scoped}


def inputs(rows: pd.DataFrame) -> list[Any]:
    return [rows[name].to_numpy(np.float64) for name in INPUTS]


def _alphas(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, Any]]:
    """For each growth rule that was trained: the regression's name, its rows and ln α."""
    for target in ALPHA_OF.values():
        if len(rows := runs[runs["target"] == target]):
            yield target, rows, np.log(rows["value"])


def _where_any(rows: Any, chosen: pd.Series) -> Any:
    """The `chosen` rows, or all of them if none is."""
    return rows[chosen] if chosen.any() else rows


def _parts(runs: pd.DataFrame) -> tuple[pd.DataFrame, Any]:
    rows = runs[runs["target"] == "k"]
    return rows, np.log(rows["value"] - 1)


def _linear(names: Sequence[str], rows: pd.DataFrame, values: Any, weights: Any = None) -> Regression:
    """A feature that never varies gets no weight. Least squares would fit its rounding errors."""
    table = features(names, *inputs(rows))
    table[:, np.ptp(table, axis=0) == 0] = 0
    return _stored(names, LinearRegression().fit(table, values, weights))


def _kernel_ridge(names: Sequence[str], rows: pd.DataFrame, values: Any, penalty: float) -> Regression:
    table = features(names, *inputs(rows))
    scaler = StandardScaler().fit(table)
    scaled = scaler.transform(table)
    centres = scaled[np.linspace(0, len(scaled) - 1, min(KERNEL_CENTRES, len(scaled))).astype(int)]
    model = Ridge(alpha=penalty).fit(rbf_kernel(scaled, centres, gamma=KERNEL_GAMMA), values)
    arrays = {"low": table.min(axis=0), "high": table.max(axis=0), "mean": scaler.mean_, "scale": scaler.scale_}
    stored = {name: array.tolist() for name, array in {**arrays, "centres": centres}.items()}
    return {**_stored(names, model), "kernel": {"gamma": KERNEL_GAMMA, **stored}}


def _stored(names: Sequence[str], model: Any) -> Regression:
    return {"features": list(names), "intercept": float(model.intercept_), "coefficients": model.coef_.tolist()}
