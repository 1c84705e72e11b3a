"""A sweep on a sample of a dataset."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from planar_bench.experiments.cases import Case, spread
from planar_bench.experiments.runs.sweeps import budget_sweep


def some_budgets(cases: Sequence[Case], graphs: int | None, **settings: Any) -> pd.DataFrame:
    """`budget_sweep` on `graphs` of the `cases`, spread over their edge counts, or on all of them."""
    return budget_sweep(spread(cases, {cases[0].dataset: graphs or len(cases)}), **settings)
