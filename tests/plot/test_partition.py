import matplotlib
import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay
from scipy.spatial.distance import pdist, squareform

from planar_bench import Graph, Removal
from planar_bench.plot import Figure, draw_partition, plot_result, positions
from planar_bench.plot.partition import CUT_COLOUR, MAIN_COLOURS, colour_parts
from planar_bench.result import score
from tests.oracles import from_networkx


def test_neighbouring_parts_of_a_planar_map_differ_in_colour():
    triangles = Delaunay(np.random.default_rng(0).random((2000, 2))).simplices
    graph = Graph.from_edges(np.r_[triangles[:, :2], triangles[:, 1:], triangles[:, ::2]])
    colours = colour_parts(graph, np.arange(graph.n))
    assert len(graph.cut(colours)) == graph.m
    assert colours.max() < MAIN_COLOURS


def test_exactly_the_removed_links_are_black():
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3)], coords=[(0, 0), (1, 0), (2, 1), (3, 1)])
    ax = Figure().subplots()
    draw_partition(ax, graph, [0, 0, 1, 1], [1])
    black = np.vstack([line.get_xydata() for line in ax.lines if line.get_color() == CUT_COLOUR])
    assert black[~np.isnan(black[:, 0])].tolist() == [[1, 0], [2, 1]]


def test_the_layout_keeps_hop_distances_and_parts_components():
    grid = nx.grid_2d_graph(12, 9)
    points = positions(
        from_networkx(nx.disjoint_union_all([grid, nx.star_graph(5), nx.path_graph(2), nx.empty_graph(3)]))
    )
    assert np.corrcoef(pdist(points[: len(grid)]), squareform(nx.floyd_warshall_numpy(grid)))[0, 1] > 0.95
    assert pdist(points).min() > 0.3


def test_a_node_without_coordinates_sits_at_its_nearest_neighbour():
    graph = Graph.from_edges([(0, 1), (1, 2)], coords=[(0, 0), (1, 1), (np.nan, np.nan)])
    assert positions(graph).tolist() == [[0, 0], [1, 1], [1, 1]]


@pytest.mark.parametrize("suffix", [".png", ".pdf", ".svg"])
@pytest.mark.parametrize("edges", [[], [(0, 1), (1, 2)]])
def test_pictures_are_reproducible_and_leave_no_trace(suffix, edges, tmp_path):
    graph = Graph.from_edges(edges, len(edges) + 1, meta={"name": r"$\no{such$ formula"})
    settings, paths = matplotlib.rcParams.copy(), [tmp_path / f"{name}{suffix}" for name in "ab"]
    for path in paths:
        plot_result(score(graph, Removal(range(graph.m)[:1]), 1, "test"), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert sorted(tmp_path.iterdir()) == paths
    assert all(matplotlib.rcParams[name] == settings[name] for name in ("font.size", "axes.grid", "svg.hashsalt"))
