"""pandapower's networks. Their JSON is parsed as data: nothing that the file names is imported or run."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import Any

from planar_bench.errors import InputError
from planar_bench.io.columns import as_text, transposed
from planar_bench.io.formats.engineering.supplies import Draw, add_service
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Origin, Records, linked
from planar_bench.io.source import Source

# A table's rows by their index.
Frame = dict[str, dict[str, Any]]

# For each table of branches: its columns of buses, and the kind of switch that can open one.
BRANCHES = {
    "line": (("from_bus", "to_bus"), "l"),
    "impedance": (("from_bus", "to_bus"), None),
    "tcsc": (("from_bus", "to_bus"), None),
    "dcline": (("from_bus", "to_bus"), None),
    "trafo": (("hv_bus", "lv_bus"), "t"),
    "trafo3w": (("hv_bus", "mv_bus", "lv_bus"), "t3"),
}
_PHASES = ("p_a_mw", "p_b_mw", "p_c_mw")
# For each table of consumers and of sources, the columns that add up to an element's power.
CONSUMERS = {
    **dict.fromkeys(("load", "storage"), ("p_mw",)),
    **dict.fromkeys(("ward", "xward"), ("ps_mw", "pz_mw")),
    "asymmetric_load": _PHASES,
    "motor": ("pn_mech_mw",),
}
SOURCES = {"gen": ("p_mw",), "sgen": ("p_mw",), "asymmetric_sgen": _PHASES, "ext_grid": ()}


def read_pandapower(source: Source) -> Records:
    """Read the network that pandapower's create_nxgraph gives by default."""
    try:
        return _network(source)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        problem = f"this is not an intact pandapower network ({type(error).__name__}: {error})"
        raise source.error(f"{problem}. Save it again with pandapower.to_json.") from error


def pandapower_records(net: Any) -> Records:
    """A network in memory, read as its file would be. Buses keep their whole numbers."""
    source = Source(Path("pandapower network"), ReadOptions())
    tables = [
        name
        for name in ("bus", "bus_geodata", "switch", "vsc", "line_dc", *BRANCHES, *CONSUMERS, *SOURCES)
        if name in net
    ]
    source.json = {name: net[name].to_json(orient="split", double_precision=15, default_handler=str) for name in tables}
    records = read_pandapower(source)
    records.ids = [int(str(bus)) for bus in records.ids]
    records.links = records.nodes = Origin()
    return records


def _network(source: Source) -> Records:
    net = _content(source.json)
    buses = _frame(net, "bus")
    working = {bus: row for bus, row in buses.items() if row.get("in_service", True)}
    if not working:
        raise source.error("there is no bus in service. Give a pandapower network that has one.")
    pairs, names, rows, left_out = [], [], [], 0
    for name, pair, row, closed in _branches(net):
        if closed and not any(bus in buses and bus not in working for bus in pair):
            pairs.append(pair)
            names.append(name)
            rows.append(row)
        else:
            left_out += 1
    if left_out or len(working) < len(buses):
        source.notice(
            f"left out {len(buses) - len(working):,} bus(es) and {left_out:,} branch(es) that are switched off."
        )
    if _frame(net, "vsc") or _frame(net, "line_dc"):
        source.notice("left out the DC grid and its converters, as create_nxgraph does.")
    records = linked(list(working), pairs, Origin(source.path), Origin(source.path))
    records.edge_ids, records.edge_data = names, transposed(rows)
    loads: dict[str, float] = defaultdict(float)
    for load in _frame(net, "load").values():
        if load.get("in_service", True):
            loads[as_text(load["bus"])] += (load.get("p_mw") or 0) * (load.get("scaling", 1) or 0)
    places = _frame(net, "bus_geodata")
    records.node_data = transposed(
        [{**_placed(row, places.get(bus, {})), "load_mw": round(loads[bus], 9)} for bus, row in working.items()]
    )
    add_service(records, (draw for draw in _draws(net) if draw[0] in working), "demand_mw", "MW")
    return records


def _draws(net: dict[str, Any]) -> Iterator[Draw]:
    """What each working consumer takes, and each source can give: its limit, or else the power that it is set to."""
    for table, columns in (CONSUMERS | SOURCES).items():
        for row in _frame(net, table).values():
            if not row.get("in_service", True):
                continue
            if not row.keys() >= set(columns):
                raise InputError(f"the table {table} lacks {columns[0]}. Save it with a newer pandapower")
            power = sum(row[name] or 0 for name in columns) * (row.get("scaling", 1) or 0)
            if table == "motor":
                power *= row["loading_percent"] / (row["efficiency_percent"] or 100)
            elif table in SOURCES and row.get("max_p_mw") is not None:
                power = row["max_p_mw"]
            elif table == "ext_grid" or row.get("slack"):
                power = math.inf
            yield as_text(row["bus"]), -power if table in SOURCES else power


def _branches(net: dict[str, Any]) -> Iterator[tuple[str, tuple[str, str], dict[str, Any], bool]]:
    """Each branch's id, ends and attributes, and whether it conducts. Three windings make a triangle."""
    switches = _frame(net, "switch")
    opened = defaultdict(set)
    for switch in switches.values():
        if not switch["closed"]:
            opened[switch["et"], as_text(switch["element"])].add(as_text(switch["bus"]))
    for table, (columns, kind) in BRANCHES.items():
        for index, row in _frame(net, table).items():
            for first, second in combinations(columns, 2):
                pair, open_at = (as_text(row[first]), as_text(row[second])), opened.get((kind, index), set())
                is_open = not open_at.isdisjoint(pair) if len(columns) > 2 else bool(open_at)
                name = f"{table} {index}" + (f" {first[:2]}-{second[:2]}" if len(columns) > 2 else "")
                data = {key: value for key, value in row.items() if key not in (*columns, "geo")}
                yield name, pair, {"element": table, **data}, bool(row.get("in_service", True)) and not is_open
    for index, switch in switches.items():
        if switch["et"] == "b":
            pair = as_text(switch["bus"]), as_text(switch["element"])
            yield f"switch {index}", pair, {"element": "switch", "name": switch.get("name")}, bool(switch["closed"])


def _content(value: Any) -> Any:
    """What a serialised object holds, which may itself be JSON in a string."""
    value = value.get("_object", value) if isinstance(value, dict) else value
    return json.loads(value) if isinstance(value, str) else value


def _frame(net: dict[str, Any], name: str) -> Frame:
    table = _content(net.get(name) or {})
    if "data" in table and "columns" in table:
        rows = zip(table["index"], table["data"], strict=True)
        return {as_text(index): dict(zip(table["columns"], row, strict=True)) for index, row in rows}
    frame: Frame = defaultdict(dict)
    for column, values in table.items():
        for index, value in values.items():
            frame[index][column] = value
    return dict(frame)


def _placed(bus: dict[str, Any], place: dict[str, Any]) -> dict[str, Any]:
    """A bus's columns, with x and y from its GeoJSON point or, in older files, from the table of places."""
    row = {**bus, **{axis: place[axis] for axis in "xy" if axis in place}}
    point = row.pop("geo", None)
    with suppress(TypeError, ValueError, KeyError):
        row["x"], row["y"] = _content(point)["coordinates"][:2]
    return row
