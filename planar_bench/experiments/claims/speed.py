"""The paper's claims about time and memory. Their verdicts depend on the machine."""

import numpy as np
import pandas as pd

from planar_bench.experiments.claims.quality import BASELINES, Rows, beside_paper
from planar_bench.experiments.claims.verdicts import Claim, Estimate, exponent, mean
from planar_bench.experiments.tables import tidy

# The paper states upper bounds, and calls them near-linear. A factor of log |E| adds about 0.15 at these sizes.
NEAR_LINEAR = 1.25
VARIABLES = {"edges": "|E|", "trees": "m", "window": "|K|", "alpha": "α̂"}

MEMORY = Claim("memory", "Memory is at most near-linear in |E|", "exponent of peak memory", below=NEAR_LINEAR)
SPEED_UP = Claim("speed_up", "Speed-up is near-linear on CPU cores", "speed-up ÷ workers", above=0.8)
MANY = Claim("speed_up_gpu", "Speed-up is near-linear on GPUs", "speed-up ÷ devices", above=0.8)


def judge_timing(
    scaling: pd.DataFrame, workers: pd.DataFrame, memory: pd.DataFrame, methods: pd.DataFrame
) -> pd.DataFrame:
    """The claims table for time and memory. An exponent's interval is over the points of its fit."""
    most = int(workers.workers.max())
    return tidy(
        [
            *_growth(scaling),
            MEMORY.judge("numba", exponent(memory.edges, memory.bytes)),
            SPEED_UP.judge(f"{most} workers", _efficiency(workers, most), "needs two cores and two repeats"),
            MANY.judge("GPUs", Estimate(), "the workflow does not time several GPUs"),
            *_baselines(methods),
        ]
    )


def _growth(scaling: pd.DataFrame) -> Rows:
    for variable, symbol in VARIABLES.items():
        claim = Claim(f"time_{variable}", f"Time is at most near-linear in {symbol}", "exponent", below=NEAR_LINEAR)
        for backend, rows in scaling[scaling.variable == variable].groupby("backend", sort=False):
            medians = rows.groupby("value").seconds.median()
            yield claim.judge(str(backend), exponent(medians.index, medians))


def _efficiency(workers: pd.DataFrame, most: int) -> Estimate:
    seconds = workers.pivot_table(index=["window", "repeat"], columns="workers", values="seconds")
    return mean(seconds[1] / seconds[most] / most) if most > 1 else Estimate()


def _baselines(methods: pd.DataFrame) -> Rows:
    for baseline in BASELINES:
        claim = Claim(f"time_{baseline}", f"It is faster than {baseline}", "time ÷ the baseline's", below=1)
        for dataset, rows in beside_paper(methods, baseline, ["dataset", "graph"]).groupby("dataset", sort=False):
            yield claim.judge(str(dataset), mean(np.log(rows.seconds / rows.seconds_other)).exp())
