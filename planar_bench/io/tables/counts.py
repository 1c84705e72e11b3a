"""Lists whose first row counts their nodes and links."""

import re
from dataclasses import replace

import numpy as np

from planar_bench.io.columns import WHOLE, Numerals, is_number, numerals
from planar_bench.io.records import Records, check_count, check_size
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import Line, head_rows
from planar_bench.io.tables.table import Table

# In a list of fewer rows than this, a first row comes near the counts by chance all too often.
FEW = 4

_LABEL = re.compile(r"(?i)\b((nodes|vertices|edges|links|arcs)[\s=:,]+|[nm]\s*=\s*)(?=\d)")


def counts_above(source: Source) -> list[Line]:
    """The opening lines of whole numbers that are no links, as they are of another width than every row below."""
    rows = head_rows(source)
    for skipped in (1, 2):
        above, below = rows[:skipped], rows[skipped:]
        if (
            not below
            or above[0].text.startswith("\t0\t1")
            or not all(WHOLE.fullmatch(cell) for line in above for cell in _cells(line))
        ):
            break
        if all(_LABEL.search(line.text) for line in above) and not _LABEL.search(below[0].text):
            return above if all(is_number(cell) for line in below for cell in _cells(line)) else []
        if any(_LABEL.search(line.text) for line in above):
            continue
        widths = {len(_cells(line)) for line in below}
        sizes = [len(_cells(line)) for line in above]
        padded = re.search(r"[,;\t]\s*$", above[0].text) and not _may_count(above, source)
        if len(widths) == 1 and min(widths) > 1 and widths.isdisjoint(sizes) and sum(sizes) <= 3 and not padded:
            return above
    return []


def counts_in_first_row(records: Records, table: Table, source: Source) -> list[Line]:
    """The first line, if it was read as a link but gives the counts. Where it could be either, the file is refused."""
    header = source.options.header
    if header is False or (table.named and not header) or source.options.source is not None:
        return []
    line = head_rows(source)[0]
    cells = _cells(line)
    if not 2 <= len(cells) <= 3 or not all(map(WHOLE.fullmatch, cells)):
        return []
    ends = records.ends if header else records.ends[1:]
    if not len(ends) or len(ends) not in map(int, cells) or (len(ends) < 2 and not header and cells[0] != cells[1]):
        return []
    first, second, *third = map(int, cells)
    names = [str(records.ids[node]) for node in np.unique(ends).tolist()]
    numbers = [int(name) for name in names if WHOLE.fullmatch(name)]
    highest = max(numbers, default=0)
    if third == [len(ends)] and first == second >= max(highest, len(names)):
        return [line]
    if third not in ([], [0], [1]) and not header:  # Only a flag follows the counts, so this is a cost.
        return []
    for nodes, links in ((first, second), (second, first))[: 2 - len(third)]:
        exact = nodes == len(names)
        if links != len(ends) or nodes < len(names) or (nodes < highest and not exact):
            continue
        # As a link, the row would be a loop, or end at a node far from all the others.
        no_link = nodes == links or not numbers or (links > max(nodes, highest) + 1 and len(ends) >= FEW)
        if header or no_link:
            return [line]
        usual = (
            (nodes, links) == (first, second) and nodes >= highest and (not third or (exact and len(ends) >= FEW - 1))
        )
        if (exact and usual) or (len(ends) >= FEW and nodes >= highest and (exact or usual)):
            problem = "the first row may be a link, or the counts of nodes and links, which it fits"
            raise source.error(f"{problem}. Give --header if it is the counts, or else --no-header.", line.number)
    return []


def without_lines(source: Source, lines: list[Line]) -> Source:
    """`source` with everything up to the last of `lines` blank."""
    last = lines[-1]
    options = replace(source.options, header=None) if source.options.header else source.options
    return source.with_text("\n" * (last.number - 1) + source.text[last.start + len(last.text) :], options)


def apply_counts(records: Records, lines: list[Line], source: Source) -> None:
    """Check the links against the counts on `lines`, and add the nodes that only those vouch for."""
    counts, top, found = [int(cell) for line in lines for cell in _cells(line)], lines[0].number, len(records.ends)
    whole = isinstance(records.ids, Numerals) or all(WHOLE.fullmatch(str(name)) for name in records.ids)
    numbers = np.array([int(str(name)) for name in records.ids] if whole else [0])
    highest, listed = int(numbers.max()), len(records.ids)
    if len(counts) == 1:
        nodes = counts[0] if counts[0] >= listed and counts[0] - highest in (0, 1) else listed
        if re.match(r"(?i)\s*(n|vertices)", lines[0].text):
            nodes = counts[0]
        if counts[0] not in (nodes, found):
            problem = f"{counts[0]:,} counts neither the {listed:,} nodes nor the {found:,} links below"
            raise source.error(f"{problem}. The file may be truncated: get it again, or delete the line.", top)
    else:
        nodes, links = counts[1:] if len(counts) == 3 and counts[0] == counts[1] and counts[2] > 1 else counts[:2]
        if links != found == nodes and links == listed:
            nodes, links = links, nodes
        # Some lists give both directions of each link that they count once.
        if found != 2 * links or len(np.unique(np.sort(records.ends), axis=0)) != links:
            check_count(source, links, found, "links", top)
    check_size(nodes, found, source.path, top)
    base = int(numbers.min() > 0)
    if nodes < listed or (nodes > listed and (not whole or highest >= nodes + base)):
        problem = f"{nodes:,} nodes are declared, which does not fit the {listed:,} ids below"
        raise source.error(f"{problem}. Correct the line, or delete it.", top)
    source.notice(f"took line {top} as counts, not as a link.")
    if nodes > listed:
        records.ids, records.ends = numerals(np.arange(base, nodes + base)), numbers[records.ends] - base


def _cells(line: Line) -> list[str]:
    return re.split(r"[\s,;|]+", re.sub(r"\s#.*", "", _LABEL.sub("", line.text)).strip(" \t").rstrip(" \t,;|"))


def _may_count(above: list[Line], source: Source) -> bool:
    """A short row with a separator after it is a link with a blank cost, unless it counts the rows."""
    return str(source.text[above[-1].start :].strip().count("\n")) in _cells(above[0])[1:2]
