"""Finding links or nodes by whatever a user calls them. What the two kinds share is here."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from planar_bench.errors import InputError
from planar_bench.io.columns import as_text, composed, first_named, folded, plain_cell
from planar_bench.io.records import Origin, Records
from planar_bench.io.tables.table import Table
from planar_bench.problem.graph import Graph
from planar_bench.problem.kinds import Kind

# Column names, folded: lower case, without punctuation.
NODE_COLUMNS = (
    *("id", "nodeid", "node", "nodes", "removednodes", "osmid", "vertex", "busid", "bus", "junctionid", "junction"),
    *("name", "label"),
)

Find = Callable[[Any], int | None]


class Mention(NamedTuple):
    """One node by its id, or one link by its id, its ends or both. A cost only chooses among parallel links.

    `line` is its place in the list, from which `Names.place` finds the line of a file.
    """

    name: Any = None
    ends: tuple[Any, Any] | None = None
    cost: Any = None
    line: int | None = None


class Row(NamedTuple):
    """A line of a list that has no header: its number, its text, and the cells that it splits into."""

    line: int
    text: str
    cells: list[str]


class Names(ABC):
    """The links, or the nodes, of a network.

    Attributes
    ----------
    columns : the usual names for a column of their ids
    shape : the geometry of one in a layer
    """

    kind: Kind
    columns: tuple[str, ...]
    shape: str

    def __init__(self, network: Graph | Records) -> None:
        self.network = network
        self.place = Origin()  # Where the list is, for messages.
        self.taken: set[int] = set()

    @cached_property
    def node(self) -> Find:
        return finder(self.network.ids)

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(message, self.place.path) if line is None else self.place.error(line, message)

    def check_answer(self, kind: Kind) -> None:
        """Refuse an answer of ours that removes this `kind`, if that is the other one."""
        if kind is not self.kind:
            raise self.error(f"this answer removes {kind.name}. Give --remove {kind.name}.")

    def check_index(self, title: Any, cells: Sequence[Any], index: Sequence[Any] | None) -> None:
        """Refuse values that are about to be taken for ids, if pandas' index beside them may as well name others.

        The three highest degrees, say, are numbers that a network may also have as ids.
        """
        if index is None or counts_rows(index) or folded(title) in self.columns:
            return
        are_other_numbers = all(isinstance(cell, int | float) for cell in cells) and set(cells) != set(index)
        if are_other_numbers and all(self.knows([label]) for label in index):
            raise self.error(f"either the values or the index may name the {self.kind.name}. Give one as a list.")

    @abstractmethod
    def knows(self, cells: Sequence[Any]) -> bool:
        """Whether these cells of a line name something in the network, and so are no header, title or comment."""

    @abstractmethod
    def in_item(self, item: Any) -> Mention:
        """What an item of a list in Python or JSON names."""

    @abstractmethod
    def in_lines(self, rows: list[Row]) -> Iterator[Mention]:
        """What the lines of a list without a header name."""

    @abstractmethod
    def in_table(self, table: Table, index: Sequence[Any] | None) -> list[Mention]:
        """What each row of a table names. `index` is pandas' label for each."""

    @abstractmethod
    def columns_of(self, records: Records) -> dict[str, Sequence[Any]]:
        """The links or the nodes of a whole network, such as a GraphML file holds, as a table's columns."""

    @abstractmethod
    def geometries(self, graph: Graph) -> Any:
        """Each item as a shapely geometry, or None where it has no position."""

    @abstractmethod
    def every(self, mention: Mention, one_way: bool = False) -> list[int]:
        """All that `mention` fits, or an error if there is nothing. `one_way` leaves out links that run against it."""

    @abstractmethod
    def take(self, mention: Mention, graph: Graph, is_ranking: bool) -> int | None:
        """The one that `mention` removes, after those already `taken`. None where it adds nothing to them.

        A ranking may well include what cannot be removed, which is passed over. In any other list that is an error.
        """


def counts_rows(index: Sequence[Any]) -> bool:
    return list(index) == list(range(len(index)))


def spellings(name: Any) -> Iterator[Hashable]:
    """An id as it is, and then as the text that a file or a spreadsheet would make of it."""
    if isinstance(name := plain_cell(name), Hashable):
        yield name
    yield (text := as_text(name))
    yield composed(re.sub(r"^(-?\d+)\.0+$", r"\1", text))


def finder(ids: Sequence[Hashable]) -> Find:
    """A function from a node's id, or that id as text, to its index."""
    own = {name: node for node, name in enumerate(ids)}

    @cache
    def texts() -> dict[Hashable, int]:
        return {composed(text): node for name, node in own.items() for text in (as_text(name), str(name))}

    def find(name: Any) -> int | None:
        if type(name) in (str, int) and name in own:
            return own[name]
        for spelling in spellings(name):
            if spelling in own or spelling in texts():
                return own[spelling] if spelling in own else texts()[spelling]
        return None

    return find


def id_column(table: Table, index: Sequence[Any] | None, find: Find) -> tuple[str | None, Sequence[Any]]:
    """The name and cells of the column that names most nodes: one of the usual names, the first, or pandas' index."""
    usual = [name for wanted in NODE_COLUMNS if (name := first_named(table.names, [wanted]))]
    options: list[tuple[str | None, Sequence[Any]]] = [(name, table[name]) for name in usual or table.names[:1]]
    # An index that merely counts the rows would fit any network whose nodes are numbers.
    if index is not None and not (usual and any(find(cell) is not None for _, cells in options for cell in cells)):
        options.append((None, index))
    return max(options, key=lambda option: len(set(map(find, option[1])) - {None}))
