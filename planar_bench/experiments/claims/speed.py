"""The paper's claims about time and memory. Their verdicts depend on the machine."""

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from planar_bench.experiments.claims import statements as said
from planar_bench.experiments.claims.evidence import Rows, by_graph, judged, ratios
from planar_bench.experiments.claims.verdicts import DEFAULT, Controls, Estimate, exponent, mean, settle


def judge_timing(
    scaling: pd.DataFrame, workers: pd.DataFrame, memory: pd.DataFrame, methods: pd.DataFrame
) -> pd.DataFrame:
    """The claims table for time and memory. An exponent's interval is over the points of its fit."""
    return settle(
        [
            *_times(_with_readings(scaling)),
            said.MEMORY.judge("numba", *_growth(memory.edges, memory.bytes)),
            *_speed_up(workers),
            said.SPEED_UP_GPU.needs("GPUs", "several GPUs"),
            *_baselines(_with_readings(methods)),
        ]
    )


def _with_readings(table: pd.DataFrame) -> pd.DataFrame:
    """A table without the column has the default reading alone."""
    return table if "reading" in table else table.assign(reading=DEFAULT)


def _times(scaling: pd.DataFrame) -> Rows:
    """On one graph, fixed costs flatten the curve at small values so much that even quadratic work would pass."""
    for variable, claim in said.TIMES.items():
        for (backend, reading), rows in scaling[scaling.variable == variable].groupby(
            ["backend", "reading"], sort=False
        ):
            if variable == "edges":
                medians = rows.groupby("value").seconds.median()
                found = _growth(medians.index.to_series(), medians)
            else:
                found = _growth(rows.value, rows.seconds, np.sort(rows.value.unique())[(rows.value.nunique() - 1) // 2])
            yield claim.judge(str(backend), *found, str(reading))


def _growth(x: pd.Series, y: pd.Series, least: float = 0) -> tuple[Estimate, Controls]:
    """The exponent from `least` on. The controls keep the fixed cost of the best line, and the line's first point."""
    sizes, costs = x.to_numpy(float), y.to_numpy(float)
    steps, kept = sizes / sizes.min(), sizes >= least
    fixed, rate = nnls(np.column_stack([1 / costs, steps / costs]), np.ones(len(costs)))[0]
    ideal, null = (exponent(sizes[kept], (fixed + rate * steps**power)[kept]).value for power in (1, 2))
    return exponent(sizes[kept], costs[kept]), Controls(ideal, null)


def _speed_up(workers: pd.DataFrame) -> Rows:
    most = int(workers.workers.max())
    if most == 1:
        yield said.SPEED_UP.needs("1 workers", "two cores")
    else:
        seconds = workers.pivot_table(index=["window", "repeat"], columns="workers", values="seconds")
        yield said.SPEED_UP.judge(f"{most} workers", mean(seconds[1] / seconds[most] / most), Controls(1, 1 / most))


def _baselines(methods: pd.DataFrame) -> Rows:
    def figure(rows: pd.DataFrame) -> pd.Series:
        return by_graph(rows, np.log(rows.seconds / rows.seconds_other))

    graph, own = ["dataset", "graph"], methods[methods.method == "paper"].assign(in_scope=True)
    for baseline in said.BASELINES:
        theirs = methods.loc[methods.method == baseline, [*graph, "seconds"]]
        pairs = own.merge(theirs, on=graph, suffixes=("", "_other"))
        quickest = methods[methods.method != baseline].groupby(graph).seconds.min().reset_index()
        ideal, null = pairs.drop(columns="seconds").merge(quickest), pairs.assign(seconds=2 * pairs.seconds_other)
        yield from judged(said.against(baseline)["time"], figure, pairs, ideal, null, pool=ratios)
