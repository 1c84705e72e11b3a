"""The usual names of a link table's columns."""

from collections.abc import Sequence

from planar_bench.io.columns import find_column, folded
from planar_bench.io.options import ReadOptions

# Names are folded: lower case, without punctuation. Tables with these ends list assets, so every record counts.
ASSET_ENDS = (
    *(("bus0", "bus1"), ("bus1", "bus2"), ("fbus", "tbus"), ("frombus", "tobus"), ("busfrom", "busto")),
    *(("hvbus", "lvbus"), ("fromjunction", "tojunction"), ("vid1", "vid2")),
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
# Ends named after what they are. These count only where a table has none of the above.
_PLACES = (
    "stop",
    "stopid",
    "station",
    "stationid",
    "city",
    "town",
    "airport",
    "junction",
    "bus",
    "place",
    "site",
    "name",
)
_LOOSE_ENDS = (
    *((a + place, b + place) for a, b in (*_SIDES, ("origin", "final"), ("first", "last")) for place in _PLACES),
    *((f"{place}from", f"{place}to") for place in _PLACES),
    *((f"node{a}", f"node{b}") for a, b in _SIDES),
    ("fromnode", "tonodeid"),  # A shapefile cuts from_node_id to ten letters.
)
_FIRST_ENDS = frozenset(first for first, _ in (*ENDS, *_LOOSE_ENDS))


def known_ends(names: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs among `names` that usually hold a link's ends."""
    spelled = {folded(name): name for name in names}
    if spelled.keys().isdisjoint(_FIRST_ENDS):
        return []
    usual, loose = (
        [(spelled[a], spelled[b]) for a, b in ends if a in spelled and b in spelled] for ends in (ENDS, _LOOSE_ENDS)
    )
    return usual or loose


def is_link_header(cells: list[str], options: ReadOptions) -> bool:
    chosen = [name for name in (options.source, options.target) if name is not None and not str(name).isdigit()]
    return bool(known_ends(cells)) or (bool(chosen) and all(find_column(cells, name) for name in chosen))


def are_ids(names: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    """Whether a first row such as `node1,node2` names nodes, as other rows use the same ids."""
    if len(names) < 2 or names[0][:-1] != names[1][:-1]:
        return False
    return any(cells != names and not {*names[:2]}.isdisjoint(cells[:2]) for cells in others)
