"""Time and memory. Each figure names the machine that it was measured on."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from paper_figures.common import GREY, dataset_title, log_axes, panels, series, shared_legend
from planar_bench.experiments.claims.speed import FEWEST_THREAD_COUNTS, Step, fastest, with_readings
from planar_bench.experiments.claims.verdicts import DEFAULT
from planar_bench.present.plot.style import method_style

Machine = Mapping[str, Any]
_BACKENDS = {"numba": "Numba", "jax": "JAX"}


def timing_size(scaling: pd.DataFrame, memory: pd.DataFrame, machine: Machine) -> Figure:
    """Solve time and peak memory against |E|."""
    figure, (solve, peak) = panels(2, 2, 2.7)
    _against(solve, scaling, "edges", "Edges |E|")
    solve.set_title("Time")
    _curve(peak, memory.groupby("edges").bytes.max() / 2**20, "Numba", 0)
    peak.set(title="Peak memory", xlabel="Edges |E|", ylabel="MiB allocated")
    _finish(peak)
    return _signed(figure, machine)


def timing_settings(scaling: pd.DataFrame, machine: Machine) -> Figure:
    """Time against m, |K| and α̂."""
    figure, axes = panels(3, 3, 2.7)
    names = {"trees": "Trees m", "window": "Values of k, |K|", "alpha": r"Subgraph share $\hat\alpha$"}
    for ax, (variable, name) in zip(axes, names.items(), strict=True):
        _against(ax, scaling, variable, name)
    graph = scaling[scaling.variable == "trees"].iloc[0]
    axes[1].set_title(f"{graph.nodes:,} nodes, {graph.edges:,} edges")
    return _signed(figure, machine)


def timing_workers(workers: pd.DataFrame, models: pd.DataFrame, machine: Machine) -> Figure:
    """Time and speed-up against threads. The paper's two models are drawn if there are enough counts to fit them."""
    figure, (wall, speed_up) = panels(2, 2, 2.5)
    model, fitted = models.iloc[0], workers.workers.nunique() >= FEWEST_THREAD_COUNTS
    p = np.linspace(1, workers.workers.max(), 50)
    for index, (size, rows) in enumerate(workers.groupby("window")):
        seconds, style = rows.groupby("workers").seconds.min(), series(index)
        wall.plot(seconds, linestyle="", label=f"|K| = {size}", **style)
        speed_up.plot(seconds[1] / seconds, linestyle="", **style)
        if fitted:
            work = rows.trees.iloc[0] * rows.edges.iloc[0] * (model.c1 + model.c2 * size)
            wall.plot(p, work / p + model.overhead, color=style["color"], linewidth=1)
    if fitted:
        amdahl = 1 / (1 - model.rho + model.rho / p)
        speed_up.plot(p, amdahl, color="black", linewidth=1, label=f"Amdahl, ρ = {model.rho:.2f}")
    speed_up.plot(p, p, "--", color=GREY, linewidth=1, label="ideal")
    wall.set(title=f"Numba, {workers.trees.iloc[0]:,} trees, {workers.edges.iloc[0]:,} edges", ylabel="Seconds")
    speed_up.set(title="Speed-up", ylabel="Time on one thread ÷ time")
    for ax in (wall, speed_up):
        ax.set(xlabel="Threads p", xlim=(0.5, p[-1] + 0.5), ylim=(0, 1.1 * ax.dataLim.y1))
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    shared_legend(figure, [wall, speed_up], 5)
    return _signed(figure, machine)


def timing_methods(table: pd.DataFrame, machine: Machine) -> Figure:
    """The time of one solve, by method and dataset."""
    table = with_readings(table)
    table = fastest(table[table.reading == DEFAULT], ["dataset", "graph", "method"])
    names = list(table.method.unique())
    figure, (ax,) = panels(1, 1, 1.2 + 0.3 * len(names))
    datasets = table.groupby("dataset", sort=False)
    for index, (_, rows) in enumerate(datasets):
        heights = rows.method.map(names.index) + 0.6 * ((index + 0.5) / len(datasets) - 0.5)
        marker = series(index)["marker"]
        ax.scatter(rows.seconds, heights, 16, [method_style(name)["color"] for name in rows.method], marker=marker)
        ax.plot([], [], linestyle="", color="black", marker=marker, label=dataset_title(rows))
    ax.set_yticks(range(len(names)), names, parse_math=False)
    ax.invert_yaxis()
    ax.set_xlabel("Seconds for one budget; a mark for each graph")
    log_axes(ax, "x")
    shared_legend(figure, [ax], 2)
    return _signed(figure, machine)


def _against(ax: Axes, scaling: pd.DataFrame, variable: str, name: str) -> None:
    runs = with_readings(scaling[scaling.variable == variable])
    # Further readings come last, so that a back end has the same colour in every panel.
    runs = runs.sort_values("reading", key=lambda names: names != DEFAULT, kind="stable")
    curves = runs.groupby(["backend", "reading"], sort=False)
    for index, ((backend, reading), rows) in enumerate(curves):
        seconds = rows.groupby("value").seconds
        _curve(ax, seconds.min(), _BACKENDS[backend] if reading == DEFAULT else reading, index)
        ax.vlines(seconds.min().index, seconds.min(), seconds.max(), color=series(index)["color"], linewidth=1)
    ax.set(xlabel=name, ylabel="Seconds")
    _finish(ax)


def _curve(ax: Axes, costs: pd.Series, name: str, index: int) -> None:
    """The points, and a line across the step that the claim is judged on, labelled with the claim's own exponent."""
    if len(costs) > 1:
        step = Step.of(costs)
        ax.plot([step.start, step.end], [step.first_cost, step.last_cost], color=series(index)["color"], linewidth=1)
        name = f"{name}, exponent {step.exponent:.2f}"
    ax.plot(costs, linestyle="", label=name, **series(index))


def _finish(ax: Axes) -> None:
    """Logarithmic axes, with room for the legend above the points."""
    low, high = ax.dataLim.intervaly
    ax.set_ylim(low / 1.3, 1.3 * high * (high / low) ** 0.3)
    log_axes(ax, "xy")
    ax.legend(loc="upper left", fontsize=8, handletextpad=0, borderaxespad=0)


def _signed(figure: Figure, machine: Machine) -> Figure:
    versions = machine["versions"]
    figure.suptitle(
        f"{machine['processor']}, {machine['threads']} cores. Python {versions['python']}, "
        f"Numba {versions['numba']}, JAX {versions['jax']} on {machine['jax_devices'][0]}",
        size=8,
        color=GREY,
    )
    return figure
