import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from generators import generate
from planar_bench import Graph, Options, dismantle
from planar_bench.baselines import betweenness
from planar_bench.baselines.brandes import sampled_betweenness
from planar_bench.baselines.mincut import minimum_cut
from planar_bench.baselines.pieces import Piece
from planar_bench.baselines.spectral import fiedler_vector
from planar_bench.paper import largest_component
from tests.oracles import from_networkx, small_graph


def test_random_removal_is_uniform_and_skips_what_it_cannot_afford():
    graph = Graph.from_edges(list(nx.path_graph(6).edges), costs=[1, 1, 1, 1, 9])
    counts = np.bincount([dismantle(graph, 1, method="random", seed=seed).edges[0] for seed in range(200)])
    assert len(counts) == 4 and counts.min() > 30


def test_static_betweenness_takes_networkxs_top_edges():
    graph = generate("planar", 80, 150)
    scores = nx.edge_betweenness_centrality(nx.Graph(graph.edges.tolist()))
    top = sorted(scores, key=scores.get)[-12:]
    assert set(dismantle(graph, 12, method="betweenness").removed) == {tuple(sorted(edge)) for edge in top}


def test_the_kernel_counts_networkxs_shortest_paths():
    graph, sources = generate("grid", 60, 90), np.array([3, 17, 40])
    network = nx.Graph(graph.edges.tolist())
    expected = nx.edge_betweenness_centrality_subset(network.to_directed(), sources.tolist(), list(network))
    scores, connected = sampled_betweenness(*Piece.whole(graph)[:3], sources)
    assert connected and scores == pytest.approx([expected[u, v] + expected[v, u] for u, v in graph.edges.tolist()])


@pytest.mark.parametrize("exact_work", [0, betweenness.EXACT_WORK])
def test_recomputed_betweenness_follows_networkx_on_the_largest_component(monkeypatch, exact_work):
    monkeypatch.setattr(betweenness, "EXACT_WORK", exact_work)
    graph = generate("planar", 60, 120)
    network, removed = nx.Graph(graph.edges.tolist()), set()
    for _ in range(20):
        scores = nx.edge_betweenness_centrality(network.subgraph(max(nx.connected_components(network), key=len)))
        edge = min((-round(score, 9), tuple(sorted(edge))) for edge, score in scores.items())[1]
        network.remove_edge(*edge)
        removed.add(edge)
    (answer,) = betweenness.sweep_recomputed(graph, [20], Options(), sources=60)
    assert (set(map(tuple, graph.edges[answer.edges].tolist())), answer.details) == (removed, {"exact": True})


@pytest.mark.parametrize("method", ["betweenness", "betweenness-recomputed"])
def test_sampled_betweenness_finds_a_bottleneck(monkeypatch, method):
    monkeypatch.setattr(betweenness, "STATIC_WORK", 0)
    monkeypatch.setattr(betweenness, "EXACT_WORK", 0)
    result = dismantle(from_networkx(nx.barbell_graph(40, 0)), 1, method=method)
    assert result.lcc == 40 and not result.details["exact"]


@given(st.integers(0, 10**6), st.integers(0, 3))
def test_minimum_cuts_match_stoer_wagner(seed, rings):
    base = largest_component(small_graph(seed, plain=True, most_nodes=14))
    ring = [(node, (node + 1) % base.n) for node in range(base.n)]
    graph = Graph.from_edges(base.edges.tolist() + ring * (rings // 2))
    network = nx.Graph()
    for u, v in graph.edges.tolist():
        network.add_edge(u, v, weight=network.get_edge_data(u, v, {"weight": 0})["weight"] + 1)
    side = minimum_cut(Piece.whole(graph), np.random.default_rng(seed).integers(1, 2**64, graph.m, np.uint64))
    assert len(graph.cut(side)) == nx.stoer_wagner(network)[0]


@pytest.mark.parametrize(
    ("network", "budget"), [(nx.path_graph(40), 1), (nx.cycle_graph(40), 2), (nx.ladder_graph(20), 2)]
)
def test_of_equal_minimum_cuts_an_even_one_is_taken(network, budget):
    assert dismantle(from_networkx(network), budget, method="mincut").lcc == 20


@pytest.mark.parametrize(("family", "nodes", "edges"), [("planar", 40, 80), ("planar", 300, 600), ("ba", 600, 2400)])
def test_each_eigensolver_finds_the_fiedler_vector(family, nodes, edges):
    graph = generate(family, nodes, edges)
    laplacian = nx.normalized_laplacian_matrix(nx.Graph(graph.edges.tolist()), range(nodes)).toarray()
    expected = np.linalg.eigh(laplacian)[1][:, 1] / np.sqrt(np.bincount(graph.edges.ravel()))
    assert abs(np.corrcoef(fiedler_vector(Piece.whole(graph), 0), expected)[0, 1]) > 1 - 1e-6


@pytest.mark.parametrize(("budget", "lcc"), [(8, 80), (24, 40)])
def test_spectral_bisection_halves_a_grid_across(budget, lcc):
    assert dismantle(from_networkx(nx.grid_2d_graph(8, 20)), budget, method="spectral").lcc == lcc


def test_spectral_bisection_repeats_itself_where_eigenvalues_repeat():
    star = from_networkx(nx.star_graph(100))
    first, again = (dismantle(star, 60, method="spectral") for _ in range(2))
    assert first.removed == again.removed and first.lcc == 41
