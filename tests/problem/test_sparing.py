import numpy as np
import pytest

from planar_bench import Graph, Removal
from planar_bench.problem.result import score
from tests.oracles import recount, small_graph


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_the_lcc_if_spared_equals_a_recount_by_networkx(remove):
    differing = 0
    for seed in range(150):
        graph, rng = small_graph(seed, remove=remove), np.random.default_rng(seed)
        removed = np.flatnonzero(~graph.protected & (rng.random(len(graph.costs)) < rng.choice([0, 0.4, 0.7, 1])))
        result = score(graph, Removal(removed), graph.total_cost, "test")
        expected = {int(one): recount(graph, removed[removed != one]) for one in removed}
        assert result.lcc_if_spared.tolist() == list(expected.values()), seed
        rows, lccs = result.ranking
        assert lccs.tolist() == [expected[row] for row in rows] == sorted(expected.values(), reverse=True)
        differing += len(set(expected.values())) > 1
    assert differing > 30


def test_weights_are_in_the_users_unit_and_ties_go_to_what_rejoins_more_and_then_costs_less():
    edges = [(1, 2), (3, 4), (3, 4), (0, 1)]
    graph = Graph.from_edges(edges, weights=[9.5, 0.25, 1, 2, 2], costs=[1, 5, 3, 9])
    rows, lccs = score(graph, Removal(range(4)), graph.total_cost, "test").ranking
    assert (rows.tolist(), lccs.tolist()) == ([3, 2, 1, 0], [9.75, 9.5, 9.5, 9.5])
