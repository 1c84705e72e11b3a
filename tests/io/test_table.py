import pytest
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import InputError
from planar_bench.io import read_graph
from planar_bench.io.columns import Texts

CLEAN = "from,to,length\nZürich,NA,12.5\nNA,007,1250\n007,7,0.25\n7,a#1,3\n"
EXPECTED = [("007", "7", 0.25), ("007", "NA", 1250), ("7", "a#1", 3), ("NA", "Zürich", 12.5)]
CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture(params=["by line", "in bulk"], autouse=True)
def either_reader(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr("planar_bench.io.tables.splitting.BULK_SIZE", 0)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace(",", separator) for separator in ("\t", " ", " \t ", ", ", "|")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,\n", ",,\n")),
        *(f"{title}\n{CLEAN}" for title in ("Roads from A to B", "Roads,,\n,,", "Roads, 2024, final", "# from, to")),
        CONTINENTAL,
        "sep=;\n" + CONTINENTAL.replace("1250", "1.250,0"),
        CLEAN.replace("1250", '"1,250.00"'),
        CLEAN.replace("from,to,length", '"FROM", To ,Length'),
        "# " + CLEAN.replace(",", "\t"),
        CLEAN + "from,to,length",
        CLEAN + "# the end\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(content, saved, links):
    assert links(read_graph(saved(content), cost="length")) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1250", ""), "line 3.*length is blank"),
        (CLEAN.replace("1250", "-4"), "line 3.*negative"),
        *((CLEAN.replace("1250", bad), "line 3.*not a finite number") for bad in ("many", "nan", "inf", "1_0")),
        (CLEAN.replace("length", "km"), "line 1: no link column 'length'.*Choose from: km"),
        (CLEAN[:-3], "line 5.*truncated"),
        (CLEAN + '7,"open,1\n', "line 6.*never closed"),
        (CLEAN + "7,8,1,5\n", "line 6: 4 field"),
        (CLEAN + "\n7,,1\n", "line 7: column to is blank"),
        (CLEAN + "Total,14,1265.75\n", "line 6.*totals"),
        (CLEAN.encode() + b"7,\xe9,1\n", "line 6.*--encoding"),
        ("from;to;length\na;b;1,250\n", "line 2.*ambiguous.*--decimal"),
        ("from;to;length\na;b;1.250\n", "line 2.*ambiguous.*--decimal"),
        ("from,to,source,target,length\n1,2,3,4,5\n", "ambiguous.*--source"),
        ("from,to,to,length\n1,2,3,4\n", "ambiguous.*--source"),
        ("here,there,length\n1,2,3\n", "ambiguous.*--source"),
        ("0 5 6 1.5\n1 6 7 2\n2 7 5 3\n", "ambiguous.*--source"),
        ("here,there\na,b\nb,c\n", "line 1.*--header or --no-header"),
        ("from,to,length\n", "no rows"),
    ],
)
def test_a_doubtful_table_is_refused_with_line_and_remedy(content, message, saved):
    with pytest.raises(InputError, match=message):
        read_graph(saved(content), cost="length")


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("from;to;km\na;b;1,250\n", {"cost": "km", "decimal": ","}, [("a", "b", 1.25)]),
        ("from;to;km\na;b;1,250\n", {"cost": "km", "decimal": "."}, [("a", "b", 1250)]),
        ("Title\nn,here,there\nx,a,b\n", {"source": "Here", "target": "there"}, [("a", "b", 1)]),
        ("0 5 6 1.5\n", {"source": 2, "target": 3, "cost": 4}, [("5", "6", 1.5)]),
        ("here,there\na,b\n", {"header": True}, [("a", "b", 1)]),
        ("from,to\na,b\n", {"header": False}, [("a", "b", 1), ("from", "to", 1)]),
        ("u v\nv w\n", {}, [("u", "v", 1), ("v", "w", 1)]),
        ("a start\nstart end\nend a\n", {}, [("a", "end", 1), ("a", "start", 1), ("end", "start", 1)]),
        ("1 2\t0.5\n2 3\t2\n", {"cost": 3}, [("1", "2", 0.5), ("2", "3", 2)]),
        ("The roads of a town\n1 2 # a remark\n", {}, [("1", "2", 1)]),
        ("from,to\n#1,#2\n", {}, [("#1", "#2", 1)]),
        ("from,to\nŁódź,b\n".encode("cp1250"), {"encoding": "cp1250"}, [("b", "Łódź", 1)]),
    ],
)
def test_options_and_context_settle_a_layout(content, options, expected, saved, links):
    assert links(read_graph(saved(content, "table.txt"), **options)) == expected


IDS = st.sampled_from(["0", "7", "007", "12", "-7", "7.0", "5000000000", "9" * 25, "NA", "null", "a#1", "é"])


@given(rows=st.lists(st.tuples(IDS, IDS).filter(lambda row: row[0] != row[1]), min_size=1), gap=st.sampled_from(" \t,"))
def test_ids_come_back_as_given(rows, gap, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "ids.txt"
    path.write_text("".join(f"{u}{gap}{v}\n" for u, v in rows), encoding="utf-8")
    graph = read_graph(path, header=False, repeats="keep")
    assert [(graph.ids[u], graph.ids[v]) for u, v in graph.edges] == rows
    assert sorted(graph.ids) == sorted({end for row in rows for end in row})


@pytest.mark.parametrize("prefix", ["", "n"])
def test_a_file_of_several_blocks_is_numbered_as_a_small_one_is(prefix, saved):
    rows = [(f"{prefix}{3 * row + 3}", f"{prefix}{3 * row}", "x" * 50) for row in range(30_000)]
    graph = read_graph(saved("u,v,note\n" + "".join(",".join(row) + "\n" for row in rows)))
    assert isinstance(graph.edge_data["note"], Texts)
    seen = list(dict.fromkeys(row[side] for side in (0, 1) for row in rows))
    assert list(graph.ids) == (seen if prefix else sorted(seen, key=int))
    assert [(graph.ids[u], graph.ids[v]) for u, v in graph.edges[::97]] == [row[:2] for row in rows[::97]]


def test_ids_that_look_alike_get_a_notice(saved, caplog):
    assert read_graph(saved("from,to\n1,2.0\n2,3\n")).n == 4
    assert "look alike" in caplog.text


def test_a_node_table_adds_isolated_nodes_weights_and_coordinates(saved):
    saved("Places\nnode_id;x_coord;y_coord;people\n2;1,5;0;20\n1;0,125;0;10\n3;2;2;5\n", "node.csv")
    path = saved("link_id,from_node_id,to_node_id,directed\na,1,2,true\nb,2,1,true\nc,2,1,false\n", "link.csv")
    graph = read_graph(path, node_weight="people")
    assert (graph.ids, [*graph.edge_ids], graph.weights.tolist()) == (["1", "2", "3"], ["a", "c"], [10, 20, 5])
    assert graph.coords[:, 0].tolist() == [0.125, 1.5, 2]
    with pytest.raises(InputError, match=r"bad.csv, line 2: node '2'.*negative"):
        read_graph(path, nodes=saved("id,people\n2,-1\n1,1\n", "bad.csv"), node_weight="people")


@pytest.mark.parametrize("protected", ["keep", "id=P2", "pipe_id=P2,P9"])
def test_links_are_protected_by_flag_or_by_value(protected, saved):
    graph = read_graph(saved("pipe_id,from,to,keep\nP1,a,b,\nP2,b,a,Yes\nP3,b,c,false\n"), protected=protected)
    assert graph.protected.tolist() == [False, True, False]
