"""The links in a table: which columns are their ends, and what the other columns say about them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import NO, Texts, find_column, first_named, flags, folded, is_blank
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Origin, Records
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.io.tables.evidence import Doubt, check_single_ids, unnamed_ends
from planar_bench.io.tables.ids import mend_ids
from planar_bench.io.tables.names import ASSET_ENDS, ASSET_IDS, IN_SERVICE, LINK_IDS, known_ends
from planar_bench.io.tables.numbering import number_ends
from planar_bench.io.tables.table import Table


def table_records(table: Table, options: ReadOptions, links: Origin) -> Records:
    """The links of a table, from a file or a data frame."""
    first, second = _end_columns(table, options, links)
    for end in (first, second):
        _refuse_blanks(table[end], end, links)
    ids, ends = number_ends(table[first], table[second])
    data: dict[str, Sequence[Any]] = {**table.without(first, second, FORMAT_KEY)}
    assets = (folded(first), folded(second)) in ASSET_ENDS or first_named(data, ASSET_IDS) is not None
    records = Records(ids, ends, not assets, links, Origin(links.path), False, edge_data=data, positions=table.names)
    if links.path is not None and FORMAT_KEY not in table.names:
        mend_ids(records)
    if not table.named and options.source is None and [first, second] != table.names[:2]:
        records.notice(f"took columns {table.names.index(first) + 1} and {table.names.index(second) + 1} as the ends.")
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
    known = known_ends(table.names)
    if FORMAT_KEY in table.names and ("source", "target") in known:
        return "source", "target"
    bare = [folded(re.sub(r" \(\d+\)$", "", name)) for name in table.names]
    if len(known) > 1 or any(bare.count(folded(name)) > 1 for pair in known for name in pair):
        raise refusal("the columns are ambiguous, as more than two could hold a link's ends")
    try:
        if known:
            if links.path is not None:
                check_single_ids(table[known[0][0]], table[known[0][1]])
            return known[0]
        first, second = (
            table.names[at] for at in unnamed_ends(table, str(options.cost) in ("3", "weight"), links.path is not None)
        )
    except Doubt as doubt:
        raise refusal(str(doubt)) from None
    return first, second


def _refuse_blanks(column: Sequence[Any], name: str, links: Origin) -> None:
    if isinstance(column, Texts):
        from planar_bench.io.tables.bulk import has_blank

        if not has_blank(column):
            return
    for row, value in enumerate(column):
        if is_blank(value):
            raise links.error(row, f"column {name} is blank. Give the link both ends, or delete the row.")
