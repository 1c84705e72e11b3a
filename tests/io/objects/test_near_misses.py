"""Spellings that could pass for something else, because small whole numbers are also ids."""

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

from planar_bench import Graph, InputError, as_graph, evaluate, read_graph
from planar_bench.io.removals import matched, ordered

EDGES = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)]
FACTS = {"edge_data": {"type": ["pump", *["pipe"] * 4], "bridge": [1, 0, 0, 0, 0]}, "edge_ids": range(5)}
LINKS = Graph.from_edges(EDGES, coords=np.array([(x, 0.0) for x in range(6)]), **FACTS)
NODES = as_graph(LINKS, remove="nodes")


@pytest.mark.parametrize("rule", ["type!=pump", "id!=0", "bridge>=1", "bridge <= 0", "~bridge", ["type=x", "!bridge"]])
def test_a_rule_with_an_operator_is_not_read_without_it(rule):
    with pytest.raises(InputError, match="cannot negate or compare"):
        as_graph(LINKS, protected=rule)


def test_a_column_may_have_such_a_sign_in_its_name():
    assert as_graph([("a", "b", {"kv>": 1}), ("b", "c", {"kv>": 2})], protected="kv>=2").protected.tolist() == [0, 1]


def test_zeros_and_ones_are_flags_and_never_ids():
    with pytest.raises(InputError, match="6 values"):
        as_graph(LINKS, sources=[0, 0, 1, 0, 0])
    sources = as_graph(LINKS, sources=pd.Series({3: 0, 4: 1, 5: 1})).objective.sources
    assert np.flatnonzero(sources).tolist() == [4, 5]


@pytest.mark.parametrize("graph", [LINKS, NODES])
@pytest.mark.parametrize("shaped", [lambda series: series, pd.Series.to_frame])
def test_the_highest_scores_are_not_taken_for_ids(graph, shaped):
    top = pd.Series([0, 0, 1, 3, 2], name="load").nlargest(2)
    with pytest.raises(InputError, match="values or the index"):
        matched(graph, shaped(top))
    assert matched(graph, top.index).tolist() == [3, 4]
    assert matched(graph, shaped(top.rename("id"))).tolist() == [2, 3]


@pytest.mark.parametrize(
    "columns",
    [
        {"cause": ["flood", "fire"], "station": [5, 3]},
        {"station": [55, 3]},
        {"node": ["typo"]},
        {"cause": ["flood"] * 6, "station": [5, 4, 3, 2, 1, 0], "removed": [True] + [False] * 5},
    ],
)
def test_an_index_that_counts_the_rows_does_not_stand_in_for_ids(columns):
    with pytest.raises(InputError, match="only counts the rows"):
        matched(NODES, pd.DataFrame(columns))


@pytest.mark.parametrize("graph", [LINKS, NODES])
def test_ranks_are_not_taken_for_ids(graph):
    assert ordered(graph, pd.DataFrame({"rank": [2, 1], "asset": [4, 3]})).tolist() == [3, 4]
    assert ordered(graph, pd.DataFrame({"rank": [2, 1]}, index=[4, 3])).tolist() == [3, 4]
    for unclear in (pd.DataFrame({"order": [4, 0, 3]}), pd.Series([4, 0, 3], name="order")):
        with pytest.raises(InputError, match="may hold ids in order"):
            ordered(graph, unclear)
    with pytest.raises(InputError, match="no order"):
        ordered(graph, {4, 3})


def test_features_are_not_named_by_their_number(tmp_path):
    points = gpd.GeoDataFrame({"station": [5, 3]}, geometry=shapely.points([(5, 0), (3, 0)]), crs=3857)
    points.to_file(tmp_path / "failed.gpkg")
    assert matched(NODES, tmp_path / "failed.gpkg").tolist() == [3, 5]
    with pytest.raises(InputError, match="no attributes"):
        matched(NODES, points.geometry)


def test_a_list_of_polygon_features_is_an_area():
    features = gpd.GeoSeries([shapely.box(3.4, -1, 3.6, 1)]).__geo_interface__["features"]
    assert matched(LINKS, features).tolist() == [3]


def test_a_key_may_look_like_a_number():
    assert evaluate(nx.MultiGraph([("a", "b", "1.2.3", {})]), [("a", "b", "1.2.3")]).lcc == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: matched(NODES, [([0], [1])]),
        lambda: as_graph(LINKS, sources=[([0], [1])]),
        lambda: matched(LINKS, {"type": "FeatureCollection", "features": None}),
        lambda: read_graph(pd.DataFrame(EDGES)),
        lambda: as_graph(np.array(EDGES), format="matrix"),
    ],
)
def test_what_cannot_be_read_is_an_input_error(call):
    with pytest.raises(InputError):
        call()


def test_tuples_are_a_matrix_if_the_caller_says_so():
    assert as_graph([(0, 1, 1), (1, 0, 0), (1, 0, 0)], format="matrix").edges.tolist() == [[0, 1], [0, 2]]


@pytest.mark.parametrize("size", [5, 60])
def test_infinity_in_a_matrix_is_no_link(size):
    assert as_graph(nx.to_numpy_array(nx.path_graph(size), nonedge=np.inf)).m == size - 1


def test_a_table_of_links_with_titled_axes_is_no_cross_table():
    graph = as_graph(pd.DataFrame(EDGES, columns=["source", "target"]).rename_axis(index="row", columns="field"))
    assert (graph.n, graph.m) == (6, 5)


def test_a_transposed_frame_is_refused_even_if_it_is_square():
    with pytest.raises(InputError, match="Transpose"):
        as_graph(pd.DataFrame(EDGES, columns=["source", "target"]).assign(a=7, b=8, c=9).T)


def test_masked_cells_are_blank():
    assert as_graph(np.ma.masked_equal(nx.to_numpy_array(nx.path_graph(5), nonedge=-1), -1)).m == 4
    with pytest.raises(InputError, match="blank"):
        as_graph(np.ma.masked_equal(EDGES, 5))


def test_one_row_of_a_frame_names_one_link():
    assert matched(LINKS, pd.Series({"source": 2, "target": 3})).tolist() == [2]


def test_a_rule_may_spell_a_boolean_as_json_does():
    assert as_graph([(0, 1, {"bridge": True}), (1, 2, {})], protected="bridge=true").protected.tolist() == [1, 0]
