import networkx as nx
import pytest

from planar_bench import evaluate


@pytest.fixture
def network():
    """A path with tuples for ids, and a parallel link."""
    made = nx.MultiGraph(nx.grid_2d_graph(1, 6))
    made.add_edge((0, 4), (0, 5))
    for at, (*_, data) in enumerate(made.edges(data=True)):
        data.update(length=10 + at, removed="theirs")
    nx.set_node_attributes(made, {node: node[1] + 0.5 for node in made}, "people")
    return made


def test_links_as_frames_and_as_networkx(network):
    result = evaluate(network, [((0, 0), (0, 1)), ((0, 3), (0, 4))], node_weight="people")
    removed = result.removed_frame()
    assert removed[["source", "length", "input_removed", "lcc_if_spared"]].to_numpy().tolist() == [
        [(0, 3), 13, "theirs", 17.5],
        [(0, 0), 10, "theirs", 10],
    ]
    links = result.links_frame()
    assert links.index[links.removed].tolist() == sorted(removed.index) == links.lcc_if_spared.dropna().index.tolist()
    assert result.components_frame()[["size", "nodes"]].to_numpy().tolist() == [[10, 2], [7.5, 3], [0.5, 1]]
    assert result.nodes_frame().groupby("component").people.sum().tolist() == [10, 7.5, 0.5]
    left = result.to_networkx()
    network.remove_edges_from(result.removed)
    assert sorted(left.edges(data="length")) == sorted(network.edges(data="length"))
    assert left.nodes[0, 5] == {"component": 0, "people": 5.5}
    assert result.to_networkx(keep_removed=True).edges[(0, 3), (0, 4), 3]["lcc_if_spared"] == 17.5


def test_nodes_as_frames_and_as_networkx(network):
    result = evaluate(network, [(0, 0), (0, 2)], remove="nodes")
    assert result.removed_frame()[["id", "lcc_if_spared"]].to_numpy().tolist() == [[(0, 2), 5], [(0, 0), 3]]
    assert result.nodes_frame().component.isna().tolist() == [True, False, True, False, False, False]
    whole, left = result.to_networkx(keep_removed=True), result.to_networkx()
    assert (len(whole), whole.size(), whole.nodes[0, 2]["removed"]) == (6, 6, True)
    network.remove_nodes_from(result.removed_nodes)
    assert (list(left), sorted(left.edges())) == (list(network), sorted(network.edges()))


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_an_empty_removal_has_the_same_columns(remove, network):
    frame = evaluate(network, [], remove=remove).removed_frame()
    assert (len(frame), frame.columns[-1]) == (0, "lcc_if_spared")
