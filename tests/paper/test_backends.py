"""JAX gives Numba's answers, on every schedule and any number of devices."""

import os
import re
import subprocess
import sys
from functools import partial

import jax
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from generators import generate
from planar_bench import InputError, Options, dismantle
from planar_bench.paper import Subproblem, jax_engine, jax_programs, jax_runtime, largest_component
from tests.oracles import from_networkx, small_graph

TREES = 5


def assert_same_trials(graph, ks, seed=0):
    ours, theirs = (Subproblem(graph, Options(seed=seed, trees=TREES, backend=name)) for name in ("jax", "numba"))
    assert np.array_equal(ours.trials(ks)[1:], theirs.trials(ks)[1:])
    assert np.array_equal(ours.tree(TREES - 1), theirs.tree(TREES - 1))
    assert np.array_equal(ours.partition(ks[len(ks) // 2]).labels, theirs.partition(ks[len(ks) // 2]).labels)


def assert_same_answer(graph, budget):
    ours, theirs = (dismantle(graph, budget, method="paper", trees=TREES, backend=name) for name in ("jax", "numba"))
    assert ours.removed == theirs.removed and {**ours.details, "backend": "numba"} == theirs.details
    return ours.details["path"]


@given(st.integers(0, 2**32 - 1))
def test_same_trees_and_parts_on_small_multigraphs(seed):
    graph = largest_component(small_graph(seed, plain=True, most_nodes=30))
    assert_same_trials(graph, range(1, graph.n + 1), seed)


@pytest.mark.parametrize("network", [nx.path_graph(1023), nx.cycle_graph(1023), nx.star_graph(1022)])
def test_same_parts_on_shapes_that_fill_the_padding(network):
    assert_same_trials(from_networkx(network), [1, 2, 3, 100, 600, 1023])


@pytest.mark.parametrize(("budget", "path"), [(5, "small-budget"), (12, "small-budget"), (90, "large-budget")])
def test_same_removed_edges(budget, path):
    assert assert_same_answer(generate("planar", 200, 450), budget) == path


def test_batches_and_short_calls_change_nothing(monkeypatch):
    for name, value in (("NODES_PER_CALL", 2048), ("STEPS_PER_CALL", 200), ("KEPT_TREE_BYTES", 8192)):
        monkeypatch.setattr(jax_engine, name, value)
    assert_same_trials(generate("planar", 200, 300), [2, 7, 50])


def test_other_graphs_and_k_compile_nothing_new():
    assert_same_trials(generate("planar", 200, 250), [2])
    programs = len(jax_runtime._compiled)
    assert_same_trials(generate("planar", 300, 800), range(3, 20))
    assert len(jax_runtime._compiled) == programs


def test_no_sequential_cpu_loop_copies_an_array():
    """Each such loop must be one native kernel. Otherwise it is still right, and a hundred times slower."""
    assert_same_trials(generate("planar", 200, 250), [2])
    for program, loops in ((jax_programs.advance, 1), (jax_programs.lay_out, 3), (jax_programs.score_parts, 6)):
        key = next(key for key in jax_runtime._compiled if key[0] is program and not key[2])
        text = jax_runtime._compiled[key].as_text()
        assert text.count("xla_cpu_small_call") >= loops
        for body in re.findall(r"ROOT %while.*body=(%[\w.]+)", text):
            assert not re.search(r"\[\d{4,}\]\S* copy\(", text.split(f"\n{body} ")[1].split("\n}")[0])


def test_the_accelerator_schedule_agrees_and_lowers_for_cuda(monkeypatch):
    calls, run = {}, jax_runtime.Runtime.run

    def recording(runtime, program, *arguments):
        calls[program] = arguments
        return run(runtime, program, *arguments)

    monkeypatch.setattr(jax_runtime, "runs_in_lockstep", lambda _: True)
    monkeypatch.setattr(jax_runtime.Runtime, "run", recording)
    graph = generate("planar", 60, 130)
    assert [assert_same_answer(graph, budget) for budget in (6, 50)] == ["small-budget", "large-budget"]
    assert len(calls) == 6
    with jax.enable_x64(True):
        for program, arguments in calls.items():
            export = jax.export.export(jax.jit(partial(program, lockstep=True)), platforms=["cuda"])
            exported = export(*jax.tree.map(np.asarray, arguments))
            assert exported.platforms == ("cuda",) and "callback" not in exported.mlir_module()


def test_one_two_and_four_devices_agree():
    script = """
import os
from generators import generate
from planar_bench import Options
from planar_bench.paper import Subproblem, jax_engine, jax_runtime

graph, devices = generate("planar", 200, 350), jax_runtime.find_devices("cpu")
assert len(devices) == 4 and os.environ["XLA_PYTHON_CLIENT_PREALLOCATE"] == "false"
expected = Subproblem(graph, Options(trees=5, backend="numba"))
for count in (1, 2, 4):
    jax_engine.find_devices = lambda _: devices[:count]
    problem = Subproblem(graph, Options(trees=5, backend="jax"))
    assert (problem.trials([2, 9]).cut == expected.trials([2, 9]).cut).all()
    assert (problem.partition(9).labels == expected.partition(9).labels).all()
    assert len(problem._engine._trees(0).up.sharding.device_set) == count
"""
    environment = {**os.environ, "JAX_NUM_CPU_DEVICES": "4"}
    environment.pop("XLA_PYTHON_CLIENT_PREALLOCATE", None)
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)


@pytest.mark.parametrize("backend", ["auto", "jax", "numba"])
def test_an_absent_gpu_is_an_error(backend):
    if backend != "numba" and jax.default_backend() == "gpu":
        pytest.skip("this machine has a GPU")
    with pytest.raises(InputError, match="GPU"):
        dismantle([(0, 1)], 0, method="paper", backend=backend, device="gpu")
