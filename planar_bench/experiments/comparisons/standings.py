"""The short tables of the targets `ablation` and `scale`. Each function takes the folder of results."""

from pathlib import Path

import pandas as pd

from planar_bench.experiments.comparisons.compare import standings
from planar_bench.experiments.tables import read_table


def ablation_table(results: Path) -> pd.DataFrame:
    """What leaving out each ingredient costs."""
    table = standings(read_table(results / "ablation.csv"), "without").drop("nothing")
    return _formatted(table.sort_values("mean", ascending=False)).rename_axis("Without").reset_index()


def scale_table(results: Path) -> pd.DataFrame:
    """Time and memory by size. A step is the ratio to the next smaller size, for the same method and threads."""
    table = _with_cpu(read_table(results / "scale_timing.csv")).sort_values(["method", "nodes", "threads"])
    before = table.groupby(["method", "threads"]).shift()
    columns = {
        "Method": table.method,
        "Nodes": _shown(table.nodes, "{:,}"),
        "Threads": table.threads,
        "LCC": table.lcc,
        "Solve, s": _shown(table.seconds, "{:.2f}"),
        "Step in time": _shown(table.seconds / before.seconds, "{:.1f}"),
        "Whole command, s": _shown(table.wall_seconds, "{:.1f}"),
        "Its CPU, s": _shown(table.cpu_seconds, "{:.1f}"),
        "Peak memory, MiB": _shown(table.peak_mib, "{:,.0f}"),
        "Step in memory": _shown(table.peak_mib / before.peak_mib, "{:.1f}"),
    }
    return pd.DataFrame(columns)


def _with_cpu(times: pd.DataFrame) -> pd.DataFrame:
    """Tables of release 0.1.0 lack these columns."""
    return times.assign(**{name: float("nan") for name in ("cpu_seconds", "threads") if name not in times})


def _shown(values: pd.Series, form: str) -> pd.Series:
    return values.map(lambda value: "" if pd.isna(value) else form.format(value))


def _formatted(table: pd.DataFrame) -> pd.DataFrame:
    table = table.assign(mean=table["mean"].map("{:.3f}".format), worst=table.worst.map("{:.3f}".format))
    table = table.astype({"ahead": int, "level": int, "behind": int})
    return table.set_axis(["LCC ratio", "At worst", "Ahead", "Level", "Behind"], axis=1)
