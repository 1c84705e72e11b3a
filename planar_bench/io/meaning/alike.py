"""Ids that a reader would take for the same. They stay different nodes, with a notice."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from planar_bench.io.columns import PLAIN_LIST, Numerals, Texts
from planar_bench.io.records import Records

# Groups that the notice names. It counts the rest.
SHOWN = 3


def note_alike(records: Records) -> None:
    """Say which ids differ only in case, accents, spaces, punctuation or the way a number is written."""
    groups = defaultdict(list)
    for node in _candidates(records):
        groups[_look(str(records.ids[node]))].append(node)
    alike = [nodes for look, nodes in groups.items() if look and len(nodes) > 1]
    if not alike:
        return
    links = np.bincount(records.ends.ravel(), minlength=len(records.ids))
    # A slip is rare beside its right spelling, so those with the fewest links are named first.
    alike.sort(key=lambda nodes: links[nodes].min() / max(links[nodes].max(), 1))
    named = "; ".join(" and ".join(repr(records.ids[node]) for node in nodes[:SHOWN]) for nodes in alike[:SHOWN])
    more = f", as do {len(alike) - SHOWN:,} more group(s)" if len(alike) > SHOWN else ""
    records.notice(f"{named} look alike{more}, but are different nodes, as ids are text.")


def _candidates(records: Records) -> Sequence[int]:
    ids = records.ids
    if isinstance(ids, Texts) and len(ids) > PLAIN_LIST:
        from planar_bench.io.tables.bulk import bytes_besides, sharing_letters

        # Ids of small letters and digits have only one spelling, unless they are numbers with leading zeros.
        varied = bytes_besides(ids, b"0123456789abcdefghijklmnopqrstuvwxyz") or ids[0].isdecimal()
        return sharing_letters(ids) if varied else []
    return [] if isinstance(ids, Numerals) or not any(isinstance(name, str) for name in ids) else range(len(ids))


def _look(name: str) -> str:
    if name.isdecimal():
        return name.lstrip("0") or "0"
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=\d)\.0+$", "", plain.casefold())
    # A sign, or a mark between digits, tells numbers apart.
    return re.sub(r"(-?\d+(?:\W+\d+)*)|[\W_]", lambda match: (match[1] or "").replace(", ", ","), plain)
