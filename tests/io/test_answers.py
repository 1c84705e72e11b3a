import csv
import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import Graph, InputError, Removal
from planar_bench.io import dataset, load_graph, load_result, read_graph, save_graph, write_result
from planar_bench.problem.result import score

AWKWARD = ["=1+1", "$x$", "007", "7", "NA", "'q", "a,b", 'say "x"', "<&>", "#1", "-", "@a", " a", "source", "Zü\nrich"]


def cut(graph, edges):
    return score(graph, Removal(edges), graph.total_cost, "test")


@st.composite
def graphs(draw):
    ids = draw(st.lists(st.sampled_from(AWKWARD), min_size=2, unique=True))
    ends = st.lists(st.integers(0, len(ids) - 1), min_size=2, max_size=2, unique=True)
    edges = draw(st.lists(ends, min_size=1, max_size=12))
    return Graph.from_edges(
        edges,
        len(ids),
        ids=ids,
        costs=[draw(st.sampled_from([0, 1, 2.5, 0.001])) for _ in edges],
        coords=np.arange(2.0 * len(ids)).reshape(-1, 2),
        edge_ids=[f"+{row}" for row in range(len(edges))],
        edge_data={name: [draw(st.sampled_from(AWKWARD)) for _ in edges] for name in ("note", "cost")},
    )


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".geojson", ".npz"])
@given(graph=graphs())
def test_what_we_write_reads_back(suffix, graph, tmp_path_factory, links):
    path = tmp_path_factory.getbasetemp() / f"round{suffix}"
    if suffix == ".npz":
        save_graph(graph, path)
    else:
        write_result(cut(graph, np.arange(graph.m)), path)
    again = read_graph(path, cost=None if suffix == ".npz" else "cost")
    assert links(again) == links(graph)
    assert (again.edge_ids, again.edge_data["note"]) == (graph.edge_ids, graph.edge_data["note"])
    assert again.edge_data["cost" if suffix == ".npz" else "input_cost"] == graph.edge_data["cost"]
    assert dict(zip(again.ids, again.coords.tolist(), strict=True)) == dict(
        zip(graph.ids, graph.coords.tolist(), strict=True)
    )


@given(graph=graphs())
def test_json_reads_back(graph, tmp_path_factory):
    result, path = cut(graph, [0]), tmp_path_factory.getbasetemp() / "round.json"
    write_result(result, path)
    stored = load_result(path)
    assert [(node["id"], node["component"]) for node in stored.pop("nodes")] == [
        *zip(graph.ids, result.labels, strict=True)
    ]
    assert stored["removed"][0].pop("attributes") == {name: values[0] for name, values in graph.edge_data.items()}
    assert stored == result.to_dict()


def test_other_tools_read_our_answers(networks, tmp_path):
    result = cut(read_graph(networks / "water.inp"), [0, 1])
    for suffix in ("graphml", "geojson", "csv"):
        write_result(result, tmp_path / f"cut.{suffix}")
    network = nx.read_graphml(tmp_path / "cut.graphml")
    assert [data["id"] for *_, data in network.edges(data=True) if data["removed"]] == ["10", "11"]
    assert dict(network.nodes(data="component")) == {"10": 1, "Lake": 1, "11": 0, "Süd": 0, "T": 0}
    features = json.loads((tmp_path / "cut.geojson").read_text())["features"]
    assert features[1]["geometry"]["coordinates"] == [[2, 0], [1.5, 0.5], [1, 0]]
    rows = csv.DictReader((tmp_path / "cut.csv").read_text().splitlines())
    assert [(row["id"], row["status"]) for row in rows] == [("10", "Open"), ("11", "Closed")]


def test_no_cell_is_a_formula(tmp_path):
    graph = Graph.from_edges([(0, 1)], ids=["=1+1", "@a"], edge_data={"=name": ["-2+3"], "drop": ["-1.5"]})
    paths = write_result(cut(graph, [0]), tmp_path / "cut.csv")
    cells = [cell for path in paths for row in csv.reader(path.read_text().splitlines()) for cell in row]
    assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] == ["-1.5"]


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        (".json", '"format": 1', '"format": 2'),
        (".geojson", '_format": 1', '_format": 2'),
        (".graphml", '"graph0">1', '"graph0">2'),
        (".csv", ",1\n", ",2\n"),
    ],
)
def test_a_newer_answer_is_refused_by_name(suffix, old, new, networks, tmp_path):
    path = tmp_path / f"cut{suffix}"
    write_result(cut(read_graph(networks / "town.cedge"), [0]), path)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match="format 2 is newer"):
        (load_result if suffix == ".json" else read_graph)(path)


def test_datasets_are_reproducible_versioned_and_never_pickled(tmp_path, monkeypatch):
    graph = Graph.from_edges([(0, 1)], 3, weights=[0.5, 1, 2], protected=[True], meta={"seed": np.int64(4)})
    first, second = tmp_path / "a.npz", tmp_path / "b.npz"
    save_graph(graph, first)
    save_graph(again := load_graph(first), second)
    assert first.read_bytes() == second.read_bytes()
    assert (again.weight_scale, again.features, again.meta) == (10, {"weights", "protected"}, {"seed": 4})
    np.savez(second, **{**np.load(first), "edges": np.array([None])})
    with pytest.raises(InputError, match="not an intact"):
        load_graph(second)
    with monkeypatch.context() as patch:
        patch.setattr(dataset, "DATASET_FORMAT", 2)
        save_graph(graph, second)
    with pytest.raises(InputError, match="dataset format 2 is newer"):
        load_graph(second)


@pytest.fixture
def junction_out():
    """A path of four nodes without its second, where the input has columns with our own names."""
    columns = {"removed": list("wxyz"), "name": list("ABCD")}
    arrays = {"costs": [1, 2.5, 1, 1], "coords": [(0, 0), (1, 0), (2, 1), (3, 1)], "ids": list("abcd")}
    return cut(Graph.from_edges([(0, 1), (1, 2), (2, 3)], remove="nodes", node_data=columns, **arrays), [1])


def table(path, *names):
    return [[row[name] for name in names] for row in csv.DictReader(path.read_text().splitlines())]


def test_removed_links_have_the_lcc_if_spared(tmp_path):
    write_result(cut(Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 4)]), [0, 1]), tmp_path / "cut.csv")
    assert table(tmp_path / "cut.csv", "source", "lcc_if_spared") == [["0", "3"], ["1", "4"]]


def test_a_node_answer_as_tables(junction_out, tmp_path):
    removed, nodes, links = write_result(junction_out, tmp_path / "cut.csv")
    assert removed.read_text().split() == [
        "id,cost,x,y,input_removed,name,lcc_if_spared,planar_bench_format",
        "b,2.5,1.0,0.0,x,B,4,1",
    ]
    assert table(nodes, "component", "removed") == [["1", "False"], ["", "True"], ["0", "False"], ["0", "False"]]
    assert table(links, "source", "target") == [["a", "b"], ["b", "c"]]


def test_a_node_answer_as_documents(junction_out, tmp_path):
    for suffix in ("json", "graphml", "geojson"):
        write_result(junction_out, tmp_path / f"cut.{suffix}")
    stored = load_result(tmp_path / "cut.json")
    assert stored["removed_nodes"] == [{"id": "b", "cost": 2.5, "attributes": {"removed": "x", "name": "B"}}]
    assert [node["component"] for node in stored["nodes"]] == [1, None, 0, 0]
    network = nx.read_graphml(tmp_path / "cut.graphml")
    assert dict(network.nodes(data="lcc_if_spared")) == {"a": None, "b": 4, "c": None, "d": None}
    assert [gone for *_, gone in network.edges(data="removed")] == [True, True, False]
    kinds = [
        feature["properties"]["kind"] for feature in json.loads((tmp_path / "cut.geojson").read_text())["features"]
    ]
    assert kinds == ["removed link", "removed link", "node", "removed node", "node", "node"]
    assert read_graph(tmp_path / "cut.geojson").ids == list("abcd")


def test_a_node_answer_as_a_geopackage(junction_out, tmp_path):
    pyogrio, path = pytest.importorskip("pyogrio"), tmp_path / "cut.gpkg"
    write_result(junction_out, path)
    counts = {name: pyogrio.read_info(path, layer=name)["features"] for name, _ in pyogrio.list_layers(path)}
    assert counts == {"removed_links": 2, "nodes": 4, "removed_nodes": 1}
    assert read_graph(path).ids == list("abcd")
