"""Links as programs print them and people type them: `a b {'weight': 2}`, `(0, 0) (0, 1)`, `(a, b)` and `a -> b`."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from planar_bench.io.columns import NUMPY_SCALAR, is_number, transposed
from planar_bench.io.source import Source
from planar_bench.io.tables.brackets import WHITE, attributes, depth, fields, inside, plain, separator, unwrapped
from planar_bench.io.tables.lines import SPACES, Line, all_rows, head_rows, split_cells
from planar_bench.io.tables.names import are_ids, is_link_header
from planar_bench.io.tables.table import Table, distinct_names

# A line's number, and the cells of a link on it.
Row = tuple[int, list[str]]

_DATA = re.compile(r"""([ \t,;|])(\{(?:['"}]|[\w.-]+:).*)(?<=\})\s*$""")
_TUPLE = re.compile(r"(?:^|[\s,;|])\w*[(\[{]\S*,")
_ARROW = re.compile(r"\s*(?:<?-{1,2}>|<?={1,2}>|<-{1,2}|--|[→↔⟶⟷⇒←])\s*")
_DASH = re.compile(r"\s+(?:[-–—~>]|to)\s+")
_HYPHEN = re.compile(r"(?<=\w)-(?=\w)")


def printed_table(source: Source) -> Table | None:
    """The links of a text in one of these styles, or None if it is an ordinary table."""
    texts = [line.text.strip() for line in head_rows(source)]
    if not texts:
        return None
    given = WHITE if source.options.delimiter == SPACES else source.options.delimiter
    names = fields(texts[0], ",;|" + WHITE)
    known = is_link_header(names, source.options) and max(map(len, names)) > 1 and texts[0][-1] not in ")]}"
    if known and are_ids(*_bare_ids(texts)):
        known = False
    titled = source.options.header or (source.options.header is None and known)
    body = texts[1:] if titled else texts
    if not body:
        return None
    if not titled and (data := _DATA.search(body[0])) and len(fields(body[0], WHITE + ",;|")) > 2:
        return _table(source, _with_data(source, given or (WHITE if data[1] == SPACES else data[1])))
    lines = islice(all_rows(source), bool(titled), None)
    in_brackets = body[0][0] in "([{" or re.match(r"\w+(View)?\(\[", body[0])
    if in_brackets and (rows := _grouped(source, list(all_rows(source))[bool(titled) :])) is not None:
        return _table(source, iter(rows), names if titled else None)
    if given is None and (sign := _sign(body)) is not None:
        return _table(source, _signed(source, lines, sign), None)
    if _has_torn_tuples(body, mark := given or separator(body)):
        rows_of_ids = ((line.number, list(map(unwrapped, fields(line.text, mark)))) for line in lines)
        return _table(source, rows_of_ids, fields(texts[0], mark) if titled else None)
    return None


def _bare_ids(texts: list[str]) -> tuple[list[str], list[list[str]]]:
    first, *below = (re.findall(r"\w+", text) for text in texts)
    return first, below


def _has_torn_tuples(texts: list[str], mark: str) -> bool:
    """Whether splitting as a table would cut through an id in brackets."""
    if any(
        NUMPY_SCALAR.search(cell) for text in texts if "(" in text for cell in fields(text, mark)[:2] if cell[0] == "("
    ):
        return True
    bracketed = [text for text in texts if _TUPLE.search(text) and depth(text) == 0]
    if not bracketed:
        return False
    marks = (SPACES, ",") if mark == WHITE else (mark,)
    torn = any(depth(cell) > 0 for text in bracketed for each in marks for cell in split_cells(text, each)[:2])
    return torn and not any('"' in text for text in texts[:1] if text.startswith('"'))


def _with_data(source: Source, mark: str) -> Iterator[Row]:
    """Rows as networkx writes them by default."""
    for line in all_rows(source):
        data = _DATA.search(line.text)
        ids = line.text[: data.start()] if data else ""
        if "(" in ids or "[" in ids:
            ends = list(map(unwrapped, fields(ids, mark)))
        else:
            ends = (
                ids.split()
                if mark == WHITE or (mark == "\t" and mark not in ids)
                else [end.strip() for end in ids.split(mark)]
            )
        if data is None or len(ends) != 2:
            message = (
                "expected two ids and a {...} of values. If names hold spaces, save the list with another delimiter."
            )
            raise source.error(message, line.number)
        yield line.number, [*ends, data[2]]


def _grouped(source: Source, lines: list[Line]) -> list[Row] | None:
    """Links in brackets: one or more to a line, or all within one list."""
    whole = "\n".join(line.text for line in lines).strip()
    whole = wrapped[1] if (wrapped := re.fullmatch(r"(?s)\w+\((\[.*\])\)", whole)) else whole
    listed = inside(whole)
    is_list = (
        listed is not None
        and listed.lstrip()[:1] in ("(", "[", "{")
        and (whole[0] != "(" or "\n" in whole or len(fields(listed, ",")) > 3)
    )
    if listed is not None and is_list:
        groups = [(lines[0].number, group) for group in fields(listed, ",;" + WHITE)]
    else:
        # Two groups on a line are the ends of one link.
        if any(len(fields(line.text, ",;|" + WHITE)) > 1 for line in lines[:1]) and not _is_run_of_pairs(lines):
            return None
        groups = [(line.number, group) for line in lines for group in fields(line.text, ",;" + WHITE)]
    if inside(groups[0][1]) is None:
        return None
    rows = []
    for number, group in groups:
        if (body := inside(group)) is None:
            raise source.error(f"expected a link in brackets, not {group[:40]!r}. The file may be truncated.", number)
        cells = fields(body, ",")
        rows.append((number, list(map(plain, cells if len(cells) > 1 else fields(body, ";" + WHITE)))))
    return rows


def _is_run_of_pairs(lines: list[Line]) -> bool:
    groups = fields(lines[0].text, ",;" + WHITE)
    return len(groups) > 2 and all(inside(group) is not None for group in groups)


def _sign(texts: list[str]) -> re.Pattern[str] | None:
    """The sign that stands between the ends on most lines, the first among them."""
    for sign in (_ARROW, _DASH):
        signed = [text for text in texts if sign.search(text)] if sign.search(texts[0]) else []
        if 2 * len(signed) > len(texts) and not any(_is_within_a_name(sign, text) for text in signed):
            return sign
    return _HYPHEN if all(re.fullmatch(r"\w+-\w+", text) for text in texts) else None


def _is_within_a_name(sign: re.Pattern[str], text: str) -> bool:
    """Whether the row has columns of its own, so that the sign is part of a cell, as in `a--b,c`."""
    before, after, *more = parts = sign.split(text)
    outside_brackets = re.sub(r"[(\[].*[)\]]", "", after)
    if not all(parts) or len(fields(before, "\t,;|")) > 1 or re.search(r"[\t,;|]\s*[^\d\s.]", outside_brackets):
        return True
    if more and re.search(r"[\s,;]", after):
        return True
    is_tight = not text[len(before)].isspace()
    return is_tight and (SPACES in before or re.search(r"\s+[^\d\s.\[(]", after) is not None)


def _signed(source: Source, lines: Iterator[Line], sign: re.Pattern[str]) -> Iterator[Row]:
    """Rows of `a -> b`, with a weight after a colon, a comma or in brackets, or after a space on every row."""
    rows = [(line.number, sign.split(line.text.strip().rstrip(";,"))) for line in lines]
    starts = {cells[0] for _, cells in rows}
    weight = re.compile(r"(.+?)(?:\s*[:,;=\t]\s*|\s+[(\[]?)([-+]?[\d.]+(?:e[-+]?\d+)?)[)\]]?")
    # In `Stop 1 -> Stop 2`, the last number is part of a name.
    weighted = all(
        weight.fullmatch(cells[-1]) and cells[-1] not in starts and inside(cells[-1]) is None for _, cells in rows
    ) and not all(weight.fullmatch(name) for name in starts)
    for number, cells in rows:
        extra = []
        if weighted and (match := weight.fullmatch(cells[-1])):
            cells[-1], extra = match[1], [match[2]]
        words = fields(cells[-1], WHITE)
        stray = (
            len(words) > 1
            and cells[-1] not in starts
            and all(len(fields(name, WHITE)) == 1 for name in starts)
            and (is_number(words[-1]) or words[-1][-1] in "]}" or words[0] in starts)
        )
        if len(cells) < 2 or not all(cells) or stray or len(fields(cells[-1], ",;")) > 1:
            raise source.error("expected two ids with a sign between them. Correct the line.", number)
        for pair in pairwise(map(plain, cells)):
            yield number, [*pair, *extra]


def _table(source: Source, rows: Iterator[Row], names: list[str] | None = None) -> Table:
    numbers: list[int] = []
    cells: list[list[str]] = []
    described = []
    for number, row in rows:
        data = attributes(row[-1]) if len(row) > 2 and row[-1].startswith("{") else None
        row = row if data is None else row[:-1]
        if (
            len(row) < 2
            or (cells and len(row) != len(cells[0]))
            or depth("".join(row[:2]))
            or (data is None and row[-1].startswith("{'"))
        ):
            message = "expected a link like the others. Correct it, or for lists of neighbours give --format adjlist."
            raise source.error(message, number)
        numbers.append(number)
        cells.append(row)
        described.append(data or {})
    if not any(described) and all(len(row) == 2 and row[0][0] in "([" and row[1][:1] not in "([" for row in cells):
        raise source.error(
            "each row may be two ids, or a pair and its weight. List links as: from to weight.", numbers[0]
        )
    extra = transposed(described)
    width = len(cells[0])
    is_plain = width == 2 or (width == 3 and all(is_number(row[2]) for row in cells))
    usual = ["source", "target", "weight"][:width] if is_plain else [""] * width
    labels = names if names and len(names) == width else usual
    columns = [[row[at] for row in cells] for at in range(width)]
    line = numbers.__getitem__
    return Table(distinct_names([*labels, *extra]), [*columns, *extra.values()], line, any(labels), SPACES)
