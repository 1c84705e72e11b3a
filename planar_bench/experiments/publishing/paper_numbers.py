"""The numbers that the paper's text states, beside ours, and the coefficients that it leaves out."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from planar_bench.experiments.claims.speed import FEWEST_THREAD_COUNTS, fastest, speed_ups
from planar_bench.experiments.claims.statements import PAPER_NODES
from planar_bench.experiments.publishing.claim_tables import number
from planar_bench.experiments.tables import read_table
from planar_bench.paper.prior import ALPHA_OF

# From §4.1, §4.3 and §4.4: the mean edge count of each set, and the seconds for one k on it.
PAPER_EDGES, PAPER_SECONDS = (400, 20_000), (5, 500)


def numbers_table(results: Path) -> pd.DataFrame:
    """Our times are of one search over the whole window, on the timed graphs nearest to the paper's two sizes."""
    times = read_table(results / "timing_scaling.csv").query("variable in ('edges', 'paper_size')")
    times = fastest(times, ["backend", "edges"])
    ends = [times[times.nodes == min(times.nodes, key=lambda count: abs(count - nodes))] for nodes in PAPER_NODES]
    small, large = (rows.groupby("backend", sort=False).seconds.mean() for rows in ends)

    def each(values: pd.Series, unit: str = "") -> str:
        return ", ".join(f"{number(value, 2)}{unit} on {backend}" for backend, value in values.items())

    gains, rho = speed_ups(read_table(results / "timing_workers.csv")), read_table(results / "timing_models.csv").rho[0]
    fitted = f"ρ = {rho:.2f}" if len(gains) >= FEWEST_THREAD_COUNTS else "too few cores to fit ρ"
    rows = [
        (f"Time, {ends[0].nodes.iloc[0]:,} nodes", "4.3", f"about {PAPER_SECONDS[0]} s", each(small, " s")),
        (f"Time, {ends[1].nodes.iloc[0]:,} nodes", "4.3", f"about {PAPER_SECONDS[1]} s", each(large, " s")),
        ("Ratio of the two times", "4.4", f"{PAPER_SECONDS[1] // PAPER_SECONDS[0]}", each(large / small)),
        (
            "Ratio of the mean edge counts",
            "4.4",
            f"{PAPER_EDGES[1] // PAPER_EDGES[0]}, called “approximately proportional” to that of the times",
            number(ends[1].edges.mean() / ends[0].edges.mean()),
        ),
        (
            "Speed-up",
            "4.4",
            "about linear, with a parallel share ρ ≈ 1",
            f"{gains.iloc[-1]:.2f} on {gains.index[-1]} threads; {fitted}",
        ),
    ]
    return pd.DataFrame(rows, columns=["Number", "§", "The paper", "Ours"])


def slope_coefficients(model: Mapping[str, Any]) -> dict[str, float]:
    """Those of s(t) = c₀ ln t + c₁."""
    return {"c₀": model["slope"]["coefficients"][0], "c₁": model["slope"]["intercept"]}


def alpha_coefficients(model: Mapping[str, Any], growth: str) -> dict[str, float]:
    """Those of α̂ = B₀ t^−γ B^β₁ |F(2)|^−β₂, for a growth rule."""
    regression = model[ALPHA_OF[growth]]
    t, budget, f2 = regression["coefficients"]
    return {"B₀": math.exp(regression["intercept"]), "γ": -t, "β₁": budget, "β₂": -f2}


def coefficients_table(results: Path) -> pd.DataFrame:
    """The coefficients of each model that has the paper's form, for each scale and growth rule."""
    return pd.DataFrame(
        {"Nodes": f"{scale['nodes']:,}", "Model": name, "Growth": growth}
        | {
            symbol: number(value)
            for symbol, value in (alpha_coefficients(model, growth) | slope_coefficients(model)).items()
        }
        for scale in json.loads((results / "priors.json").read_bytes())["scales"]
        for name, model in scale["models"].items()
        if "slope" in model
        for growth in ALPHA_OF
    )
