"""Edge lists and link tables: plain, counts first, printed by Python, SNAP, KONECT, Gephi, GMNS, PyPSA and .cedge."""

import re

import numpy as np

from planar_bench.io.archives import is_file
from planar_bench.io.columns import TOTALS, folded, is_number, numerals
from planar_bench.io.records import Origin, Records, check_count, check_size
from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.io.tables.counts import apply_counts, counts_above, counts_in_first_row, without_lines
from planar_bench.io.tables.ids import refuse_missing
from planar_bench.io.tables.links import table_records
from planar_bench.io.tables.names import is_link_header
from planar_bench.io.tables.printed import printed_table
from planar_bench.io.tables.splitting import read_table
from planar_bench.io.tables.table import Table, restore_own


def read_edge_list(source: Source) -> Records:
    """Read a list or table with a link on each row, under any line of counts."""
    counts = counts_above(source)
    if not counts:
        records, table = _read_rows(source)
        counts = counts_in_first_row(records, table, source)
        if not counts:
            return records
    records, _ = _read_rows(without_lines(source, counts))
    apply_counts(records, counts, source)
    return records


def _read_rows(source: Source) -> tuple[Records, Table]:
    table = printed_table(source) or read_table(source, lambda cells: is_link_header(cells, source.options))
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
        refuse_missing(records, source.text)
        _refuse_totals(records)
    if "bus0" in map(folded, table.names):
        others = [name for name in ("lines.csv", "links.csv", "transformers.csv") if name != source.name]
        for name in filter(lambda name: is_file(source.path.with_name(name)), others):
            source.notice(f"{name} is not read. To include its branches, append them to this table.")
    return records, table


def _check_first_row(records: Records, table: Table, source: Source) -> None:
    """Speak up where the first row of a list may be no link at all."""
    first = [str(records.ids[end]) for end in records.ends[0].tolist()]
    if table.delimiter == "," and first == ["0", "1"] and _may_be_numbered_columns(records, table):
        source.notice("read the first row as a link. If it is pandas' numbers for the columns, give --header.")
    if any(map(is_number, first)) or len(records.ends) < 2 or np.isin(records.ends[1:], records.ends[0]).any():
        return
    if source.suffix in (".csv", ".tsv") or table.delimiter in (",", ";"):
        problem = f"it is ambiguous whether {first[0]!r} and {first[1]!r} are column names or a link's ends"
        raise source.error(f"{problem}. Give --header or --no-header.", table.line(0))
    source.notice(f"read {first[0]!r} and {first[1]!r} as a link. If they are column names, give --header.")


def _may_be_numbered_columns(records: Records, table: Table) -> bool:
    """Whether a first row of 0,1 names a node that no other row has, or repeats a link."""
    if any(column[0] != str(at) for at, column in enumerate(table.columns)) or len(records.ends) < 4:
        return False
    others = records.ends[1:]
    return not (others == records.ends[0, 0]).any() or bool((others == records.ends[0]).all(axis=1).any())


def _refuse_totals(records: Records) -> None:
    for end in records.ends[-1:].ravel().tolist():
        if str(records.ids[end]).casefold() in TOTALS and np.count_nonzero(records.ends == end) == 1:
            raise records.links.error(len(records.ends) - 1, "this looks like a row of totals, not a link. Delete it.")


def _name_columns(table: Table, source: Source) -> None:
    """Give a list without a header the names that its kind implies."""
    if (source.suffix == ".cedge" or source.options.format == "cedge") and len(table.names) >= 3:
        table.names[:4] = ["id", "source", "target", "length"][: len(table.names)]
    elif source.options.source is None and (len(table.names) == 3 or (len(table.names) > 3 and _is_konect(table))):
        table.names[2] = "weight"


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
