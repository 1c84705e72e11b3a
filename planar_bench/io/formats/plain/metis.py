"""METIS graph files: a line of neighbours for each node."""

import re

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import numerals, whole_numbers
from planar_bench.io.records import Origin, Records, check_count, check_size, numbered, origin
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import head_rows
from planar_bench.problem.graph import Ints

# Beyond this many characters, rows as wide as links are taken for links without a trial reading.
SMALL = 100_000


def read_metis(source: Source) -> Records:
    """Read a METIS file. Its weights become columns named weight, used only when asked for."""
    lines = [(number, line) for number, line in enumerate(source.text.split("\n"), 1) if line.lstrip()[:1] != "%"]
    start = next((row for row, (_, line) in enumerate(lines) if line.strip()), None)
    if start is None:
        raise source.error("the file has only comments. Give one with a header and neighbour lists.", 1)
    (top, header), lines = lines[start], lines[start + 1 :]
    nodes, links, leading, weighted = _header(source, header, top)
    while len(lines) > nodes and not lines[-1][1].strip():
        lines.pop()
    check_count(source, nodes, len(lines), "nodes", top)
    numbers = np.array([number for number, _ in lines])
    counts = np.array([len(line.split()) for _, line in lines])
    step = 1 + weighted
    for row in np.flatnonzero((counts < len(leading)) | ((counts - len(leading)) % step > 0))[:1]:
        raise source.error("the values do not fit the header's format code. Complete the line.", numbers[row])
    owner = np.repeat(np.arange(nodes), counts)
    values = whole_numbers(" ".join(line for _, line in lines).split(), "value", origin(source, numbers[owner]).error)
    place = np.arange(len(values)) - (np.cumsum(counts) - counts)[owner] - len(leading)
    heads = np.flatnonzero((place >= 0) & (place % step == 0))
    ends = np.column_stack([owner[heads] + 1, values[heads]])
    records = numbered(nodes, ends, False, origin(source, numbers[owner[heads]]), top)
    records.nodes = origin(source, numbers)
    records.node_data = {name: numerals(values[place == at - len(leading)]) for at, name in enumerate(leading)}
    weights = values[heads + 1] if weighted else np.zeros(len(heads), np.int64)
    if weighted:
        records.edge_data["weight"] = numerals(weights)
    _check_reverses(ends, weights, records.links)
    loops = np.count_nonzero(ends[:, 0] == ends[:, 1])
    records.drop(ends[:, 0] > ends[:, 1])
    if not len(records.ends) - loops <= links <= len(records.ends):
        check_count(source, links, len(records.ends), "edges", top)
    return records


def _header(source: Source, text: str, line: int) -> tuple[int, int, list[str], bool]:
    """The counts, the names of the values that start each line, and whether a weight follows each neighbour."""
    match = re.fullmatch(r"\s*(\d{1,30})\s+(\d{1,30})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?\s*", text)
    if match is None:
        raise source.error("a METIS header is 'nodes edges [format [weights]]'. Correct it, or give --format.", line)
    nodes, links = int(match[1]), int(match[2])
    check_size(nodes, links, source.path, line)
    sized, heavy, weighted = (digit == "1" for digit in (match[3] or "").zfill(3))
    weights = ["weight", *(f"weight{number}" for number in range(2, int(match[4] or 1) + 1))]
    return nodes, links, ["size"] * sized + weights * heavy, weighted


def _check_reverses(ends: Ints, weights: Ints, links: Origin) -> None:
    u, v = ends.T
    keys = np.minimum(u, v) * (ends.max(initial=0) + 1) + np.maximum(u, v)
    order = np.lexsort((weights, keys))
    changed = (np.diff(keys[order], prepend=-1) != 0) | (np.diff(weights[order], prepend=-1) != 0)
    group, direction = np.cumsum(changed) - 1, np.sign(v - u)[order]
    surplus = np.bincount(group, direction)[group] * direction > 0
    if surplus.any():
        row = int(order[surplus].min())
        how = " with the same weight" if weights.any() else ""
        raise links.error(
            row, f"node {u[row]} lists {v[row]}, but {v[row]} does not list {u[row]}{how}. Add the reverse arc."
        )


def is_metis(source: Source) -> bool:
    """Whether a text without the usual suffix fits its METIS header, with every link listed from both ends."""
    rows = [line.text.split() for line in head_rows(source)]
    if len(rows) < 3 or not 2 <= len(rows[0]) <= 4 or not all(cell.isdecimal() for cells in rows for cell in cells):
        return False
    even = len(set(map(len, rows[1:]))) == 1
    if even and len(rows[1]) <= 3 and (len(rows) <= 4 or len(source.text) > SMALL):
        return False
    if even and len(rows[0]) == len(rows[1]) and len(source.text) > SMALL:
        return False
    try:
        read_metis(source)
    except InputError:
        return False
    if even and len(rows[1]) == 2:
        problem = "the rows below the counts may be links, or each node's neighbours"
        raise source.error(f"{problem}. Give --format edgelist or --format metis.", 1)
    return True
