"""The files in which network researchers publish their graphs."""

import struct
import zipfile
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pytest
from scipy import sparse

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


def test_a_count_adds_nodes_that_have_no_row(saved):
    assert read_graph(saved("4\n0: 3\n3: 0\n", "a.txt")).n == 4


def test_lists_of_neighbours_that_miss_their_count_are_refused(saved):
    with pytest.raises(InputError, match=r"3 nodes are declared, but 2.*truncated"):
        read_graph(saved("3\n0: 1\n1: 0 2\n", "a.txt"))


def test_dimacs_may_count_from_zero(saved, links):
    graph = read_graph(saved("p edge 4 2\ne 0 1\ne 1 2\n", "a.txt"))
    assert (graph.ids, links(graph)) == (list("0123"), PATH)
    with pytest.raises(InputError, match="node 0 is outside"):
        read_graph(saved("p edge 2 2\ne 0 1\ne 1 2\n", "a.txt"))


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize(
    "nodes",
    [
        '# index, name, _pos\n0,3,"array([0., 1.])"\n1,2,x\n2,1,x\n3,0,x\n',
        "# index, id, name\n0,10,3\n1,11,2\n2,12,1\n3,13,0\n",
        "index,name,_pos\n0,3,x\n1,2,x\n2,1,x\n3,0,x\n",
        "# INDEX, META\n0,3\n1,2\n2,1\n3,0\n",
    ],
)
def test_netzschleuder_links_name_nodes_by_index(nodes, zipped, saved, tmp_path, links):
    files = {"edges.csv": "# source, target\n0,1\n1,2\n", "nodes.csv": nodes, "gprops.csv": "# prop_name, value\na,b\n"}
    with zipfile.ZipFile(tmp_path / "net.csv.zip", "w") as archive:
        for name, text in files.items():
            archive.write(saved(text, name), name)
    graph = read_graph(tmp_path / ("net.csv.zip" if zipped else "edges.csv"))
    assert (graph.ids, links(graph)) == (list("0123"), PATH)
    assert list("3210") in graph.node_data.values()


def graph_tool_file(nodes, order="<"):
    """The path 0-1-2 among `nodes` nodes, with a property of each kind."""

    def pack(kind, *values):
        return struct.pack(order + kind, *values)

    def text(value):
        return pack("Q", len(value.encode())) + value.encode()

    index = "B" if nodes < 256 else "H"
    neighbours = pack("Q" + index, 1, 1) + pack("Q", 0) + pack("Q" + index, 1, 1) + pack("Q", 0) * (nodes - 3)
    properties = [
        (0, "tags", 13, pack("Q", 2) + text("a") + text("b")),
        (0, "state", 14, text("a pickle")),
        (1, "fine", 5, bytes(16) * nodes),
        (1, "name", 6, b"".join(text(f"né{node}") for node in range(nodes))),
        (1, "pos", 11, b"".join(pack("Qdd", 2, node, 0.5) for node in range(nodes))),
        (2, "lanes", 1, pack("hh", 2, 4)),
        (2, "weight", 4, pack("dd", 1.5, 2.5)),
    ]
    described = b"".join(bytes([owner]) + text(name) + bytes([kind]) + body for owner, name, kind, body in properties)
    head = "⛾ gt".encode() + bytes([1, order == ">"]) + text("a comment") + pack("BQ", 0, nodes)
    return head + neighbours + pack("Q", len(properties)) + described


@pytest.mark.parametrize(("nodes", "order"), [(4, "<"), (255, "<"), (256, "<"), (256, ">")])
def test_graph_tool_files_keep_their_properties(nodes, order, saved, links):
    packed = pa.compress(graph_tool_file(nodes, order), "zstd", asbytes=True)
    graph = read_graph(saved(packed, "net.gt.zst"), cost="weight")
    assert (graph.n, links(graph)) == (nodes, [("0", "1", 1.5), ("1", "2", 2.5)])
    assert (graph.node_data["name"][3], graph.coords[3].tolist(), graph.edge_data["lanes"]) == ("né3", [3, 0.5], [2, 4])


def test_a_cut_or_damaged_graph_tool_file_gets_our_own_error(saved):
    whole = graph_tool_file(4)
    for at in range(7, len(whole), 3):
        with pytest.raises(InputError, match="truncated"):
            read_graph(saved(whole[:at], "net.gt"))
        with suppress(InputError):
            assert read_graph(saved(whole[:at] + b"\xff" + whole[at + 1 :], "net.gt")).n == 4


def test_graph_tool_writes_floats_in_graphml_as_hexadecimal(saved):
    edge = '<edge source="a" target="b"><data key="w">0x1.4p+1</data></edge>'
    path = saved(f'<graphml><graph><node id="a"/><node id="b"/>{edge}</graph></graphml>', "net.xml")
    assert read_graph(path, cost="w").edge_data["w"] == ["2.5"]


@pytest.mark.parametrize("layout", ["csr_array", "csc_matrix", "coo_array", "dia_array", "bsr_array"])
def test_scipy_archives_are_matrices(layout, tmp_path, links, caplog):
    dense = np.diag(np.float32([0.1, 2, 0]), 1)
    sparse.save_npz(tmp_path / "a.npz", getattr(sparse, layout)(dense + dense.T))
    graph = read_graph(tmp_path / "a.npz", cost="weight")
    assert (graph.ids, links(graph), caplog.text) == (list("0123"), [("0", "1", 0.1), ("1", "2", 2)], "")
    sparse.save_npz(tmp_path / "a.npz", getattr(sparse, layout)(dense[1:]))
    with pytest.raises(InputError, match=r"a\.npz.*square"):
        read_graph(tmp_path / "a.npz")


@pytest.mark.parametrize("index", [[[0, 1, 1, 2], [1, 0, 2, 1]], [[1, 1, 0, 2], [0, 2, 1, 1]]])
def test_a_row_of_sources_above_a_row_of_targets(index, tmp_path, links):
    np.save(tmp_path / "a.npy", index)
    assert links(read_graph(tmp_path / "a.npy")) == PATH
    np.savetxt(tmp_path / "a.txt", index)
    with pytest.raises(InputError, match=r"transpose|matrix"):
        read_graph(tmp_path / "a.txt")


SNDLIB_XML = """<network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes coordinatesType="geographical">{}</nodes><links>
<link id="L1"><source>a</source><target>b</target><preInstalledModule><capacity>40</capacity></preInstalledModule>
<additionalModules><addModule><capacity>99</capacity></addModule></additionalModules></link>
<link id="L2"><source>b</source><target>a</target><preInstalledModule><capacity>10</capacity></preInstalledModule>
</link></links></networkStructure>
<demands><demand id="D"><source>a</source><target>c</target></demand></demands></network>
""".format("".join(f'<node id="{name}"><coordinates><x>8</x><y>50</y></coordinates></node>' for name in "abc"))
SNDLIB_TEXT = """?SNDlib native format; type: network; version: 1.0
# NODES ( id )
NODES (
  a ( 8 50 )
  b ( 8 50 )
  c ( 8 50 )
)
LINKS (
  L1 ( a b ) 40 0 0 0 ( 99 1 )
  L2 ( b a ) 10 0 0 0 ( )
)
DEMANDS (
  D ( a c ) 1 3 UNLIMITED
)
"""


@pytest.mark.parametrize("text", [SNDLIB_XML, SNDLIB_TEXT])
def test_sndlib_demands_are_no_links(text, saved, links):
    graph = read_graph(saved(text, "net.txt"), cost="capacity")
    assert (graph.ids, graph.edge_ids, links(graph)) == ([*"abc"], ["L1", "L2"], [("a", "b", 10), ("a", "b", 40)])
    assert graph.coords.tolist() == [[8, 50]] * 3
    with pytest.raises(InputError, match="truncated"):
        read_graph(saved(text[: text.index("L2")], "net.txt"))


@pytest.mark.parametrize("mark", [",", ";", "\t"])
def test_cells_may_be_quoted_with_apostrophes(mark, saved):
    rows = [
        ["line_id", "bus0", "bus1", "tags"],
        ["1", "'s-Hertogenbosch", "L'Aquila", ""],
        ["2", "L'Aquila", "'Cantu'''", f"""'"a"=>"1"{mark} "b"=>"it''s"'"""],
        ["3", '"Cantu\'"', "x", f"'two{mark}\nlines'"],
    ]
    graph = read_graph(saved("".join(mark.join(row) + "\n" for row in rows), "grid.csv"))
    assert sorted(graph.ids) == ["'s-Hertogenbosch", "Cantu'", "L'Aquila", "x"]
    assert graph.edge_data["tags"] == ["", f'"a"=>"1"{mark} "b"=>"it\'s"', f"two{mark}\nlines"]


def test_apostrophes_around_two_names_are_no_quotes(saved):
    assert read_graph(saved("from,to\n't Zand,Cantu'\n")).ids == ["'t Zand", "Cantu'"]
