import json

import geopandas as gpd
import numpy as np
import pytest
import shapely

from planar_bench import Graph, InputError, as_graph, evaluate
from planar_bench.io.removals import area_of, matched, outline

X, Y = 500_000, 5_500_000
# A square of 1 km. Its northern link bends out by another 500 m.
SQUARE = Graph.from_edges(
    [(0, 1), (1, 2), (2, 3), (3, 0)],
    coords=np.array([(0, 0), (1000, 0), (1000, 1000), (0, 1000)]) + np.array([X, Y]),
    edge_data={"geometry": ["", "", f"LINESTRING ({X} {Y + 1000}, {X + 500} {Y + 1500}, {X + 1000} {Y + 1000})", ""]},
    meta={"crs": "EPSG:25832"},
)


def box(west, south, east, north):
    return shapely.box(X + west, Y + south, X + east, Y + north)


@pytest.mark.parametrize(
    ("area", "links", "nodes"),
    [
        (box(400, 1400, 600, 1600), [2], []),
        (box(400, 900, 600, 1100), [], []),
        (box(-10, -10, 0, 0), [0, 3], [0]),
        (box(-500, -500, 2000, 2000) - box(-50, -50, 1050, 1050), [2], []),
        ([box(400, -5, 600, 5), box(990, 990, 1010, 1010)], [0, 1, 2], [2]),
        (shapely.Polygon([(X - 9, Y - 9), (X + 9, Y + 5), (X + 9, Y - 9), (X - 9, Y + 5)]), [0], []),
    ],
)
def test_an_area_closes_what_it_touches(area, links, nodes):
    assert matched(SQUARE, area).tolist() == links
    assert matched(as_graph(SQUARE, remove="nodes"), area).tolist() == nodes


@pytest.mark.parametrize(("name", "crs"), [("a.geojson", 4326), ("a.gpkg", 3857), ("a.shp", 3035), ("a.parquet", 4258)])
def test_a_layer_may_be_in_any_system(name, crs, tmp_path):
    flood = gpd.GeoDataFrame(geometry=[box(450, 1400, 550, 1600)], crs=25832).to_crs(crs)
    (flood.to_parquet if name.endswith("parquet") else flood.to_file)(tmp_path / name)
    for given in (flood, flood.geometry, tmp_path / name):
        assert evaluate(SQUARE, given).edges.tolist() == [2]
    ((ring,),) = outline(area_of(SQUARE, tmp_path / name))
    assert np.allclose([ring.min(axis=0), ring.max(axis=0)], [(X + 450, Y + 1400), (X + 550, Y + 1600)], 0, 0.1)


def test_protected_links_withstand_it(caplog):
    assert evaluate(SQUARE, box(-10, -10, 10, 10), protected=[0, 0, 0, 1]).edges.tolist() == [0]
    assert "touches 1 protected link" in caplog.text


def test_what_cannot_be_placed_is_said(saved, caplog):
    flood = saved(json.dumps(shapely.box(8, 50, 9, 51).__geo_interface__), "flood.json")
    with pytest.raises(InputError, match="needs the network's coordinates"):
        evaluate([(0, 1)], flood)
    with pytest.raises(InputError, match="Give --crs"):
        evaluate(Graph.from_edges(SQUARE.edges, coords=SQUARE.coords), flood)
    partly = Graph.from_edges([(0, 1), (1, 2)], coords=[(7, 50.5), (8.5, 50.5), (np.nan, np.nan)])
    assert evaluate(partly, flood).edges.tolist() == [0]
    assert "1 of the links have no position" in caplog.text and "taken to be in the area's" in caplog.text
