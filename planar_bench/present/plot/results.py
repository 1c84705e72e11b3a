"""The finished pictures of the command line: an answer's map, and its value against the budget."""

import os
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from planar_bench.present.page.document import page_html, tile_server
from planar_bench.present.plot.layout import has_map
from planar_bench.present.plot.partition import draw_partition
from planar_bench.present.plot.style import figure_suffix, method_style, save_figure, styled
from planar_bench.present.words import wording
from planar_bench.present.words.text import amount, counted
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
        legend = draw_partition(ax, graph, result.labels, result.edges)
        figure.suptitle(title, fontsize="large", parse_math=False)
        tall = ax.get_data_ratio() * float(ax.get_aspect())
        figure.set_size_inches(MAP_SIDE * min(1, max(1 / tall, 0.75)), MAP_SIDE * min(1, max(tall, 0.2)) + CAPTIONS)
        figure.legend(
            handles=legend,
            loc="outside lower center",
            ncols=len(legend),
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
    with styled():
        figure = Figure(figsize=(6, 4))
        ax = figure.subplots()
        lines = []
        for method, results in curves.items():
            budgets, sizes = zip(*sorted((result.budget, result.value) for result in results), strict=True)
            lines += ax.plot(budgets, sizes, **method_style(method))
        for text in figure.legend(lines, list(curves), loc="outside right center").get_texts():
            text.set_parse_math(False)
        ax.set_xlabel(f"Budget ({'cost' if 'costs' in graph.features else graph.remove})")
        ax.set_ylabel(f"{graph.objective.words.title}, in {wording.weight_name(graph)}", parse_math=False)
        ax.set_ylim(bottom=0)
        ax.set_title(str(graph.meta.get("name", "")), parse_math=False)
        save_figure(figure, path)
