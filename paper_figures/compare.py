"""`refined` beside the partitioners and the other methods."""

import pandas as pd
from matplotlib.figure import Figure

from paper_figures.common import GREY, log_axes, panels, shared_legend
from planar_bench.benchmark.profile import profile_figure
from planar_bench.cli.summary import counted
from planar_bench.experiments.comparisons.compare import CASE, geometric_mean
from planar_bench.present.plot.style import method_style

# The left panel ends here, so that differences of a few percent can be seen.
CLOSE = 1.45
CLOCKS = {"seconds": "Wall seconds", "cpu_seconds": "CPU seconds"}


def performance_profile(table: pd.DataFrame) -> Figure:
    """For each method, the share of cases in which its LCC is within a factor of the best that any method found."""
    factors = (table.lcc / table.groupby(CASE).lcc.transform("min")).astype(float)
    ratios = {str(method): own.tolist() for method, own in factors.groupby(table.method, sort=False)}
    return profile_figure(ratios, "the best LCC found")


def timing_quality(table: pd.DataFrame, times: pd.DataFrame) -> Figure:
    """LCC against wall and CPU time: a faint mark for each case, and a bold one for each method's geometric means."""
    rows = table.merge(times, on=[*CASE, "method"])
    # Tables of release 0.1.0 have wall seconds alone.
    clocks = {name: label for name, label in CLOCKS.items() if name in rows}
    rows = rows.astype(dict.fromkeys(["ratio", *clocks], float))
    figure, axes = panels(2 * len(clocks), 2, 3.0)
    for (clock, label), near, whole in zip(clocks.items(), axes[::2], axes[1::2], strict=True):
        for method, own in rows.groupby("method", sort=False):
            name = f"{method}, {counted(int(own.threads.max()), 'thread')}" if "threads" in own else method
            bold = {
                **method_style(method),
                "markersize": 8,
                "markeredgecolor": "black",
                "zorder": 3,
                "linestyle": "none",
            }
            for ax in (near, whole) if geometric_mean(own.ratio) < CLOSE else (whole,):
                ax.plot(own[clock], own.ratio, linestyle="none", alpha=0.35, markersize=3, **method_style(method))
                ax.plot(geometric_mean(own[clock]), geometric_mean(own.ratio), label=name, **bold)
        near.set(title="The closest methods", ylabel="LCC ÷ the best partitioner's")
        whole.set_title("All methods")
        log_axes(whole, "y")
        for ax in (near, whole):
            ax.axhline(1, color=GREY, linewidth=1, linestyle="--")
            ax.set_xlabel(label)
            log_axes(ax, "x")
    shared_legend(figure, axes[::-1], 3)
    return figure
