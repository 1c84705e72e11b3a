"""From a table and its two controls to a row for each dataset, scope and reading. Intervals are over graphs."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from planar_bench.experiments.claims.verdicts import DEFAULT, EXTENSION, Claim, Controls, Estimate, mean

Rows = Iterator[dict[str, Any]]
# From a table to a number for each graph under each reading.
Figure = Callable[[pd.DataFrame], pd.Series]
GRAPH = ["dataset", "reading", "graph"]


def judged(
    claim: Claim,
    figure: Figure,
    table: pd.DataFrame,
    ideal: pd.DataFrame,
    null: pd.DataFrame,
    floor: pd.DataFrame | None = None,
    pool: Callable[[Any], Estimate] = mean,
) -> Rows:
    """Judge on the rows whose `in_scope` is true, and then, if there are others, on all rows as our extension.

    The controls' tables go through the same `figure` and `pool`. That of `floor` is subtracted from all three.
    """
    wider = table.dataset[~table.in_scope].unique()
    for suffix, datasets in (("", table.dataset.unique()), (EXTENSION, wider)):
        tables = {"own": table, "ideal": ideal, "null": null, **({} if floor is None else {"floor": floor})}
        chosen = {name: rows if suffix else rows[rows.in_scope] for name, rows in tables.items()}
        found = {name: _by_reading(figure(rows)) if len(rows) else {} for name, rows in chosen.items()}
        for dataset in datasets:
            for reading in dict.fromkeys([DEFAULT, *table.reading[table.dataset == dataset].unique()]):
                values = {name: of.get((dataset, reading), pd.Series(dtype=float)) for name, of in found.items()}
                noise = values.pop("floor", None)
                own, best, worst = (pool(one if noise is None else one - noise) for one in values.values())
                controls = Controls(best.value, worst.value, np.nan if noise is None else noise.mean())
                yield claim.judge(f"{dataset}{suffix}", own, controls, reading)


def by_graph(rows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """The mean of `values`, a column beside `rows`, for each graph under each reading."""
    return values.astype(float).groupby([rows[name] for name in GRAPH], sort=False).mean()


def exponents(rows: pd.DataFrame, x: pd.Series, y: pd.Series) -> pd.Series:
    """For each graph, the b of y = a·x^b, over its positive values."""
    usable = (x > 0) & (y > 0)
    rows, log_x, log_y = rows[usable], np.log(x[usable].astype(float)), np.log(y[usable].astype(float))
    centred = log_x - log_x.groupby([rows[name] for name in GRAPH]).transform("mean")
    variance = by_graph(rows, centred**2)
    return by_graph(rows, centred * log_y) / variance.where(variance > 1e-12)


def ratios(logarithms: Any) -> Estimate:
    """A geometric mean."""
    return mean(logarithms).exp()


def rearranged(table: pd.DataFrame, column: str, order: pd.Series | None = None) -> pd.DataFrame:
    """`table` with each graph's values of `column` in the ascending `order` of another column, or else shuffled."""
    keys = np.random.default_rng(0).random(len(table)) if order is None else order.to_numpy(float)
    graph, values = table.groupby(GRAPH, sort=False).ngroup().to_numpy(), np.empty(len(table))
    values[np.argsort(graph, kind="stable")] = table[column].to_numpy(float)[np.lexsort((keys, graph))]
    return table.assign(**{column: values})


def _by_reading(values: pd.Series) -> dict[Any, pd.Series]:
    return {key: of.droplevel([0, 1]) for key, of in values.groupby(level=[0, 1])}
