"""The claims as people read them: the headlines, each claim's source and rule, and each verdict."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from planar_bench.experiments.claims.verdicts import DEPENDS, EXTENSION, INCONCLUSIVE
from planar_bench.experiments.tables import read_table

FILES = ("claims.csv", "claims_timing.csv")
# Each line's wording, and its claims. A line of one claim also names its figure.
HEADLINES = {
    "The cut rises and the LCC falls with k": ("cut_rises", "lcc_falls"),
    "The parts are balanced (LCC ÷ an equal part)": ("balanced",),
    "The LCC falls with the budget (share of steps)": ("budget_helps",),
    "Returns diminish (exponent of η)": ("diminishing",),
    "η is higher on the small-budget path (ratio)": ("steeper",),
    "The cut is about linear in k (error of the prior)": ("linear_cut",),
    "s(t) finds a good k (LCC lost beyond noise)": ("window_best",),
    "g_θ finds a good α (gain lost beyond noise)": ("alpha",),
    "It beats random removal, static betweenness and minimum cut": ("lcc_random", "lcc_betweenness", "lcc_mincut"),
    "It beats recomputed betweenness (LCC ratio)": ("lcc_betweenness-recomputed",),
    "Time is at most near-linear in the edges (exponent, both sizes)": ("time_edges",),
}
# Readings that agree on a verdict are still mentioned if their figures lie further apart than this.
WIDE_SPAN = 0.1
_COLUMNS = {"200 nodes": ("small", "numba"), "10,000 nodes": ("large", "numba")}


def headlines(results: Path) -> pd.DataFrame:
    """A line for each main claim, with its verdict on the paper's two sets at the paper's budgets."""
    spans = read_table(results / "claim_readings.csv").groupby(["claim", "scope"]).value.agg(least="min", most="max")
    claims, lines = _both(results).join(spans, on=["claim", "scope"]), []
    for wording, names in HEADLINES.items():
        rows = claims[claims.claim.isin(names)]
        cells = {title: _cell(rows[rows.scope.isin(scopes)]) for title, scopes in _COLUMNS.items()}
        lines.append({"Claim": wording, "§": ", ".join(rows.section.unique()), **cells})
    return pd.DataFrame(lines)


def sources_table(results: Path) -> pd.DataFrame:
    """Each claim's place in the paper. Claims that rest on the same words share a row."""
    claims = _both(results).drop_duplicates("claim")
    grouped = claims.groupby(["section", "quotation", "paper_scope"], sort=False).claim
    table = grouped.agg(lambda names: ", ".join(f"`{name}`" for name in names)).reset_index()
    table = table.assign(quotation="“" + table.quotation + "”")[["claim", "section", "quotation", "paper_scope"]]
    return table.set_axis(["Claim", "§", "The paper's words", "Its scope"], axis=1)


def rules_table(results: Path) -> pd.DataFrame:
    """Each rule with its two controls. Claims with the same rule share a row."""
    claims = _both(results).drop_duplicates("claim")
    claims = claims.assign(test=claims.measure + " is " + claims.rule)
    grouped = claims.groupby(["test", "ideal_method", "null_method"], sort=False).claim
    table = grouped.agg(lambda names: ", ".join(f"`{name}`" for name in names)).reset_index()
    table = table[["claim", "test", "ideal_method", "null_method"]]
    return table.set_axis(["Claim", "Holds if", "Ideal method", "Null method"], axis=1)


def claims_table(path: Path, extension: bool = False) -> pd.DataFrame:
    """The rows of a claims file that lie in the paper's scope, or else the others."""
    claims = read_table(path)
    claims = claims[claims.scope.str.endswith(EXTENSION) == extension]
    first = ~claims.claim.duplicated()
    measured = zip(claims.value, claims.low, claims.high, claims.noise_floor, strict=True)
    return pd.DataFrame(
        {
            "Claim": (claims.statement + " (" + claims.claim + ")").where(first, ""),
            "Holds": claims.rule.where(first, ""),
            "On": claims.scope.str.removesuffix(EXTENSION),
            "Measured (95% interval)": [_interval(*numbers) for numbers in measured],
            "Samples": claims.samples,
            "Ideal": claims.ideal.map(number),
            "Null": claims.null.map(number),
            "Verdict": claims.verdict + claims.note.map(lambda note: "" if pd.isna(note) else f": {note}"),
        }
    )


def number(value: float) -> str:
    """Three digits, or nothing for a missing value."""
    return "" if math.isnan(value) else f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 9) + 0.0:.3g}"


def _both(results: Path) -> pd.DataFrame:
    return pd.concat([read_table(results / name) for name in FILES])


def _cell(rows: pd.DataFrame) -> str:
    if len(rows) == 1:
        return _verdict(next(rows.itertuples()))
    if DEPENDS in set(rows.verdict):
        return f"**{DEPENDS}**: " + "; ".join(
            dict.fromkeys(
                f"{row.default_verdict}, but {row.other_verdict} with `{row.other_reading}`"
                for row in rows[rows.verdict == DEPENDS].itertuples()
            )
        )
    return ", ".join(f"**{verdict}**" for verdict in rows.verdict.unique())


def _verdict(row: Any) -> str:
    if row.verdict == DEPENDS:
        other = f"{row.other_verdict} with `{row.other_reading}` ({row.other_value:.2f})"
        return f"**{DEPENDS}**: {row.default_verdict} ({row.value:.2f}); {other}"
    if row.verdict == INCONCLUSIVE and not row.samples:
        return f"**{INCONCLUSIVE}**: {row.note}"
    span = f"; {row.least:.2f} to {row.most:.2f} over the readings" if row.most - row.least > WIDE_SPAN else ""
    return f"**{row.verdict}** ({row.value:.2f}{span})"


def _interval(value: float, low: float, high: float, floor: float) -> str:
    text = number(value) if math.isnan(low) else f"{number(value)} ({number(low)} to {number(high)})"
    return text if math.isnan(floor) else f"{text}, over a floor of {number(floor)}"
