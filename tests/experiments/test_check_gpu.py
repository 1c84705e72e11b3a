import jax
import pytest
from click.testing import CliRunner

from generators import generate
from planar_bench import PlanarBenchError
from planar_bench.experiments.timing import check_gpu


def test_without_a_gpu_it_says_so_and_fails(tmp_path):
    if jax.default_backend() == "gpu":
        pytest.skip("this machine has a GPU")
    result = CliRunner().invoke(check_gpu.main, ["--out", str(tmp_path / "table.csv")])
    assert result.exit_code == 1 and "finds no GPU" in result.output and not list(tmp_path.iterdir())


def test_answers_that_differ_fail_the_check(monkeypatch):
    def curve(graph, budgets, backend, device=None, **settings):
        return original(graph, budgets, seed=int(backend == "jax"), backend="numba", **settings)

    original = check_gpu.curve
    monkeypatch.setattr(check_gpu, "curve", curve)
    with pytest.raises(PlanarBenchError, match="disagree on 200 nodes"):
        check_gpu.check(generate("planar", 200, 400), "cpu", 5, 1)
