"""The shipped suites, records and runs, recounted without the product's scorer."""

import csv
import hashlib
import json
import shutil
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import yaml
from click.testing import CliRunner
from scipy.sparse import coo_array, csgraph

from planar_bench import Graph, InputError, PlanarBenchError, best_known, evaluate, load_suite
from planar_bench.benchmark import read_suite
from planar_bench.benchmark.plain_files import export
from planar_bench.benchmark.records import edition, improve, raise_versions
from planar_bench.benchmark.runs import Run
from planar_bench.benchmark.scores import leaderboard
from planar_bench.benchmark.search import Step, search
from planar_bench.benchmark.stored import DATA
from planar_bench.benchmark.submit import main, submit_answer
from planar_bench.benchmark.suites import graph_checksum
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
    "smoke-nodes": "13c826aa78a4c5f01ef4a55bcc310db3ec47486ac467e66eee9c486962c957ef",
    "critical-nodes": "271879586e5ee1f29cf1ef51b68f43c10946fc547eac9a64c3a01373fbc728ba",
    "orders": "6c2e83850d406ee2f70db22e3a6d89dc4244afc42f6b86dde06b324b425d0daf",
    "orders-nodes": "0c24a3370cb7533c8bb715b541856ce79e6c1d8448fdd4c6e3868ab33c6a74c2",
}
SUITES = {name: load_suite(name) for name in PUBLISHED}


def recounted(case, removed):
    graph = case.graph
    if case.budget is None and case.cap is None:
        return area_sum(graph, removed.tolist())
    cost, left = graph.costs[removed].sum(), largest_left(case, removed)
    assert cost <= case.budget if case.cap is None else left <= case.cap
    return left if case.cap is None else cost


def area_sum(graph, order):
    """The sum of cost × the largest component before each removal, by putting things back with networkx's sets."""
    assert sorted(order) == list(range(len(graph.costs)))
    sets, weights, edges = nx.utils.UnionFind(), dict(enumerate(graph.weights.tolist())), graph.edges.tolist()
    network, present, total = nx.Graph(edges), set(), 0
    largest = max(weights.values()) if graph.remove == "links" else 0
    for item in reversed(order):
        present.add(item)
        ends = edges[item] if graph.remove == "links" else [item, *present.intersection(network[item])]
        joined = sum(weights[root] for root in {sets[end] for end in ends})
        sets.union(*ends)
        weights[sets[ends[0]]], largest = joined, max(largest, joined)
        total += int(graph.costs[item]) * largest
    return total


def largest_left(case, removed):
    graph = case.graph
    lost, weights = removed, graph.weights.copy()
    if case.remove == "nodes":
        lost, weights[removed] = np.isin(graph.edges, removed).any(axis=1), 0
    kept = np.delete(graph.edges, lost, axis=0)
    matrix = coo_array((np.ones(len(kept), bool), tuple(kept.T)), shape=(graph.n, graph.n))
    return np.bincount(csgraph.connected_components(matrix, directed=False)[1], weights).max()


def test_published_suites_never_change():
    assert {name: suite.checksum for name, suite in SUITES.items()} == PUBLISHED
    assert {case.name for case in SUITES["smoke"]} < {case.name for case in SUITES["standard"]}
    assert {case.name for case in SUITES["smoke-nodes"]} < {case.name for case in SUITES["nodes"]}
    assert sum(path.stat().st_size for path in DATA.rglob("*")) < 10**7


@pytest.mark.parametrize("name", ["standard", "large", "nodes"])
def test_every_record_has_a_bound(name):
    for case in SUITES[name]:
        record = best_known(case)
        least = 0 if name == "nodes" else case.graph.weights.max()
        assert least < record.lower_bound <= record.lcc, case.name
        assert (case.nodes, case.remove) == (case.graph.n, case.graph.remove)


def test_nine_in_ten_cases_of_200_nodes_are_proved_optimal():
    proved = [best_known(case).optimal for case in SUITES["standard"] if case.nodes == 200]
    assert sum(proved) >= 0.9 * len(proved) > 40


def check_answers(suite):
    cases = {case.name: case for case in suite}
    best = {name: best_known(case) for name, case in cases.items()}
    for name, record in best.items():
        assert recounted(cases[name], record.indices) == record.value, name
    for run in map(Run.load, DATA.glob(f"runs/{suite.name}/*.json")):
        assert run.checksum == PUBLISHED[run.suite]
        for row in (row for row in run.rows if row.status == "ok"):
            case = cases[row.case]
            assert recounted(case, case.question.unpack(row.removed)) == row.value >= best[row.case].value, row


@pytest.mark.parametrize("name", ["standard", "large", "nodes", "orders", "orders-nodes"])
def test_every_stored_answer_recounts_and_no_run_beats_a_record(name):
    check_answers(SUITES[name])
    assert "refined" in {entry.run.entrant for entry in leaderboard(SUITES["smoke"])}


def test_the_critical_node_records_are_the_published_ones_and_ours_recount(shared):
    folder, suite = shared / "benchmark/critical_nodes", SUITES["critical-nodes"]
    rows = list(csv.DictReader((shared / "benchmark/critical_targets.csv").read_text().splitlines()))
    ours = [(case.instance, case.nodes, case.cap, best_known(case).published) for case in suite]
    assert ours == [(row["graph"], *(int(row[key]) for key in ("nodes", "cap", "target"))) for row in rows]
    entries, cases = json.loads((DATA / "suites/critical-nodes.json").read_bytes())["instances"], []
    for case, entry in zip(suite, entries, strict=True):
        raw = (folder / entry["file"]).read_bytes()
        lists = [list(map(int, line.replace(b":", b" ").split())) for line in raw.splitlines()[1:]]
        pairs = sorted({(min(row[0], v), max(row[0], v)) for row in lists for v in row[1:] if v != row[0]})
        graph = Graph.from_edges(pairs, case.nodes, remove="nodes")
        assert (hashlib.sha256(raw).hexdigest(), graph_checksum(graph)) == (entry["file_sha256"], entry["sha256"])
        cases.append(replace(case, load=lambda graph=graph: graph))
    check_answers(replace(suite, cases=cases))
    assert [case.graph.m for case in load_suite(suite.name, graphs=folder).only("Bovine", "Strogatz_n1000")] == [
        4996,
        190,
    ]


def test_the_shipped_records_have_a_version():
    assert [name for name, suite in SUITES.items() if edition(suite).version is None] == []


def test_the_version_rises_with_a_better_answer_and_with_nothing_else(toy):
    assert edition(toy).version is None
    raise_versions(toy.data)
    first = edition(toy)
    improve(toy.cases[1], np.array([5]), "a worse answer", toy.data, step="a step")
    raise_versions(toy.data)
    assert edition(toy) == edition(toy.only("b1")) == (1, first.checksum)
    improve(toy.cases[1], np.array([3, 7]), "a better answer", toy.data)
    assert str(edition(toy)).startswith("records without a version")
    raise_versions(toy.data)
    assert (edition(toy).version, edition(toy).checksum != first.checksum) == (2, True)


@pytest.mark.parametrize(("name", "left"), [("links", [7, 6]), ("nodes", [6, 6])])
def test_the_first_format_still_opens(name, left, tmp_path):
    data = shutil.copytree(Path(__file__).parent / "released", tmp_path / "data")
    suite = load_suite(name, data)
    records, (entry,) = [best_known(case, data) for case in suite], leaderboard(suite)
    assert (
        [record.lcc for record in records] == [recounted(case, best_known(case, data).edges) for case in suite] == left
    )
    assert (records[0].found_by, records[0].lower_bound, records[0].tried) == ("a test", 3, ["a step"])
    assert [mark.row.lcc for mark in entry.marks] == [mark.row.recounted(mark.case) for mark in entry.marks]
    assert (entry.run.release, entry.run.records_version) == ("0.1.0", None)
    improve(suite.cases[0], records[0].indices, "again", data, step="another step")
    assert best_known(suite.cases[1], data) == records[1]
    exported = read_suite(data / f"exported_{name}", name)
    assert [graph_checksum(case.graph) for case in exported] == [graph_checksum(case.graph) for case in suite]


@pytest.mark.parametrize("target", ["leaderboard", "node_leaderboard"])
def test_the_leaderboard_target_runs_every_built_in_method(target):
    config = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())[target]
    methods = methods_for(SUITES[config["suite"]].remove)
    assert {methods[name].solve for name in config["methods"] if name in methods} == {
        of.solve for of in methods.values()
    }


@pytest.mark.parametrize("name", TABLES)
def test_the_pages_quote_what_is_stored(name):
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    quoted = f"<!-- table: {name} -->\n\n{markdown(TABLES[name](ROOT / 'results'))}"
    texts = [text for page in pages if f"<!-- table: {name} -->" in (text := page.read_text(encoding="utf-8"))]
    assert texts and all(quoted in text for text in texts), "run `make leaderboard-page`"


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
    path.write_text(json.dumps({"format": 3}))
    with pytest.raises(InputError, match="format 3 is newer"):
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
