"""Types, geometry and coordinate systems come out as they went in."""

import json

import geopandas as gpd
import networkx as nx
import pandas as pd
import pytest
from shapely import LineString

from planar_bench import Graph, as_graph, evaluate
from planar_bench.io import write_result


def features(path, kind):
    return [item for item in json.loads(path.read_text())["features"] if item["properties"]["kind"] == kind]


@pytest.mark.parametrize(
    "text",
    [
        "from,to,km,lanes,zip,ref\na,b,1.5,2,01234,7\nb,c,2,,55116,A7\n",
        "from;to;km;lanes;zip;ref\na;b;1,5;2;01234;7\nb;c;2;;55116;A7\n",
    ],
)
def test_numbers_in_a_text_file_come_out_as_numbers_and_codes_as_text(text, tmp_path):
    (tmp_path / "roads.csv").write_text(text)
    places = pd.DataFrame({"id": list("abc"), "lon": [7, 8, 9], "lat": 50})
    result = evaluate(tmp_path / "roads.csv", [("a", "b")], nodes=places)
    for suffix in ("geojson", "gpkg", "graphml"):
        write_result(result, tmp_path / f"cut.{suffix}")
    for row in (
        result.removed_frame().iloc[0],
        result.to_networkx(keep_removed=True).edges["a", "b", 0],
        features(tmp_path / "cut.geojson", "removed link")[0]["properties"],
        gpd.read_file(tmp_path / "cut.gpkg", layer="removed_links").iloc[0],
        nx.read_graphml(tmp_path / "cut.graphml").edges["a", "b"],
    ):
        assert [row[name] for name in ("km", "lanes", "zip", "ref")] == [1.5, 2, "01234", "7"]


def test_what_may_be_a_thousand_stays_text_and_so_does_a_callers_text(tmp_path):
    (tmp_path / "roads.csv").write_text("from;to;m\na;b;1.234\n")
    assert evaluate(tmp_path / "roads.csv", []).links_frame()["m"].tolist() == ["1.234"]
    assert evaluate([(1, 2, {"lanes": "2"})], []).links_frame()["lanes"].tolist() == ["2"]


def test_frames_have_the_geometry_and_system_of_the_input():
    shapes = [LineString([(0, 0), (3, 4), (9, 0)]), LineString([(9, 0), (9, 9)])]
    lines = gpd.GeoDataFrame({"id": ["bent", "straight"]}, geometry=shapes, crs=27700)
    result = evaluate(lines, ["bent"])
    assert result.links_frame().geometry.tolist() == shapes and result.removed_frame().geometry.tolist() == shapes[:1]
    assert result.nodes_frame().get_coordinates().to_numpy().tolist() == [[0, 0], [9, 0], [9, 9]]
    none = evaluate(lines, [])
    for frame in (
        none.removed_frame(),
        result.nodes_frame(),
        evaluate(lines, ["9.0 0.0"], remove="nodes").removed_frame(),
    ):
        assert frame.crs == lines.crs
    assert type(evaluate([(0, 1)], []).links_frame()) is pd.DataFrame


@pytest.mark.parametrize(
    ("ends", "geometry"),
    [
        ([(179, 0), (181, 2)], [[[179, 0], [180, 1]], [[-180, 1], [-179, 2]]]),
        ([(-179, 0), (177, 4)], [[[-179, 0], [-180, 1]], [[180, 1], [177, 4]]]),
        ([(180, 0), (181, 2)], [[-180, 0], [-179, 2]]),
        ([(350, 0), (10, 2)], [[-10, 0], [10, 2]]),
    ],
)
def test_geojson_wraps_longitudes_and_cuts_at_the_antimeridian(ends, geometry, tmp_path):
    graph = Graph.from_edges([(0, 1)], coords=ends, meta={"crs": "EPSG:4326"})
    write_result(evaluate(graph, [(0, 1)]), path := tmp_path / "cut.geojson")
    assert features(path, "removed link")[0]["geometry"]["coordinates"] == geometry
    assert all(abs(node["geometry"]["coordinates"][0]) <= 180 for node in features(path, "node"))
    assert (as_graph(path).m, evaluate(graph, path).lcc) == (1, 1)


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_what_is_hardened_is_marked_in_its_order(remove, tmp_path):
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3)], coords=[(x, 0) for x in range(4)], remove=remove)
    for suffix in ("geojson", "gpkg", "graphml"):
        write_result(evaluate(graph, []), tmp_path / f"safe.{suffix}", hardened=[2, 0])
    marked = [item["properties"] for item in features(tmp_path / "safe.geojson", f"hardened {remove[:-1]}")]
    assert [(row.get("source", row.get("id")), row["step"]) for row in marked] == [("2", 1), ("0", 2)]
    assert gpd.read_file(tmp_path / "safe.gpkg", layer=f"hardened_{remove}")["step"].tolist() == [1, 2]
    network = nx.read_graphml(tmp_path / "safe.graphml")
    items = network.edges if remove == "links" else network.nodes
    assert [item[-1] for item in items(data="step")][:3] == [2, None, 1]
