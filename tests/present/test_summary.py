import re

import networkx as nx
import pytest

from planar_bench import Graph, Removal, as_graph, evaluate
from planar_bench.present.words.text import amount, tabulated
from planar_bench.problem.result import score


def streets(**reading):
    """Names and keys as OSMnx gives them."""
    network = nx.MultiGraph()
    for u, name in enumerate(["Mill Lane", "Mill Lane", "['Bridge Road', \"Cook's Way\"]", ["A", "B"], None]):
        network.add_edge(u, u + 1, name=name, ref=f"R{u}")
    nx.set_node_attributes(network, {node: f"Town {node}" for node in network}, "place")
    return as_graph(network, **reading)


def table(text, heading):
    lines = text.partition(heading)[2].split("\n\n")[0].splitlines()
    return [re.split(r"  +", line.strip()) for line in lines if line.startswith("  ")]


def test_links_are_named_and_ranked_and_pieces_listed():
    text = evaluate(streets(), [(4, 5), (3, 4), (2, 3)]).summary()
    assert table(text, "pieces left") == [
        ["Nodes", "Share", "Includes"],
        ["3", "50.0%", "Mill Lane"],
        *(["1", "16.7%", f"node {node}"] for node in (3, 4, 5)),
    ]
    assert table(text, "matter most")[1:] == [
        ["4", "Bridge Road / Cook's Way", "2 -- 3"],
        ["3", "A / B", "3 -- 4"],
        ["3", "4 -- 5"],
    ]
    assert "a new search could find another" in text


@pytest.mark.parametrize(
    ("reading", "removed", "row"),
    [
        ({"label": "ref"}, (1, 2), ["6", "R1", "1 -- 2"]),
        ({"label": "place"}, (1, 2), ["6", "Mill Lane", "Town 1 -- Town 2"]),
        ({"remove": "nodes"}, 2, ["6", "Bridge Road / Cook's Way & Mill Lane", "2"]),
        ({"remove": "nodes", "label": "id"}, 2, ["6", "2"]),
        ({"remove": "nodes", "label": "place", "cost": "degree"}, 2, ["6", "2", "Town 2", "2"]),
    ],
)
def test_a_label_chooses_the_names(reading, removed, row):
    assert table(evaluate(streets(**reading), [removed]).summary(), "matter most")[1:] == [row]


@pytest.mark.parametrize(
    ("remove", "removed", "opening"),
    [
        ("links", [], "With nothing removed, the largest connected piece has 3 nodes, 100.0% of the network.\n"),
        ("links", [0], "Removing 1 of 3 links leaves the largest connected piece at 3 nodes, 100.0% of the network.\n"),
        ("nodes", [0, 1, 2], "Removing 3 of 3 nodes cuts the largest connected piece from 3 nodes to 0, 0.0% of"),
    ],
)
def test_the_result_comes_first(remove, removed, opening):
    graph = Graph.from_edges([(0, 1), (1, 2), (0, 2)], remove=remove)
    assert score(graph, Removal(removed), 3, "test").summary().startswith(opening)


def test_a_long_list_is_cut_and_control_characters_are_made_visible():
    graph = Graph.from_edges([(0, leaf) for leaf in range(1, 14)], edge_data={"name": ["\x1b[2J\n"] * 13})
    text = score(graph, Removal(range(13)), 13, "test").summary()
    assert (text.count("\\x1b[2J\\n"), "\x1b" in text, "and 3 more" in text) == (10, False, True)


def test_amounts_and_columns_read_well():
    assert [amount(value) for value in (3000.0, 2885.2073503391, 0.00012345678, 9.99999, 0)] == [
        *("3,000", "2,885.207", "0.0001235", "10", "0")
    ]
    assert tabulated([("東京", "1"), ("Oslo", "22")], "<>") == "東京   1\nOslo  22"
