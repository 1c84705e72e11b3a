"""What the figures share: sizes, names, and a few kinds of mark."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from planar_bench.present.plot import COLOURS, MARKERS

# Inches: a full page's text width, at which the style's fonts print at their stated size.
WIDTH = 7.2
GREY = "#777777"
LCC_RATIO = r"$L_{\max}/|V|$"
BUDGET = "Budget (% of edges)"
_DATASETS = {
    "small": "Planar",
    "large": "Planar",
    "er": "Erdős–Rényi",
    "ba": "Barabási–Albert",
    "grid": "Grid",
    "gabriel": "Gabriel",
}


def panels(count: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels in rows of at most `columns`, each row `height` inches tall."""
    columns = max(1, min(columns, count))
    rows = max(1, -(-count // columns))
    figure = Figure(figsize=(WIDTH, rows * height + 0.4))
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def series(index: int) -> dict[str, Any]:
    """The colour and marker of a figure's series number `index`."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]}


def dataset_title(rows: pd.DataFrame) -> str:
    name = rows.dataset.iloc[0]
    return f"{_DATASETS.get(name, name)}, {rows.nodes.iloc[0]:,} nodes"


def three_densities(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """The rows of the sparsest graphs, of the middle ones and of the densest."""
    counts = np.unique(rows.edges)
    return [rows[rows.edges == count] for count in np.unique(counts[[0, (len(counts) - 1) // 2, -1]])]


def log_axes(ax: Axes, which: str) -> None:
    """Make the axes in `which`, such as "xy", logarithmic with plain labels. Call it after plotting."""
    for name in which:
        ax.set(**{f"{name}scale": "log"})
        axis = getattr(ax, f"{name}axis")
        low, high = axis.get_view_interval()
        steps = (1,) if high > 100 * low else (1, 3) if high > 20 * low else (1, 2, 5)
        axis.set_major_locator(LogLocator(subs=steps) if high > 6 * low else MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        axis.set_minor_locator(NullLocator())


def shared_legend(figure: Figure, axes: Iterable[Axes], columns: int = 4) -> None:
    """One legend below the panels, with each label once and as plain text."""
    entries = {label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    legend = figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)
    for text in legend.get_texts():
        text.set_parse_math(False)
