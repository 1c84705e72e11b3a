"""The three models. Each maps one scale's runs, and those of all scales, to regressions in the priors format."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.preprocessing import StandardScaler

from planar_bench.paper.prior import features

Regression = dict[str, Any]
INPUTS = ("nodes", "edges", "f2", "budget")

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
        "alpha": _linear(["ln_t", "ln_budget", "ln_f2"], *_alphas(runs)),
        "slope": _linear(["ln_t"], per_graph, per_graph["value"]),
    }


def power(_: pd.DataFrame, all_runs: pd.DataFrame) -> dict[str, Regression]:
    """Power laws that know |V|, fitted across all scales. The exponent of the budget varies with the density."""
    names = ["ln_budget", "ln_nodes", "ln_excess", "ln_budget*ln_excess"]
    return {"alpha": _linear([*names, "ln_f2"], *_alphas(all_runs)), "parts": _linear(names, *_parts(all_runs))}


def kernel(runs: pd.DataFrame, _: pd.DataFrame) -> dict[str, Regression]:
    """Gaussian kernel ridge regression, which assumes no form. It is constant beyond the training range."""
    names = ["ln_budget", "ln_nodes", "ln_excess"]
    return {
        "alpha": _kernel_ridge([*names, "ln_f2"], *_alphas(runs), ALPHA_PENALTY),
        "parts": _kernel_ridge(names, *_parts(runs), PARTS_PENALTY),
    }


MODELS: dict[str, Callable[[pd.DataFrame, pd.DataFrame], dict[str, Regression]]] = {
    "paper": paper,
    "power": power,
    "kernel": kernel,
}


def inputs(rows: pd.DataFrame) -> list[Any]:
    return [rows[name].to_numpy(np.float64) for name in INPUTS]


def _alphas(runs: pd.DataFrame) -> tuple[pd.DataFrame, Any]:
    rows = runs[runs["target"] == "alpha"]
    return rows, np.log(rows["value"])


def _parts(runs: pd.DataFrame) -> tuple[pd.DataFrame, Any]:
    rows = runs[runs["target"] == "k"]
    return rows, np.log(rows["value"] - 1)


def _linear(names: Sequence[str], rows: pd.DataFrame, values: Any) -> Regression:
    """A feature that never varies gets no weight. Least squares would fit its rounding errors."""
    table = features(names, *inputs(rows))
    table[:, np.ptp(table, axis=0) == 0] = 0
    return _stored(names, LinearRegression().fit(table, values))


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
