"""The shipped suites, records and runs, recounted without the product's scorer."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import yaml
from click.testing import CliRunner
from scipy.sparse import coo_array, csgraph

from planar_bench import Graph, InputError, PlanarBenchError, best_known, evaluate, load_suite
from planar_bench.benchmark.plain_files import export
from planar_bench.benchmark.records import improve
from planar_bench.benchmark.runs import Run
from planar_bench.benchmark.scores import leaderboard
from planar_bench.benchmark.search import Step, search
from planar_bench.benchmark.stored import DATA, unpack
from planar_bench.benchmark.submit import main, submit_answer
from planar_bench.experiments.comparisons.leaderboard import TABLES
from planar_bench.experiments.publishing.summaries import markdown
from planar_bench.io import save_graph
from planar_bench.methods import methods_for
from tests.oracles import brute_force, recount

ROOT = Path(__file__).resolve().parents[2]
PUBLISHED = {
    "smoke": "f2baba7b0e19f44546af1b73f2810fa1edd5ec63f1dcd197cb571b63bee01646",
    "standard": "5a9dc8d1e2990d7785e5ba0f6e605c95f1487613197d5bab6e147149adfd7ac7",
    "large": "eefedfc81e4017504d7716babfda189fa5d564ea0c36c3d8c638db7051f0d450",
    "nodes": "e3ed1fe97cc0afc3f7c077adeedf2b3db076cc729227be25a94769cf4162c273",
}
SUITES = {name: load_suite(name) for name in PUBLISHED}


def recounted(case, removed):
    graph = case.graph
    assert graph.costs[removed].sum() <= case.budget
    lost, weights = removed, graph.weights.copy()
    if case.remove == "nodes":
        lost, weights[removed] = np.isin(graph.edges, removed).any(axis=1), 0
    kept = np.delete(graph.edges, lost, axis=0)
    matrix = coo_array((np.ones(len(kept), bool), tuple(kept.T)), shape=(graph.n, graph.n))
    return np.bincount(csgraph.connected_components(matrix, directed=False)[1], weights).max()


def test_published_suites_never_change():
    assert {name: suite.checksum for name, suite in SUITES.items()} == PUBLISHED
    assert {case.name for case in SUITES["smoke"]} < {case.name for case in SUITES["standard"]}
    assert sum(path.stat().st_size for path in DATA.rglob("*")) < 10**7


@pytest.mark.parametrize("name", ["standard", "large", "nodes"])
def test_every_record_recounts_and_has_a_bound(name):
    for case in SUITES[name]:
        record = best_known(case)
        assert recounted(case, record.edges) == record.lcc, case.name
        least = 0 if name == "nodes" else case.graph.weights.max()
        assert least < record.lower_bound <= record.lcc, case.name
        assert (case.nodes, case.remove) == (case.graph.n, case.graph.remove)


def test_nine_in_ten_cases_of_200_nodes_are_proved_optimal():
    proved = [best_known(case).optimal for case in SUITES["standard"] if case.nodes == 200]
    assert sum(proved) >= 0.9 * len(proved) > 40


def test_every_stored_run_recounts_and_beats_no_record():
    cases = {case.name: case for suite in SUITES.values() for case in suite}
    best = {name: best_known(case).lcc for name, case in cases.items()}
    for run in map(Run.load, DATA.glob("runs/*/*.json")):
        assert run.checksum == PUBLISHED[run.suite]
        for row in run.rows:
            assert recounted(cases[row.case], unpack(row.removed)) == row.lcc >= best[row.case], (run.entrant, row)
    assert "refined" in {entry.run.entrant for entry in leaderboard(SUITES["smoke"])}


@pytest.mark.parametrize("target", ["leaderboard", "node_leaderboard"])
def test_the_leaderboard_target_runs_every_built_in_method(target):
    config = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())[target]
    assert {*config["methods"]} >= methods_for(SUITES[config["suite"]].remove).keys()


@pytest.mark.parametrize("name", TABLES)
def test_the_pages_quote_what_is_stored(name):
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    quoted = f"<!-- table: {name} -->\n\n{markdown(TABLES[name](ROOT / 'results'))}"
    assert sum(quoted in page.read_text(encoding="utf-8") for page in pages) == 1, "run `make leaderboard-page`"


def test_an_export_stands_alone(tmp_path):
    export(SUITES["smoke"], tmp_path)
    rows = list(csv.DictReader((tmp_path / "cases.csv").read_text().splitlines()))
    assert [row["weighted"] for row in rows] == ["false"] * 9 + ["true"]
    for row in rows:
        network = nx.read_edgelist(tmp_path / row["graph"], data=[("cost", int)])
        removed = [line.split() for line in (tmp_path / row["answer"]).read_text().splitlines()]
        assert sum(network.edges[pair].get("cost", 1) for pair in removed) <= int(row["budget"])
        network.remove_edges_from(removed)
        weights = dict(csv.reader((tmp_path / row["weights"]).read_text().splitlines())) if row["weights"] else {}
        sizes = [sum(int(weights.get(node, 1)) for node in part) for part in nx.connected_components(network)]
        assert max(sizes) == int(row["best"]) >= int(row["lower_bound"])
        reading = {"cost": 3, "nodes": tmp_path / row["weights"], "node_weight": "weight"} if weights else {}
        assert evaluate(tmp_path / row["graph"], tmp_path / row["answer"], row["budget"], **reading).lcc == max(sizes)
    assert "OpenStreetMap" in (tmp_path / "CREDITS.md").read_text(encoding="utf-8")


def test_an_export_of_node_cases_stands_alone(tmp_path):
    export(replace(SUITES["nodes"], cases=[case for case in SUITES["nodes"] if case.nodes <= 120]), tmp_path)
    rows = list(csv.DictReader((tmp_path / "cases.csv").read_text().splitlines()))
    assert [row["weighted"] for row in rows] == ["false"] * 4 + ["true"] * 2
    for row in rows:
        network, removed = nx.read_edgelist(tmp_path / row["graph"]), (tmp_path / row["answer"]).read_text().split()
        table = {node: {"weight": 1, "cost": 1} for node in network}
        reading = {"remove": "nodes"}
        if row["weights"]:
            table = {node["id"]: node for node in csv.DictReader((tmp_path / row["weights"]).read_text().splitlines())}
            reading |= {"nodes": tmp_path / row["weights"], "node_weight": "weight", "cost": "cost"}
        assert sum(int(table[node]["cost"]) for node in removed) <= int(row["budget"])
        network.remove_nodes_from(removed)
        lcc = max(sum(int(table[node]["weight"]) for node in part) for part in nx.connected_components(network))
        assert lcc == int(row["best"])
        assert evaluate(tmp_path / row["graph"], tmp_path / row["answer"], row["budget"], **reading).lcc == lcc


def test_a_changed_graph_budget_or_format_is_refused(toy):
    save_graph(Graph.from_edges(list(nx.cycle_graph(12).edges)), toy.data / "graphs" / "path.npz")
    with pytest.raises(InputError, match="instance path does not match its checksum"):
        _ = load_suite("toy", toy.data).cases[0].graph
    path = toy.data / "suites" / "toy.json"
    path.write_text(path.read_text().replace("[1, 2]", "[1, 3]"))
    with pytest.raises(InputError, match="suite does not match its checksum"):
        load_suite("toy", toy.data)
    path.write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="format 2 is newer"):
        load_suite("toy", toy.data)


def test_records_only_improve(toy, tmp_path):
    case, answer = toy.cases[1], tmp_path / "path-b2.removed"
    for text, verdict, best in (("5 6", "not beat", 5), ("3 4\n7 8", "beats", 4), ("4 5\n9 10", "not beat", 4)):
        answer.write_text(text)
        assert verdict in submit_answer(answer, text, toy.data)
        assert best_known(case, toy.data).lcc == best
    assert best_known(case, toy.data).found_by == "3 4\n7 8"
    with pytest.raises(PlanarBenchError, match="over the budget"):
        improve(case, np.array([2, 5, 8]), "a cheat", toy.data)
    with pytest.raises(PlanarBenchError, match="proof is wrong"):
        improve(case, np.array([3, 7]), "a test", toy.data, (5, "a slip"))


@pytest.mark.parametrize(("name", "message"), [("=1+1", "--by takes"), ("a <b>", "--by takes"), ("mine", "no case")])
def test_a_submission_needs_a_plain_name_and_a_known_case(name, message):
    outcome = CliRunner().invoke(main, ["absent-b1.removed", "--by", name])
    assert (outcome.exit_code > 0, message in outcome.stderr) == (True, True)


def test_the_search_takes_each_step_once_and_skips_what_is_proved(toy):
    plan = [Step("random"), Step("mincut", seed=1)]
    assert [line.partition(":")[0] for line in search(toy.cases, toy.data, 1, plan)] == ["path-b2"] * 2
    assert len(list(search(toy.cases, toy.data, 1, [*plan, Step("exact"), Step("random", seed=5)]))) == 1
    record = best_known(toy.cases[1], toy.data)
    assert (record.lcc, record.optimal, record.found_by) == (4, True, "exact")


def test_the_search_proves_a_node_record_and_can_repeat_its_steps(node_toy):
    (case,), data, plan = node_toy.cases, node_toy.data, [Step("random", seed=1)]
    assert [len(list(search([case], data, 1, plan, again))) for again in (False, False, True)] == [1, 0, 1]
    assert best_known(case, data).tried == ["random, seed 1"]
    list(search([case], data, 1, [Step("exact")]))
    record = best_known(case, data)
    assert record.optimal and record.lcc == recount(case.graph, record.indices) == brute_force(case.graph, case.budget)
