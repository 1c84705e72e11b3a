"""`released/` has a priors file that the first release wrote, and that release's answers with it and with its own."""

from pathlib import Path

import pytest

import priors
from generators import generate
from planar_bench import Options, dismantle
from planar_bench.experiments.tables import read_table

RELEASED = Path(__file__).with_name("released")
FILE = RELEASED / "priors.json"


def test_the_default_answers_are_those_of_the_release():
    for row in read_table(RELEASED / "answers.csv", as_text=True).itertuples():
        graph, file = generate("planar", int(row.nodes), int(row.edges), 7), None if row.priors == "shipped" else FILE
        answer = dismantle(graph, int(row.budget), method="paper", trees=8, priors=file)
        assert answer.edges.tolist() == list(map(int, row.removed.split())), row


def test_every_model_of_the_file_still_solves():
    table = priors.final_lcc("graph", generate("planar", 40, 80), [5, 30], FILE, Options(trees=4))
    assert set(table.model) == {"paper", "power", "kernel"} and table.lcc.max() < 40


@pytest.mark.parametrize(("file", "fitted_for"), [(FILE, "degree"), (None, "remaining")])
def test_a_file_without_the_other_growth_rule_lends_its_own_and_says_so(file, fitted_for, caplog):
    graph = generate("planar", 40, 80)
    degree, remaining = (
        dismantle(graph, 4, method="paper", trees=4, priors=file, growth=growth).details
        for growth in ("degree", "remaining")
    )
    assert (remaining["growth"], remaining["prior_growth"]) == ("remaining", fitted_for)
    lent = fitted_for == "degree"
    assert (remaining["alpha_hat"] == degree["alpha_hat"]) == lent == caplog.text.count("no g_θ for growth 'remaining'")
