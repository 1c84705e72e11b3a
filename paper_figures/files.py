"""The methods side by side on the user's own files."""

import pandas as pd
from matplotlib.figure import Figure

from paper_figures.common import LCC_RATIO, log_axes, panels, shared_legend
from planar_bench.present.plot.style import method_style

COLUMNS = 2


def files(table: pd.DataFrame) -> Figure:
    """LCC against budget, with a panel for each file."""
    by_file = table.groupby("graph", sort=False)
    figure, axes = panels(len(by_file), COLUMNS, 2.7)
    for ax, (name, rows) in zip(axes, by_file, strict=True):
        for index, method in enumerate(table.method.unique()):
            curve = rows[rows.method == method].groupby("percent").lcc_ratio.mean()
            if len(curve):
                ax.plot(curve, label=method, zorder=3 - index / 100, **method_style(method))
        ax.set_title(f"{name}\n{rows.nodes.iloc[0]:,} nodes, {rows.edges.iloc[0]:,} links", parse_math=False)
        ax.set(xlabel="Budget (% of total cost)", xlim=(0, None))
        if rows.lcc_ratio.max() > 0:
            log_axes(ax, "y")
    for ax in axes[::COLUMNS]:
        ax.set_ylabel(LCC_RATIO)
    shared_legend(figure, axes)
    return figure
