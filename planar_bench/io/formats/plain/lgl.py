"""Large Graph Layout files: `# node`, and then a line for each neighbour, with or without a weight."""

from planar_bench.io.columns import is_number
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.lines import all_lines, head_lines
from planar_bench.io.tables.neighbours import Links


def is_lgl(source: Source) -> bool:
    """Whether what looks like comments names nodes, and the rows between make no list of links."""
    lines = [line.text.split() for line in source.once(head_lines)]
    if not lines or lines[0][:1] != ["#"] or any(len(cells) != 2 for cells in lines if cells[:1] == ["#"]):
        return False
    heads, rows = [cells[1] for cells in lines if cells[:1] == ["#"]], [cells for cells in lines if cells[:1] != ["#"]]
    if not rows or any(len(cells) not in (1, 2) or not all(map(is_number, cells[1:])) for cells in rows):
        return False
    names = {cells[0] for cells in rows}
    if any(mark in name for name in names for mark in ",;|") or len({is_number(name) for name in (*heads, *names)}) > 1:
        return False
    if any(len(cells) == 1 or not cells[1].isdecimal() for cells in rows):
        return True
    recurs = len(heads) > 1 and not names.isdisjoint(heads)
    no_list = any(u == v for u, v in rows) or len(set(map(tuple, rows))) < len(rows)
    if recurs and (no_list or not is_number(heads[0])):
        return True
    # A number in a comment may count the links or the nodes below, or be a year.
    counts = len(heads) == 1 and heads[0] in (str(len(rows)), str(len({name for cells in rows for name in cells})))
    is_star = (
        len(names) == len(rows)
        and heads[0] not in names
        and (no_list or not counts or names.isdisjoint(cells[1] for cells in rows))
    )
    like_ids = max(map(len, heads)) <= max(map(len, names)) and (len(heads) > 1 or is_star)
    if recurs or like_ids or len(heads) > len(rows) or not is_number(heads[0]):
        problem = "the lines that start with # may be comments, or the nodes of an LGL file"
        raise source.error(f"{problem}. Give --format edgelist or --format lgl.", 1)
    return False


def read_lgl(source: Source) -> Records:
    links, node = Links(source), None
    for line in all_lines(source):
        cells = line.text.split()
        if len(cells) == 2 and cells[0] == "#":
            links.add_node(node := cells[1])
        elif node is None or len(cells) not in (1, 2):
            raise source.error("expected '# node', or a neighbour and its weight. Correct the line.", line.number)
        else:
            links.add(node, cells[0], line.number, {"weight": cells[1]} if len(cells) > 1 else None)
    return links.records()
