"""Edge lists and link tables: plain, SNAP, KONECT, Gephi, GMNS, PyPSA and .cedge."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import (
    NO,
    PLAIN_LIST,
    TOTALS,
    Texts,
    find_column,
    first_named,
    flags,
    folded,
    is_blank,
    is_number,
    number_ends,
    numerals,
)
from planar_bench.io.records import Origin, Records, check_count, check_size
from planar_bench.io.source import ReadOptions, Source
from planar_bench.io.spreadsheet import FORMAT_KEY, restore_own
from planar_bench.io.table import Table, read_table

# Names are folded: lower case, without punctuation. Tables with these ends list assets, so every record counts.
ASSET_ENDS = (
    *(("bus0", "bus1"), ("bus1", "bus2"), ("fbus", "tbus"), ("frombus", "tobus"), ("busfrom", "busto")),
    *(("hvbus", "lvbus"), ("fromjunction", "tojunction")),
)
_SIDES = (
    *(("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("start", "end")),
    *(("origin", "destination"), ("origin", "dest"), ("source", "destination"), ("tail", "head"), ("init", "term")),
    *(("upstream", "downstream"), ("u", "v"), ("i", "j")),
)
ENDS = (
    *ASSET_ENDS,
    *((a + tail, b + tail) for a, b in _SIDES for tail in ("", "id", "node", "nodeid", "nodename", "vertex")),
    *((f"node{a}", f"node{b}") for a, b in ("12", "ab", "ij", ("from", "to"))),
    *(("anode", "bnode"), ("fnode", "tnode"), ("id1", "id2"), ("v1", "v2"), ("vertex1", "vertex2")),
)
ASSET_IDS = ("pipeid", "lineid", "branchid", "circuitid", "cableid", "assetid", "pipe", "branch")
LINK_IDS = ("id", "linkid", "edgeid", *ASSET_IDS)
IN_SERVICE = ("active", "inservice", "brstatus")
# Rows enough to tell a column of link numbers from a column of nodes.
SAMPLE = 5000


def read_edge_list(source: Source) -> Records:
    """Read a list or table with a link on each row."""
    table = read_table(source, lambda cells: _is_header(cells, source.options))
    restore_own(table, source)
    if not any(map(len, table.columns)) and FORMAT_KEY not in table.names:
        raise source.error("the table has no rows. Give one that lists links; it may be truncated.", 1)
    if not table.named:
        _name_columns(table, source)
    links = Origin(source.path, table.line, table.delimiter == ";")
    records = table_records(table, source.options, links)
    if not table.named and source.options.header is None:
        _check_first_row(records, table, source)
    _apply_konect(records, table, source)
    if FORMAT_KEY not in table.names:
        _check_ids(records)
    if "bus0" in map(folded, table.names):
        others = [name for name in ("lines.csv", "links.csv", "transformers.csv") if name != source.name]
        for name in filter(lambda name: source.path.with_name(name).is_file(), others):
            source.notice(f"{name} is not read. To include its branches, append them to this table.")
    return records


def table_records(table: Table, options: ReadOptions, links: Origin) -> Records:
    """The links of a table, from a file or a data frame."""
    first, second = _end_columns(table, options, links)
    for end in (first, second):
        _refuse_blanks(table[end], end, links)
    ids, ends = number_ends(table[first], table[second])
    data: dict[str, Sequence[Any]] = {**table.without(first, second, FORMAT_KEY)}
    assets = (folded(first), folded(second)) in ASSET_ENDS or first_named(data, ASSET_IDS) is not None
    records = Records(ids, ends, not assets, links, Origin(links.path), False, edge_data=data, positions=table.names)
    if (name := first_named(data, (*LINK_IDS, "name") if assets else LINK_IDS)) is not None:
        records.edge_ids = data.pop(name) if name == "id" else data[name]
    if table.header_line is not None:
        records.meta["header_line"] = table.header_line
    if FORMAT_KEY in table.names:
        records.arcs = False
    elif (name := first_named(data, ["directed"])) is not None:
        records.arcs = np.array([is_blank(value) or str(value).casefold() not in NO for value in data[name]], bool)
    elif not assets and (name := first_named(data, ["type"])) is not None:
        records.arcs = np.array([str(value).casefold() != "undirected" for value in data[name]], bool)
    if assets and (name := first_named(data, IN_SERVICE)) is not None:
        working = flags([True if is_blank(value) else value for value in data[name]], name, links.error)
        records.drop(~working, "left out {} out-of-service branch(es).")
    return records


def _known_ends(names: Sequence[str]) -> list[tuple[str, str]]:
    spelled = {folded(name): name for name in names}
    return [(spelled[a], spelled[b]) for a, b in ENDS if a in spelled and b in spelled]


def _is_header(cells: list[str], options: ReadOptions) -> bool:
    chosen = [name for name in (options.source, options.target) if name is not None and not str(name).isdigit()]
    return bool(_known_ends(cells)) or (bool(chosen) and all(find_column(cells, name) for name in chosen))


def _end_columns(table: Table, options: ReadOptions, links: Origin) -> tuple[str, str]:
    def refusal(problem: str) -> InputError:
        remedy = f"Give --source and --target, from: {', '.join(table.names)}."
        return InputError(f"{problem}. {remedy}", links.path, table.header_line or table.line(0))

    if len(table.names) < 2:
        message = "only one column, but a link has two ends. Check the file, or give --delimiter or --format."
        raise InputError(message, links.path, table.header_line or table.line(0))
    if options.source is not None:
        first, second = (find_column(table.names, name, table.names) for name in (options.source, options.target))
        if first is None or second is None:
            raise refusal(f"no column {options.source if first is None else options.target!r}")
        if first == second:
            raise refusal("the source and the target are the same column")
        return first, second
    known = _known_ends(table.names)
    if FORMAT_KEY in table.names and ("source", "target") in known:
        return "source", "target"
    bare = [folded(re.sub(r" \(\d+\)$", "", name)) for name in table.names]
    if len(known) > 1 or any(bare.count(folded(name)) > 1 for pair in known for name in pair):
        raise refusal("the columns are ambiguous, as more than two could hold a link's ends")
    if known:
        return known[0]
    if table.named and len(table.names) > 2:
        raise refusal("it is ambiguous which columns hold a link's ends")
    if len(table.names) > 2 and str(options.cost) not in ("3", "weight") and _starts_with_link_ids(table):
        raise refusal("the columns are ambiguous, as the first may be a link's id or one of its ends")
    return table.names[0], table.names[1]


def _starts_with_link_ids(table: Table) -> bool:
    """Whether the first column never repeats, while the second and third share values as two ends would."""
    first, second, third = (column[:SAMPLE] for column in table.columns[:3])
    if len(set(first)) < len(first) or len(set(third)) < 2 or 4 * len(set(second) & set(third)) < len(set(third)):
        return False
    if set(first).isdisjoint(second):
        return True
    counts = any(list(first) == [str(row + base) for row in range(len(first))] for base in (0, 1))
    is_path = list(first[1:]) == list(second[:-1])
    return counts and not is_path and not any(a == b for a, b in zip(second, third, strict=True))


def _refuse_blanks(column: Sequence[Any], name: str, links: Origin) -> None:
    if isinstance(column, Texts):
        from planar_bench.io.bulk import has_blank

        if not has_blank(column):
            return
    for row, value in enumerate(column):
        if is_blank(value):
            raise links.error(row, f"column {name} is blank. Give the link both ends, or delete the row.")


def _name_columns(table: Table, source: Source) -> None:
    """Give a list without a header the names that its kind implies."""
    if (source.suffix == ".cedge" or source.options.format == "cedge") and len(table.names) >= 3:
        table.names[:4] = ["id", "source", "target", "length"][: len(table.names)]
    elif source.options.source is None and (len(table.names) == 3 or (len(table.names) > 3 and _is_konect(table))):
        table.names[2] = "weight"


def _check_first_row(records: Records, table: Table, source: Source) -> None:
    """Speak up where the first row of a list may be no link at all."""
    first = [str(records.ids[end]) for end in records.ends[0].tolist()]
    counts_links = len(table.names) == 2 and first[1] == str(len(records.ends) - 1)
    if counts_links and first[0] == str(len(np.unique(records.ends[1:]))):
        source.notice("read the first row as a link, though it matches the counts of nodes and links.")
    if any(map(is_number, first)) or len(records.ends) < 2 or np.isin(records.ends[1:], records.ends[0]).any():
        return
    if source.suffix in (".csv", ".tsv") or table.delimiter in ",;":
        problem = f"it is ambiguous whether {first[0]!r} and {first[1]!r} are column names or a link's ends"
        raise source.error(f"{problem}. Give --header or --no-header.", table.line(0))
    source.notice(f"read {first[0]!r} and {first[1]!r} as a link. If they are column names, give --header.")


def _check_ids(records: Records) -> None:
    """Catch what a spreadsheet adds: a row of totals, or a second spelling that would split a node in two."""
    for end in records.ends[-1:].ravel().tolist():
        if str(records.ids[end]).casefold() in TOTALS and np.count_nonzero(records.ends == end) == 1:
            raise records.links.error(len(records.ends) - 1, "this looks like a row of totals, not a link. Delete it.")
    if len(records.ids) <= PLAIN_LIST:
        seen: dict[str, str] = {}
        for name in map(str, records.ids):
            other = seen.setdefault(" ".join(unicodedata.normalize("NFKC", name).split()).removesuffix(".0"), name)
            if other != name:
                records.notice(f"{other!a} and {name!a} look alike, but are different nodes, as ids are text.")
                return


def _is_konect(table: Table) -> bool:
    return any(re.match(r"%\s*(sym|asym|bip)\b", line) for line in table.comments[:1])


def _apply_konect(records: Records, table: Table, source: Source) -> None:
    """KONECT's second line counts the links and the nodes, isolated ones too."""
    if not _is_konect(table):
        return
    if "bip" in table.comments[0]:
        raise source.error("a bipartite list reuses ids on its two sides. Make them distinct, and delete this line.", 1)
    counts = re.fullmatch(r"%\s*(\d{1,18})\s+(\d{1,18})\s+\d+\s*", "".join(table.comments[1:2]))
    if counts is None:
        return
    links, nodes = map(int, counts.groups())
    check_count(source, links, len(table.columns[0]), "links", 2)
    check_size(nodes, links, source.path, 2)
    if len(records.ids) < nodes and all(re.fullmatch(r"[1-9][0-9]{0,17}", str(name)) for name in records.ids):
        numbers = np.array([int(str(name)) for name in records.ids])
        if numbers.max() <= nodes:
            records.ids, records.ends = numerals(np.arange(1, nodes + 1)), numbers[records.ends] - 1
