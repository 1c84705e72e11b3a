import networkx as nx
import pytest

from planar_bench import Graph
from planar_bench.benchmark import load_suite
from planar_bench.benchmark.records import improve
from planar_bench.benchmark.stored import write_json
from planar_bench.benchmark.suites import graph_checksum, suite_checksum
from planar_bench.io import save_graph
from planar_bench.removals import removed_edges


@pytest.fixture
def toy(tmp_path):
    """A path of 12 nodes at budgets 1 and 2, with the records 6 (optimal) and 5 (4 is possible)."""
    graph, data = Graph.from_edges(list(nx.path_graph(12).edges)), tmp_path / "data"
    save_graph(graph, data / "graphs" / "path.npz")
    instances = [{"name": "path", "family": "tree", "nodes": 12, "budgets": [1, 2], "sha256": graph_checksum(graph)}]
    head = {"version": 1, "checksum": suite_checksum(instances), "time_limit": 60}
    write_json(data / "suites" / "toy.json", {**head, "instances": instances})
    suite = load_suite("toy", data)
    for case, pairs, bound in zip(suite, ([(5, 6)], [(4, 5), (9, 10)]), (6, 4), strict=True):
        improve(case, removed_edges(graph, pairs), "a test", data, (bound, "components"))
    return suite
