"""The short tables of the targets `compare`, `ablation` and `scale`. Each function takes the folder of results."""

from pathlib import Path

import pandas as pd

from planar_bench.experiments.compare import PARTITIONERS, geometric_mean, standings
from planar_bench.experiments.tables import read_table


def compare_table(results: Path) -> pd.DataFrame:
    """Each method against the best partitioner."""
    table = _formatted(standings(read_table(results / "compare.csv"), "method"))
    seconds = read_table(results / "compare_timing.csv").groupby("method").seconds.agg(geometric_mean)
    table["Seconds"] = seconds.map("{:.3g}".format)
    return table.rename_axis("Method").reset_index()


def compare_cases_table(results: Path) -> pd.DataFrame:
    """The LCC in each case, for the partitioners and `refined`."""
    table = read_table(results / "compare.csv")
    shown = table[table.method.isin(PARTITIONERS) | table.method.str.startswith("refined")]
    wide = shown.pivot_table("lcc", ["graph", "nodes", "edges", "budget"], "method", sort=False).astype(int)
    return wide.rename_axis(index=str.capitalize, columns=None).reset_index()


def ablation_table(results: Path) -> pd.DataFrame:
    """What leaving out each ingredient costs."""
    table = standings(read_table(results / "ablation.csv"), "without").drop("nothing")
    return _formatted(table.sort_values("mean", ascending=False)).rename_axis("Without").reset_index()


def scale_table(results: Path) -> pd.DataFrame:
    """Time and memory by size."""
    table = read_table(results / "scale_timing.csv").sort_values(["method", "nodes", "threads"])
    forms = {"nodes": "{:,}", "seconds": "{:.2f}", "wall_seconds": "{:.1f}", "peak_mib": "{:,.0f}"}
    table = table.assign(**{name: table[name].map(form.format) for name, form in forms.items()})
    columns = {"seconds": "Solve, s", "wall_seconds": "Whole command, s", "peak_mib": "Peak memory, MiB"}
    columns = {"method": "Method", "nodes": "Nodes", "threads": "Threads", "lcc": "LCC", **columns}
    return table[list(columns)].rename(columns=columns)


def _formatted(table: pd.DataFrame) -> pd.DataFrame:
    table = table.assign(mean=table["mean"].map("{:.3f}".format), worst=table.worst.map("{:.3f}".format))
    table = table.astype({"ahead": int, "level": int, "behind": int})
    return table.set_axis(["LCC ratio", "At worst", "Ahead", "Level", "Behind"], axis=1)
