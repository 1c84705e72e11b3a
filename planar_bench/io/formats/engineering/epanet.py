"""EPANET .inp files of water networks, and WNTR's models of them."""

import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import real_numbers, transposed
from planar_bench.io.formats.engineering.supplies import Draw, add_service
from planar_bench.io.formats.foreign import SWMM
from planar_bench.io.geometry import line_text
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Origin, Records, index_of, linked, origin
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import words

# For each section, the fields after the id, or after a link's id and ends.
NODE_FIELDS = {
    "junction": ("elevation", "demand", "pattern"),
    "reservoir": ("head", "pattern"),
    "tank": ("elevation", "initial_level", "minimum_level", "maximum_level", "diameter"),
}
LINK_FIELDS = {
    "pipe": ("length", "diameter", "roughness", "minor_loss", "status"),
    "pump": (),
    "valve": ("diameter", "valve_type", "setting", "minor_loss"),
}
PIPE_STATES = ("OPEN", "CLOSED", "CV")
HOUR, DAY = 3600, 86400
SECONDS = {"SEC": 1, "MIN": 60, "HOU": HOUR, "DAY": DAY}

Rows = list[tuple[int, list[str]]]


def read_epanet(source: Source) -> Records:
    """Read junctions, reservoirs and tanks as nodes, and pipes, pumps and valves, open or closed, as links."""
    sections, last = _sections(source)
    if sections["conduits"] or sections["outfalls"]:
        raise source.error(SWMM.message)
    nodes = [(number, cells, kind) for kind in NODE_FIELDS for number, cells in sections[f"{kind}s"]]
    links = [(number, cells, kind) for kind in LINK_FIELDS for number, cells in _rows(source, sections[f"{kind}s"], 3)]
    if not nodes:
        raise source.error("no [JUNCTIONS], [RESERVOIRS] or [TANKS]. Give a whole EPANET file, or --format.", 1)
    node_place, link_place = (origin(source, [number for number, _, _ in rows]) for rows in (nodes, links))
    records = linked([cells[0] for _, cells, _ in nodes], [cells[1:3] for _, cells, _ in links], node_place, link_place)
    if last != "end":
        _check_ending(source, records, last)
    records.edge_ids = [cells[0] for _, cells, _ in links]
    index_of(records.edge_ids, link_place.error, "link")
    node_rows = {
        cells[0]: {"type": kind, "demand": "0", **dict(zip(NODE_FIELDS[kind], cells[1:], strict=False))}
        for _, cells, kind in nodes
    }
    link_rows = {cells[0]: _link(kind, cells[3:]) for _, cells, kind in links}
    _add_demands(source, _rows(source, sections["demands"], 2), node_rows)
    for _, (*named, status) in _rows(source, sections["status"], 2):
        for name in named if len(named) == 1 else _in_range(link_rows, *named[:2]):
            link_rows.get(name, {})["status"] = status
    points = {name: (x, y) for _, (name, x, y, *_) in _rows(source, sections["coordinates"], 3)}
    for name, (x, y) in points.items():
        node_rows.get(name, {}).update(x=x, y=y)
    bends = defaultdict(list)
    for _, (name, x, y, *_) in _rows(source, sections["vertices"], 3):
        bends[name].append((x, y))
    for _, (name, first, second, *_), _ in links:
        if name in bends and first in points and second in points:
            link_rows[name]["geometry"] = line_text([points[first], *bends[name], points[second]])
    records.node_data, records.edge_data = transposed([*node_rows.values()]), transposed([*link_rows.values()])
    (unit, *_) = _setting(sections["options"], "UNIT") or ["GPM"]
    add_service(records, _draws(sections), "mean_demand", unit.lower())
    return records


def wntr_records(model: Any) -> Records:
    """A WNTR model, as the file that WNTR saves it to. So amounts are in that file's units, and not in SI."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "WNTR model")
        try:
            sys.modules["wntr"].epanet.InpFile().write(str(path), model)
        except (ValueError, TypeError, KeyError, AttributeError, RuntimeError) as error:
            raise InputError(f"WNTR cannot save this model ({error}). Correct it, or give its to_graph().") from error
        records = read_epanet(Source(path, ReadOptions()))
    records.links = records.nodes = Origin()
    return records


def _sections(source: Source) -> tuple[dict[str, Rows], str]:
    """The rows under each heading, and the last heading."""
    sections: dict[str, Rows] = defaultdict(list)
    name = ""
    for number, line in enumerate(source.text.split("\n"), 1):
        text = line.partition(";")[0].strip()
        if heading := re.match(r"\[([^\]]*)\]", text):
            name = heading[1].strip().lower()
            if name == "end":
                break
        elif text:
            sections[name].append((number, words(text)))
    return sections, name


def _rows(source: Source, rows: Rows, least: int) -> Rows:
    for number, cells in rows:
        if len(cells) < least:
            raise source.error(
                f"this row needs {least} fields or more. Complete it; the file may be truncated.", number
            )
    return rows


def _check_ending(source: Source, records: Records, last: str) -> None:
    """EPANET does not need [END], so its absence is an error only beside another sign of truncation."""
    in_network = last.removesuffix("s") in (*NODE_FIELDS, *LINK_FIELDS)
    if in_network and (len(np.unique(records.ends)) < len(records.ids) or not source.text.endswith("\n")):
        line = source.text.rstrip().count("\n") + 1
        raise source.error(f"the file stops in [{last.upper()}] and looks truncated. If it is whole, add [END].", line)
    source.notice("there is no [END]; check that the file is whole.")


def _link(kind: str, cells: list[str]) -> dict[str, Any]:
    if kind == "pump":
        return {"type": kind, "parameters": " ".join(cells)}
    if kind == "pipe" and len(cells) == 4 and cells[3].upper() in PIPE_STATES:
        cells = [*cells[:3], "0", cells[3]]
    return {"type": kind, **dict(zip(LINK_FIELDS[kind], cells, strict=False))}


def _in_range(links: dict[str, dict[str, Any]], first: str, last: str) -> list[str]:
    """The links from `first` to `last`: by their leading numbers if both have one, or else as text.

    A pipe with a check valve has no status to set.
    """

    def number(name: str) -> int:
        return int(digits[0]) if (digits := re.match(r"[0-9]{1,18}", name)) else 0

    names = [name for name, link in links.items() if link.get("status", "").upper() != "CV"]
    low, high = number(first), number(last)
    return [name for name in names if (low <= number(name) <= high if low and high else first <= name <= last)]


def _add_demands(source: Source, rows: Rows, nodes: dict[str, dict[str, str]]) -> None:
    """The sum of a junction's rows in [DEMANDS] replaces its demand in [JUNCTIONS]. Other nodes have none."""
    place = origin(source, [number for number, _ in rows])
    amounts = real_numbers([cells[1] for _, cells in rows], "demand", place.error)
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for (_, cells), amount in zip(rows, amounts.tolist(), strict=True):
        totals[cells[0]] += Decimal(str(amount))
    for name, total in totals.items():
        if nodes.get(name, {}).get("type") == "junction":
            nodes[name]["demand"] = str(total)


def _draws(sections: dict[str, Rows]) -> Iterator[Draw]:
    """Tanks and reservoirs supply without limit. A junction draws its mean demand over the first day."""
    yield from ((cells[0], -math.inf) for _, cells in sections["reservoirs"] + sections["tanks"])
    means = _pattern_means(sections)
    (default, *_) = _setting(sections["options"], "PATT") or ["1"]
    (multiplier, *_) = _setting(sections["options"], "DEMA", "MULT") or ["1"]
    listed = defaultdict(list)
    for _, (name, *demand) in sections["demands"]:
        listed[name].append(demand)
    for _, (name, *cells) in sections["junctions"]:
        total = 0.0
        for base, *pattern in listed[name] or [cells[1:] or ["0"]]:
            if pattern and pattern[0] not in means:
                raise InputError(f"junction {name!r} follows pattern {pattern[0]!r}, which is not in [PATTERNS]")
            total += float(base) * means.get(pattern[0] if pattern else default, 1)
        yield name, total * float(multiplier)


def _pattern_means(sections: dict[str, Rows]) -> dict[str, float]:
    """Each pattern's mean over the 24 hours from its start. A shorter one repeats."""
    step = _seconds(_setting(sections["times"], "PATT", "TIME")) or HOUR
    start = _seconds(_setting(sections["times"], "PATT", "STAR"))
    periods, seconds = np.unique((start + np.arange(DAY)) // step, return_counts=True)
    factors: dict[str, list[float]] = defaultdict(list)
    for _, (name, *cells) in sections["patterns"]:
        factors[name].extend(map(float, cells))
    return {name: np.take(values or [1], periods, mode="wrap") @ seconds / DAY for name, values in factors.items()}


def _setting(rows: Rows, *keywords: str) -> list[str]:
    """What follows `keywords` in the last row that has them. EPANET knows a keyword by its first letters."""
    found = [cells for _, cells in rows if tuple(cell[:4].upper() for cell in cells[: len(keywords)]) == keywords]
    return found[-1][len(keywords) :] if found else []


def _seconds(cells: list[str]) -> int:
    """A time such as 1.5, 1:30, 90 MINUTES or 1:30 PM."""
    amount, unit, *_ = *(cells or ["0"]), "HOURS"
    value = sum(float(part) / 60**place for place, part in enumerate(amount.split(":")))
    if unit.upper() in ("AM", "PM"):
        value = value % 12 + 12 * (unit.upper() == "PM")
    if not 0 <= value < 1e9:
        raise InputError(f"{amount!r} in [TIMES] is no time")
    return round(value * SECONDS.get(unit[:3].upper(), HOUR))
