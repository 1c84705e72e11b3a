"""The demand and supply that EPANET, MATPOWER and pandapower state."""

import json
from math import inf
from pathlib import Path

import numpy as np
import pytest

from planar_bench.io import read_graph
from planar_bench.io.formats.engineering.epanet import read_epanet, wntr_records
from planar_bench.io.formats.engineering.matpower import read_matpower
from planar_bench.io.formats.engineering.pandapower import pandapower_records, read_pandapower
from planar_bench.io.options import ReadOptions
from planar_bench.io.source import Source

WATER = """[JUNCTIONS]
a 0 10
b 0 10 peak
c 0 99 peak
well 0 -4 flat
[RESERVOIRS]
r 50
[TANKS]
t 9 1 0 2 5 0
[PIPES]
1 r a 1 1 1 0 Open
2 a r 1 1 1 0 Open
3 a b 1 1 1 0 Open
4 b c 1 1 1 0 Open
5 c well 1 1 1 0 Open
6 c t 1 1 1 0 Open
[DEMANDS]
c 1 peak ;homes
c 2
[PATTERNS]
1 1 3
flat 1
peak 4 0
peak 0 0 6
{}
[END]
"""
POWER = """function mpc = four
mpc.bus = [1 3 10; 2 1 -5; 3 1 20; 4 4 7];
mpc.gen = [
1 0 0 0 0 1 100 1 30 0
1 0 0 0 0 1 100 1 5/2 -9
2 0 0 0 0 1 100 0 99 0
3 0 0 0 0 1 100 1 0 -6
3 0 0 0 0 1 100 1 Inf 0
4 0 0 0 0 1 100 1 50 0];
mpc.branch = [1 2; 2 3; 3 4];
{}
"""


def stated(read, path):
    service = read(Source(path, ReadOptions())).service
    return service and (service.demand.tolist(), service.supply.tolist())


@pytest.mark.parametrize(
    ("settings", "default", "peak", "multiplier"),
    [
        ("", 2, 44 / 24, 1),
        ("[OPTIONS]\nPattern flat\nDemand Multiplier 1.5\nDemand Model PDA", 1, 44 / 24, 1.5),
        ("[OPTIONS]\nPATTERN none", 1, 44 / 24, 1),
        ("[TIMES]\nPattern Start 1:00", 2, 46 / 24, 1),
        *((f"[TIMES]\nPattern Timestep {step}", 2, 1, 1) for step in ("6", "6:00:00", "360 MIN", "0.25 days")),
        ("[TIMES]\npattern timestep 16\npattern start 8 am", (8 * 1 + 16 * 3) / 24, 8 * 4 / 24, 1),
    ],
)
def test_epanet_demand_follows_the_patterns(settings, default, peak, multiplier, saved):
    demand, supply = stated(read_epanet, saved(WATER.format(settings), "a.inp"))
    assert demand == pytest.approx(multiplier * np.array([10 * default, 10 * peak, peak + 2 * default, 0, 0, 0]))
    assert supply == [0, 0, 0, 4 * multiplier, inf, inf]


def test_epanet_keeps_its_column_of_base_demands(saved):
    graph = read_graph(saved(WATER.format(""), "a.inp"))
    assert [float(value) for value in graph.node_data["demand"]] == [10, 10, 3, -4, 0, 0]


@pytest.mark.parametrize("fault", ["[DEMANDS]\na 1 lost", "[PATTERNS]\nflat x", "[TIMES]\nPattern Start -1"])
def test_faulty_demands_leave_the_network_readable(fault, saved, caplog):
    assert stated(read_epanet, saved(WATER.format(fault), "a.inp")) is None
    assert "cannot tell the demand" in caplog.text


@pytest.mark.parametrize("name", ["Net2", "Net3", "Net6", "ky10"])
def test_wntr_gives_the_same_mean_demands(name):
    wntr = pytest.importorskip("wntr")
    path = Path(wntr.__file__).parent / "library" / "networks" / f"{name}.inp"
    model, records = wntr.network.WaterNetworkModel(str(path)), read_epanet(Source(path, ReadOptions()))
    expected = wntr.metrics.average_expected_demand(model) / wntr.epanet.FlowUnits.GPM.factor
    found = dict(zip(records.ids, records.service.demand - records.service.supply, strict=True))
    assert [found[name] for name in expected.index] == pytest.approx(expected.tolist(), abs=1e-4)
    assert {name for name in found if found[name] == -inf} == {*model.tank_name_list, *model.reservoir_name_list}


def test_a_wntr_model_reads_as_its_file(saved):
    wntr = pytest.importorskip("wntr")
    path = saved(WATER.format("[OPTIONS]\nUnits LPS"), "a.inp")
    live = wntr_records(wntr.network.WaterNetworkModel(str(path)))
    assert (live.edge_ids, live.arcs, live.meta["demand_unit"]) == (list("123456"), False, "lps")
    assert np.allclose(live.service, stated(read_epanet, path))


@pytest.mark.parametrize(
    ("code", "factor"),
    [
        ("", 1),
        ("mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e1;", 0.1),
        ("pf = 0.5;\nmpc.bus(:, QD) = mpc.bus(:, PD) * 3;\nmpc.bus(:, PD) = mpc.bus(:, PD) * pf;", 0.5),
        ("fixed = 0;\nif fixed\n  mpc.gen(1, PMAX) = 0;\nend", 1),
    ],
)
def test_matpower_loads_and_capacities(code, factor, saved):
    demand, supply = stated(read_matpower, saved(POWER.format(code), "a.m"))
    assert (demand, supply) == ([10 * factor, 0, 20 * factor + 6, 0], [32.5, 5 * factor, inf, 0])


@pytest.mark.parametrize(
    "code", ["mpc.gen(1, 8) = 0;", "mpc.bus(2, PD) = 4;", "mpc = scale_load(2, mpc);", "mpc.gen = mpc.gen(1, :);"]
)
def test_matpower_code_that_changes_power_is_not_ignored(code, saved, caplog):
    assert stated(read_matpower, saved(POWER.format(code), "a.m")) is None
    assert "savecase" in caplog.text


def test_pandapower_consumers_and_sources(saved):
    tables = {
        "bus": ("in_service", [True], [True], [True], [True], [False]),
        "load": ("bus p_mw scaling in_service", [0, 4, 0.5, True], [0, 9, 1, False], [1, -3, 1, True], [4, 1, 1, True]),
        "motor": ("bus pn_mech_mw loading_percent efficiency_percent", [1, 2, 40, 80]),
        "gen": ("bus p_mw max_p_mw slack", [0, 1, 7, False], [0, 2, None, False], [3, 0, None, True]),
        "sgen": ("bus p_mw in_service", [1, 5, True], [1, 50, False], [2, -6, True]),
        "ext_grid": ("bus max_p_mw", [1, 100], [2, None]),
    }
    net = {
        name: {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
        for name, (columns, *rows) in tables.items()
    }
    assert stated(read_pandapower, saved(json.dumps({"_object": net}), "a.json")) == ([2, 1, 6, 0], [9, 108, inf, inf])


@pytest.mark.parametrize("name", ["case118", "example_multivoltage"])
def test_a_pandapower_net_reads_as_its_file(name, tmp_path):
    pandapower = pytest.importorskip("pandapower")
    net = getattr(pytest.importorskip("pandapower.networks"), name)()
    pandapower.to_json(net, str(tmp_path / "net.json"))
    live, stored = pandapower_records(net), read_pandapower(Source(tmp_path / "net.json", ReadOptions()))
    assert (live.ids, live.edge_ids) == (net.bus.index.tolist(), stored.edge_ids)
    assert np.array_equal(live.ends, stored.ends) and np.array_equal(live.service, stored.service)
    if name == "case118":
        assert np.sum(live.service, axis=1) == pytest.approx([4242, 9966.2])
