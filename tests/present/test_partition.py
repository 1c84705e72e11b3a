import matplotlib
import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from planar_bench import Graph, Removal, evaluate
from planar_bench.present.colouring import PART_COLOURS
from planar_bench.present.plot import Figure, draw_partition, plot_result, positions
from planar_bench.present.plot.partition import CUT_COLOUR, LOST_COLOUR
from planar_bench.problem.result import score
from tests.oracles import from_networkx


def test_exactly_the_removed_links_are_black():
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3)], coords=[(0, 0), (1, 0), (2, 1), (3, 1)])
    ax = Figure().subplots()
    draw_partition(ax, graph, [0, 0, 1, 1], [1])
    assert drawn(ax, CUT_COLOUR) == [[1, 0], [2, 1]]


def drawn(ax, colour):
    points = np.vstack([line.get_xydata() for line in ax.lines if line.get_color() == colour])
    return points[~np.isnan(points[:, 0])].tolist()


def test_exactly_the_removed_nodes_are_black_and_pieces_that_met_there_differ():
    coords = [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)]
    result = evaluate(from_networkx(nx.star_graph(4), coords=coords, remove="nodes"), [0])
    ax = Figure().subplots()
    draw_partition(ax, result.graph, result.labels, result.edges)
    assert (drawn(ax, CUT_COLOUR), len(drawn(ax, LOST_COLOUR))) == ([[0, 0]], 8)
    assert [len(drawn(ax, colour)) for colour in PART_COLOURS] == [1, 1, 1, 1, 0, 0, 0, 0]


def test_links_keep_their_courses_unless_other_positions_are_given():
    shapes = {"geometry": ["LINESTRING (4 0, 3 1, 1 1, 0 0)", "LINESTRING (4 0, 6 -2, 8 0)", None]}
    coords = [(0, 0), (4, 0), (8, 0), (9, 9)]
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3)], coords=coords, edge_data=shapes)
    own, given = Figure().subplots(2)
    draw_partition(own, graph, [0, 1, 1, 1], [0])
    draw_partition(given, graph, [0, 1, 1, 1], [0], coords=coords)
    assert (drawn(own, CUT_COLOUR), drawn(given, CUT_COLOUR)) == ([[0, 0], [1, 1], [3, 1], [4, 0]], [[0, 0], [4, 0]])
    assert drawn(own, PART_COLOURS[0])[:5] == [[4, 0], [6, -2], [8, 0], [8, 0], [9, 9]]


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


@pytest.mark.parametrize("suffix", [".png", ".pdf", ".svg", ".html"])
@pytest.mark.parametrize("edges", [[], [(0, 1), (1, 2)]])
def test_pictures_are_reproducible_and_leave_no_trace(suffix, edges, tmp_path):
    graph = Graph.from_edges(edges, len(edges) + 1, meta={"name": r"$\no{such$ formula"})
    settings, paths = matplotlib.rcParams.copy(), [tmp_path / f"{name}{suffix}" for name in "ab"]
    for path in paths:
        plot_result(score(graph, Removal(range(graph.m)[:1]), 1, "test"), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert sorted(tmp_path.iterdir()) == paths
    assert all(matplotlib.rcParams[name] == settings[name] for name in ("font.size", "axes.grid", "svg.hashsalt"))
