import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import dismantle
from planar_bench.problem.rows import link_rows
from planar_bench.refined.links.flows import recut
from planar_bench.refined.network import cut_of
from planar_bench.refined.recipe import LinkRounds
from tests.oracles import brute_force, from_networkx, small_graph

RUNNING = np.zeros(1, np.uint8)
WIDTHS = LinkRounds().corridor


def test_a_ragged_border_becomes_the_even_minimum_cut():
    network = link_rows(from_networkx(nx.grid_2d_graph(30, 10)))[0].unsigned()
    row, column = np.divmod(np.arange(300), 10)
    ragged = (row >= 15 + 2 * (column % 2)).astype(np.uint32)
    rng = np.ones(1, np.uint64)
    found = [recut(network, ragged, 150, WIDTHS, rng, RUNNING)[0] for _ in range(20)]
    assert min(cut_of(network, labels) for labels in found if labels.sum() == 150) == 10


@given(st.integers(0, 10**6))
def test_a_new_border_keeps_to_the_cap(seed):
    network = link_rows(small_graph(seed, most_nodes=40))[0].unsigned()
    old = np.random.default_rng(seed).integers(2, size=len(network.weight), dtype=np.uint32)
    cap = int(0.6 * network.weight.sum())
    new = recut(network, old, cap, WIDTHS, np.array([seed], np.uint64), RUNNING)[0]
    assert np.array_equal(new, old) or np.bincount(new, network.weight).max() <= cap


def test_thorough_matches_brute_force():
    for seed in range(6):
        graph = small_graph(seed)
        budget = graph.total_cost // 3
        assert dismantle(graph, budget, effort="thorough", threads=1).lcc == brute_force(graph, budget)
