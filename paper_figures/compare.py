"""The figures of `planar-bench compare`, drawn from the tables of the target `compare`."""

import pandas as pd
from matplotlib.figure import Figure

from planar_bench.benchmark.comparing.figures import profile_figure, quality_figure
from planar_bench.experiments.comparisons.compare import CASE

BEST = "the best found"


def performance_profile(table: pd.DataFrame) -> Figure:
    return profile_figure(_ratios(table), BEST)


def timing_quality(table: pd.DataFrame, times: pd.DataFrame) -> Figure:
    # The tables of the first release have wall seconds alone.
    column, clock = ("cpu_seconds", "CPU seconds") if "cpu_seconds" in times else ("seconds", "Wall seconds")
    return quality_figure(_ratios(table), times.groupby("method")[column].sum().to_dict(), BEST, clock=clock)


def _ratios(table: pd.DataFrame) -> dict[str, list[float]]:
    factors = (table.lcc / table.groupby(CASE).lcc.transform("min")).astype(float)
    return {str(method): own.tolist() for method, own in factors.groupby(table.method, sort=False)}
