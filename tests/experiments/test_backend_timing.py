import pandas as pd
import pytest
from click.testing import CliRunner

from generators import generate
from planar_bench import PlanarBenchError
from planar_bench.experiments.timing import backends
from planar_bench.io.dataset import save_graph


def test_the_command_times_all_three_versions(tmp_path):
    graph, csv = tmp_path / "graph.npz", tmp_path / "timing.csv"
    save_graph(generate("planar", 60, 100), graph)
    result = CliRunner().invoke(backends.main, [str(graph), "--trees", "5", "--repeats", "1", "--csv", str(csv)])
    assert result.exit_code == 0, result.output
    table = pd.read_csv(csv)
    assert table["backend"].unique().tolist() == ["python", "numba", "jax"] and (table["seconds"] > 0).all()


def test_versions_that_disagree_are_not_compared(monkeypatch):
    trials = backends.plain.trials
    monkeypatch.setattr(backends.plain, "trials", lambda graph, ks, seed, trees: trials(graph, ks, seed + 1, trees))
    with pytest.raises(PlanarBenchError, match="disagree"):
        backends.time_backends(generate("planar", 60, 100), [5], 5, 1)


def test_the_default_graph_has_the_stated_size():
    graph = backends.generated_graph(*backends.DEFAULT_GRAPH)
    assert (graph.n, graph.m) == (10_000, 20_000)
