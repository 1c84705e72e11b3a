"""Removing nodes: the scorer, reading, and scoring somebody's list."""

import json

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import Graph, InputError, OverBudgetError, PlanarBenchError, Removal, as_graph, dismantle, evaluate
from planar_bench.cli import main
from planar_bench.io import read_graph, write_result
from planar_bench.io.dataset import save_graph
from planar_bench.problem.result import score
from tests.oracles import cheapest_by_cap, recount, small_graph

TOWN = Graph.from_edges(
    [(0, 1), (1, 0), (1, 2), (2, 3), (3, 4)],
    remove="nodes",
    costs=[5, 2.5, 1, 1, 1],
    protected=[0, 0, 0, 0, 1],
    ids=["=Works", "007", "Old Mill", "#4", "Zürich, Ost"],
)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.csv").write_text("source,target,length\na,b,1\nb,a,1\nb,c,2\nc,c,3\nc,d,4\n")
    (tmp_path / "sites.csv").write_text("id,price,kind,vital\na,1.5,pump,no\nb,2,tap,no\nc,4,tap,no\nd,,tank,yes\n")
    return tmp_path


@given(st.integers(0, 10**6), st.floats(0, 1))
def test_the_scorer_counts_as_networkx_does(seed, share):
    graph = small_graph(seed, most_nodes=20, remove="nodes")
    gone = np.flatnonzero((np.random.default_rng(seed).random(graph.n) < share) & ~graph.protected).tolist()
    result = evaluate(graph, gone)
    network = nx.empty_graph(graph.n, nx.MultiGraph)
    network.add_edges_from(graph.edges.tolist())
    network.remove_nodes_from(gone)
    parts = set(map(frozenset, nx.connected_components(network)))
    assert {frozenset(np.flatnonzero(result.labels == part).tolist()) for part in range(result.components)} == parts
    assert np.flatnonzero(result.labels == -1).tolist() == result.nodes.tolist() == result.removed_nodes == gone
    assert result.lcc == recount(graph, gone) == graph.weights[result.labels == 0].sum()
    assert result.cost == graph.costs[gone].sum()
    assert len(result.removed) == graph.m - network.number_of_edges()
    assert all(u in gone or v in gone for u, v in result.removed)
    assert result.mean_component * len(parts) == pytest.approx(graph.weights[list(network)].sum())


@given(st.integers(0, 10**6))
def test_the_brute_force_oracle_agrees_with_networkx(seed):
    graph, cheapest = small_graph(seed, most_nodes=5, remove="nodes"), {}
    for bits in range(2**graph.n):
        if not graph.protected[gone := [node for node in range(graph.n) if bits >> node & 1]].any():
            cheapest.setdefault(recount(graph, gone), []).append(graph.costs[gone].sum())
    assert cheapest_by_cap(graph) == {size: min(costs) for size, costs in cheapest.items()}


def test_the_json_lists_nodes_and_the_links_that_go_with_them():
    answer = evaluate(TOWN, ["Old Mill"]).to_dict()
    assert answer["removed_nodes"] == [{"id": "Old Mill", "cost": 1}]
    assert answer["removed"] == [{"source": "007", "target": "Old Mill"}, {"source": "Old Mill", "target": "#4"}]
    assert "removed_nodes" not in evaluate([(0, 1)], []).to_dict()


def test_nothing_is_left_when_every_node_goes():
    answer = json.loads(json.dumps(evaluate([(0, 1)], [0, 1], remove="nodes").to_dict(), allow_nan=False))
    assert [answer[name] for name in ("lcc", "components", "mean_component", "entropy")] == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("nodes", "message"), [([0], "over the budget"), ([4], "protected node"), ([5], "indices of nodes, from 0 to 4")]
)
def test_the_scorer_refuses_a_false_answer(nodes, message):
    with pytest.raises(PlanarBenchError, match=message):
        score(TOWN, Removal(nodes), 10, "test")


def test_a_method_that_cannot_remove_nodes_says_so():
    with pytest.raises(InputError, match=r"method paper cannot remove nodes\. Choose from refined"):
        dismantle(TOWN, 1, method="paper")


def test_costs_and_protection_name_node_columns(files):
    for protected in ("vital", "kind=tank", "id=d"):
        graph = read_graph("net.csv", remove="nodes", nodes="sites.csv", cost="price", protected=protected)
        assert (graph.costs / graph.cost_scale).tolist() == [1.5, 2, 4, 0]
        assert graph.protected.tolist() == [False, False, False, True]


def test_a_degree_counts_the_links_that_are_read(files):
    assert read_graph("net.csv", remove="nodes", cost="degree", repeats="merge").costs.tolist() == [1, 2, 2, 1]
    assert read_graph("net.csv", remove="nodes", cost="degree", repeats="keep").costs.tolist() == [2, 3, 2, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"remove": "nodes", "cost": "length"}, "That is a link column, and nodes are being removed"),
        ({"remove": "nodes", "protected": "length=1"}, "That is a link column"),
        ({"remove": "nodes", "cost": "price"}, "sites.csv, line 5: node 'd': price is blank"),
        ({"cost": "degree"}, "give --remove nodes"),
        ({"cost": "price"}, "give --remove nodes"),
        ({"remove": "vertices"}, "Choose from links, nodes"),
    ],
)
def test_a_column_of_the_wrong_kind_is_named(options, message, files):
    with pytest.raises(InputError, match=message):
        read_graph("net.csv", nodes="sites.csv", **options)


def test_objects_and_datasets_turn_to_nodes_and_back(tmp_path, caplog):
    network = nx.star_graph(2)
    nx.set_node_attributes(network, {0: 7, 1: 8, 2: 9}, "price")
    for cost in ("price", [7, 8, 9], {2: 9, 1: 8, 0: 7}):
        assert as_graph(network, remove="nodes", cost=cost).costs.tolist() == [7, 8, 9]
    triangle = Graph.from_edges([(0, 1), (1, 2), (2, 0)], costs=[4, 5, 6], protected=[1, 0, 0], weights=[1, 2, 3])
    save_graph(triangle, tmp_path / "links.npz")
    for source in (triangle, tmp_path / "links.npz"):
        graph = as_graph(source, remove="nodes")
        assert (graph.remove, graph.features, graph.total_weight) == ("nodes", {"weights"}, 6)
    assert "costs of links do not apply" in caplog.text and "protection of links does not apply" in caplog.text
    save_graph(TOWN, tmp_path / "nodes.npz")
    for graph in (read_graph(tmp_path / "nodes.npz"), as_graph(TOWN, repeats="merge")):
        assert (graph.remove, graph.total_cost, graph.protected.tolist()) == ("nodes", 105, TOWN.protected.tolist())
    assert as_graph(TOWN, remove="nodes") is TOWN
    assert as_graph(TOWN, remove="links").features == set()


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("", []),
        ("# what if\n\n007\r\nOld Mill\n#4\n", [1, 2, 3]),
        ("007, Old Mill", [1, 2]),
        ('\ufeff"Old Mill" =Works', [0, 2]),
        ("Node ID\nOld Mill\n", [2]),
        ("note;bus\nleaks;007\n", [1]),
        ("id,note,\n007,,\n", [1]),
        ("id,removed\n007,no\nOld Mill,yes\n", [2]),
        ("id,cost,planar_bench_format\n'=Works,5,1\n'#4,1,1\n", [0, 3]),
        ('{"removed_nodes": ["007", {"id": "#4"}]}', [1, 3]),
    ],
)
def test_the_ways_to_name_nodes(text, nodes, tmp_path):
    (tmp_path / "removed").write_bytes(text.encode())
    assert evaluate(TOWN, tmp_path / "removed").nodes.tolist() == nodes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("007\n7", "line 2: no node '7'"),
        ("007\n007", "named twice"),
        ("Zürich, Ost", "protected"),
        ("Zu\u0308rich, Ost", "protected"),
        ("007 =Works\n007 #4", "one id a line"),
        ("source,target\n007,=Works", "lists links"),
        ("id,component,planar_bench_format\n007,0,1", "none as removed"),
        ("id,removed\n007,soon", "not yes/no"),
        ('{"removed": []}', "removes links"),
        ('{"format": 2, "removed_nodes": []}', "format 2 is newer"),
    ],
)
def test_what_names_no_node_is_refused(text, message, tmp_path):
    (tmp_path / "removed").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        evaluate(TOWN, tmp_path / "removed")


@pytest.mark.parametrize("name", ["cut.json", "cut.csv"])
def test_our_own_answers_come_back_unchanged(name, tmp_path):
    for removed in (["=Works", "007", "#4"], []):
        result = evaluate(TOWN, removed)
        write_result(result, tmp_path / name)
        assert evaluate(TOWN, tmp_path / name).to_dict() == evaluate(TOWN, result).to_dict() == result.to_dict()
        for answer in (result, tmp_path / name):
            with pytest.raises(InputError, match="--remove nodes"):
                evaluate(TOWN, answer, remove="links")


def test_ids_keep_their_type_and_the_budget_is_checked():
    grid = nx.grid_2d_graph(1, 3)
    assert evaluate(grid, [(0, 1)], remove="nodes").removed_nodes == [(0, 1)]
    with pytest.raises(OverBudgetError, match="costs 2, over the budget of 1"):
        evaluate(grid, [(0, 1)], 1, remove="nodes", cost="degree")


def test_the_command_scores_a_list_of_nodes(files):
    (files / "gone.txt").write_text("b\n")
    run = CliRunner().invoke(main, ["evaluate", "net.csv", "gone.txt", "--remove", "nodes", "--json"])
    answer = json.loads(run.stdout)
    assert (answer["removed_nodes"], answer["lcc"]) == ([{"id": "b", "cost": 1}], 2)
