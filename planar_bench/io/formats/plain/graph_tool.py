"""graph-tool's binary files, as described at graph-tool.skewed.de/static/doc/gt_format.html."""

from typing import Any

import numpy as np

from planar_bench.io.columns import numerals
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source

# A property's type is its place here. The next seven types are vectors of these, and the last is a pickle.
SCALARS = ("u1", "i2", "i4", "i8", "f8", "V16", "text")
PICKLE = 2 * len(SCALARS)
# We leave out pickles, which could run code, and long doubles, whose layout depends on the machine.
UNREAD = (5, 12, PICKLE)


class _Stream:
    """The values after the file's mark, version and byte order."""

    def __init__(self, data: bytes) -> None:
        self.data, self.position, self.order = data, 8, "<>"[data[7]]

    def array(self, kind: str, count: int) -> Any:
        values = np.frombuffer(self.data, self.order + kind, count, self.position)
        self.position += values.nbytes
        return values

    def number(self, kind: str = "u8") -> int:
        return int(self.array(kind, 1)[0])

    def values(self, code: int, count: int) -> list[Any]:
        if len(SCALARS) <= code < PICKLE:
            return [self.values(code - len(SCALARS), self.number()) for _ in range(count)]
        if code == PICKLE or SCALARS[code] == "text":
            return [self.text() for _ in range(count)]
        return self.array(SCALARS[code], count).tolist()

    def text(self) -> str:
        return self.array("u1", self.number()).tobytes().decode(errors="replace")


def read_graph_tool(source: Source) -> Records:
    """Read the graph and its properties. Nodes are numbered from 0, as in graph-tool."""
    if not source.data.startswith("⛾ gt\1".encode()):
        raise source.error("this is not version 1 of graph-tool's format. Save the graph as GraphML.")
    problem = "the graph-tool file is truncated or damaged. Get it again."
    with source.refusing((ValueError, IndexError, OverflowError), problem):
        return _graph(_Stream(source.data), Origin(source.path))


def _graph(stream: _Stream, place: Origin) -> Records:
    stream.text()  # A comment.
    directed, nodes = stream.number("u1"), stream.number()
    kind = np.min_scalar_type(nodes).str[1:]
    neighbours = [stream.array(kind, stream.number()) for _ in range(nodes)]
    ends = np.column_stack([np.repeat(np.arange(nodes), list(map(len, neighbours))), np.concatenate(neighbours)])
    if (ends >= nodes).any():
        raise ValueError
    records = Records(numerals(np.arange(nodes)), ends, bool(directed), place, place)
    owners: list[tuple[Any, int]] = [({}, 1), (records.node_data, nodes), (records.edge_data, len(ends))]
    for _ in range(stream.number()):
        (columns, count), name, code = owners[stream.number("u1")], stream.text(), stream.number("u1")
        values = stream.values(code, count)
        if code not in UNREAD:
            columns[name] = values
    places = records.node_data.get("pos", [None])
    if all(isinstance(point, list) and len(point) > 1 for point in places):
        records.coords = np.array([point[:2] for point in places], float)
    return records
