"""Caps and orders, on the user's own cases and on a suite whose graphs are downloaded."""

import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import networkx as nx
import pytest

from planar_bench import Graph, InputError, best_known, load_suite
from planar_bench.benchmark import Case, Entrant, read_suite
from planar_bench.benchmark.plain_files import export
from planar_bench.benchmark.running.runner import Task, run_tasks
from planar_bench.benchmark.search import Step, search
from planar_bench.benchmark.stored import write_json
from planar_bench.benchmark.submit import submit_answer
from planar_bench.benchmark.suites import graph_checksum, suite_checksum

METHODS = """
def to_cap(graph, cap, options): return range(cap, graph.m, cap)
def halves(graph, budget, options): return [3, 1, 5][:budget]
def too_few(graph, cap, options): return []
def outward(graph, options, first=3): return [first, 1, 5]
def repeats(graph, options): return [1, 1]
"""
PATH = Graph.from_edges(list(nx.path_graph(8).edges))


def outcomes(case, *entrants):
    Path("own.py").write_text(METHODS)
    made = (Entrant.of_method(name) if " " not in name else Entrant.of_command(name) for name in entrants)
    return [(of.status, of.value) for of in run_tasks([Task(entrant, case) for entrant in made])]


def test_a_cap_is_scored_by_its_cost_and_a_failure_costs_everything(command):
    program = "sh -c 'test {cap} = 4 && echo 3 4 > {out}'"
    found = outcomes(Case.of(PATH, None, "path", cap="50%"), "own.py:halves", program, "spectral", "own.py:too_few")
    assert found == [("ok", 1), ("ok", 1), ("ok", 1), ("invalid", 7)]


def test_an_order_is_scored_by_its_area_and_keeps_its_sequence(command):
    program = "sh -c 'printf \"1 2\\n3 4\\n5 6\\n\" > {out}'"
    found = outcomes(Case.of(PATH, None, "path"), "own.py:outward", "own.py:halves", program, "own.py:repeats")
    assert found == [("ok", 8 + 4 + 4 + 2 * 4)] * 2 + [("ok", 8 + 6 + 4 + 2 * 4), ("invalid", 7 * 8)]


def test_own_cases_are_scored_against_the_best_of_the_runs(command):
    Path("mine").mkdir()
    Path("mine/towns.csv").write_text("source,target,km\nA,B,1.5\nB,C,0.5\nC,D,1.5\n")
    Path("mine/cases.csv").write_text("\ufeffGraph;Budget;Target;cost\r\ntowns.csv;0.5;;km\r\n\r\ntowns.csv;;2;km\r\n")
    line = "bench --suite mine --out runs --json --command \"sh -c 'echo {link} > {out}'\" --param"
    alone = command(f"{line} 'link=0 1' --name first")
    assert (alone["score"], [case["status"] for case in alone["cases"]]) == (1, ["over-budget", "invalid"])
    better = command(f"{line} 'link=1 2' --name second")
    assert [(case["case"], case["value"]) for case in better["cases"]] == [("towns-b5", 2), ("towns-c2", 5)]
    assert better["stored"] == {"first": pytest.approx((4 / 2 * 35 / 5) ** 0.5)}
    assert (better["params"], better["records_version"], better["place"]) == ({"link": "1 2"}, None, 1)
    assert sorted(path.read_text() for path in Path("runs").glob("*.png")) == [
        "first",
        "second\nfirst",
        "second\nfirst",
    ]
    assert "Resuming: 1 of 1" in command(f"{line} 'link=1 2' --name second --only c2".replace("--json", ""))
    assert [row["method"] for row in command("compare runs --out paper --json")["table"]] == ["second", "first"]


@pytest.mark.parametrize(("name", "only"), [("smoke", ("er", "weighted")), ("orders-nodes", ("weighted",))])
def test_an_export_reads_back_as_the_same_cases(name, only, tmp_path):
    suite = load_suite(name).only(*only)
    export(suite, tmp_path)
    described = [
        [(case.name, case.family, case.remove, graph_checksum(case.graph)) for case in cases]
        for cases in (suite, read_suite(tmp_path))
    ]
    assert described[0] == described[1]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "no column `graph`"),
        ("graph,budget\n", "lists no cases"),
        ("graph,budget\npath.edges,", "line 2: give a `graph`, and exactly one"),
        ("graph,budget,target\npath.edges,1,2", "exactly one"),
        ("graph,budget\npath.edges,1,5", "3 cells under 2 names"),
        ("graph,budget\npath.edges,few", "line 2: budget 'few'"),
        ("graph,target\npath.edges,0", "no removal reaches"),
        ("graph,budget\nabsent.edges,1", "absent.edges"),
        ("graph,budget\npath.edges,1\npath.edges,1", "two cases called path-b1"),
        ("graph,budget,remove\npath.edges,1,links\npath.edges,2,nodes", "all must remove the same"),
    ],
)
def test_a_bad_table_of_cases_is_refused(table, message, tmp_path):
    (tmp_path / "path.edges").write_text("0 1\n1 2\n")
    (tmp_path / "cases.csv").write_text(table)
    with pytest.raises(InputError, match=message):
        read_suite(tmp_path)


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The suite "far" of one cap on a path of five nodes, whose file is on a server of our own."""
    file, asked = tmp_path / "site/model/path.txt", []
    file.parent.mkdir(parents=True)
    file.write_text("5\n0: 1\n1: 0 2\n2: 1 3\n3: 2 4\n4: 3\n")

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    graph = Graph.from_edges(list(nx.path_graph(5).edges), remove="nodes")
    entry = {"name": "path", "family": "tree", "nodes": 5, "caps": [2], "sha256": graph_checksum(graph)}
    entry |= {"file": "model/path.txt", "file_sha256": hashlib.sha256(file.read_bytes()).hexdigest()}
    monkeypatch.delenv("PLANAR_BENCH_DATA")
    monkeypatch.delenv("PLANAR_BENCH_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("planar_bench.benchmark.downloads.cache_folder", lambda name: tmp_path / "cache")
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "site")) as server:
        head = {"version": 1, "checksum": suite_checksum([entry]), "time_limit": 60, "remove": "nodes"}
        url = f"http://127.0.0.1:{server.server_port}/"
        write_json(tmp_path / "suites/far.json", {**head, "url": url, "instances": [entry]})
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield file, asked, url
        server.shutdown()


def test_a_graph_is_downloaded_once_and_only_when_it_is_needed(served, tmp_path):
    (case,), asked = load_suite("far", tmp_path), served[1]
    assert (case.name, asked) == ("path-c2", [])
    assert len(list(search([case], tmp_path, 1, [Step("degree")]))) == 1
    (tmp_path / "path-c2.removed").write_text("2\n")
    assert "its cost of 1" in submit_answer(tmp_path / "path-c2.removed", "a test", tmp_path)
    assert (best_known(case, tmp_path).indices.tolist(), asked) == ([2], ["/model/path.txt"])


def test_a_changed_or_missing_file_is_refused_and_not_kept(served, tmp_path, monkeypatch):
    file, asked, url = served
    file.write_text("5\n0: 1\n1: 0 2\n2: 1 3\n3: 2\n4:\n")
    for graphs, message in ((None, "is not the file that the suite was made from"), (file.parents[1], "its checksum")):
        with pytest.raises(InputError, match=message):
            _ = load_suite("far", tmp_path, graphs).cases[0].graph
    monkeypatch.setenv("PLANAR_BENCH_MIRROR", f"{url}elsewhere")
    with pytest.raises(InputError, match=r"cannot download .*404.*--data"):
        _ = load_suite("far", tmp_path).cases[0].graph
    assert (asked, list((tmp_path / "cache").iterdir())) == (["/model/path.txt", "/elsewhere/model/path.txt"], [])
