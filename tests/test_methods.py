"""The contract that every method keeps."""

import json
import sys
from importlib.util import find_spec

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from generators import generate
from planar_bench import METHODS, NODE_METHODS, Graph, InputError, Options, as_graph, curve, dismantle
from planar_bench.methods import EVERYTHING, load_function, methods_for
from tests.oracles import brute_force, cheapest_by_cap, from_networkx, recount, small_graph

OPTIONAL_MODULES = {"metis": "pymetis", "kahip": "kahip", "mtkahypar": "mtkahypar"}
GRAPH = generate("planar", 24, 40)


def distinct_solvers(remove):
    """Of the names that share a function for budgets, the first."""
    return list({entry.solve: name for name, entry in reversed(methods_for(remove).items())}.values())


@pytest.fixture(
    params=[(name, remove) for remove in ("links", "nodes") for name in distinct_solvers(remove)],
    ids="-".join,
    scope="module",
)
def asked(request):
    """The keywords that choose a method, and what it removes."""
    method, remove = request.param
    if (module := OPTIONAL_MODULES.get(method.removesuffix("-reinserted"))) and find_spec(module) is None:
        pytest.skip(f"{module} is not installed")
    return {"method": method, "remove": remove}


def honoured(method, remove):
    return methods_for(remove)[method].honours


def paid_for(result):
    return result.nodes if result.graph.remove == "nodes" else result.edges


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), share=st.floats(0, 1))
def test_answers_keep_the_budget_and_recount(asked, seed, share):
    graph = small_graph(seed, plain=honoured(**asked) != EVERYTHING, most_nodes=8, remove=asked["remove"])
    budget = int(share * graph.total_cost)
    result = dismantle(graph, budget, seed=seed, **asked)
    assert graph.costs[paid_for(result)].sum() == result.cost <= budget
    assert not graph.protected[paid_for(result)].any()
    assert result.lcc == recount(graph, paid_for(result)) >= brute_force(graph, budget) >= (result.lower_bound or 0)


@pytest.mark.parametrize("asked", [(name, "nodes") for name in distinct_solvers("nodes")], ids="-".join, indirect=True)
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_a_target_that_can_be_met_is_met(asked, seed):
    graph = small_graph(seed, most_nodes=8, remove="nodes")
    cheapest = cheapest_by_cap(graph)
    cap = sorted(cheapest)[seed % len(cheapest)]
    result = dismantle(graph, target_lcc=cap, seed=seed, **asked)
    assert result.lcc == recount(graph, paid_for(result)) <= cap
    assert result.cost == graph.costs[paid_for(result)].sum() >= cheapest[result.lcc]


@pytest.mark.parametrize(
    ("graph", "budget", "by_links", "by_nodes"),
    [
        (Graph.from_edges([], 1), 3, 1, 0),
        (Graph.from_edges([], 4), 3, 1, 1),
        (GRAPH, 0, 24, 24),
        (GRAPH, 41, 1, 0),
        (from_networkx(nx.disjoint_union(nx.complete_graph(5), nx.path_graph(3))), 99, 1, 0),
    ],
    ids=["one node", "no edges", "no budget", "more than enough", "disconnected"],
)
def test_extremes(asked, graph, budget, by_links, by_nodes):
    assert dismantle(graph, budget, **asked).lcc == (by_nodes if asked["remove"] == "nodes" else by_links)


def test_the_seed_fixes_the_answer_on_any_thread_count(asked):
    one, two = (dismantle(GRAPH, 8, seed=5, threads=threads, **asked) for threads in (1, 2))
    assert (one.removed, one.removed_nodes) == (two.removed, two.removed_nodes)


def test_a_curve_is_valid_and_no_worse_than_single_solves(asked):
    for result in curve(GRAPH, [12, 0, 3, 7], **asked):
        alone = dismantle(GRAPH, result.budget, **asked)
        assert result.cost <= result.budget and result.lcc == recount(result.graph, paid_for(result)) <= alone.lcc
        assert asked["method"] == "refined" or result.removed == alone.removed


def test_the_result_is_plain_json(asked):
    document = dismantle(GRAPH, 8, **asked).to_dict()
    assert json.loads(json.dumps(document, allow_nan=False))["method"] == asked["method"]


def test_costs_are_honoured_or_refused(asked):
    costs = [5, 2, 5] if asked["remove"] == "nodes" else [5, 2]
    graph = Graph.from_edges([(0, 1), (1, 2)], costs=costs, remove=asked["remove"])
    if "costs" in honoured(**asked):
        assert dismantle(graph, 3, **asked).cost in (0, 2)
    else:
        with pytest.raises(InputError, match="cannot honour link costs"):
            dismantle(graph, 3, **asked)


@pytest.mark.parametrize("method", sorted(METHODS.keys() ^ NODE_METHODS.keys()))
def test_a_method_refuses_what_it_cannot_remove(method):
    remove = "nodes" if method in METHODS else "links"
    with pytest.raises(InputError, match=f"method {method} cannot remove {remove}"):
        dismantle(as_graph(GRAPH, remove=remove), 1, method=method)


ORDERING = [
    (name, remove)
    for remove in ("links", "nodes")
    for name, entry in methods_for(remove).items()
    if entry.order and name != "refined"  # It has tests of its own.
]


@pytest.mark.parametrize("asked", ORDERING, ids="-".join, indirect=True)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6))
def test_an_order_lists_all_that_is_not_protected_and_the_seed_fixes_it(asked, seed):
    graph = small_graph(seed, plain=honoured(**asked) != EVERYTHING, most_nodes=12, remove=asked["remove"])
    order = load_function(methods_for(asked["remove"])[asked["method"]].order)
    first, again = (order(graph, Options(seed=seed)).tolist() for _ in range(2))
    assert (sorted(first), first) == ((~graph.protected).nonzero()[0].tolist(), again)


@pytest.mark.parametrize("method", ["random", "betweenness", "betweenness-recomputed"])
def test_an_attack_on_links_spends_a_budget_on_the_start_of_its_order(method):
    order = load_function(METHODS[method].order)(GRAPH, Options())
    assert dismantle(GRAPH, 9, method=method).edges.tolist() == sorted(order[:9])


def test_a_method_in_a_file_imports_its_neighbours(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    (tmp_path / "beside_my_method.py").write_text("CUT = [1]")
    (tmp_path / "mine.py").write_text("from beside_my_method import CUT\nsolve = lambda *_: CUT")
    assert dismantle([(0, 1), (1, 2), (2, 3)], 1, method=f"{tmp_path}/mine.py:solve").lcc == 2
