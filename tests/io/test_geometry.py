"""Bent links keep their course, whichever way the file gives it."""

import json

import networkx as nx
import numpy as np
import pytest

from planar_bench import Graph, Removal
from planar_bench.io import as_graph, read_graph, write_result
from planar_bench.io.geometry import line_points, link_bends
from planar_bench.problem.result import score

COURSE = [[0, 0], [1, 2], [3, 2], [4, 0]]
WKT = "LINESTRING (0 0, 1 2, 3 2, 4 0)"
FILES = {
    "table.csv": f'from,to,geometry\na,b,"{WKT}"\n',
    "other_name.csv": f'from,to,route\na,b,"{WKT}"\n',
    "qgis.csv": 'WKT,from,to\n"MULTILINESTRING Z ((0 0 9,1 2 9),(1 2 9,3 2 9,4 0 9))",a,b\n',
    "layer.geojson": json.dumps(
        {"type": "FeatureCollection", "features": [{"geometry": {"type": "LineString", "coordinates": COURSE}}]}
    ),
    "water.inp": "[JUNCTIONS]\na 0\nb 0\n[PIPES]\np a b 1 1 1\n"
    "[COORDINATES]\na 0 0\nb 4 0\n[VERTICES]\np 1 2\np 3 2\n[END]\n",
}


def written_course(graph, path):
    write_result(score(graph, Removal([0]), 1, "test"), path)
    return json.loads(path.read_text())["features"][0]["geometry"]["coordinates"]


def osmnx(shape, crs="epsg:4326", **nodes):
    network = nx.MultiDiGraph(crs=crs)
    network.add_nodes_from(nodes.items())
    network.add_edge("a", "b", geometry=shape)
    return network


@pytest.mark.parametrize("remove", ["links", "nodes"])
@pytest.mark.parametrize("name", [*FILES, "osmnx.graphml"])
def test_a_course_reaches_maps_and_layers(name, remove, tmp_path):
    if name in FILES:
        (tmp_path / name).write_text(FILES[name])
    else:
        nx.write_graphml(osmnx(WKT, a={"x": "0", "y": "0"}, b={"x": "4", "y": "0"}), tmp_path / name)
    graph = read_graph(tmp_path / name, remove=remove)
    assert written_course(graph, tmp_path / "cut.geojson") == COURSE
    for each in (graph, read_graph(tmp_path / "cut.geojson")):
        assert link_bends(each, np.arange(1)).points.tolist() == COURSE[1:-1]


def test_shapely_lines_in_a_projected_graph_that_also_has_degrees(tmp_path):
    shapely, pyproj = pytest.importorskip("shapely"), pytest.importorskip("pyproj")
    degrees = np.array(COURSE) / 100 + (9, 50)
    metres = np.array(pyproj.Transformer.from_crs(4326, 25832, always_xy=True).transform(*degrees.T)).T
    a, b = (dict(zip(("x", "y", "lon", "lat"), [*metres[at], *degrees[at]], strict=True)) for at in (0, -1))
    graph = as_graph(osmnx(shapely.LineString(metres), "EPSG:25832", a=a, b=b))
    np.testing.assert_allclose(written_course(graph, tmp_path / "cut.geojson"), degrees)


def test_a_shape_in_other_coordinates_is_not_used(tmp_path, caplog):
    graph = Graph.from_edges([(0, 1)], coords=[(50, 9), (51, 9)], edge_data={"geometry": [WKT]})
    assert written_course(graph, tmp_path / "cut.geojson") == [[50, 9], [51, 9]]
    assert "drawn straight" in caplog.text


@pytest.mark.parametrize(
    "text", ["MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))", "LINESTRING (0 0)", "LINESTRING (0 0, nan 1)", "POINT (1 2)"]
)
def test_what_is_no_single_line_gives_no_course(text):
    assert line_points(text) is None
