"""What every reader returns: the input's links and nodes as listed, before any is merged, dropped or priced."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError
from planar_bench.io.columns import Blame, composed, numerals, take
from planar_bench.io.source import Source, notice
from planar_bench.problem.graph import MAX_EDGES, MAX_NODES, Ints
from planar_bench.problem.listed import Listed
from planar_bench.problem.objectives import LCC, Objective

# Nodes that only a header vouches for. More than this is a mistake, and would fill memory from a tiny file.
MAX_UNLISTED_NODES = 10_000_000


@dataclass(frozen=True)
class Origin:
    """Where some rows came from. `continental` marks a table with semicolons, where 1.234 may be a thousand."""

    path: Path | None = None
    line: Callable[[int], int | None] = lambda row: None
    continental: bool = False

    def error(self, row: int, message: str) -> InputError:
        return InputError(message, self.path, self.line(row))

    def subset(self, rows: Ints) -> "Origin":
        return Origin(self.path, lambda row: None if rows[row] < 0 else self.line(int(rows[row])), self.continental)


def origin(source: Source, lines: Sequence[int] | Ints) -> Origin:
    return Origin(source.path, lambda row: int(lines[row]) if row < len(lines) else None)


class Service(NamedTuple):
    """What a file says that each node needs and can give, in one unit. A supply of `inf` has no limit."""

    demand: NDArray[np.float64]
    supply: NDArray[np.float64]


@dataclass
class Records:
    """Links and nodes as the input lists them. Fields that `Graph` shares mean the same there.

    Attributes
    ----------
    ends : (m, 2) indices into `ids`, self-loops included
    arcs : whether each record, or all, may be one direction of a two-way link. Any other record is a link.
    closed : whether the input lists all of its nodes, so that a file of coordinates adds none
    positions : a table's column names in order, for choosing a column by number
    node_origins : the origin of each node column that came from another file
    service : the demand and supply that the format itself states, which `sources="auto"` takes
    is_matrix : whether the records are a matrix's entries, so that an arc in each direction is nothing to remark on
    labels : the index of a pandas frame, by which a Series of costs finds its rows
    """

    ids: Sequence[Hashable]
    ends: Ints
    arcs: bool | NDArray[np.bool_]
    links: Origin = field(default_factory=Origin)
    nodes: Origin = field(default_factory=Origin)
    closed: bool = True
    edge_ids: Sequence[Hashable] | None = None
    edge_data: dict[str, Sequence[Any]] = field(default_factory=dict)
    node_data: dict[str, Sequence[Any]] = field(default_factory=dict)
    coords: NDArray[np.float64] | None = None
    meta: dict[str, Any] = field(default_factory=dict)
    positions: Sequence[str] = ()
    node_origins: dict[str, Origin] = field(default_factory=dict)
    costs: NDArray[np.float64] | None = None
    weights: NDArray[np.float64] | None = None
    protected: NDArray[np.bool_] | None = None
    remove: str = "links"
    service: Service | None = None
    is_matrix: bool = False
    supply: NDArray[np.float64] | None = None
    objective: Objective = LCC
    listed: Listed | None = None
    labels: list[Any] | None = None

    @property
    def input_edges(self) -> Listed:
        return self.listed or Listed.one_each(len(self.ends), self.edge_ids)

    def notice(self, message: str) -> None:
        notice(self.links.path, message)

    def drop(self, unwanted: NDArray[np.bool_], message: str | None = None) -> None:
        """Leave out some links. `message` is the notice, with {} for their number."""
        if not unwanted.any():
            return
        if message is not None:
            self.notice(message.format(f"{np.count_nonzero(unwanted):,}"))
        rows = np.flatnonzero(~unwanted)
        self.ends, self.links = self.ends[rows], self.links.subset(rows)
        self.edge_ids = None if self.edge_ids is None else take(self.edge_ids, rows)
        self.edge_data = {name: take(values, rows) for name, values in self.edge_data.items()}
        if isinstance(self.arcs, np.ndarray):
            self.arcs = self.arcs[rows]


def check_size(nodes: int, links: int, path: Path | None, line: int | None) -> None:
    """Refuse a declared size before anything is allocated for it."""
    if nodes > MAX_NODES or links > MAX_EDGES:
        problem = f"above the limit of {MAX_NODES:,} nodes and {MAX_EDGES:,} links"
    elif nodes > 2 * links + MAX_UNLISTED_NODES:
        problem = f"so over {MAX_UNLISTED_NODES:,} nodes, the limit, would have no link"
    elif nodes < 1:
        problem = "but a network needs a node"
    else:
        return
    raise InputError(f"{nodes:,} nodes and {links:,} links are declared, {problem}. Correct the count.", path, line)


def check_count(source: Source, declared: int, found: int, what: str, line: int) -> None:
    """Refuse a file whose rows do not add up to what its header says."""
    if declared != found:
        remedy = "The file may be truncated: get it again, or correct" if found < declared else "Correct"
        raise source.error(f"{declared:,} {what} are declared, but {found:,} are listed. {remedy} the count.", line)


def numbered(nodes: int, ends: Ints, arcs: bool | NDArray[np.bool_], links: Origin, line: int | None) -> Records:
    """Records of a format whose nodes are the numbers 1 to `nodes`, as declared on `line`."""
    check_size(nodes, len(ends), links.path, line)
    outside = (ends < 1) | (ends > nodes)
    if outside.any():
        row, side = np.argwhere(outside)[0]
        raise links.error(row, f"node {ends[row, side]} is outside 1 to {nodes}. Correct it, or the declared count.")
    return Records(numerals(np.arange(1, nodes + 1)), ends - 1, arcs, links, Origin(links.path))


def index_of(ids: Sequence[Hashable], blame: Blame, what: str = "node") -> dict[Hashable, int]:
    """Each id's position, refusing one that is listed twice."""
    index: dict[Hashable, int] = {}
    for row, name in enumerate(ids):
        if index.setdefault(name, row) != row:
            raise blame(row, f"{what} {name!r} is listed twice. Give each {what} its own id.")
    return index


def linked(ids: Sequence[Hashable], pairs: Sequence[Sequence[Hashable]], nodes: Origin, links: Origin) -> Records:
    """Records of a format that lists its nodes, and then links that are each an asset between two of them."""
    index = index_of(ids, nodes.error)
    ends = np.array([index.get(name, -1) for pair in pairs for name in pair], np.int64).reshape(-1, 2)
    if (ends < 0).any():
        index = {composed(name): row for name, row in index.items()}
        for row, side in np.argwhere(ends < 0).tolist():
            ends[row, side] = index.get(composed(pairs[row][side]), -1)
    if (ends < 0).any():
        row, side = np.argwhere(ends < 0)[0]
        raise links.error(row, f"node {pairs[row][side]!r} is not among the nodes. Add it, or correct the link.")
    return Records(ids, ends, False, links, nodes)
