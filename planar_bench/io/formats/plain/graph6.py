"""graph6 and sparse6, decoded by networkx."""

import re

import networkx as nx
import numpy as np
from networkx.readwrite.graph6 import data_to_n

from planar_bench.io.columns import numerals
from planar_bench.io.records import Origin, Records, check_size
from planar_bench.io.source import Source


def read_graph6(source: Source) -> Records:
    """Read a file of one graph. Its nodes are numbered from 0."""
    code, *others = re.sub(r">>(graph|sparse)6<<", "", source.text).encode().split() or [b""]
    if others:
        raise source.error(f"the file holds {len(others) + 1:,} graphs. Keep one in each file.", 2)
    if not re.fullmatch(rb":?(?:[?-}]|~[?-~]{3})[?-~]*", code) or (
        code.lstrip(b":").startswith(b"~~") and len(code) < 9
    ):
        raise source.error("this is not graph6 or sparse6. Check the file, or give --format.", 1)
    nodes = data_to_n([byte - 63 for byte in code.removeprefix(b":")[:8]])[0]
    check_size(nodes, len(code), source.path, 1)
    with source.refusing((nx.NetworkXError, ValueError), "malformed graph6 ({}). The file may be truncated.", 1):
        network = nx.from_sparse6_bytes(code) if code.startswith(b":") else nx.from_graph6_bytes(code)
    ends = np.array(list(network.edges()), np.int64).reshape(-1, 2)
    return Records(numerals(np.arange(nodes)), ends, False, Origin(source.path), Origin(source.path))
