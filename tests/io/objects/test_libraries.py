"""The objects of OSMnx, WNTR and pandapower, judged by those libraries themselves. Nothing is downloaded."""

from pathlib import Path

import networkx as nx
import pytest

from planar_bench import as_graph, dismantle, evaluate


def largest(network):
    return max(map(len, nx.connected_components(nx.MultiGraph(network))))


@pytest.fixture
def streets(tmp_path):
    """A grid of 5 by 5 crossings, with one street that is one-way and one whose class changes along it."""
    osmnx = pytest.importorskip("osmnx")
    nodes = [f'<node id="{at + 1}" lat="{50 + at // 5 / 1000}" lon="{8 + at % 5 / 1000}"/>' for at in range(25)]
    courses = [range(5 * at + 1, 5 * at + 6) for at in range(5)] + [range(at + 1, 26, 5) for at in range(5)]
    tags = {0: '<tag k="highway" v="primary"/>', 2: '<tag k="highway" v="service"/><tag k="oneway" v="yes"/>'}
    ways = []
    for at, course in enumerate(courses):
        points = "".join(f'<nd ref="{node}"/>' for node in course)
        tag = tags.get(at, '<tag k="highway" v="residential"/>')
        ways.append(f'<way id="{at + 1}">{points}{tag}</way>')
    (tmp_path / "town.osm").write_text(f'<osm version="0.6">{"".join(nodes + ways)}</osm>')
    return osmnx, osmnx.graph_from_xml(tmp_path / "town.osm")


def test_osmnx_graphs_frames_and_files(streets, tmp_path):
    osmnx, roads = streets
    roads = osmnx.project_graph(roads)
    nodes, edges = osmnx.graph_to_gdfs(roads)
    osmnx.save_graphml(roads, tmp_path / "town.graphml")
    undirected = osmnx.convert.to_undirected(roads)
    primary = sum("primary" in tags for *_, tags in undirected.edges(data="highway"))
    assert any(isinstance(tags, list) for tags in edges["highway"])
    for source, more in ((roads, {}), (edges, {"nodes": nodes}), (tmp_path / "town.graphml", {})):
        graph = as_graph(source, cost="length", protected="highway=primary", **more)
        assert (graph.n, graph.m, graph.protected.sum()) == (len(roads), undirected.size(), primary)
        result = dismantle(graph, "60%", method="random")
        arcs = [tuple(map(int, edge[:3])) for edge in result.input_edges]
        assert largest(nx.restricted_view(roads, [], arcs)) == result.lcc < len(roads)
        assert evaluate(graph, edges.loc[arcs]).removed == result.removed
        assert result.removed_frame().crs == edges.crs


def test_wntr_models_and_graphs():
    wntr = pytest.importorskip("wntr")
    model = wntr.network.WaterNetworkModel(str(Path(wntr.__file__).parent / "library" / "networks" / "Net1.inp"))
    model.add_pipe("back", "12", "11")
    for source in (model, model.to_graph()):
        assert (as_graph(source).n, as_graph(source).m) == (model.num_nodes, model.num_links)
    assert as_graph(model, sources="auto").objective.sources.sum() == model.num_tanks + model.num_reservoirs
    result = dismantle(model, 7, method="random")
    for *_, name in result.input_edges:
        model.remove_link(name, with_control=True)
    assert largest(model.to_graph()) == result.lcc < model.num_nodes


def test_pandapower_networks_and_graphs():
    pytest.importorskip("pandapower", reason="pandapower needs an older pandas, so make test-pandapower runs this")
    from pandapower import networks, topology

    for net in (networks.case14(), networks.example_multivoltage()):
        theirs = topology.create_nxgraph(net)
        assert as_graph(net).counts == as_graph(theirs).counts
        result = dismantle(net, "60%", method="random", protected="element=trafo3w")
        assert evaluate(theirs, result.input_edges).lcc == result.lcc
        assert evaluate(net, [key for *_, key in result.input_edges]).removed == result.removed
        for *_, (table, index) in result.input_edges:
            net[table].loc[index, "closed" if table == "switch" else "in_service"] = False
        assert largest(topology.create_nxgraph(net)) == result.lcc < len(theirs)
