import numpy as np
import pytest
from scipy.spatial import Delaunay, KDTree

from planar_bench import Graph
from planar_bench.present.colouring import MAIN_COLOURS, Nearness, colour_parts, side_by_side


def test_neighbouring_parts_of_a_planar_map_differ_in_colour():
    triangles = Delaunay(np.random.default_rng(0).random((2000, 2))).simplices
    graph = Graph.from_edges(np.r_[triangles[:, :2], triangles[:, 1:], triangles[:, ::2]])
    colours = colour_parts(graph, np.arange(graph.n), Nearness(graph.edges, graph.edges))
    assert len(graph.cut(colours)) == graph.m
    assert colours.max() < MAIN_COLOURS


@pytest.mark.parametrize("seed", range(5))
def test_parts_that_lie_side_by_side_differ_though_no_link_joined_them(seed):
    rng = np.random.default_rng(seed)
    points = rng.random((3000, 2))
    parts = KDTree(points[:60]).query(points)[1]
    colours = colour_parts(Graph.from_edges([], len(points), coords=points), parts)
    first, second = parts[KDTree(points).query_pairs(0.015, output_type="ndarray")].T
    assert (first != second).sum() > 100
    assert ((first == second) == (colours[first] == colours[second])).all()


@pytest.mark.parametrize("points", [[(0, 0)] * 9, [(at, 2 * at) for at in range(9)], [(0, 0), (1, 1), (np.nan, 0)]])
def test_points_on_one_spot_or_line_still_have_neighbours(points):
    points = np.array(points, float)
    assert set(side_by_side(points).adjacent.ravel()) == set(np.flatnonzero(np.isfinite(points[:, 0])))
