"""The numbers that the paper's text states, beside ours, and the coefficients that it leaves out."""

import json
import math
from pathlib import Path

import pandas as pd

from planar_bench.experiments.publishing.claim_tables import number
from planar_bench.experiments.tables import read_table
from planar_bench.paper.prior import ALPHA_OF

# From §4.1, §4.3 and §4.4: the mean edge count of each set, and the seconds for one k on it.
PAPER_EDGES, PAPER_SECONDS = (400, 20_000), (5, 500)
_EXAMPLES = {
    "small": "200 nodes, 550 edges; k = 2, then 3, 4, 5. No cut or LCC is stated.",
    "large": "10,000 nodes; k = 10, 50, 90, 130. No cut or LCC is stated.",
}


def numbers_table(results: Path) -> pd.DataFrame:
    """Our times are means over the smallest and over the largest timed graphs, of one search over the whole window."""
    times = read_table(results / "timing_scaling.csv").query("variable == 'edges'")
    ends = [times[times.nodes == nodes] for nodes in (times.nodes.min(), times.nodes.max())]
    small, large = (rows.groupby("backend", sort=False).seconds.mean() for rows in ends)

    def each(values: pd.Series, unit: str = "") -> str:
        return ", ".join(f"{number(value)}{unit} on {backend}" for backend, value in values.items())

    rho = read_table(results / "timing_models.csv").rho.iloc[0]
    threads = read_table(results / "timing_workers.csv").workers.max()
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
        ("Parallel share ρ", "4.4", "≈ 1", f"{rho:.2f}, on up to {threads} threads" if threads > 1 else "one core"),
        ("Figures 1 and 3", "4.3", _EXAMPLES["small"], _example(results, "small")),
        ("Figure 5", "4.3", _EXAMPLES["large"], _example(results, "large")),
    ]
    return pd.DataFrame(rows, columns=["Number", "§", "The paper", "Ours"])


def coefficients_table(results: Path) -> pd.DataFrame:
    """B₀, γ, β₁ and β₂ of g_θ for each growth rule, and c₀ and c₁ of s(t)."""
    rows = []
    for scale in json.loads((results / "priors.json").read_bytes())["scales"]:
        for name, model in scale["models"].items():
            if "slope" not in model:
                continue
            slope = {"c₀": model["slope"]["coefficients"][0], "c₁": model["slope"]["intercept"]}
            for growth, key in ALPHA_OF.items():
                t, budget, f2 = model[key]["coefficients"]
                fitted = {"B₀": math.exp(model[key]["intercept"]), "γ": -t, "β₁": budget, "β₂": -f2, **slope}
                names = {"Nodes": f"{scale['nodes']:,}", "Model": name, "Growth": growth}
                rows.append(names | {symbol: number(value) for symbol, value in fitted.items()})
    return pd.DataFrame(rows)


def _example(results: Path, size: str) -> str:
    nodes, edges = (read_table(results / f"{size}_{table}.csv") for table in ("nodes", "edges"))
    parts = nodes.filter(regex=r"^k\d+$")
    cuts = (parts.to_numpy()[edges.source] != parts.to_numpy()[edges.target]).sum(axis=0)
    listed = (", ".join(map(str, values)) for values in (cuts, parts.apply(lambda part: part.value_counts().max())))
    return f"{len(nodes):,} nodes, {len(edges):,} edges. Cuts {next(listed)}; LCCs {next(listed)}."
