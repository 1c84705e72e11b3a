"""MATPOWER case files. They are MATLAB programs; we read their two tables as text and run nothing."""

import re
from collections.abc import Sequence

import numpy as np

from planar_bench.io.columns import numerals, real_numbers
from planar_bench.io.records import Origin, Records, linked, origin
from planar_bench.io.source import Source

BUS_COLUMNS = ("bus_i", "type", "Pd", "Qd", "Gs", "Bs", "area", "Vm", "Va", "baseKV", "zone", "Vmax", "Vmin")
BRANCH_COLUMNS = (
    *("fbus", "tbus", "r", "x", "b", "rateA", "rateB", "rateC"),
    *("ratio", "angle", "status", "angmin", "angmax"),
)

_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?(^[ \t]*%\}[ \t]*$|\Z)")
_STRING_OR_COMMENT = re.compile(r"('[^'\n]*')|[%#].*")


def read_matpower(source: Source) -> Records:
    """Read the buses and in-service branches. A branch's id is its row number in the file's table."""
    code = _BLOCK_COMMENT.sub(lambda match: "\n" * match[0].count("\n"), source.text)
    code = _STRING_OR_COMMENT.sub(lambda match: match[1] or "", code)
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
    if "status" in branches:
        status = real_numbers(branches["status"], "status", branch_place.error, ".")
        records.drop(status <= 0, "left out {} out-of-service branch(es).")
    if re.search(r"\.(bus|branch)\s*\([^=\n]*\)\s*=(?!=)", code):
        source.notice("statements that change the bus or branch table are not run; the tables count as written.")
    if re.search(r"\.dcline\s*=\s*\[\s*\d", code):
        source.notice("left out the DC lines, which are not branches.")
    return records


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
