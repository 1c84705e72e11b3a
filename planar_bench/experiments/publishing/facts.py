"""What the article's text may ask of a run's tables. A figure that the run lacks is NaN, and prints as "n/a"."""

import json
import math
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planar_bench.experiments.claims.evidence import ratios
from planar_bench.experiments.claims.speed import Step, speed_ups, with_readings
from planar_bench.experiments.claims.statements import CLAIMED_PERCENTS
from planar_bench.experiments.claims.verdicts import DEFAULT, FAILS, HOLDS, INCONCLUSIVE, SECOND, UNTESTED, Estimate
from planar_bench.experiments.publishing.claim_tables import verdicts
from planar_bench.experiments.tables import read_table

# Each verdict as the end of a sentence that begins "The claim".
_SAID = {
    HOLDS: "**holds**",
    FAILS: "**does not hold**",
    INCONCLUSIVE: "is **inconclusive**",
    UNTESTED: f"**{UNTESTED}**",
}
_CASE = ["graph", "percent"]


class Finding(NamedTuple):
    """A claim's figure with its interval, and its verdict as words for a sentence."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    samples: int = 0
    verdict: str = "was **not run**"


class Facts:
    """The results of a run. `surprises` collects the places where they are not what the text was written for."""

    def __init__(self, results: Path, published: Path) -> None:
        self._results, self._published = results, published
        self._tables: dict[str, pd.DataFrame] = {}
        self.surprises: list[str] = []

    def claim(self, name: str, scope: str, reading: str = DEFAULT, expect: str | None = None) -> Finding:
        """One row of the verdicts. A sentence that is true only under one verdict names that in `expect`."""
        row = self._verdicts.get((name, scope, reading))
        if expect is not None:
            self.expect(row is not None and row.verdict == expect, f"`{name}` on {scope} ({reading}): {expect}")
        return Finding() if row is None else Finding(row.value, row.low, row.high, row.samples, _SAID[row.verdict])

    def expect(self, true: bool, what: str) -> None:
        """Note `what` as a surprise unless it is `true`."""
        if not true and what not in self.surprises:
            self.surprises.append(what)

    def expect_always(self, name: str, scope: str, verdict: str) -> None:
        """For a sentence that says "under every reading"."""
        found = {row.verdict for key, row in self._verdicts.items() if key[:2] == (name, scope)}
        self.expect(found == {verdict}, f"`{name}` on {scope} (every reading): {verdict}")

    def generators(self) -> dict[str, int]:
        """Of the verdicts that both generators have (`judged`), how many are the `same`, and how many `opposite`."""
        pairs = [
            {row.verdict, self._verdicts[name, scope, DEFAULT].verdict}
            for (name, scope, reading), row in self._verdicts.items()
            if reading == SECOND and row.samples > 1
        ]
        same = sum(len(pair) == 1 for pair in pairs)
        return {"judged": len(pairs), "same": same, "opposite": pairs.count({HOLDS, FAILS})}

    def dataset(self, name: str, table: str = "readings") -> dict[str, float]:
        """The number of `graphs` of a dataset in a table, their `nodes`, and their `fewest` and `most` edges."""
        rows = self._of(table, name)
        ends = {"nodes": rows.nodes.max(), "fewest": rows.edges.min(), "most": rows.edges.max()}
        return {"graphs": rows.graph.nunique(), **ends}

    def paths(self, dataset: str, reading: str = DEFAULT) -> dict[str, int]:
        """Of the `cases` at the paper's budgets: those on the `small` path, and those with `nothing` removed."""
        rows = self._claimed("readings", dataset).query("reading == @reading")
        return {"cases": len(rows), "small": (rows.path == "small-budget").sum(), "nothing": (rows.cost == 0).sum()}

    def lcc_ratio(self, table: str, dataset: str, method: str, other: str) -> Estimate:
        """One method's LCC over another's at the paper's budgets: a geometric mean, with an interval over graphs."""
        lcc = self._claimed(table, dataset).pivot_table(index=_CASE, columns="method", values="lcc")
        lcc = lcc.reindex(columns=[method, other]).astype(float)
        return ratios(np.log(lcc[method] / lcc[other]).groupby("graph").mean())

    def bisection_ratio(self, dataset: str) -> float:
        """|F(2)| on the second generator's graphs over that on the first's, as a geometric mean over edge counts."""
        second, first = (self._of(name, dataset).groupby("edges").f2.mean() for name in ("second_readings", "readings"))
        return float(np.exp(np.log(second / first).mean()))

    def time_step(self) -> Step:
        """The step in edges that `time_edges` is judged on, for the first back end that was timed."""
        rows = with_readings(self._table("timing_scaling")).query("variable == 'edges'")
        return Step.of(rows[rows.backend == rows.backend.iloc[0]].groupby("value").seconds.min())

    def largest_step(self) -> Step | None:
        """The last step in edges of the benchmark `scale`, from this run or else from the published results."""
        for path in (folder / "scale_timing.csv" for folder in (self._results, self._published)):
            if path.exists():
                rows = read_table(path).query("method == 'paper'")
                seconds = rows[rows.threads == rows.threads.max()].groupby("edges").seconds.min()
                return Step.of(seconds) if len(seconds) > 1 else None
        return None

    def timing(self) -> dict[str, Any]:
        """The `backend` of `time_step`, the most `threads` with their `speed_up`, and the `processor`."""
        gains, machine = speed_ups(self._table("timing_workers")), (self._results / "timing_machine.json").read_bytes()
        facts = {
            "backend": self._table("timing_scaling").backend.iloc[0],
            "processor": json.loads(machine)["processor"],
        }
        return {**facts, "threads": gains.index[-1], "speed_up": gains.iloc[-1]}

    @cached_property
    def _verdicts(self) -> dict[tuple[str, str, str], Any]:
        return {(row.claim, row.scope, row.reading): row for row in verdicts(self._results).itertuples()}

    def _table(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = read_table(self._results / f"{name}.csv")
        return self._tables[name]

    def _of(self, table: str, dataset: str) -> pd.DataFrame:
        return self._table(table).query("dataset == @dataset")

    def _claimed(self, table: str, dataset: str) -> pd.DataFrame:
        rows = self._of(table, dataset)
        return rows[rows.percent.between(*CLAIMED_PERCENTS)]
