"""Our own datasets, as a network to which reading options can apply."""

from planar_bench.io.dataset import load_graph
from planar_bench.io.objects import graph_records
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source


def read_dataset(source: Source) -> Records:
    records = graph_records(load_graph(source.path))
    records.links = records.nodes = Origin(source.path)
    return records
