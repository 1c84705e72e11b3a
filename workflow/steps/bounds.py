"""The distance from the lower bound, a job for each dataset and edge count."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from planar_bench.errors import InputError
from planar_bench.experiments.comparisons.gaps import gap_summary, gaps
from planar_bench.experiments.specimens import Specimen
from planar_bench.experiments.tables import stack


def some_gaps(cases: Sequence[Specimen], edges: str, graphs: int, **settings: Any) -> dict[str, pd.DataFrame]:
    """`gaps` on the first `graphs` of the `cases` that have `edges` edges."""
    chosen = [case for case in cases if case.graph.m == int(edges)][:graphs]
    if not chosen:
        raise InputError(f"config.bounds: dataset {cases[0].dataset} has no graph of {edges} edges. Give its counts.")
    return dict(zip(("table", "times"), gaps(chosen, **settings), strict=True))


def all_gaps(parts: Sequence[pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The whole table, and its summary."""
    table = stack(parts)
    return {"gaps": table, "gap_summary": gap_summary(table)}
