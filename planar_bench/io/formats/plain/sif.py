"""Cytoscape's simple interaction format: a node, a relation, and the nodes that it has that relation to."""

from collections.abc import Iterable

from planar_bench.io.columns import folded, is_number
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import SPACES, Line, all_rows, head_rows, split_cells
from planar_bench.io.tables.names import known_ends
from planar_bench.io.tables.neighbours import Links

# Relations that Cytoscape's manual lists, or that it gives by default.
USUAL_RELATIONS = frozenset({"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interactswith", "interacts"})


def is_sif(source: Source) -> bool:
    """Whether the second cells are words that name no node, between cells that do."""
    rows = [cells for _, cells in _rows(source, head_rows(source))]
    full = [cells for cells in rows if len(cells) > 1]
    if not full or any(len(cells) == 2 for cells in full) or known_ends(full[0]) or source.options.header:
        return False
    firsts, relations = {cells[0] for cells in rows}, {cells[1] for cells in full}
    others = {name for cells in full for name in cells[2:]}
    if not relations.isdisjoint(firsts | others) or any(
        is_number(word) or not folded(word) or word == "to" for word in relations
    ):
        return False
    if (
        any(mark in name for name in firsts | others for mark in "{}()[]")
        or len({is_number(name) for name in firsts | others}) > 1
    ):
        return False
    if {folded(word) for word in relations} <= USUAL_RELATIONS:
        return True
    first, *below = full
    if (
        below
        and not {*first} & {cell for cells in below for cell in cells}
        and len({cells[1] for cells in below}) < len(below)
    ):
        return False  # The first row is a header.
    shared, few = not firsts.isdisjoint(others), 2 * len(relations) <= len(full)
    worded = (few and len(relations) == 1) or not any(map(is_number, others))
    if shared and len(firsts) > 1 and worded and all(len(cells) == 3 for cells in full):
        return True
    repeats = len({(cells[0], cells[1]) for cells in full}) < len(full)
    if len(others) > 1 and few and (shared or (len(relations) == 1 and (repeats or not any(map(is_number, others))))):
        problem = "the second column may be a link's end, or a relation between the first and the third"
        raise source.error(f"{problem}. Give --format sif, or --source and --target.", head_rows(source)[0].number)
    return False


def read_sif(source: Source) -> Records:
    """Read SIF. The relation becomes the column `interaction`, and a name alone on its line is a node."""
    links = Links(source)
    for number, (node, *rest) in _rows(source, all_rows(source)):
        links.add_node(node)
        if len(rest) == 1:
            raise source.error("expected a node, a relation and other nodes. The file may be truncated.", number)
        for other in rest[1:]:
            links.add(node, other, number, {"interaction": rest[0]})
    return links.records()


def _rows(source: Source, lines: Iterable[Line]) -> list[tuple[int, list[str]]]:
    """Tabs separate the cells if there are any, so that names may hold spaces."""
    head = [line.text for line in head_rows(source)]
    marks = [
        mark for mark in "\t;," if any(mark in text for text in head) and (mark == "\t" or source.suffix != ".sif")
    ]
    rows = ((line.number, [cell for cell in split_cells(line.text, [*marks, SPACES][0]) if cell]) for line in lines)
    return [(number, cells) for number, cells in rows if cells]
