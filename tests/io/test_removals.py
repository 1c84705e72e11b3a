import json

import networkx as nx
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import Graph, InputError, OverBudgetError, dismantle, evaluate
from planar_bench.cli import main
from planar_bench.io import write_result

PIPES = Graph.from_edges(
    [(0, 1), (1, 0), (1, 2), (2, 3), (3, 4)],
    costs=[5, 2, 1, 1, 1],
    protected=[0, 0, 0, 0, 1],
    ids=["=Works", "007", "Old Mill", "#4", "Zürich, Ost"],
    edge_ids=["P1", "P2", "P 3", "P4", "P5"],
)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.booleans()), max_size=12))
def test_any_removal_is_counted_as_networkx_counts_it(links):
    network = nx.MultiGraph([(u, v) for u, v, _ in links if u != v])
    network.add_nodes_from(range(6))
    removed = [(v, u) for u, v, gone in links if gone and u != v]
    result = evaluate(network, removed)
    network.remove_edges_from(removed)
    assert (result.cost, result.lcc) == (len(removed), max(map(len, nx.connected_components(network))))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("", []),
        ("007 =Works\n", [1]),
        ("007 =Works 5\n", [0]),
        ("007 =Works\r\n=Works 007\r\n", [0, 1]),
        ("007 =Works\nP2\n", [0, 1]),
        ('# what if\n\n"Old Mill" 007\n#4,Old Mill\n', [2, 3]),
        ("\ufeffP 3\nP1", [0, 2]),
        ("P1, P4", [0, 3]),
        ("pipe_id\nP 3\n", [2]),
        ("From;To;note\n007;Old Mill;leaks\n", [2]),
        ('{"removed": [["007", "Old Mill"], "P1", {"id": "P4"}]}', [0, 2, 3]),
    ],
)
def test_the_ways_to_name_links(text, edges, tmp_path):
    (tmp_path / "removed").write_bytes(text.encode())
    assert evaluate(PIPES, tmp_path / "removed").edges.tolist() == edges


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("P1\nP9", "line 2: no link has the id 'P9'"),
        ("007 7", "no node '7'"),
        ("007 #4", "no link '007' -- '#4'"),
        ("P4\nP4", "named more often"),
        ("P5", "protected"),
        ("007 =Works 007 #4", "expected two nodes"),
        ("id,source,target\nP4,007,=Works", "with the id 'P4'"),
        ("id,component,planar_bench_format\nP1,0,1", "lists no links"),
        ("source,target,planar_bench_format\n007,Old Mill,2", "format 2 is newer"),
        ('{"format": 2, "removed": []}', "format 2 is newer"),
        ('{"removed": [', "malformed JSON"),
    ],
)
def test_what_names_no_link_is_refused(text, message, tmp_path):
    (tmp_path / "removed").write_text(text)
    with pytest.raises(InputError, match=message):
        evaluate(PIPES, tmp_path / "removed")


@pytest.mark.parametrize("name", ["cut.csv", "cut.json"])
def test_our_own_answers_come_back_unchanged(name, tmp_path):
    for removed in (["P1", "P 3", "P4"], []):
        result = evaluate(PIPES, removed)
        write_result(result, tmp_path / name)
        assert evaluate(PIPES, tmp_path / name).to_dict() == evaluate(PIPES, result).to_dict() == result.to_dict()


def test_the_budget_is_checked():
    assert evaluate(PIPES, ["P1"], "50%").budget == 5
    with pytest.raises(OverBudgetError, match="costs 5, over the budget of 4"):
        evaluate(PIPES, ["P1"], 4)


def test_the_command_answers_as_solve_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.edges").write_text("a b\nb c\nc d\n")
    (tmp_path / "cut.csv").write_text("c,b\n")

    def run(options):
        return CliRunner().invoke(main, ["evaluate", "net.edges", "cut.csv", *options.split()], catch_exceptions=False)

    answer = json.loads(run("--json --out cut.json").stdout)
    assert answer.keys() == dismantle("net.edges", 1, method="random").to_dict().keys()
    assert answer["lcc"] == json.loads((tmp_path / "cut.json").read_text())["lcc"] == 2
    assert [run(options).exit_code for options in ("--budget 1", "--budget 0", "--out cut.csv")] == [0, 2, 2]
    assert (tmp_path / "cut.csv").read_text() == "c,b\n"
