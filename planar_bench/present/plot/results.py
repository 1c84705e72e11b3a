"""The finished pictures of the command line: an answer's map, and its value against the budget."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from planar_bench.present.layout import has_map
from planar_bench.present.page.document import order_html, page_html, tile_server
from planar_bench.present.plot.partition import draw_partition
from planar_bench.present.plot.style import figure_suffix, method_style, save_figure, styled
from planar_bench.present.words import wording
from planar_bench.present.words.text import amount, counted
from planar_bench.problem.graph import Graph
from planar_bench.problem.orders import Order
from planar_bench.problem.result import Result
from planar_bench.storage import write_text

# Inches along the map's longer side, and those that the title and legend take.
MAP_SIDE = 7.5
CAPTIONS = 0.9


def check_picture(path: str | os.PathLike[str]) -> bool:
    """Refuse a name or a setting that would fail at the end, and say whether `path` is for the interactive page."""
    is_page = figure_suffix(path, (".html", ".htm")).startswith(".htm")
    if is_page:
        tile_server()
    return is_page


def plot_result(result: Result, path: str | os.PathLike[str]) -> None:
    """Save a map of `result`: the interactive page as HTML, or a still one as PNG, PDF or SVG."""
    if check_picture(path):
        write_text(path, page_html({result.method: [result]}))
        return
    graph, words = result.graph, result.graph.objective.words
    name = f"{graph.meta['name']}: " if "name" in graph.meta else ""
    title = (
        f"{name}{len(result.indices):,} of {len(graph.costs):,} {graph.remove} removed by {result.method}\n"
        f"{words.title}: {amount(result.value)} ({result.share:.1%}); {counted(result.components, 'piece')}"
    )
    with styled():
        figure = Figure(figsize=(MAP_SIDE, MAP_SIDE + CAPTIONS))
        ax = figure.subplots()
        legend = draw_partition(ax, graph, result.labels, result.edges, hazard=result.hazard)
        figure.suptitle(title, fontsize="large", parse_math=False)
        tall = ax.get_data_ratio() * float(ax.get_aspect())
        figure.set_size_inches(MAP_SIDE * min(1, max(1 / tall, 0.75)), MAP_SIDE * min(1, max(tall, 0.2)) + CAPTIONS)
        figure.legend(
            handles=legend,
            loc="outside lower center",
            ncols=min(len(legend), 4),
            title=None if has_map(graph) else "Positions are a computed layout, not geography",
        )
        save_figure(figure, path)


def plot_curves(curves: Mapping[str, Sequence[Result]], path: str | os.PathLike[str]) -> None:
    """Save a plot of the objective against the budget, with a line for each method's results on one graph.

    HTML gives the interactive page, where a slider moves the map through the budgets.
    """
    if check_picture(path):
        write_text(path, page_html(curves))
        return
    graph = next(iter(curves.values()))[0].graph
    lines = {method: np.array(sorted((one.budget, one.value) for one in line)).T for method, line in curves.items()}
    across = f"Budget ({'cost' if 'costs' in graph.features else graph.remove})"
    _plot_lines(graph, lines, across, f"{graph.objective.words.title}, in {wording.weight_name(graph)}", path)


def plot_orders(orders: Mapping[str, Order], path: str | os.PathLike[str]) -> None:
    """Save the usual plot of the LCC against the share removed, with a line for each method's order of one graph.

    HTML gives the interactive page, where a slider moves the map along the order.
    """
    if check_picture(path):
        write_text(path, order_html(orders))
        return
    graph = next(iter(orders.values())).graph
    # The plot ends a little after the last curve has come within a hundredth of where it will stay.
    settled = max(
        one.spent[np.count_nonzero(one.largest > one.largest[-1] + one.largest[0] / 100)] for one in orders.values()
    )
    lines = {}
    for method, order in orders.items():
        shown = slice(np.count_nonzero(order.spent <= 1.15 * settled) + 1)
        spent, largest = order.spent[shown] / (graph.total_cost or 1), order.largest[shown] / (graph.total_weight or 1)
        corners = np.diff(largest, prepend=-1) != 0
        corners[-1] = True
        lines[method] = np.array([spent[corners], largest[corners]])
    across = f"Share of the {'total cost spent' if 'costs' in graph.features else f'{graph.remove} removed'}"
    notes = {method: f"\narea {order.area:.4g}" for method, order in orders.items()}
    up = f"{graph.objective.words.title}, as a share of the network"
    _plot_lines(graph, lines, across, up, path, notes, drawstyle="steps-post", markevery=0.15)


def _plot_lines(
    graph: Graph,
    lines: Mapping[str, NDArray[Any]],
    across: str,
    up: str,
    path: str | os.PathLike[str],
    notes: Mapping[str, str] | None = None,
    **style: Any,
) -> None:
    """Save each method's x and y as a line. `notes` follow the methods' names in the legend."""
    with styled():
        figure = Figure(figsize=(6.5, 4))
        ax = figure.subplots()
        drawn = [ax.plot(*points, **method_style(method), **style)[0] for method, points in lines.items()]
        labels = [method + (notes or {}).get(method, "") for method in lines]
        for text in figure.legend(drawn, labels, loc="outside right center").get_texts():
            text.set_parse_math(False)
        ax.set_xlabel(across)
        ax.set_ylabel(up, parse_math=False)
        ax.set_ylim(bottom=0)
        ax.set_title(str(graph.meta.get("name", "")), parse_math=False)
        save_figure(figure, path)
