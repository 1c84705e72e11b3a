"""MATPOWER case files. They are MATLAB programs; we read their tables as text and run nothing."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import numerals, real_numbers
from planar_bench.io.formats.engineering.supplies import Draw, add_service
from planar_bench.io.records import Origin, Records, linked, origin
from planar_bench.io.source import Source

BUS_COLUMNS = ("bus_i", "type", "Pd", "Qd", "Gs", "Bs", "area", "Vm", "Va", "baseKV", "zone", "Vmax", "Vmin")
BRANCH_COLUMNS = (
    *("fbus", "tbus", "r", "x", "b", "rateA", "rateB", "rateC"),
    *("ratio", "angle", "status", "angmin", "angmax"),
)
DC_COLUMNS = ("fbus", "tbus", "status", "Pf", "Pt", "Qf", "Qt", "Vf", "Vt", "Pmin", "Pmax")
GEN_COLUMNS = ("bus", "Pg", "Qg", "Qmax", "Qmin", "Vg", "mBase", "status", "Pmax", "Pmin")
ISOLATED = 4

# The columns, from 1, that say which buses are linked, and MATPOWER's constants for columns that do not.
_TOPOLOGY = {"bus": (1, 2), "branch": (1, 2, 11), "dcline": (1, 2, 3)}
_OTHER_COLUMNS = frozenset(
    (
        *("PD", "QD", "GS", "BS", "BUS_AREA", "VM", "VA", "BASE_KV", "ZONE", "VMAX", "VMIN"),
        *("BR_R", "BR_X", "BR_B", "RATE_A", "RATE_B", "RATE_C", "TAP", "SHIFT", "ANGMIN", "ANGMAX"),
    )
)
_HARMLESS = re.compile(r"(scale_load|toggle_\w+)\s*\(")
_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?(^[ \t]*%\}[ \t]*$|\Z)")
_STRING_OR_COMMENT = re.compile(r"('[^'\n]*')|[%#].*")
_SETS_POWER = re.compile(
    r"(?m)(?:^|[;,])[ \t]*(?:\w+\.)?(?:bus\([^=;]*,[^=;]*(?:\bPD\b|\b3\b|:)|gen\()[^;\n]*?=(?!=).*"
    r"|scale_load\s*\(.*|\.gen\s*=\s*[^\s\[=].*"
)
_SCALES_LOADS = re.compile(r"mpc\.bus\(:,(PD|\[PD,?QD\])\)=mpc\.bus\(:,\1\)([*/])([\w.]+);?")


def read_matpower(source: Source) -> Records:
    """Read the buses and in-service branches. A branch's id is its row number in the file's table."""
    code = _BLOCK_COMMENT.sub(lambda match: "\n" * match[0].count("\n"), source.text)
    code = _STRING_OR_COMMENT.sub(lambda match: match[1] or "", code)
    _check_statements(source, code)
    has_dc_lines = re.search(r"\.dcline\s*=\s*\[\s*\d", code) is not None
    buses, bus_place = _matrix(source, code, "bus", BUS_COLUMNS)
    branches, branch_place = _matrix(source, code, "branch", BRANCH_COLUMNS)
    ids = _bus_numbers(buses.pop("bus_i"), bus_place)
    pairs = list(zip(*(_bus_numbers(branches.pop(end), branch_place) for end in ("fbus", "tbus")), strict=True))
    records = linked(ids, pairs, bus_place, branch_place)
    records.node_data, records.edge_data = {**buses}, {**branches}
    records.edge_ids = numerals(np.arange(1, len(pairs) + 1))
    if listed := re.search(r"\.bus_name\s*=\s*\{([^}]*)\}", code):
        names = [name.replace("''", "'").strip() for name in re.findall(r"'((?:[^'\n]|'')*)'", listed[1])]
        if len(names) == len(ids):
            records.node_data["name"] = names
    if source.options.dc_lines and has_dc_lines:
        _add_dc_lines(records, *_matrix(source, code, "dcline", DC_COLUMNS))
    elif has_dc_lines:
        source.notice("left out the DC lines. To count them as links, give --dc-lines.")
    if "status" in records.edge_data:
        status = real_numbers(records.edge_data["status"], "status", records.links.error, ".")
        records.drop(status <= 0, "left out {} out-of-service branch(es).")
    isolated = real_numbers(buses["type"], "the bus type", bus_place.error, ".") == ISOLATED
    records.drop(isolated[records.ends].any(axis=1), "left out {} branch(es) at isolated buses (type 4).")
    if re.search(r"\bgen\s*=\s*\[", code):
        dead = {ids[node] for node in np.flatnonzero(isolated)}
        add_service(records, (draw for draw in _draws(source, code, records) if draw[0] not in dead), "demand_mw", "MW")
    return records


def _draws(source: Source, code: str, records: Records) -> Iterator[Draw]:
    """Each bus's load, and each working generator's capacity. One that can only consume is a load."""
    units, place = _matrix(source, code, "gen", GEN_COLUMNS)
    if "Pd" not in records.node_data or "Pmin" not in units:
        raise InputError("the tables lack the columns PD, PMAX or PMIN")
    factor = _load_factor(code)
    yield from ((bus, factor * _number(load)) for bus, load in zip(records.ids, records.node_data["Pd"], strict=True))
    columns = (map(_number, units[name]) for name in ("status", "Pmax", "Pmin"))
    for bus, status, most, least in zip(_bus_numbers(units["bus"], place), *columns, strict=True):
        if status > 0:
            yield bus, -(most or min(least, 0))


def _load_factor(code: str) -> float:
    """What later statements multiply all loads by, as the cases in kW do. Any other change of power is refused."""
    constants = dict(re.findall(r"(?m)^(\w+) *= *([\d.e]+) *;", code))
    for name in (name for name, value in constants.items() if value == "0"):
        code = re.sub(rf"(?ms)^if {name}\s*$.*?^end\b", "", code)
    factor = 1.0
    for statement in _SETS_POWER.findall(code):
        scaling = _SCALES_LOADS.fullmatch("".join(statement.split()))
        if scaling is None or not (amount := float(constants.get(scaling[3]) or scaling[3])):
            raise InputError(f"{statement.strip()!r} is not run. Save the case with MATPOWER's savecase")
        factor *= amount if scaling[2] == "*" else 1 / amount
    return factor


def _number(text: str) -> float:
    """A number, Inf, or a fraction such as 50/3."""
    above, _, below = text.partition("/")
    return float(above) / (float(below or 1) or np.nan)


def _add_dc_lines(records: Records, lines: dict[str, list[str]], place: Origin) -> None:
    pairs = list(zip(*(_bus_numbers(lines.pop(end), place) for end in ("fbus", "tbus")), strict=True))
    branches, count, added = records.links, len(records.ends), len(pairs)
    records.ends = np.vstack([records.ends, linked(records.ids, pairs, records.nodes, place).ends])
    records.links = Origin(place.path, lambda row: branches.line(row) if row < count else place.line(row - count))
    records.edge_ids = [*(records.edge_ids or ()), *(f"dc{row + 1}" for row in range(added))]
    records.edge_data = {
        name: [*records.edge_data.get(name, [None] * count), *lines.get(name, [None] * added)]
        for name in {**records.edge_data, **lines}
    }
    records.edge_data["type"] = ["branch"] * count + ["dcline"] * added


def _check_statements(source: Source, code: str) -> None:
    """Refuse code that could change which buses are linked, as the tables alone would give another network."""
    tables = "bus|branch|dcline" if source.options.dc_lines else "bus|branch"
    first_table = re.search(r"\b(bus|branch)\s*=\s*\[", code)
    statement = re.compile(
        rf"(?m)(?:^|[;,)])[ \t]*(?:(?:\w+\.)?({tables})|mpc)[ \t]*(\([^;]*?\))?[ \t]*=(?!=)\s*([^;\n]*)"
    )
    edited = False
    for match in statement.finditer(code, first_table.end() if first_table else len(code)):
        table, index, value = match[1], match[2], match[3].strip()
        if table and not index and re.match(r"\[\s*($|[-+.\d\]])", value):
            rest = code[match.start(3) + 1 :].partition("]")[0]
            if not re.search(rf"\b({tables})\b", rest):
                continue
        elif (table and index and _spares_topology(table, index, value, code)) or (
            not table and _HARMLESS.match(value)
        ):
            edited = True
            continue
        message = "this statement may change which buses are linked, and code is never run. In MATPOWER, run "
        line = code.count("\n", 0, match.start(3)) + 1
        raise source.error(message + "savecase('plain.m', loadcase('NAME')), and give that file.", line)
    if edited:
        source.notice("statements that change the bus or branch table are not run; the tables count as written.")


def _spares_topology(table: str, index: str, value: str, code: str) -> bool:
    """Whether `table(rows, columns) = value` sets only columns that have no say in the links."""
    columns = re.search(r",\s*(\[[\w\s,:]*\]|[\w\s:]+)\s*\)$", index)
    if columns is None or re.fullmatch(r"\[\s*\]", value) or re.search(r"end\s*\+", index):
        return False
    for name in re.split(r"[\s,]+", re.sub(r"\s*:\s*", ":", columns[1]).strip("[] ")):
        if table == "bus" and name in ("2", "BUS_TYPE"):
            none_isolated = not re.search(r"(?m)^[ \t]*\d+[\s,]+4[\s,]", code.partition(".bus")[2].partition("]")[0])
            spared = none_isolated and value in ("1", "2", "3", "PQ", "PV", "REF")
        elif span := re.fullmatch(r"(\d{1,9})(?::(\d{1,9}))?", name):
            spared = not any(int(span[1]) <= at <= int(span[2] or span[1]) for at in _TOPOLOGY[table])
        else:
            spared = name in _OTHER_COLUMNS
        if not spared:
            return False
    return True


def _matrix(source: Source, code: str, name: str, names: Sequence[str]) -> tuple[dict[str, list[str]], Origin]:
    openings = list(re.finditer(rf"(?m)(?:^|;)[ \t]*(?:\w+\.)?{name}[ \t]*=[ \t]*\[", code))
    if not openings:
        raise source.error(f"no 'mpc.{name} = [' table. Give a complete case, as MATPOWER's savecase writes it.", 1)
    start = openings[-1].end()
    top, end = code.count("\n", 0, start) + 1, code.find("]", start)
    if end < 0 or "=" in code[start:end]:
        raise source.error(f"the {name} table is never closed. Get the file again; it may be truncated.", top)
    rows, lines, carried = [], [], ""
    for number, line in enumerate(code[start:end].split("\n"), top):
        text, continued, _ = line.partition("...")
        *whole, carried = (carried + " " + text + ("" if continued else ";")).split(";")
        for cells in filter(None, (row.replace(",", " ").split() for row in whole)):
            rows.append(cells)
            lines.append(number)
            if len(cells) != (width := max(len(rows[0]), 2)):
                raise source.error(f"{len(cells)} value(s), where a {name} has {width}. Correct the row.", number)
    width = len(rows[0]) if rows else 2
    labels = [*names, *map(str, range(len(names) + 1, width + 1))][:width]
    return {label: [row[at] for row in rows] for at, label in enumerate(labels)}, origin(source, lines)


def _bus_numbers(texts: list[str], place: Origin) -> list[str]:
    """Buses are numbers in MATLAB, so 7, 7.0 and 7e0 are the same bus."""
    numbers = real_numbers(texts, "the bus number", place.error, ".").tolist()
    for row, number in enumerate(numbers):
        if not number.is_integer():
            raise place.error(row, f"bus number {texts[row]!r} is not whole. Correct it.")
    return [str(int(number)) for number in numbers]
