"""Adjacency lists: a node and its neighbours on each line, with or without a colon, or in networkx's several lines."""

import re
from collections import defaultdict
from collections.abc import Iterator

from planar_bench.io.columns import folded
from planar_bench.io.records import Records, check_count
from planar_bench.io.source import Source
from planar_bench.io.tables.brackets import WHITE, attributes, fields, inside, plain, separator, unwrapped
from planar_bench.io.tables.counts import apply_counts, without_lines
from planar_bench.io.tables.lines import HEAD_ROWS, SPACES, Line, all_rows, head_lines, head_rows, split_cells
from planar_bench.io.tables.names import known_ends
from planar_bench.io.tables.neighbours import Links

# A line's number, and a node followed by its neighbours.
Row = tuple[int, list[str]]

NEIGHBOURS = re.compile(r"neighbou?r(s|list|ids)|adjacen(t|cy)(list|nodes|to)?|connections|targets")
_LEAD = re.compile(r"\s*(?::|-+>|=>|→)\s*")
_NEIGHBOUR_WITH_DATA = re.compile(r"(.+?)[ \t,;|](\{.*\})\s*")


def is_adjacency(source: Source) -> bool:
    """Whether the rows are lists of neighbours, and make no sense as a link each."""
    source = source.once(_below_counts)
    head = head_rows(source)
    if not head:
        return False
    if _by_networkx(source) or _is_multiline(source) or _has_header(source) or _is_printed_dict(head):
        return True
    if _has_leads(source):
        return True
    if len(names := fields(head[0].text, ",;|" + WHITE)) > 1 and known_ends(names) and max(map(len, names)) > 1:
        return False
    return source.once(_evident_separator) is not None


def read_adjacency(source: Source) -> Records:
    """Read lists of neighbours. A link may be listed from one end or from both."""
    links, whole = Links(source), source
    source = whole.once(_below_counts)
    if _is_multiline(source):
        _read_multiline(source, links)
        return links.records()
    rows = list(_rows(source))
    if _by_networkx(source) and source.options.format is None and not _is_closed(rows):
        problem = "networkx gives each node one line, but these ids do not fit that, so names may hold spaces"
        raise source.error(f"{problem}. Save the graph with another delimiter, or as GraphML.", rows[0][0])
    for _, (node, *_) in rows:
        links.add_node(node)
    for number, (node, *neighbours) in rows:
        for other in neighbours:
            if re.fullmatch(r"\w+[:(=]\s*[\d.]+\)?|\(.*,\s*[\d.]+\)", other) and other not in links.nodes:
                raise source.error(f"{other!r} may be an id, or one with a weight. List one link on each line.", number)
            links.add(node, other, number)
    records = links.records()
    if source is not whole:
        counts, arcs = head_rows(whole)[:1], set(links.pairs)
        # Where links are listed from both ends, a node without a row of its own was cut off.
        if any((v, u) in arcs for u, v in arcs if u != v):
            check_count(source, len(links.nodes), len(rows), "nodes", counts[0].number)
        apply_counts(records, counts, source)
    return records


def _below_counts(source: Source) -> Source:
    """`source` without a first row that counts the nodes, as the critical-node benchmark has."""
    head = head_rows(source)
    counts = re.fullmatch(r"\s*(\d{1,18})(\s+\d+)?\s*", head[0].text) if len(head) > 1 else None
    if counts is None or source.options.header is False or _by_networkx(source):
        return source
    if all(":" in line.text for line in head[1:]):
        return without_lines(source, head[:1])
    if counts[2] or len({len(line.text.split()) for line in head[1:]}) == 1:
        return source
    rows = [(line.number, line.text.split()) for line in all_rows(source)][1:]
    return without_lines(source, head[:1]) if len(rows) == int(counts[1]) and _is_closed(rows) else source


def _rows(source: Source) -> Iterator[Row]:
    head = head_rows(source)
    if head and _is_printed_dict(head):
        for item in fields(inside("\n".join(line.text for line in all_rows(source)).strip()) or "", ","):
            node, *rest = fields(item, ":")
            listed = inside(":".join(rest).replace("set()", "{}"))
            if listed is None:
                raise source.error("expected a node, a colon, and its neighbours in brackets.", head[0].number)
            yield head[0].number, [plain(node), *(plain(fields(other, ":")[0]) for other in fields(listed, ","))]
    elif _has_header(source) or _has_leads(source):
        lines = list(all_rows(source))[_has_header(source) :]
        mark = separator([head[0].text])
        parts = [_led(line.text) or split_cells(line.text, SPACES if mark == WHITE else mark) for line in lines]
        known = {cells[0] for cells in parts}
        for line, (node, *rest) in zip(lines, parts, strict=True):
            yield line.number, [plain(node), *(name for text in rest for name in _listed(text, known))]
    else:
        mark = source.once(_evident_separator) or _separators(source)[0]
        yield from ((line.number, _cells(line, mark)) for line in all_rows(source))


def _listed(text: str, known: set[str]) -> list[str]:
    text = text.strip().rstrip(";")
    if text in known:
        return [plain(text)]
    text = text if (body := inside(text)) is None else body
    names = fields(text, ",;|\t")
    return list(map(plain, names if len(names) > 1 or text in known else fields(text, WHITE)))


def _led(text: str) -> list[str] | None:
    """A node and the rest of its line, where one colon or arrow parts them."""
    parts = _LEAD.split(text.strip())
    return [parts[0], ":".join(parts[1:])] if len(parts) > 1 and parts[0] else None


def _has_leads(source: Source) -> bool:
    texts = [line.text.strip() for line in head_rows(source)]
    if not texts or not all(map(_led, texts)):
        return False
    parts = [_LEAD.split(text) for text in texts]
    heads = {cells[0] for cells in parts}
    if any(len(fields(name, ",;|\t")) > 1 for name in heads) or not all(
        len(cells) == 2 or re.match(r"\w+:\s", text) for cells, text in zip(parts, texts, strict=True)
    ):
        return False
    listed = [_listed(cells[1], heads) for cells in parts]
    names = [name for row in listed for name in row]
    shared = sum(name in set(map(plain, heads)) for name in names)
    arcs = {(cells[0], name) for cells, row in zip(parts, listed, strict=True) for name in row}
    mutual = all(u != v and ((v, u) in arcs or (v not in heads and len(texts) == HEAD_ROWS)) for u, v in arcs)
    if ":" not in texts[0]:  # With one name after each arrow, or a name and a weight, the rows are links.
        several = any(
            not row or len(fields(cells[1], ",")) > 1 or len(row) > 1 for row, cells in zip(listed, parts, strict=True)
        )
        return (
            several
            and len(heads) == len(texts)
            and 2 * shared > len(names)
            and (len(set(map(len, listed))) > 1 or mutual)
        )
    if len(heads) == len(texts) and 2 * shared > len(names):
        return True
    # Settings and messages also have a colon and a space, but no names that recur.
    numbers = all(name.isdecimal() for name in (*heads, *names))
    words = len(texts) > 1 and any(len(row) != 1 for row in listed) and all(map(str.isalpha, names))
    return all(re.search(r":(\s|$)", text) for text in texts) and (numbers or shared > 0 or words)


def _has_header(source: Source) -> bool:
    names = fields(head_rows(source)[0].text, ",;|" + WHITE) if head_rows(source) else []
    named = len(names) == 2 and NEIGHBOURS.fullmatch(folded(names[1])) is not None
    return named or (bool(source.options.header) and source.options.format is not None)


def _is_printed_dict(head: list[Line]) -> bool:
    return re.match(r"\s*\{\s*[^{}:]+:\s*([\[{(]|set\()", "\n".join(line.text for line in head[:2])) is not None


def _by_networkx(source: Source) -> bool:
    """networkx heads its adjacency lists, and nothing else, with the time."""
    return any(re.match(r"[#%] GMT \w{3} \w{3} ", line.text) for line in source.once(head_lines)[:3])


def _separators(source: Source) -> list[str]:
    if source.options.delimiter is not None:
        return [WHITE if source.options.delimiter == SPACES else source.options.delimiter]
    mark = separator([line.text for line in head_rows(source)])
    return [mark] if mark == WHITE else [mark, mark + WHITE]


def _cells(line: Line, mark: str) -> list[str]:
    if len(mark) > len(WHITE) or "(" in line.text:
        return [unwrapped(cell).strip('"') for cell in fields(line.text, mark)]
    return [cell for cell in split_cells(line.text, SPACES if mark == WHITE else mark) if cell]


def _evident_separator(source: Source) -> str | None:
    """The separator under which each node has one line, and the rows are no list of links."""
    for mark in _separators(source):
        head = [_cells(line, mark) for line in head_rows(source)]
        if not all(head) or len({cells[0] for cells in head}) < len(head):
            continue
        widths = [len(cells) for cells in head]
        if len(set(widths[2:] or widths[-1:])) == 1 and widths[-1] > 1:
            # Rows of one width, below a title or counts at most. Only links listed from both ends would tell.
            if max(widths) > 2 and (len(head) > 3 or len(set(widths)) > 1) and _is_mutual(source, mark):
                return mark
            continue
        rows = [(line.number, _cells(line, mark)) for line in all_rows(source)] if len(head) > 1 else []
        # Rows of two and three cells are also links of which only some have a cost.
        telling = not set(widths) <= {2, 3} or _is_mutual(source, mark)
        cut_off = widths.count(widths[0]) == len(rows) - 1 and not any(head[-1][0] in cells[1:] for cells in head)
        if telling and not cut_off and max(widths) > 1 and _is_closed(rows):
            return mark
    return None


def _is_closed(rows: list[Row]) -> bool:
    heads = {cells[0] for _, cells in rows if cells}
    return len(heads) == len(rows) and all(heads.issuperset(cells) for _, cells in rows)


def _is_mutual(source: Source, mark: str) -> bool:
    """Whether every link is listed from both ends. A list of links fails within its first rows."""
    awaited: dict[str, set[str]] = defaultdict(set)
    seen: set[str] = set()
    for line in all_rows(source):
        node, *others = _cells(line, mark) or [""]
        if node in seen or node in others or awaited.pop(node, set()) != seen.intersection(others):
            return False
        seen.add(node)
        for other in set(others) - seen:
            awaited[other].add(node)
    return not awaited


def _is_multiline(source: Source) -> bool:
    rows = [fields(line.text, ",;|" + WHITE) for line in head_rows(source)]
    if not rows or len(rows[0]) < 2 or not rows[0][-1].isdecimal():
        return False
    linked = next((at for at, cells in enumerate(rows) if cells[-1:] != ["0"]), None)
    if linked is None:
        return _by_networkx(source) and all(len(cells) > 1 for cells in rows)
    return rows[linked][-1].isdecimal() and any(cells[-1].startswith("{") for cells in rows[linked + 1 : linked + 2])


def _read_multiline(source: Source, links: Links) -> None:
    """A line with a node and its degree, and then a line for each neighbour."""
    lines = all_rows(source)
    for line in lines:
        head = re.fullmatch(r"(.+)[ \t,;|](\d{1,9})", line.text.strip())
        if head is None:
            raise source.error("expected a node and its number of neighbours. Correct the line.", line.number)
        links.add_node(node := unwrapped(head[1].strip()))
        for _ in range(int(head[2])):
            row = next(lines, line._replace(text=""))
            other = _NEIGHBOUR_WITH_DATA.fullmatch(row.text)
            if other is None or (data := attributes(other[2])) is None:
                raise source.error("expected a neighbour and its {...}. The file may be truncated.", row.number)
            links.add(node, unwrapped(other[1].strip()), row.number, data)
