"""Readers agree with each format's own definition."""

import json

import pytest

from planar_bench import InputError
from planar_bench.io import read_graph

CASE = """function mpc = ring
mpc.bus = [1 3 0; 2 1 0; 3 1 0; 4 {kind} 0];
mpc.branch = [
1 2 0 0 0 0 0 0 0 0 1
2 3 0 0 0 0 0 0 0 0 1
3 4 0 0 0 0 0 0 0 0 1];
mpc.dcline = [1 3 1; 1 2 0; 1 4 1];
{code}
"""


def test_matpower_isolates_type_4_and_offers_dc_lines(saved):
    path = saved(CASE.format(kind=4, code=""), "ring.m")
    assert (read_graph(path).n, read_graph(path).edge_ids) == (4, ["1", "2"])
    assert read_graph(path, dc_lines=True).edge_ids == ["1", "2", "dc1"]


@pytest.mark.parametrize(
    "code",
    [
        *(f"mpc.branch(2, {column}) = 0;" for column in ("11", "BR_STATUS", "[3 T_BUS]", "10:12", "k")),
        *("mpc.branch(2, :) = [];", "mpc.branch(end+1, :) = row;", "mpc.branch = [mpc.branch; 1 4];"),
        *("mpc.branch = mpc.branch(1:2, :);", "mpc.bus(3, BUS_TYPE) = NONE;", "mpc = apply_changes(1, mpc, c);"),
        "for k = 1:2, mpc.branch(mpc.branch(:, 1) == k, 11) = 0; end",
    ],
)
def test_matpower_code_that_edits_the_topology_is_refused(code, saved):
    with pytest.raises(InputError, match=r"line 8.*savecase"):
        read_graph(saved(CASE.format(kind=1, code=code), "ring.m"))


@pytest.mark.parametrize(
    "code", ["mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", "mpc.bus(2, 2) = 2;", "% mpc.branch(1, 11) = 0;"]
)
def test_other_matpower_code_does_no_harm(code, saved):
    assert read_graph(saved(CASE.format(kind=1, code=code), "ring.m")).m == 3


def test_epanet_headings_ranges_and_demands(saved):
    pipes = "".join(f"{name} a b 1 1 1 0 Open\n" for name in ("2", "10", "11", "pa", "pb", "pc"))
    text = f"[JUNCTIONS] all\na 0 1\n[RESERVOIRS]\nb 9\n[PIPES] mains\n{pipes}[STATUS]\n2 10 Closed\npb pz Closed\n"
    graph = read_graph(saved(text + "[DEMANDS]\na 3\nb 4\n[END] here\n", "water"), node_weight="demand")
    assert graph.edge_data["status"] == ["Closed", "Closed", "Open", "Open", "Closed", "Closed"]
    assert graph.weights.tolist() == [3, 0]


def test_a_pajek_two_mode_matrix_links_one_mode_to_the_other(saved, links):
    graph = read_graph(saved("*Vertices 4 2\n*Matrix\n1 0\n1 1\n", "a.net"))
    assert links(graph) == [("1", "3", 1), ("2", "3", 1), ("2", "4", 1)]


@pytest.mark.parametrize("second", ["7", ""])
@pytest.mark.parametrize("end", ["\t;", ";"])
def test_an_empty_tntp_field_shifts_no_column(second, end, saved):
    rows = f"~\tinit\tterm\tcapacity\tlength{end}\n\t1\t2\t\t5{end}\n\t2\t3\t{second}\t6{end}\n"
    graph = read_graph(saved("<NUMBER OF NODES> 3\n" + rows, "a.tntp"), cost="length")
    assert (graph.costs.tolist(), graph.edge_data["capacity"]) == ([5, 6], ["", second])


@pytest.mark.parametrize(("outer", "inner", "count"), [("undirected", "directed", 1), ("directed", "undirected", 2)])
def test_a_nested_graphml_graph_has_its_own_default(outer, inner, count, saved):
    both = '<node id="a"/><node id="b"/><edge source="a" target="b"/><edge source="b" target="a"/>'
    nested = f'<node id="g"><graph edgedefault="{inner}">{both}</graph></node>'
    assert read_graph(saved(f'<graphml><graph edgedefault="{outer}">{nested}</graph></graphml>', "a.xml")).m == count


def frame(columns, *rows):
    table = {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
    return {"_module": "no.such.module", "_class": "DataFrame", "_object": json.dumps(table), "orient": "split"}


def test_pandapower_honours_switches_and_service(saved):
    net = {
        "bus": frame("in_service", *[[True]] * 5, [False]),
        "line": frame("from_bus to_bus in_service", [0, 1, True], [0, 1, True], [1, 2, False], [4, 5, True]),
        "trafo": frame("hv_bus lv_bus in_service", [1, 2, True], [0, 2, True]),
        "trafo3w": frame("hv_bus mv_bus lv_bus in_service", [2, 3, 4, True]),
        "switch": frame(
            "bus element et closed",
            [0, 1, "l", False],
            [0, 1, "t", False],
            [4, 0, "t3", False],
            [0, 3, "b", True],
            [0, 4, "b", False],
        ),
    }
    graph = read_graph(saved(json.dumps({"_class": "pandapowerNet", "_object": net}), "grid.json"))
    assert (graph.n, graph.edge_ids) == (5, ["line 0", "trafo 0", "trafo3w 0 hv-mv", "switch 3"])


@pytest.mark.parametrize("name", ["example_multivoltage", "mv_oberrhein", "create_cigre_network_mv", "case118"])
def test_pandapower_agrees_with_create_nxgraph(name, tmp_path, links):
    pandapower = pytest.importorskip("pandapower", reason="pandapower is too heavy to install only as an oracle")
    from pandapower import networks, topology

    net = getattr(networks, name)()
    for table, column in (("bus", "in_service"), ("line", "in_service"), ("switch", "closed")):
        net[table].loc[net[table].index[3::7], column] = False
    pandapower.to_json(net, str(tmp_path / "net.json"))
    graph, expected = read_graph(tmp_path / "net.json"), topology.create_nxgraph(net)
    assert sorted(graph.ids) == sorted(map(str, expected))
    assert links(graph) == sorted((*sorted(map(str, edge)), 1) for edge in expected.edges())
