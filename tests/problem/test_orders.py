"""Scoring an order, against a recount after every step."""

import json

import networkx as nx
import numpy as np
import pytest

from planar_bench import Graph, InputError, PlanarBenchError, Removal, order
from planar_bench.problem.orders import score_order
from tests.oracles import from_networkx, recount, small_graph

PATH = [(0, 1), (1, 2), (2, 3)]


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_every_step_and_both_scores_equal_a_recount(remove):
    for seed in range(100):
        graph = small_graph(seed, remove=remove)
        rows = np.random.default_rng(seed).permutation(np.flatnonzero(~graph.protected))
        scored = score_order(graph, Removal(rows), "test")
        lccs = [recount(graph, rows[:step]) for step in range(len(rows) + 1)]
        whole = graph.total_cost * graph.total_weight or 1
        assert scored.lccs.tolist() == lccs[1:], seed
        assert scored.area == pytest.approx(graph.costs[rows] @ lccs[:-1] / whole)
        assert scored.robustness == pytest.approx(graph.costs[rows] @ lccs[1:] / whole)
        assert scored.at(len(rows) // 2).lcc == lccs[len(rows) // 2]
        reached = [step for step, lcc in enumerate(lccs) if 2 * lcc <= graph.total_weight]
        assert scored.cost_to_reach("50%") == (graph.costs[rows[: reached[0]]].sum() if reached else None)


def test_robustness_is_schneiders_r():
    """Schneider et al. give R = 1/N for a star and 1/2 for a clique, in the limit of N nodes."""
    star, clique = (from_networkx(each, remove="nodes") for each in (nx.star_graph(99), nx.complete_graph(100)))
    assert score_order(star, Removal(range(100)), "test").robustness == pytest.approx(1 / 100, rel=0.011)
    assert score_order(clique, Removal(range(100)), "test").robustness == pytest.approx(1 / 2, rel=0.011)


def test_a_partial_order_is_completed_and_says_so():
    scored = score_order(Graph.from_edges([*PATH, (3, 4)], protected=[0, 1, 0, 0]), Removal([2]), "test")
    assert (scored.removed, scored.details) == ([(2, 3), (0, 1), (3, 4)], {"given": 1})
    assert "The order listed 1. The other 2 follow it" in scored.summary()


def test_large_costs_and_weights_do_not_overflow():
    graph = Graph.from_edges(PATH, costs=[10**14] * 3, weights=[10**14] * 4)
    assert score_order(graph, Removal([1, 0, 2]), "test").total == (4 + 2 + 2) * 10**28


def test_json_and_the_frame_list_each_step():
    graph = Graph.from_edges(PATH, costs=[1, 0.5, 2], edge_data={"lcc": "abc", "step": "xyz"})
    scored = score_order(graph, Removal([1, 2, 0]), "test")
    assert json.loads(json.dumps(scored.to_dict()))["order"][0] == {"source": "1", "target": "2", "cost": 0.5, "lcc": 2}
    assert scored.frame()[["step", "source", "input_lcc", "input_step", "lcc"]].values.tolist() == [
        [1, 1, "b", "y", 2],
        [2, 2, "c", "z", 2],
        [3, 0, "a", "x", 1],
    ]


@pytest.mark.parametrize(("rows", "message"), [([1, 1], "link 1 more than once"), ([0], "protected"), ([3], "indices")])
def test_a_false_order_is_refused(rows, message):
    with pytest.raises(PlanarBenchError, match=message):
        score_order(Graph.from_edges(PATH, protected=[1, 0, 0]), Removal(rows), "test")


def test_what_cannot_be_ordered_is_refused():
    with pytest.raises(InputError, match="method paper makes no orders"):
        order(PATH, method="paper")
    with pytest.raises(InputError, match="Leave out the sources"):
        order(Graph.from_edges(PATH, supply=[9, 0, 0, 0]))
