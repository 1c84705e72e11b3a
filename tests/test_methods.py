"""The contract that every method keeps."""

import json
from importlib.util import find_spec

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from generators import generate
from planar_bench import METHODS, Graph, InputError, curve, dismantle
from planar_bench.methods import EVERYTHING
from tests.oracles import brute_force, from_networkx, recount, small_graph

OPTIONAL_MODULES = {"metis": "pymetis", "kahip": "kahip", "mtkahypar": "mtkahypar"}
GRAPH = generate("planar", 24, 40)


@pytest.fixture(params=METHODS, scope="module")
def method(request):
    if (module := OPTIONAL_MODULES.get(request.param)) and find_spec(module) is None:
        pytest.skip(f"{module} is not installed")
    return request.param


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), share=st.floats(0, 1))
def test_answers_keep_the_budget_and_recount(method, seed, share):
    graph = small_graph(seed, plain=METHODS[method].honours != EVERYTHING, most_nodes=8)
    budget = int(share * graph.total_cost)
    result = dismantle(graph, budget, method=method, seed=seed)
    assert graph.costs[result.edges].sum() == result.cost <= budget
    assert not graph.protected[result.edges].any()
    assert result.lcc == recount(graph, result.edges) >= brute_force(graph, budget) >= (result.lower_bound or 0)


@pytest.mark.parametrize(
    ("graph", "budget", "lcc"),
    [
        (Graph.from_edges([], 1), 3, 1),
        (Graph.from_edges([], 4), 3, 1),
        (GRAPH, 0, 24),
        (GRAPH, 41, 1),
        (from_networkx(nx.disjoint_union(nx.complete_graph(5), nx.path_graph(3))), 99, 1),
    ],
    ids=["one node", "no edges", "no budget", "more than enough", "disconnected"],
)
def test_extremes(method, graph, budget, lcc):
    assert dismantle(graph, budget, method=method).lcc == lcc


def test_the_seed_fixes_the_answer_on_any_thread_count(method):
    one, two = (dismantle(GRAPH, 8, method=method, seed=5, threads=threads) for threads in (1, 2))
    assert one.removed == two.removed


def test_a_curve_is_valid_and_no_worse_than_single_solves(method):
    for result in curve(GRAPH, [12, 0, 3, 7], method=method):
        alone = dismantle(GRAPH, result.budget, method=method)
        assert result.cost <= result.budget and result.lcc == recount(GRAPH, result.edges) <= alone.lcc
        assert method == "refined" or result.removed == alone.removed


def test_the_result_is_plain_json(method):
    document = dismantle(GRAPH, 8, method=method).to_dict()
    assert json.loads(json.dumps(document, allow_nan=False))["method"] == method


def test_costs_are_honoured_or_refused(method):
    graph = Graph.from_edges([(0, 1), (1, 2)], costs=[5, 2])
    if "costs" in METHODS[method].honours:
        assert dismantle(graph, 3, method=method).cost in (0, 2)
    else:
        with pytest.raises(InputError, match="cannot honour link costs"):
            dismantle(graph, 3, method=method)
