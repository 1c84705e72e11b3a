"""The files in which network researchers publish their graphs."""

import pytest

from planar_bench import InputError
from planar_bench.io import read_graph

PATH = [("0", "1", 1), ("1", "2", 1)]


@pytest.mark.parametrize("options", [{}, {"format": "adjlist"}])
@pytest.mark.parametrize(
    "text",
    [
        "4 \n0: 1 \n1: 0 2 \n2: 1 \n3:  ",
        "4\r\n0:1\r\n1:0 2\r\n2:1\r\n3:\r\n",
        "4 2\n0: 1\n1: 2\n2:\n3:\n",
        "4\n0 1\n1 0 2\n2 1\n3\n",
    ],
)
def test_a_count_above_lists_of_neighbours_is_no_node(text, options, saved, links):
    graph = read_graph(saved(text, "a.txt"), **options)
    assert (graph.ids, links(graph)) == (list("0123"), PATH)


def test_lists_of_neighbours_that_miss_their_count_are_refused(saved):
    with pytest.raises(InputError, match=r"3 nodes are declared, but 2.*truncated"):
        read_graph(saved("3\n0: 1\n1: 0 2\n", "a.txt"))


def test_dimacs_may_count_from_zero(saved, links):
    graph = read_graph(saved("p edge 4 2\ne 0 1\ne 1 2\n", "a.txt"))
    assert (graph.ids, links(graph)) == (list("0123"), PATH)
    with pytest.raises(InputError, match="node 0 is outside"):
        read_graph(saved("p edge 2 2\ne 0 1\ne 1 2\n", "a.txt"))
