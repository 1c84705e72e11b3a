"""Refitted priors beside the shipped ones, for whoever ran the fit."""

from pathlib import Path

import numpy as np
import pandas as pd

from planar_bench.experiments.publishing.claim_tables import number
from planar_bench.experiments.publishing.paper_numbers import alpha_coefficients, slope_coefficients
from planar_bench.paper.prior import LEAST_SLOPE, Prior, evaluate, load_prior

MODEL = "paper"
_LEGEND = """\
The paper's priors are s(t) = c₀ ln t + c₁ and α̂ = B₀ t^−γ B^β₁ |F(2)|^−β₂, with one α̂ for each growth rule.
All errors are on the graphs of this fit. Those of the refitted priors are held out: a graph is predicted by a fit that
left it out. The shipped priors were fitted to the default training graphs, so on those they have an advantage.
"""


def beside_shipped(slopes: pd.DataFrame, alphas: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The held-out predictions of the paper's model, with those of the shipped priors in a column `shipped`."""
    slopes, alphas = slopes[slopes.model == MODEL], alphas[alphas.model == MODEL]
    shipped = {nodes: load_prior(None, MODEL, nodes) for nodes in slopes.nodes.unique()}
    slope = [
        float(evaluate(shipped[row.nodes].regressions["slope"], row.nodes, row.edges, row.f2, row.f2))
        for row in slopes.itertuples()
    ]
    alpha = [
        shipped[row.nodes].alpha(row.nodes, row.edges, row.f2, row.budget, row.growth) for row in alphas.itertuples()
    ]
    return slopes.assign(shipped=slope), alphas.assign(shipped=alpha)


def refit_text(priors: Path, slopes: pd.DataFrame, alphas: pd.DataFrame) -> str:
    """A table for each scale, from what `beside_shipped` returns."""
    parts = [_LEGEND]
    for scale, rows in slopes.groupby("dataset", sort=False):
        nodes, own = round(float(np.exp(np.log(rows.nodes).mean()))), alphas[alphas.dataset == scale]
        refitted, shipped = (load_prior(path, MODEL, nodes) for path in (priors, None))
        columns = {
            "refitted": _column(refitted, "predicted", rows, own),
            "shipped": _column(shipped, "shipped", rows, own),
        }
        title = f"Scale {scale}: {len(rows)} graphs of about {nodes:,} nodes, beside the shipped scale {shipped.scale}"
        parts.append(f"{title}\n{pd.DataFrame(columns).to_string(col_space=10)}\n")
    return "\n".join(parts)


def _column(prior: Prior, predicted: str, slopes: pd.DataFrame, alphas: pd.DataFrame) -> dict[str, str]:
    cells = {symbol: number(value) for symbol, value in slope_coefficients(prior.regressions).items()}
    cells["s(t): mean error"] = f"{(slopes[predicted].clip(lower=LEAST_SLOPE) / slopes.actual - 1).abs().mean():.0%}"
    for growth, rows in alphas.groupby("growth"):
        fitted = alpha_coefficients(prior.regressions, str(growth))
        cells |= {f"{growth}: {symbol}": number(value) for symbol, value in fitted.items()}
        cells[f"{growth}: α̂ is off by a factor of"] = number(np.exp(np.log(rows[predicted] / rows.actual).abs().mean()))
    return cells
