"""Each method's distance from the proved lower bound."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from paper_figures.common import GREY, dataset_title, log_axes, panels, series, shared_legend


def gaps(table: pd.DataFrame) -> Figure:
    """LCC ÷ bound against the edge count, with a panel for each dataset and budget. Lines join geometric means."""
    groups = [rows for _, rows in table.groupby(["dataset", "percent"], sort=False)]
    columns = min(3, table.percent.nunique())
    figure, axes = panels(len(groups), columns, 2.5)
    for ax, rows in zip(axes, groups, strict=True):
        ax.axhline(1, color=GREY, linewidth=1, linestyle="--", label="proved bound")
        for index, method in enumerate(table.method.unique()):
            own = rows[rows.method == method].astype({"edges": float, "ratio": float})
            ax.plot(np.exp(np.log(own.ratio).groupby(own.edges).mean()), label=method, **series(index))
            ax.plot(own.edges, own.ratio, linestyle="none", alpha=0.3, **series(index))
        ax.set_title(f"{dataset_title(rows)}\nbudget {rows.percent.iloc[0]:g}%", parse_math=False)
        ax.set(xlabel="Edges", ylim=(0.9, 1.15 * table.ratio.max()))
        log_axes(ax, "y")
    for ax in axes[::columns]:
        ax.set_ylabel("LCC ÷ lower bound")
    shared_legend(figure, axes)
    return figure
