import json
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from planar_bench import InputError, as_graph, evaluate, read_graph
from planar_bench.io import load_graph, save_graph

LINE = list(nx.utils.pairwise("abcd"))
NODES = pd.DataFrame(
    {
        "id": list("abcd"),
        "kind": ["tank", "tap", "tap", "well"],
        "feeds": ["yes", "", "no", "yes"],
        "most": ["inf", "", "0", "2.5"],
        "need": [0, 10, 20, 1],
    }
)


def supply_of(graph):
    return np.where(graph.objective.sources, np.inf, graph.objective.supply / graph.weight_scale).tolist()


@pytest.mark.parametrize(
    "sources",
    ["feeds", "kind=tank,well", "id=a,d", ("kind=tank", "id=d"), ["d", "a"], {"a", "d"}, [1, 0, 0, 1], NODES[::3]],
)
def test_the_ways_to_name_sources(sources):
    result = evaluate(LINE, [("a", "b"), ("c", "d")], nodes=NODES, sources=sources)
    assert (supply_of(result.graph), result.value) == ([np.inf, 0, 0, np.inf], 2)


def test_capacities_may_be_blank_or_without_limit():
    result = evaluate(LINE, [("b", "c")], nodes=NODES, supply="most", node_weight="need")
    assert (supply_of(result.graph), result.value) == ([np.inf, 0, 0, 2.5], 18.5)
    assert supply_of(as_graph(LINE, supply={"b": 3}, sources=["d"])) == [0, 3, 0, np.inf]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sources": "auto"}, "needs the demands and sources"),
        ({"sources": "kind=lake"}, "no node is a source"),
        ({"sources": "kind"}, "--sources kind=VALUE"),
        ({"sources": "size"}, "no node column 'size'"),
        ({"sources": ["z"]}, "no node 'z'"),
        ({"supply": [1, -2, 0, 0]}, "node 'b': supply is -2"),
    ],
)
def test_a_supply_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        as_graph(LINE, nodes=NODES, **options)


def test_a_file_with_sources_suggests_them_once_and_keeps_them(saved, tmp_path, caplog):
    path = saved("[JUNCTIONS]\nJ 0 7\n[RESERVOIRS]\nR 50\n[PIPES]\nP R J 1 1 1\n[END]\n", "town.inp")
    plain = read_graph(path)
    save_graph(plain, tmp_path / "town.npz")
    assert (plain.objective.name, read_graph(tmp_path / "town.npz").total_weight) == ("lcc", 2)
    for source in (path, plain, tmp_path / "town.npz"):
        assert evaluate(source, ["P"], sources="auto").value == 7
    assert evaluate(path, ["P"], sources="auto", node_weight={"J": 3, "R": 0}).value == 3
    assert caplog.text.count("--sources auto") == 1


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_graphs_and_datasets_keep_or_change_their_objective(remove, tmp_path):
    graph = as_graph(LINE, nodes=NODES, supply="most", node_weight="need", remove=remove)
    save_graph(graph, path := tmp_path / "line.npz")
    for same in (load_graph(path), read_graph(path), as_graph(graph, repeats="merge")):
        assert (supply_of(same), same.weights.tolist(), same.remove) == (supply_of(graph), [0, 100, 200, 10], remove)
    assert supply_of(as_graph(graph, remove="nodes", node_weight=[1, 1, 1, 0.125])) == supply_of(graph)
    assert supply_of(as_graph(graph, sources=["b"])) == [0, np.inf, 0, 0]
    assert as_graph(graph, sources=False).objective.name == "lcc"
    with zipfile.ZipFile(path) as archive:
        assert json.loads(np.load(archive.open("header.npy")).tobytes())["format"] == 3
