import numpy as np
import pandas as pd
import pytest

import priors
from generators import generate
from planar_bench import InputError, Options, dismantle
from planar_bench.paper import Solver
from planar_bench.paper.prior import density, load_prior

OPTIONS = Options(trees=8)


def exact_runs(nodes=200):
    """Runs that obey the paper's two forms exactly."""
    rows = []
    for index in range(7):
        edges, f2 = nodes * (5 + index) // 4, 10 + index**2
        t = density(nodes, edges)
        facts = {"graph": f"{nodes}_{edges}", "nodes": nodes, "edges": edges, "t": t, "f2": f2}
        rows += [{**facts, "target": "k", "value": k, "budget": f2 + (80 * np.log(t) + 2) * (k - 2)} for k in (3, 5, 9)]
        rows += [{**facts, "target": "alpha", "budget": b, "value": 0.5 * t**-3 * b**1.5 * f2**-2.0} for b in (2, 4, 8)]
    return pd.DataFrame(rows)


def test_the_papers_coefficients_are_recovered():
    model = priors.fit({"small": exact_runs()}).document["scales"][0]["models"]["paper"]
    assert [model["slope"]["intercept"], *model["slope"]["coefficients"]] == pytest.approx([2, 80])
    assert [model["alpha"]["intercept"], *model["alpha"]["coefficients"]] == pytest.approx([np.log(0.5), -3, 1.5, -2])
    assert model["held_out_rmse"] == pytest.approx({"alpha": 0, "k": 0, "slope": 0}, abs=1e-6)


def test_each_growth_rule_gets_its_own_fit_and_scoped_ignores_other_budgets():
    runs = exact_runs()
    alphas, cuts = (runs[runs["target"] == target] for target in ("alpha", "k"))
    remaining = alphas.assign(target="alpha_remaining", value=alphas["value"] * 1.5)
    beyond = [cuts.assign(value=150, budget=cuts["edges"]), alphas.assign(value=1, budget=alphas["f2"])]
    models = priors.fit({"small": pd.concat([runs, remaining, *beyond])}).document["scales"][0]["models"]
    fitted = [models["scoped"][name]["intercept"] for name in ("alpha", "alpha_remaining", "slope")]
    assert fitted == pytest.approx([np.log(0.5), np.log(0.75), 2])
    assert models["paper"]["slope"]["intercept"] != pytest.approx(2)


def test_a_graph_never_helps_to_predict_itself():
    runs = exact_runs()
    altered = runs.assign(value=runs["value"].where(runs["graph"] != "200_400", runs["value"] * 2))
    before, after = (priors.fit({"small": table}).residuals for table in (runs, altered))
    own = before["graph"] == "200_400"
    assert np.array_equal(before["predicted"][own], after["predicted"][own])
    assert not np.allclose(before["predicted"][~own], after["predicted"][~own])


@pytest.mark.parametrize("model", priors.MODELS)
def test_the_stored_model_of_the_nearest_scale_predicts_its_runs(tmp_path, model):
    runs = pd.concat([exact_runs(200), exact_runs(10_000)])
    priors.write_priors(priors.fit(priors.split_by_scale(runs)).document, tmp_path / "priors.json")
    assert load_prior(tmp_path / "priors.json", model, 2000).nodes == (10_000, 10_000)
    prior = load_prior(tmp_path / "priors.json", model, 1000)
    rows = runs.query("nodes == 200 and target == 'k'")
    predicted = [prior.parts(row.nodes, row.edges, row.f2, row.budget) for row in rows.itertuples()]
    assert prior.nodes == (200, 200) and np.abs(np.log(predicted / rows["value"])).mean() < 0.15


def test_training_rows_are_what_the_solver_finds():
    graph = generate("planar", 120, 260)
    solver, runs = Solver(graph, OPTIONS), priors.training_runs("graph", graph, OPTIONS, ["degree", "remaining"])
    growers = {"alpha": solver, "alpha_remaining": Solver(graph, Options(trees=8, growth="remaining"))}
    assert set(runs["target"]) == {"k", *growers}
    for row in runs.itertuples():
        if row.target == "k":
            assert len(solver.partition(int(row.value)).edges) == row.budget
        else:
            assert growers[row.target].detach(round(row.value * graph.n), row.budget).lcc == row.lcc


def test_from_a_folder_to_a_comparison(tmp_path, caplog):
    for edges in (80, 110, 140):
        np.savetxt(tmp_path / f"{edges}.edges", generate("planar", 60, edges).edges, fmt="%d")
        if edges == 110:
            with pytest.raises(InputError, match="at least 3"):
                priors.folder_runs(tmp_path, OPTIONS)
    (tmp_path / "tiny.edges").write_text("0 1\n")
    fitted = priors.fit(priors.split_by_scale(priors.folder_runs(tmp_path, OPTIONS)))
    assert "Skipped tiny.edges" in caplog.text
    file, graph = tmp_path / "priors.json", generate("planar", 60, 120, seed=9)
    priors.write_priors(fitted.document, file)
    table = priors.final_lcc("new", graph, [5, 30], file, OPTIONS)
    assert len(table) == 6
    for row in table.itertuples():
        assert dismantle(graph, row.budget, method="paper", priors=file, prior_model=row.model, trees=8).lcc == row.lcc
