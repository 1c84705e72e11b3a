"""Each method's distance from the proved lower bound."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from paper_figures.common import GREY, WIDTH, dataset_title, log_axes, shared_legend
from planar_bench.present.plot.style import method_style


def gaps(table: pd.DataFrame) -> Figure:
    """LCC ÷ bound against the edge count. Each dataset's budgets fill a row of panels. Lines join geometric means."""
    datasets = [rows for _, rows in table.groupby("dataset", sort=False)]
    figure = Figure(figsize=(WIDTH, 2.5 * len(datasets) + 0.4))
    grid = figure.add_gridspec(len(datasets))
    for line, dataset in enumerate(datasets):
        budgets = [rows for _, rows in dataset.groupby("percent")]
        axes = grid[line].subgridspec(1, len(budgets)).subplots(squeeze=False)[0]
        axes[0].set_ylabel("LCC ÷ lower bound")
        for ax, rows in zip(axes, budgets, strict=True):
            ax.axhline(1, color=GREY, linewidth=1, linestyle="--", label="proved bound")
            for method in table.method.unique():
                own = rows[rows.method == method].astype({"edges": float, "ratio": float})
                ax.plot(np.exp(np.log(own.ratio).groupby(own.edges).mean()), label=method, **method_style(method))
                ax.plot(own.edges, own.ratio, linestyle="none", alpha=0.3, **method_style(method))
            count = f"{rows.graph.nunique()} graphs"
            ax.set_title(f"{dataset_title(rows)}\nbudget {rows.percent.iloc[0]:g}%, {count}", parse_math=False)
            ax.set(xlabel="Edges", ylim=(0.9, 1.15 * dataset.ratio.max()))
            log_axes(ax, "y")
    shared_legend(figure, figure.axes)
    return figure
