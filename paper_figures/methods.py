"""The methods side by side."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from paper_figures.common import LCC_RATIO, dataset_title, log_axes, panels, shared_legend
from planar_bench.present.plot.style import method_style


def methods(table: pd.DataFrame) -> Figure:
    """Mean LCC against budget, with a panel for each dataset."""
    datasets = table.groupby("dataset", sort=False)
    return side_by_side(table, {f"{dataset_title(rows)}\n{_sample(rows)}": rows for _, rows in datasets}, "edges", 3)


def side_by_side(table: pd.DataFrame, groups: Mapping[str, pd.DataFrame], unit: str, columns: int) -> Figure:
    """A panel for each title and its rows in `groups`. A method looks the same in all of them."""
    figure, axes = panels(len(groups), columns, 2.7)
    for ax, (title, rows) in zip(axes, groups.items(), strict=True):
        for index, method in enumerate(table.method.unique()):
            mean = rows[rows.method == method].groupby("percent").lcc_ratio.mean()
            if len(mean):
                ax.plot(mean, label=method, zorder=3 - index / 100, **method_style(method))
        ax.set_title(title, parse_math=False)
        ax.set(xlabel=f"Budget (% of {unit})", xlim=(0, None))
        if rows.lcc_ratio.max() > 0:
            log_axes(ax, "y")
    for ax in axes[::columns]:
        ax.set_ylabel(LCC_RATIO)
    shared_legend(figure, axes)
    return figure


def _sample(rows: pd.DataFrame) -> str:
    count = rows.graph.nunique()
    return f"mean of {count} graphs" if count > 1 else "one graph"
