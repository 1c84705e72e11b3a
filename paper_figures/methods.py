"""The methods side by side."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from paper_figures.common import BUDGET, GREY, dataset_title, log_axes, panels, shared_legend
from planar_bench.experiments.claims.evidence import ratios
from planar_bench.experiments.claims.statements import RECOMPUTED, SAMPLED
from planar_bench.experiments.claims.verdicts import DEFAULT
from planar_bench.present.plot.style import method_style


def methods(table: pd.DataFrame) -> Figure:
    """Each method's LCC over the smallest that any found, with a panel for each dataset and intervals over graphs."""
    table = table.assign(log=np.log(table.lcc / table.groupby(["dataset", "graph", "percent"]).lcc.transform("min")))
    datasets, names = table.groupby("dataset", sort=False), table.method.unique()
    figure, axes = panels(len(datasets), 3, 2.7)
    for ax, (_, rows) in zip(axes, datasets, strict=True):
        budgets = np.sort(rows.percent.unique())
        for index, method in enumerate(names):
            own = rows[rows.method == method]
            value, low, high, _ = np.array([ratios(own.log[own.percent == percent]) for percent in budgets]).T
            places, style = np.arange(len(budgets)) + 0.5 * ((index + 0.5) / len(names) - 0.5), method_style(method)
            ax.plot(places, value, label=method, linewidth=1, markersize=3.5, **style)
            ax.vlines(places, np.maximum(low, 1), high, color=style["color"], linewidth=0.8)
        ax.set_xticks(range(len(budgets)), [f"{percent:g}" for percent in budgets])
        ax.set_title(f"{dataset_title(rows)}\n{_sample(rows)}", parse_math=False)
        ax.set_xlabel(BUDGET)
        log_axes(ax, "y")
    for ax in axes[::3]:
        ax.set_ylabel("LCC ÷ the smallest found")
    shared_legend(figure, axes)
    return figure


def exact_betweenness(readings: pd.DataFrame, table: pd.DataFrame) -> Figure:
    """The paper's method and the sampled attack, each over the exact attack: a mark for each graph and budget."""
    runs = pd.concat([readings[readings.reading == DEFAULT].assign(method="paper"), table])
    lcc = runs.pivot_table(index=["percent", "edges", "graph"], columns="method", values="lcc")
    budgets = lcc.groupby("percent")
    figure, axes = panels(len(budgets), 3, 2.4)
    looks = {"paper": ("the paper's method", "paper"), SAMPLED: ("betweenness from sampled sources", RECOMPUTED)}
    for ax, (percent, rows) in zip(axes, budgets, strict=True):
        density = rows.index.get_level_values("edges") / table.nodes.iloc[0]
        for method, (label, look) in looks.items():
            ax.plot(density, rows[method] / rows[RECOMPUTED], linestyle="", label=label, **method_style(look))
        ax.axhline(1, color=GREY, linewidth=1)
        ax.set(title=f"{table.nodes.iloc[0]:,} nodes, budget {percent:g}%", xlabel="Edges for each node")
        ax.sharey(axes[0])
    log_axes(axes[0], "y")
    axes[0].set_ylabel("LCC ÷ that of the exact attack")
    shared_legend(figure, axes)
    return figure


def _sample(rows: pd.DataFrame) -> str:
    count = rows.graph.nunique()
    return f"{count} graphs" if count > 1 else "one graph"
