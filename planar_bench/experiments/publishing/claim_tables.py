"""The claims as people read them: the article's two summaries, each claim's source and rule, and each verdict."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from planar_bench.experiments.claims.statements import BASELINES, MEDIUM
from planar_bench.experiments.claims.verdicts import DEFAULT, EXTENSION, FAILS, HOLDS, INCONCLUSIVE, SECOND
from planar_bench.experiments.tables import read_table

# The main claims about the method itself, each with its wording and what its figure is.
HEADLINES = {
    "cut_rises": "The cut rises with k (share of steps)",
    "lcc_falls": "The LCC falls with k (share of steps)",
    "balanced": "The parts are balanced (LCC ÷ an equal part)",
    "budget_helps": "The LCC falls with the budget (share of steps)",
    "diminishing": "Returns diminish (exponent of η)",
    "steeper": "η is higher on the small-budget path (ratio)",
    "alpha": "g_θ finds a good α (share of the gain lost)",
    "linear_cut": "The cut is about linear in k (error)",
    "log_slope": "s(t) is logarithmic (error)",
    "window_fits": "Some k in the window fits the budget (share missed)",
    "window_best": "The answer is as good as the best k's (LCC lost)",
}
RIVALS = dict(
    zip(BASELINES, ("Random", "Betweenness, ranked once", "Betweenness, recomputed", "Minimum cut"), strict=True)
)
# The rows of the table against the baselines: a dataset, a reading, and what to call the two.
_SETTINGS = (
    ("small", DEFAULT, "Planar"),
    (MEDIUM, DEFAULT, "Planar"),
    ("large", DEFAULT, "Planar"),
    ("large", "strict", "Planar, `strict`"),
    ("small", SECOND, "Second generator"),
    ("large", SECOND, "Second generator"),
    ("er", DEFAULT, "Erdős–Rényi"),
    ("ba", DEFAULT, "Barabási–Albert"),
)
_WORST_FIRST = [FAILS, INCONCLUSIVE, HOLDS]


def verdicts(results: Path) -> pd.DataFrame:
    """The rows of every claim, scope and reading, about quality and about time."""
    tables = [read_table(results / f"claim_readings{suffix}.csv") for suffix in ("", "_timing")]
    return pd.concat(tables, ignore_index=True)


def node_counts(results: Path) -> dict[str, str]:
    """The node count of each dataset that the claims are judged on."""
    runs = pd.concat(read_table(results / name) for name in ("readings.csv", "medium_readings.csv"))
    return runs.groupby("dataset").nodes.first().map("{:,}".format).to_dict()


def headlines(results: Path) -> pd.DataFrame:
    """Each main claim at each size: under the reading that suits it best, our default, the worst, and generator two."""
    judged, nodes, lines = verdicts(results).query("samples > 0"), node_counts(results), []
    for name, wording in HEADLINES.items():
        for scope in ("small", "large"):
            rows = judged[(judged.claim == name) & (judged.scope == scope)].set_index("reading", drop=False)
            if DEFAULT not in rows.index:
                continue
            ranked = _worst_first(rows.drop(SECOND, errors="ignore"))
            # Where nothing does better than the default's "holds", or worse than its "does not hold", it stands.
            best = DEFAULT if rows.verdict[DEFAULT] == HOLDS else ranked[-1]
            worst = DEFAULT if rows.verdict[DEFAULT] == FAILS else ranked[0]
            cells = {"Best reading": best, "Our default": DEFAULT, "Worst reading": worst, "Second generator": SECOND}
            first = {"Claim": f"{wording}: {rows.rule.iloc[0]}" if scope == "small" else "", "Nodes": nodes[scope]}
            lines.append(first | {title: _cell(rows, reading) for title, reading in cells.items()})
    return pd.DataFrame(lines)


def against_baselines(results: Path) -> pd.DataFrame:
    """The LCC ratio and the share of cases won, with the worse of their two verdicts."""
    judged, nodes = (
        verdicts(results).query("samples > 0").set_index(["claim", "scope", "reading"]),
        node_counts(results),
    )

    def cell(baseline: str, scope: str, reading: str) -> str:
        if (f"lcc_{baseline}", scope, reading) not in judged.index:
            return "–"
        ratio, wins = (judged.loc[f"{kind}_{baseline}", scope, reading] for kind in ("lcc", "wins"))
        return f"**{min(ratio.verdict, wins.verdict, key=_WORST_FIRST.index)}** ({ratio.value:.2f}; {wins.value:.0%})"

    return pd.DataFrame(
        {"Graphs": label, "Nodes": nodes[scope]} | {title: cell(name, scope, reading) for name, title in RIVALS.items()}
        for scope, reading, label in _SETTINGS
        if scope in nodes
    )


def sources_table(results: Path) -> pd.DataFrame:
    """Each claim's place in the paper. Claims that rest on the same words share a row."""
    grouped = _claims(results).groupby(["section", "quotation", "paper_scope"], sort=False).claim
    table = grouped.agg(lambda names: ", ".join(f"`{name}`" for name in names)).reset_index()
    table = table.assign(quotation="“" + table.quotation + "”")[["claim", "section", "quotation", "paper_scope"]]
    return table.set_axis(["Claim", "§", "The paper's words", "Its scope"], axis=1)


def rules_table(results: Path) -> pd.DataFrame:
    """Each rule with its two controls. Claims with the same rule share a row."""
    claims = _claims(results)
    claims = claims.assign(test=claims.measure + " is " + claims.rule)
    grouped = claims.groupby(["test", "ideal_method", "null_method"], sort=False).claim
    table = grouped.agg(lambda names: ", ".join(f"`{name}`" for name in names)).reset_index()
    table = table[["claim", "test", "ideal_method", "null_method"]]
    return table.set_axis(["Claim", "Holds if", "Ideal method", "Null method"], axis=1)


def claims_table(results: Path, suffix: str = "", extension: bool = False) -> pd.DataFrame:
    """The verdicts in the paper's scope, or else the others. `suffix` is "_timing" for those on time and memory.

    The default reading has a row, and so has each reading that gets another verdict.
    """
    rows = read_table(results / f"claim_readings{suffix}.csv")
    rows = rows[rows.scope.str.endswith(EXTENSION) == extension]
    statements = _claims(results).set_index("claim").statement
    columns = ["Claim", "On", "Reading", "Measured (interval)", "Samples", "Ideal", "Null", "Verdict"]
    return pd.DataFrame(_verdict_rows(rows, statements), columns=columns)


def number(value: float, digits: int = 3) -> str:
    """A few digits, or nothing for a missing value."""
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{round(value, 9) + 0.0:.{digits}g}"


def _claims(results: Path) -> pd.DataFrame:
    return pd.concat(read_table(results / name) for name in ("claims.csv", "claims_timing.csv")).drop_duplicates(
        "claim"
    )


def _worst_first(rows: pd.DataFrame) -> list[str]:
    """The readings of one claim, by their verdicts, and then by how far their figures are in the claimed direction."""
    sign = -1 if rows.rule.iloc[0].startswith("below") else 1
    return [
        row.reading
        for row in sorted(rows.itertuples(), key=lambda row: (_WORST_FIRST.index(row.verdict), sign * row.value))
    ]


def _cell(rows: pd.DataFrame, reading: str) -> str:
    if reading not in rows.index:
        return "–"
    row = rows.loc[reading]
    unnamed = reading in (DEFAULT, SECOND) or round(row.value, 2) == round(rows.value[DEFAULT], 2)
    named = "" if unnamed and (reading == SECOND or row.verdict == rows.verdict[DEFAULT]) else f", `{reading}`"
    return f"**{row.verdict}** ({round(row.value, 2) + 0.0:.2f}{named})"


def _verdict_rows(rows: pd.DataFrame, statements: pd.Series) -> Iterator[list[Any]]:
    for claim, scopes in rows.groupby("claim", sort=False):
        title = f"{statements[claim]} (`{claim}`): {scopes.rule.iloc[0]}"
        for scope, readings in scopes.groupby("scope", sort=False):
            place, own = str(scope).removesuffix(EXTENSION), readings.verdict[readings.reading == DEFAULT].iloc[0]
            shown = (readings.reading == DEFAULT) | ((readings.verdict != own) & (readings.samples > 1))
            for row in readings[shown].itertuples():
                verdict = row.verdict if pd.isna(row.note) else f"{row.verdict}: {row.note}"
                yield [
                    title,
                    place,
                    row.reading,
                    _interval(row),
                    row.samples,
                    number(row.ideal),
                    number(row.null),
                    verdict,
                ]
                title = place = ""


def _interval(row: Any) -> str:
    text = (
        number(row.value) if math.isnan(row.low) else f"{number(row.value)} ({number(row.low)} to {number(row.high)})"
    )
    return text if math.isnan(row.noise_floor) else f"{text}, over a floor of {number(row.noise_floor)}"
