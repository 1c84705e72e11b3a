"""Pictures: one style, maps of partitions, curves, and the interactive page. Nothing here uses pyplot.

Examples
--------
>>> from planar_bench import dismantle
>>> result = dismantle([(0, 1), (1, 2), (2, 3)], budget=1)
>>> with styled():
...     figure = Figure(figsize=(6, 6))
...     legend = draw_partition(figure.subplots(), result.graph, result.labels, result.edges)
>>> save_figure(figure, "map.png")  # doctest: +SKIP
"""

from matplotlib.figure import Figure

from planar_bench.present.layout import positions
from planar_bench.present.plot.hardening import plot_hardening
from planar_bench.present.plot.partition import draw_partition
from planar_bench.present.plot.results import plot_curves, plot_orders, plot_result
from planar_bench.present.plot.style import COLOURS, MARKERS, save_figure, styled

__all__ = [
    "COLOURS",
    "MARKERS",
    "Figure",
    "draw_partition",
    "plot_curves",
    "plot_hardening",
    "plot_orders",
    "plot_result",
    "positions",
    "save_figure",
    "styled",
]
