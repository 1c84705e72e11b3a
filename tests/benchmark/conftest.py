import json
import shlex

import networkx as nx
import pytest
from click.testing import CliRunner

from planar_bench import Graph
from planar_bench.benchmark import load_suite
from planar_bench.benchmark.comparing import files
from planar_bench.benchmark.records import improve
from planar_bench.benchmark.stored import write_json
from planar_bench.benchmark.suites import graph_checksum, suite_checksum
from planar_bench.cli import main
from planar_bench.io import save_graph
from planar_bench.io.removals import matched


@pytest.fixture(autouse=True)
def no_download(monkeypatch, tmp_path):
    """With a folder of graphs named, nothing is ever downloaded. The tests of downloading start their own server."""
    monkeypatch.setenv("PLANAR_BENCH_DATA", str(tmp_path / "no graphs"))


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run planar-bench in an empty folder. Figures, which are slow to save, are only noted in their files."""

    def run(line, status=0):
        outcome = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert outcome.exit_code == status, outcome.stderr
        return json.loads(outcome.stdout) if "--json" in line and not status else outcome.stdout + outcome.stderr

    def note(figure, path):
        path.write_text("\n".join(text.get_text() for text in figure.legends[0].get_texts()))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("planar_bench.present.plot.save_figure", note)
    monkeypatch.setattr(files, "save_figure", note)
    return run


def frozen_path(data, budgets, **arrays):
    """A suite of one graph, a path of 12 nodes."""
    graph = Graph.from_edges(list(nx.path_graph(12).edges), **arrays)
    save_graph(graph, data / "graphs" / "path.npz")
    instances = [{"name": "path", "family": "tree", "nodes": 12, "budgets": budgets, "sha256": graph_checksum(graph)}]
    head = {"version": 1, "checksum": suite_checksum(instances), "time_limit": 60, "remove": graph.remove}
    write_json(data / "suites" / "toy.json", {**head, "instances": instances})
    return load_suite("toy", data)


@pytest.fixture
def node_toy(tmp_path):
    """Its nodes at a budget of 2, which cannot pay for node 3 or 7. Nothing is known; an LCC of 4 is possible."""
    return frozen_path(tmp_path / "data", [2], remove="nodes", costs=[9 if node in (3, 7) else 1 for node in range(12)])


@pytest.fixture
def toy(tmp_path):
    """Its links at budgets 1 and 2, with the records 6 (optimal) and 5 (4 is possible)."""
    suite = frozen_path(tmp_path / "data", [1, 2])
    for case, pairs, bound in zip(suite, ([(5, 6)], [(4, 5), (9, 10)]), (6, 4), strict=True):
        improve(case, matched(case.graph, pairs), "a test", suite.data, (bound, "components"))
    return suite
