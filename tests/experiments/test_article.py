"""The published article and its appendix, against the published results."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from planar_bench.experiments.claims.verdicts import FAILS, HOLDS, INCONCLUSIVE, UNTESTED
from planar_bench.experiments.publishing.article import PAGES
from planar_bench.experiments.publishing.publish import manual_page
from planar_bench.experiments.tables import read_table, write_table

ROOT = Path(__file__).resolve().parents[2]
TEXTS, RESULTS = ROOT / "workflow/report", ROOT / "results"
NOTICE = "This run differs"


def published(page):
    return (ROOT / "docs/reproduction" / page).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES)
def test_the_manual_has_the_published_results_and_they_are_what_the_text_expects(page):
    assert manual_page(page, TEXTS, RESULTS) == published(page)
    assert not any(mark in published(page) for mark in (NOTICE, "n/a", "not run"))


@pytest.mark.parametrize("page", PAGES)
def test_no_cell_has_two_verdicts(page):
    cells = [cell for line in published(page).splitlines() if line.startswith("|") for cell in line.split(" | ")]
    assert max(len(re.findall("|".join([HOLDS, FAILS, INCONCLUSIVE, UNTESTED]), cell)) for cell in cells) == 1


def test_a_changed_verdict_changes_the_text_and_is_announced(tmp_path):
    shutil.copytree(RESULTS, tmp_path, dirs_exist_ok=True)
    for name, claim in (("claim_readings.csv", "steeper"), ("claim_readings_timing.csv", "time_edges")):
        table = read_table(tmp_path / name)
        changed = table.claim == claim
        table.loc[changed, "verdict"] = table.verdict[changed].map({HOLDS: FAILS}).fillna(HOLDS)
        table.loc[changed, "value"] = 7.77
        write_table(table, tmp_path / name)
    page = manual_page("findings.md", TEXTS, tmp_path)
    notice = re.search(f"{NOTICE}.*?\n\n", page, re.DOTALL)[0]
    assert "`steeper`" in notice and "time_edges" not in notice
    assert re.search(r"^[^|].*7\.77", page, re.MULTILINE)
    said = [re.search(r"an exponent of \S+ and the claim (.*)", text)[1] for text in (page, published("findings.md"))]
    assert said[0] != said[1]


def test_every_published_figure_appears_in_the_manual():
    pages = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/**/*.md"))
    shown = set(re.findall(r"!\[[^\]]*\]\([./]*paper_figures/published/(\w+)\.png\)", pages))
    assert {path.stem for path in ROOT.glob("paper_figures/published/*.png")} == shown


def test_the_claims_on_the_large_set_rest_on_all_its_graphs():
    claims = read_table(RESULTS / "claim_readings.csv").query("scope == 'large' and reading == 'default'")
    samples = claims.set_index("claim").samples
    about_budgets = samples.filter(regex="^(budget_helps|diminishing|window_|unspent|wins_|eta_|lcc_(?!falls))")
    assert len(about_budgets) > 10 and set(about_budgets) == {19}


def test_the_sweep_and_the_default_reading_agree():
    """The sweep runs on JAX, and the readings on Numba."""
    case, answer = ["dataset", "graph", "percent"], ["cost", "lcc", "path", "f2"]
    sweep = read_table(RESULTS / "budget_sweep.csv").set_index(case)[answer]
    readings = read_table(RESULTS / "readings.csv").query("reading == 'default'").set_index(case)[answer]
    pd.testing.assert_frame_equal(sweep, readings.loc[sweep.index])
