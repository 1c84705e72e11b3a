"""The short tables that people read, in the docs and in the report."""

import html
import json
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.comparisons.leaderboard import TABLES
from planar_bench.experiments.comparisons.standings import ablation_table, scale_table
from planar_bench.experiments.publishing.claim_tables import (
    against_baselines,
    claims_table,
    headlines,
    rules_table,
    sources_table,
)
from planar_bench.experiments.publishing.paper_numbers import coefficients_table, numbers_table
from planar_bench.experiments.tables import read_table
from planar_bench.storage import write_text

# The first two rules undo the report's narrow, centred front page, which would put a long table's top out of reach.
_PAGE = """<meta charset="utf-8"><style>
#app .h-screen.overflow-auto:has(.summary) {{align-items: flex-start; justify-content: flex-start; padding: 1.5em}}
#app .prose:has(.summary) {{max-width: 65rem; min-width: 40rem}}
.summary {{margin: 1.5em 0; font-family: sans-serif}} .summary h2 {{font-size: 1.3em; font-weight: bold}}
.summary table {{border-collapse: collapse; font-size: 0.85em}}
.summary th, .summary td {{border-bottom: 1px solid #ccc; padding: 0.3em 0.7em; text-align: left}}
</style><div class="summary">{}</div>
"""


def methods_table(results: Path) -> pd.DataFrame:
    """The geometric mean, over graphs and budgets, of each method's LCC over the smallest that any found."""
    table = read_table(results / "methods.csv")
    logs = np.log(table.lcc / table.groupby(["dataset", "graph", "percent"]).lcc.transform("min"))
    means = np.exp(logs.groupby([table.method, table.dataset], sort=False).mean()).unstack(sort=False)
    return means.map("{:.2f}".format).rename_axis(index="Method", columns=None).reset_index()


def priors_table(results: Path) -> pd.DataFrame:
    """Each prior model's mean relative errors, and its final LCC, on graphs that it was not fitted to."""
    checks, alphas = (read_table(results / name) for name in ("prior_checks.csv", "prior_alphas.csv"))
    large, alphas = checks[checks.path == "large-budget"], alphas[alphas.growth == "degree"]

    def average(rows: pd.DataFrame, values: pd.Series, form: str) -> pd.Series:
        by_graph = values.groupby([rows.dataset, rows.model, rows.graph], sort=False).mean()
        return by_graph.groupby(["dataset", "model"], sort=False).mean().map(form.format)

    columns = {
        "Error of k̂": average(large, (large.k_hat / large.best_k - 1).abs(), "{:.0%}"),
        "Error of α̂": average(alphas, (alphas.predicted / alphas.actual - 1).abs(), "{:.0%}"),
        "Budget unspent": average(large, 1 - large.cost / large.budget, "{:.0%}"),
        "LCC ÷ that of the best k": average(large, large.lcc / large.best_lcc, "{:.2f}"),
    }
    return pd.concat(columns, axis=1).fillna("").rename_axis(["Dataset", "Model"]).reset_index()


def gaps_table(results: Path) -> pd.DataFrame:
    """Each method's distance from the lower bound."""
    forms = {"mean_ratio": "{:.2f}", "worst_ratio": "{:.2f}", "share_optimal": "{:.0%}"}
    table = read_table(results / "gap_summary.csv")
    table = table.assign(**{name: table[name].map(form.format) for name, form in forms.items()})
    return table.set_axis(["Dataset", "Method", "Cases", "LCC ÷ bound", "At worst", "Proved optimal"], axis=1)


def machine_table(results: Path) -> pd.DataFrame:
    """The hardware and versions of the timing run."""
    machine = json.loads((results / "timing_machine.json").read_bytes())
    facts = {
        "Processor": f"{machine['processor']}, {machine['threads']} threads",
        "System": f"{machine['system']}, {machine['memory_gib']} GiB",
        "JAX devices": ", ".join(machine["jax_devices"]),
        "Versions": ", ".join(f"{name} {number}" for name, number in machine["versions"].items()),
    }
    return pd.DataFrame(facts.items(), columns=["Item", "Value"])


# Each takes the folder of results. `publish` writes them into the docs by these names.
SUMMARIES: dict[str, Callable[[Path], pd.DataFrame]] = {
    "headlines": headlines,
    "claims": claims_table,
    "baselines": against_baselines,
    "claims_extension": partial(claims_table, extension=True),
    "claim_sources": sources_table,
    "claim_rules": rules_table,
    "paper_numbers": numbers_table,
    "coefficients": coefficients_table,
    "claims_timing": partial(claims_table, suffix="_timing"),
    "methods": methods_table,
    "priors": priors_table,
    "gaps": gaps_table,
    "ablation": ablation_table,
    "scale": scale_table,
    "machine": machine_table,
    **TABLES,
}


def markdown(table: pd.DataFrame) -> str:
    """`table` in GitHub's Markdown."""
    rows = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |\n" for row in rows)


def report_pages(results: str, folder: str, settings: Mapping[str, Any]) -> None:
    """Write the report's claims.html and provenance.html."""

    def section(title: str, summary: str) -> str:
        table = SUMMARIES[summary](Path(results)).to_html(index=False, border=0)
        return f"<h2>{title}</h2>{table.replace('`', '')}"

    claims = (
        section("Claims about quality, in the paper's scope", "claims")
        + section("Claims about time and memory", "claims_timing")
        + section("Our extension to wider ranges", "claims_extension")
        + section("Where the paper makes each claim", "claim_sources")
        + section("Rules and controls", "claim_rules")
    )
    listed = "".join(
        f"<tr><td>{html.escape(key)}</td><td>{html.escape(json.dumps(value))}</td></tr>"
        for key, value in settings.items()
    )
    provenance = section("Machine", "machine") + f"<h2>Settings</h2><table>{listed}</table>"
    for name, body in (("claims", claims), ("provenance", provenance)):
        write_text(Path(folder) / f"{name}.html", _PAGE.format(body))
