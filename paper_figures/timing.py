"""Time and memory. Each figure names the machine that it was measured on."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from paper_figures.common import GREY, dataset_title, log_axes, panels, series, shared_legend
from planar_bench.present.plot.style import method_style

Machine = Mapping[str, Any]
_BACKENDS = {"numba": "Numba", "jax": "JAX"}


def timing_size(scaling: pd.DataFrame, memory: pd.DataFrame, machine: Machine) -> Figure:
    """Solve time, compile time and peak memory against |E|."""
    figure, (solve, compiling, peak) = panels(3, 3, 2.7)
    _against(solve, scaling, "edges", "Edges |E|")
    solve.set_title("Solving")
    sized = scaling[scaling.variable == "edges"]
    for index, (backend, rows) in enumerate(sized.groupby("backend", sort=False)):
        compiling.plot(rows.groupby("value").compile_seconds.first(), label=_BACKENDS[backend], **series(index))
    compiling.set(title="Compiling or loading code", xlabel="Edges |E|", ylabel="Seconds, first call", ylim=(0, None))
    compiling.legend(fontsize=8)
    log_axes(compiling, "x")
    _power_law(peak, memory.groupby("edges").bytes.max() / 2**20, "Numba", 0)
    peak.set(title="Peak memory", xlabel="Edges |E|", ylabel="MiB allocated")
    _finish_fit(peak)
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
    """Time, speed-up and efficiency against threads, with the paper's two models."""
    figure, (wall, speed_up, efficiency) = panels(3, 3, 2.7)
    model, most = models.iloc[0], workers.workers.max()
    p = np.linspace(1, most, 50)
    for index, (size, rows) in enumerate(workers.groupby("window")):
        seconds, style = rows.groupby("workers").seconds.median(), series(index)
        work = rows.trees.iloc[0] * rows.edges.iloc[0] * (model.c1 + model.c2 * size)
        wall.plot(p, work / p + model.overhead, color=style["color"], linewidth=1)
        wall.plot(seconds, linestyle="", label=f"|K| = {size}", **style)
        speed_up.plot(seconds[1] / seconds, linestyle="", **style)
        efficiency.plot(seconds[1] / seconds / seconds.index, linestyle="", **style)
    amdahl = 1 / (1 - model.rho + model.rho / p)
    for ax, divisor in ((speed_up, 1), (efficiency, p)):
        if most > 1:
            ax.plot(p, amdahl / divisor, color="black", linewidth=1, label=f"Amdahl, ρ = {model.rho:.2f}")
        ax.plot(p, p / divisor, "--", color=GREY, linewidth=1, label="ideal")
    wall.set(title=r"Numba, with $T_\mathrm{wall}$ fitted", ylabel="Seconds")
    speed_up.set_title("Speed-up")
    efficiency.set_title("Efficiency")
    for ax in (wall, speed_up, efficiency):
        ax.set(xlabel="Threads p", ylim=(0, 1.1 * ax.dataLim.y1))
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    shared_legend(figure, [wall, speed_up], 5)
    return _signed(figure, machine)


def timing_methods(table: pd.DataFrame, machine: Machine) -> Figure:
    """The time of one solve, by method and dataset."""
    table = _as_read(table)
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


def _as_read(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the default reading."""
    return table[table.reading == "default"] if "reading" in table else table


def _against(ax: Axes, scaling: pd.DataFrame, variable: str, name: str) -> None:
    scaling = _as_read(scaling)
    for index, (backend, rows) in enumerate(scaling[scaling.variable == variable].groupby("backend", sort=False)):
        seconds = rows.groupby("value").seconds
        _power_law(ax, seconds.median(), _BACKENDS[backend], index)
        ax.vlines(seconds.min().index, seconds.min(), seconds.max(), color=series(index)["color"], linewidth=1)
    ax.set(xlabel=name, ylabel="Seconds")
    _finish_fit(ax)


def _power_law(ax: Axes, points: pd.Series, name: str, index: int) -> None:
    x = points.index.to_numpy(float)
    slope, intercept = np.polyfit(np.log(x), np.log(points), 1)
    ax.plot(x, np.exp(intercept) * x**slope, color=series(index)["color"], linewidth=1)
    ax.plot(points, linestyle="", label=f"{name}, exponent {slope:.2f}", **series(index))


def _finish_fit(ax: Axes) -> None:
    """Logarithmic axes, with room for the legend above the points."""
    low, high = ax.dataLim.intervaly
    ax.set_ylim(low / 1.3, 1.3 * high * (high / low) ** 0.3)
    log_axes(ax, "xy")
    ax.legend(loc="upper left", fontsize=8, handletextpad=0, borderaxespad=0)


def _signed(figure: Figure, machine: Machine) -> Figure:
    versions = machine["versions"]
    figure.suptitle(
        f"{machine['processor']}, {machine['threads']} threads. Python {versions['python']}, "
        f"Numba {versions['numba']}, JAX {versions['jax']} on {machine['jax_devices'][0]}",
        size=8,
        color=GREY,
    )
    return figure
