"""Pictures: one style, maps of partitions, and curves. Nothing here uses pyplot.

Examples
--------
>>> with styled():  # doctest: +SKIP
...     figure = Figure(figsize=(6, 6))
...     draw_partition(figure.subplots(), result.graph, result.labels, result.edges)
...     save_figure(figure, "map.png")
"""

from matplotlib.figure import Figure

from planar_bench.plot.layout import positions
from planar_bench.plot.partition import draw_partition
from planar_bench.plot.results import plot_curves, plot_result
from planar_bench.plot.style import COLOURS, MARKERS, save_figure, styled

__all__ = [
    "COLOURS",
    "MARKERS",
    "Figure",
    "draw_partition",
    "plot_curves",
    "plot_result",
    "positions",
    "save_figure",
    "styled",
]
