"""A defence as a picture: the worst attack before, beside the worst attack after."""

import os
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from planar_bench.present import page
from planar_bench.present.layout import has_map, positions
from planar_bench.present.plot.partition import draw_partition
from planar_bench.present.plot.results import CAPTIONS, MAP_SIDE, check_picture
from planar_bench.present.plot.style import save_figure, styled
from planar_bench.present.words.text import amount, counted
from planar_bench.problem.hardening import Hardening
from planar_bench.storage import write_text

HARDENED_COLOUR = "#007a3d"
# Inches along the longer side of each of the two maps.
PANEL_SIDE = 0.8 * MAP_SIDE


def plot_hardening(hardening: Hardening, path: str | os.PathLike[str]) -> None:
    """Save the maps before and after: the interactive page as HTML, or still ones as PNG, PDF or SVG."""
    if check_picture(path):
        write_text(path, page.hardening_html(hardening))
        return
    graph = hardening.graph
    protecting = f"With {counted(len(hardening.steps), graph.kind.noun)} hardened"
    with styled():
        figure = Figure(figsize=(2 * PANEL_SIDE, PANEL_SIDE + CAPTIONS))
        axes, entries = figure.subplots(1, 2), []
        for ax, when, attack in zip(axes, ("Before", protecting), (hardening.before, hardening.after), strict=True):
            title = f"{when}\n{graph.objective.words.title}: {amount(attack.value)} ({attack.share:.1%})"
            entries += draw_partition(ax, graph, attack.labels, attack.edges, title=title)
        entries.append(_mark_hardened(axes[1], hardening))
        name = f"{graph.meta['name']}: the" if "name" in graph.meta else "The"
        title = f"{name} worst attack found within a budget of {amount(hardening.before.budget)}"
        figure.suptitle(title, fontsize="large", parse_math=False)
        tall = axes[0].get_data_ratio() * float(axes[0].get_aspect())
        width, height = min(1, max(1 / tall, 0.6)), min(1, max(tall, 0.2))
        figure.set_size_inches(2 * PANEL_SIDE * width, PANEL_SIDE * height + 1.5 * CAPTIONS)
        figure.legend(
            handles=list({entry.get_label(): entry for entry in entries}.values()),
            loc="outside lower center",
            ncols=6,
            title=None if has_map(graph) else "Positions are a computed layout, not geography",
        )
        save_figure(figure, path)


def _mark_hardened(ax: Axes, hardening: Hardening) -> Line2D:
    """Put a square around each hardened node, or around the middle of each hardened link."""
    graph, rows = hardening.graph, hardening.indices
    points, nodes = positions(graph), graph.kind.nodes_lost(rows)
    places = points[nodes] if len(nodes) else points[graph.edges[rows]].mean(axis=1)
    size = float(np.clip(60 / np.sqrt(max(len(rows), 1)), 3, 11))
    style: dict[str, Any] = {"markerfacecolor": "none", "markeredgewidth": size / 5, "markersize": size, "zorder": 7}
    return ax.plot(*places.T, "s", color=HARDENED_COLOUR, label=f"hardened {graph.kind.noun}", **style)[0]
