from types import SimpleNamespace

import jax
import pytest

from planar_bench import InputError, Options, dismantle
from planar_bench.paper import placement
from planar_bench.paper.jax import runtime


@pytest.mark.parametrize(
    ("nodes", "settings", "platform", "backend"),
    [
        (10_000, {}, "gpu", "numba"),
        (10_000, {"trees": 999}, "gpu", "numba"),
        (10_000, {"trees": 1000}, "gpu", "jax"),
        (10_000, {"trees": 1000, "threads": 3}, "gpu", "numba"),
        (10_000, {"trees": 1000, "device": "cpu"}, "gpu", "numba"),
        (10_000, {"trees": 1000}, "cpu", "numba"),
        (10**6, {}, "gpu", "numba"),
        (200, {"device": "gpu"}, "gpu", "jax"),
        (200, {"backend": "jax"}, "cpu", "jax"),
    ],
)
def test_auto_takes_an_accelerator_only_for_work_that_repays_it(monkeypatch, nodes, settings, platform, backend):
    monkeypatch.setattr(placement, "_has_jax_plugin", lambda: True)
    monkeypatch.setattr(runtime, "find_devices", lambda _: [SimpleNamespace(platform=platform)])
    graph = SimpleNamespace(n=nodes, m=2 * nodes)
    assert placement.choose_backend(Options(**{"threads": 2, **settings}), graph) == backend


@pytest.mark.parametrize("backend", ["auto", "jax", "numba"])
def test_an_absent_gpu_is_an_error(backend):
    if backend != "numba" and jax.default_backend() == "gpu":
        pytest.skip("this machine has a GPU")
    with pytest.raises(InputError, match="GPU"):
        dismantle([(0, 1)], 0, method="paper", backend=backend, device="gpu")


@pytest.mark.parametrize("ahead", [False, True])
@pytest.mark.parametrize(("least", "expected"), [(0, (0, 0)), (5, (5, 5)), (17, (17, 17)), (99, (29, None))])
def test_attempts_ahead_return_the_first_success(ahead, least, expected):
    assert placement.first_found(lambda item: item if item >= least else None, range(30), ahead) == expected
