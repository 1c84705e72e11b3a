"""Line layers whose features also name their ends, which may disagree with where the lines meet."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable

from planar_bench.io.columns import as_text
from planar_bench.io.formats.spatial.layer import Shape
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.evidence import is_fraction
from planar_bench.io.tables.names import known_ends

# Two lines come close if their ends are within this share of the shorter one's span.
CLOSE = 0.25
# Columns with more names than this for each place where lines end hold something else, such as times.
NAMES_PER_PLACE = 1.5


def overruling_ends(source: Source, drawn: Records, shapes: list[Shape], owners: list[int]) -> tuple[str, str] | None:
    """The columns that should join the lines in place of their geometry. Any disagreement gets a notice."""
    known = known_ends(list(drawn.edge_data))
    pairs = (
        [tuple(map(as_text, pair)) for pair in zip(*(drawn.edge_data[name] for name in known[0]), strict=True)]
        if known
        else []
    )
    if not pairs or not all(name and not is_fraction(name) for pair in pairs for name in pair):
        return None
    named, placed = (_meetings(ends) for ends in (pairs, drawn.ends.tolist()))
    by_name, by_place = ({frozenset(owners[row] for row in rows) for rows in ends} for ends in (named, placed))
    if not any(len(features) > 1 for features in by_name ^ by_place):
        return None
    close = [_come_close(shapes[first], shapes[other]) for first, *others in named for other in others]
    are_nodes = 2 * sum(close) > len(close) and len(named) <= NAMES_PER_PLACE * len(placed)
    problem = "the lines do not all meet where the columns {} and {} say, so they are joined by".format(*known[0])
    if are_nodes and len(known) == 1 and source.options.snap is None:
        source.notice(f"{problem} those names. To join them by position, give --snap 0, or a distance.")
        return known[0]
    source.notice(f"{problem} position. If those columns name the nodes, give them as --source and --target.")
    return None


def _meetings(ends: Iterable[Iterable[Hashable]]) -> list[list[int]]:
    """For each node, the lines that end at it."""
    rows = defaultdict(list)
    for row, pair in enumerate(ends):
        for node in pair:
            rows[node].append(row)
    return list(rows.values())


def _come_close(one: Shape, other: Shape) -> bool:
    gap = min(math.dist(a, b) for a in (one[0], one[-1]) for b in (other[0], other[-1]))
    return gap <= CLOSE * min(math.dist(line[0], line[-1]) for line in (one, other))
