from collections import Counter

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from scipy.stats import chisquare

from generators import DATASETS, FAMILIES, generate
from generators.__main__ import main
from generators.flips import mixed_triangulation
from planar_bench import InputError, as_graph


def network_of(graph):
    network = nx.empty_graph(graph.n)
    network.add_edges_from(graph.edges.tolist())
    return network


@given(st.sampled_from(["planar", "flipped"]), st.integers(1, 40), st.floats(0, 1), st.integers(0, 99))
def test_planar_graphs_have_every_possible_edge_count(family, nodes, share, seed):
    edges = nodes - 1 + round(share * max(0, 2 * nodes - 5))
    graph = generate(family, nodes, edges, seed)
    network = network_of(graph)
    assert graph.m == network.number_of_edges() == edges
    assert nx.is_connected(network) and nx.is_planar(network)
    assert graph.coords.shape == (nodes, 2)


@given(st.sampled_from(["er", "ba"]), st.integers(1, 25), st.floats(0, 1))
def test_nonspatial_graphs_are_simple_with_exact_counts(family, nodes, share):
    edges = nodes - 1 + round(share * (nodes - 1) * (nodes - 2) / 2)
    network = network_of(generate(family, nodes, edges))
    assert network.number_of_edges() == edges
    assert family == "er" or nx.is_connected(network)


def test_flips_keep_the_edges_from_crossing_and_replace_most_of_them():
    graph, delaunay = generate("flipped", 80), generate("planar", 80)
    start, end = graph.coords[graph.edges].transpose(1, 0, 2)

    def side(points):
        along, towards = (end - start)[:, None], points[None] - start[:, None]
        return np.sign(along[..., 0] * towards[..., 1] - along[..., 1] * towards[..., 0])

    straddles = side(start) * side(end) < 0
    assert not (straddles & straddles.T).any()
    assert graph.m == delaunay.m
    assert len(network_of(graph).edges & network_of(delaunay).edges) < 0.7 * graph.m


def test_flips_draw_the_five_triangulations_of_a_pentagon_equally_often():
    angles, rng = np.arange(5) * 2 * np.pi / 5, np.random.default_rng(0)
    points = np.column_stack([2 * np.cos(angles), np.sin(angles)])
    counts = Counter(mixed_triangulation(points, rng).tobytes() for _ in range(150))
    assert len(counts) == 5 and chisquare(list(counts.values())).pvalue > 0.01


def test_preferential_attachment_makes_hubs():
    hub = {family: np.bincount(generate(family, 3000).edges.ravel()).max() for family in ("er", "ba")}
    assert hub["ba"] > 4 * hub["er"]


def test_gabriel_graph_matches_its_definition():
    graph = generate("gabriel", 60)
    squared = cdist(graph.coords, graph.coords, "sqeuclidean")
    empty_disc = [
        [u, v] for u in range(60) for v in range(u + 1, 60) if (squared[u] + squared[v]).min() >= squared[u, v]
    ]
    assert graph.edges.tolist() == empty_disc


def test_grid_is_a_lattice():
    assert nx.is_isomorphic(network_of(generate("grid", 20)), nx.grid_2d_graph(4, 5))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_seed_fixes_the_graph(family):
    first, again, other = (generate(family, 100, 150, seed).edges for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize("edges", [198, 595])
def test_an_impossible_count_names_the_range(edges):
    with pytest.raises(InputError, match="from 199 to 594"):
        generate("planar", 200, edges)


def test_a_dataset_under_another_name_shares_no_graph():
    small = DATASETS["RandomPlanarNetworks_200"]._replace(edges=(250, 550))
    graphs = [graph for dataset in (small, small._replace(name="training")) for _, graph in dataset.graphs()]
    assert len({graph.edges.tobytes() for graph in graphs}) == 40


def test_command_writes_a_readable_file(tmp_path):
    file = tmp_path / "graph.npz"
    assert CliRunner().invoke(main, ["planar", "30", "50", str(file)]).exit_code == 0
    assert np.array_equal(as_graph(file).edges, generate("planar", 30, 50).edges)
