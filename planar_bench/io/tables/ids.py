"""Ids that another tool has damaged: turned into floats, rounded, left missing, or with their accents taken apart."""

import re
from collections.abc import Hashable, Sequence
from decimal import Decimal

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import WHOLE, Numerals, Texts, composed, is_number
from planar_bench.io.records import Origin, Records
from planar_bench.io.tables.numbering import number_ids

MISSING = frozenset({"NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"})
SPREADSHEET_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#DIV/0!", "#NULL!", "#SPILL!"})
# What stands in a workbook's cell whose formula no spreadsheet has computed.
UNCOMPUTED = "=FORMULA_WITHOUT_VALUE"
# Among this many ids that are all numbers, a word for "missing" is no id.
MANY_NUMBERS = 6
# From here on, a 64-bit float no longer holds every whole number.
EXACT_FLOATS = 2**53

_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,30})\.0+")
_SCIENTIFIC = re.compile(r"-?[0-9](?:[.,]([0-9]{1,30})[eE]\+?|[eE]\+)([0-9]{1,2})")
# R writes a round number such as 100000 this way, and only where nothing is lost.
_ROUND = re.compile(r"[1-9](\.[0-9])?e\+0[5-9]")
_ROUNDED = "was rounded, so different nodes may look the same. Export the file again, with its id columns as text."


def mend_ids(records: Records) -> None:
    """Make one node of ids that are the same but for a tool's spelling, and refuse ids that have lost digits."""
    if not _may_be_damaged(records.ids):
        return
    ids = list(map(str, records.ids))
    for node, name in enumerate(ids):
        if damage := _damage(name):
            raise _blame(records, node, damage)
    mended = list(ids)
    for node in _float_ids(ids, records):
        mended[node] = _whole(ids[node]) or ids[node]
    if mended != ids:
        before, after = next((old, new) for old, new in zip(ids, mended, strict=True) if old != new)
        records.notice(f"read ids that were saved as floats as whole numbers, such as {before} as {after}.")
    spellings: dict[Hashable, str] = {}
    for name in mended:
        if (key := composed(name)) not in spellings or key == name:
            spellings[key] = name
    if (mended := [spellings[composed(name)] for name in mended]) != ids:
        index = number_ids(mended)
        records.ids, records.ends = list(index), np.array([index[name] for name in mended])[records.ends]


def refuse_missing(records: Records, text: str) -> None:
    """Refuse a word such as NA where it can only mean a missing end: bare among quoted names, or among numbers."""
    if isinstance(records.ids, Numerals) or not len(records.ids):
        return
    sample = [str(name) for name in records.ids[:MANY_NUMBERS] if name not in MISSING]
    quoted = text.find('"', 0, 2000) >= 0
    if not quoted and not all(map(is_number, sample)):
        return
    ids = list(map(str, records.ids))
    others = [name for name in ids if name not in MISSING]
    for node in (node for node, name in enumerate(ids) if name in MISSING):
        message = f"a bare {ids[node]} marks a missing end. Give the link both ends, or delete the row."
        if all(map(is_number, others)):
            if (
                quoted or sum(bool(WHOLE.fullmatch(name) or _FLOAT.fullmatch(name)) for name in others) >= MANY_NUMBERS
            ) and f'"{ids[node]}"' not in text:
                raise _blame(records, node, message)
        elif quoted and all(f'"{name}"' in text for name in sample if '"' not in name):
            lines = text.split("\n")
            bare = re.compile(rf"(^|[\s,;|]){re.escape(ids[node])}([\s,;|]|$)")
            for row in np.flatnonzero((records.ends == node).any(axis=1))[:MANY_NUMBERS].tolist():
                line = lines[(records.links.line(row) or 1) - 1]
                if f'"{ids[node]}"' not in line and bare.search(line) and _quotes_needlessly(others, text):
                    raise records.links.error(row, message)


def mended_node_ids(ids: Sequence[Hashable], place: Origin) -> Sequence[Hashable]:
    """A node table's ids, as whole numbers if they were all saved as floats."""
    for row, name in enumerate(ids):
        if damage := _damage(str(name)):
            raise place.error(row, damage)
    wholes = _wholes(ids)
    return wholes if wholes and len(set(wholes)) == len(wholes) else ids


def matching_keys(ids: Sequence[Hashable]) -> Sequence[Hashable]:
    """What the ids of one file are matched by in another, where their own spelling is not found."""
    wholes = [name if WHOLE.fullmatch(name) else _whole(name) for name in map(str, ids)]
    return wholes if all(wholes) and len(set(wholes)) == len(wholes) else [composed(str(name)) for name in ids]


def _quotes_needlessly(names: list[str], text: str) -> bool:
    """Most tools quote only a name that holds a separator, and then a bare NA is a name like any other."""
    plain = [name for name in names if re.fullmatch(r"[\w.-]+", name)][:MANY_NUMBERS]
    return all(f'"{name}"' in text for name in plain) and (bool(plain) or text.startswith('"'))


def _may_be_damaged(ids: Sequence[Hashable]) -> bool:
    if isinstance(ids, Texts):
        from planar_bench.io.tables.bulk import bytes_besides

        return bool(bytes_besides(ids, bytes(code for code in range(128) if code not in b".,+#=")))
    return not isinstance(ids, Numerals)


def _damage(name: str) -> str | None:
    if name == UNCOMPUTED:
        return "a formula here has no stored value. Open the workbook in a spreadsheet, and save it again."
    if name in SPREADSHEET_ERRORS:
        return f"{name} is a spreadsheet's error, not an id. Correct it, or delete the row."
    return f"the id {name} {_ROUNDED}" if _is_rounded(name) else None


def _is_rounded(name: str) -> bool:
    if match := _SCIENTIFIC.fullmatch(name):
        lost_digits = len(match[1] or "") < int(match[2]) and not _ROUND.fullmatch(name)
        return lost_digits or abs(float(name.replace(",", "."))) > EXACT_FLOATS
    return _FLOAT.fullmatch(name) is not None and abs(float(name)) > EXACT_FLOATS


def _whole(name: str) -> str | None:
    """The whole number that `name` spells as a float, if it does."""
    if _FLOAT.fullmatch(name) or _SCIENTIFIC.fullmatch(name) or re.fullmatch("-?[0-9]{1,30},0+", name):
        number = Decimal(name.replace(",", "."))
        return str(int(number)) if number == int(number) else None
    return None


def _wholes(ids: Sequence[Hashable]) -> list[str]:
    wholes = []
    for name in ids:
        if (whole := _whole(str(name))) is None:
            return []
        wholes.append(whole)
    return wholes


def _float_ids(ids: list[str], records: Records) -> list[int]:
    """The nodes of a column that became floats as a whole, and those with an exponent among whole numbers."""
    floats = np.array([_whole(name) is not None for name in ids], bool)
    if not floats.any():
        return []
    if all(map(_FLOAT.fullmatch, ids)) and len(set(_wholes(ids))) == len(ids):
        return []  # One spelling throughout splits no node, so the ids stay as given.
    whole = floats | np.array([re.fullmatch("-?[0-9]+", name) is not None or name in MISSING for name in ids])
    known = set(ids)
    nodes = [node for node in np.flatnonzero(floats).tolist() if "e" in ids[node].lower()] if whole.all() else []
    for column in map(np.unique, records.ends.T):
        # A stray word does not hide what became of a column, and one value alone does not show it.
        column = np.array([node for node in column.tolist() if is_number(ids[node])], int)
        became_floats = len(column) > 1 and floats[column].all()
        if became_floats and (whole.all() or any(_whole(ids[node]) in known for node in column.tolist())):
            nodes += column.tolist()
    return nodes


def _blame(records: Records, node: int, message: str) -> InputError:
    rows = np.flatnonzero((records.ends == node).any(axis=1))
    return records.links.error(int(rows[0]) if len(rows) else 0, message)
