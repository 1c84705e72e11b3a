"""JAX gives Numba's answers, on both schedules, in any batches and on any number of devices."""

import os
import re
import signal
import subprocess
import sys
import threading
from collections import Counter

import jax
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from jax.sharding import Mesh

from generators import generate
from planar_bench import Graph, InputError, Options, dismantle
from planar_bench.experiments.runs.sweeps import budget_sweep, k_sweep
from planar_bench.experiments.specimens import Specimen
from planar_bench.experiments.tables import read_table
from planar_bench.io.dataset import save_graph
from planar_bench.paper import Subproblem, largest_component
from planar_bench.paper.jax import batching, engine, programs, runtime, trials
from planar_bench.paper.skeleton import build_skeleton
from tests.oracles import from_networkx, small_graph

TREES = 5
SHAPES = {
    "path": nx.path_graph,
    "ring": nx.cycle_graph,
    "star": lambda n: nx.star_graph(n - 1),
    "ladder": lambda n: nx.ladder_graph(n // 2),
}


def assert_same_trials(graph, ks, seed=0, trees=TREES):
    ours, theirs = (Subproblem(graph, Options(seed=seed, trees=trees, backend=name)) for name in ("jax", "numba"))
    assert np.array_equal(ours.trials(ks)[1:], theirs.trials(ks)[1:])
    assert np.array_equal(ours.tree(trees - 1), theirs.tree(trees - 1))
    assert np.array_equal(ours.partition(ks[len(ks) // 2]).labels, theirs.partition(ks[len(ks) // 2]).labels)


def assert_same_answer(graph, budget):
    ours, theirs = (dismantle(graph, budget, method="paper", trees=TREES, backend=name) for name in ("jax", "numba"))
    assert ours.details["ran_on"] == {"device": "cpu", "kind": "cpu", "devices": 1, "sampling": "popping"}
    assert ours.removed == theirs.removed
    assert {**ours.details, "backend": "numba", "ran_on": {"device": "cpu", "sampling": "walking"}} == theirs.details
    return ours.details["path"]


@pytest.fixture
def executed(monkeypatch):
    """The lists of calls that ran as one."""
    batches, execute = [], runtime.execute
    monkeypatch.setattr(runtime, "execute", lambda calls: batches.append(calls) or execute(calls))
    return batches


def traced(call):
    """A call's program, and arguments of its shapes."""
    shapes = jax.tree.map(lambda leaf: jax.ShapeDtypeStruct((1, *leaf.shape), leaf.dtype), (call.shared, *call.by_tree))
    return runtime.sharded(call.program, Mesh(np.array(call.devices), ("devices",)), len(call.by_tree)), shapes


@given(st.integers(0, 2**32 - 1))
def test_same_trees_and_parts_on_small_multigraphs(seed):
    graph = largest_component(small_graph(seed, plain=True, most_nodes=30))
    assert_same_trials(graph, range(1, graph.n + 1), seed)


@given(st.sampled_from(list(SHAPES)), st.integers(4, 40), st.integers(0, 5), st.integers(0, 2**32 - 1))
def test_same_parts_on_shuffled_shapes_with_parallel_links(shape, nodes, doubled, seed):
    graph, random = from_networkx(SHAPES[shape](nodes)), np.random.default_rng(seed)
    edges = random.permutation(graph.n)[np.concatenate([graph.edges, random.choice(graph.edges, doubled)])]
    assert_same_trials(Graph.from_edges(edges, graph.n), range(2, graph.n + 1), seed)


@pytest.mark.parametrize("shape", ["path", "ring", "star"])
def test_same_parts_on_shapes_that_fill_the_padding(shape):
    assert_same_trials(from_networkx(SHAPES[shape](255)), [1, 2, 3, 25, 150, 255])


def test_same_parts_with_little_room_for_children(executed):
    assert_same_trials(generate("planar", 1500, 1700), [2, 3, 9, 40, 600, 1500])
    assert {calls[0].program.sizes for calls in executed} == {(), (1024,), (2048,)}


@pytest.mark.parametrize(("budget", "path"), [(5, "small-budget"), (12, "small-budget"), (90, "large-budget")])
def test_same_removed_edges(budget, path):
    assert assert_same_answer(generate("planar", 200, 450), budget) == path


@pytest.mark.parametrize("schedule", ["accelerator", "auto"])
def test_batches_and_short_calls_change_nothing(monkeypatch, executed, schedule):
    monkeypatch.setenv("PLANAR_BENCH_JAX_SCHEDULE", schedule)
    monkeypatch.setattr(runtime, "CALL_BYTES", 330_000)
    monkeypatch.setattr(trials, "KEPT_TREE_BYTES", 1500)
    for name in ("STEPS_PER_CALL", "POPS_PER_CALL"):
        monkeypatch.setattr(engine, name, 1500)
    monkeypatch.setattr(engine, "NARROW_ABOVE", 256 * TREES)
    assert_same_trials(generate("planar", 200, 300), [2, 7, 50], trees=3 * TREES)
    sampler = programs.POP if schedule == "accelerator" else programs.WALK
    assert {len(call.by_tree[0]) for (call,) in executed if call.program == sampler} == {2 * TREES, TREES}
    assert max(call.bytes for (call,) in executed) <= 330_000


def test_every_batch_that_fits_is_kept_even_where_those_sampled_together_do_not(monkeypatch):
    monkeypatch.setattr(runtime, "CALL_BYTES", 12)
    monkeypatch.setattr(trials, "KEPT_TREE_BYTES", 2 * 3 * 8)
    batches, sampled = trials.Batches(Options(trees=18), 1, tree_bytes=4, sample_bytes=1), []

    def sample(keys):
        sampled.append(len(keys))
        return keys[:, None]

    assert (batches.count, batches.width, batches.together) == (6, 3, 4)
    for batch in [*range(6), *range(6)]:
        assert np.array_equal(batches.choices(batch, sample).ravel(), batches.keys[batch])
    assert sampled == [12, 6, 12]  # The second pass does not sample the first two batches again.


def test_other_graphs_and_k_compile_nothing_new():
    assert_same_trials(generate("planar", 100, 125), [2])
    compiled = len(runtime._compiled)
    assert_same_trials(generate("planar", 250, 700), range(3, 20))
    assert len(runtime._compiled) == compiled


def test_no_loop_copies_the_array_that_it_updates_in_place(monkeypatch):
    """With such a copy in each turn, a program is still right, but its time is quadratic."""
    monkeypatch.setenv("PLANAR_BENCH_JAX_SCHEDULE", "auto")
    assert_same_trials(generate("planar", 200, 250), [2])
    texts = {key[1].kernel: each.as_text() for key, each in runtime._compiled.items() if (TREES, 256) in key}
    assert "xla_cpu_small_call" in texts[programs.WALK.kernel]
    for kernel, shape in ((programs.WALK.kernel, r"\[256\]"), (programs.score_parts, r",273\]")):
        bodies = [
            texts[kernel].split(f"\n{name} ")[1].split("\n}")[0]
            for name in re.findall(r"body=(%[\w.]+)", texts[kernel])
        ]
        innermost = [
            body for body in bodies if re.search(shape, body) and " call(" not in body and " while(" not in body
        ]
        assert innermost and not any(re.search(shape + r"\S* copy\(", body) for body in innermost)


def test_every_program_is_vmapped_and_lowers_for_cuda(executed):
    graph = generate("planar", 60, 130)
    assert [assert_same_answer(graph, budget) for budget in (6, 50)] == ["small-budget", "large-budget"]
    calls = {calls[0].program: calls[0] for calls in executed}
    assert len(calls) == 5 and not any(program.sequential for program in calls)
    with jax.enable_x64(True):
        for call in calls.values():
            program, shapes = traced(call)
            exported = jax.export.export(program, platforms=["cuda"])(*shapes)
            assert exported.platforms == ("cuda",) and "callback" not in exported.mlir_module()


def test_fifty_trees_on_a_million_nodes_fit_the_stated_memory(monkeypatch):
    """The programs are compiled at full size, and not run."""
    node, sizes = np.arange(10**6), {}
    torus = np.concatenate([np.column_stack([node, (node + step) % len(node)]) for step in (1, 1000, 1001)])

    def analyse(call):
        with jax.enable_x64(True):
            program, shapes = traced(call)
            memory = program.lower(*shapes).compile().memory_analysis()
        sizes[call.program.kernel] = (
            memory.temp_size_in_bytes + memory.argument_size_in_bytes + memory.output_size_in_bytes
        )
        assert call.bytes <= runtime.CALL_BYTES
        raise StopIteration

    monkeypatch.setattr(batching, "run", analyse)
    large = engine.JaxEngine(build_skeleton(len(node), torus), Options(trees=50))
    trees = engine.Tree(*np.zeros((3, large._batches.width, large._size), np.int32))
    monkeypatch.setattr(large._batches, "choices", lambda *_: trees.up)
    for step in (
        lambda: large._sample(large._batches.keys[: large._batches.together].ravel()),
        lambda: large._trees(0),
        lambda: large._cut(
            programs.score_parts, len(node), (large._edges, np.ones(engine.KS_PER_CALL, np.int32)), trees
        ),
    ):
        with pytest.raises(StopIteration):
            step()
    assert len(sizes) == 3 and max(sizes.values()) <= runtime.CALL_BYTES <= 8 * 2**30


def test_a_sweep_joins_graphs_seeds_and_k_into_few_calls(executed):
    cases = [Specimen("small", str(edges), generate("planar", 50, edges)) for edges in (60, 120)]
    ours, theirs = (k_sweep(cases, [2, 3, 5, 8], 2, {"trees": TREES, "backend": name}) for name in ("jax", "numba"))
    assert ours.equals(theirs) and len(ours) == 16
    assert Counter(len(calls) for calls in executed) == {4: 3}


def test_a_budget_sweep_joins_its_calls_on_both_paths(executed):
    cases = [Specimen("small", str(seed), generate("planar", 50, 120, seed=seed)) for seed in range(4)]
    ours, theirs = (budget_sweep(cases, [5, 40], None, {"trees": TREES, "backend": name}) for name in ("jax", "numba"))
    assert ours.equals(theirs) and set(ours.path) == {"small-budget", "large-budget"}
    assert [len({id(call) for call in calls}) for calls in executed[:3]] == [4, 4, 4]


def test_solves_that_share_a_lock_still_end(monkeypatch):
    monkeypatch.setattr(batching, "PATIENCE_SECONDS", 0.01)
    graph, lock = generate("planar", 50, 90), threading.Lock()

    def work(k):
        with lock:
            return len(set(Subproblem(graph, Options(trees=TREES, backend="jax")).partition(k).labels))

    assert batching.together(work, [2, 3]) == [2, 3]


def test_joined_calls_stay_within_the_memory_limit():
    assert [batching._width(count, 1) for count in (1, 2, 7, 8, 500)] == [1, 4, 4, 16, 64]
    assert [batching._width(500, runtime.CALL_BYTES // share) for share in (1, 3, 4, 63)] == [1, 1, 4, 16]


@pytest.mark.parametrize("fault", [InputError, KeyboardInterrupt])
def test_a_fault_among_joined_solves_reaches_the_caller_and_leaves_no_thread(fault):
    graph, threads, caller = generate("planar", 50, 90), set(threading.enumerate()), threading.get_ident()

    def work(seed):
        if seed == 2 and fault is KeyboardInterrupt:
            signal.pthread_kill(caller, signal.SIGINT)
        return Subproblem(graph, Options(seed=seed, trees=TREES, backend="jax")).trials([99 if seed == 2 else 2])

    with pytest.raises(fault):
        batching.together(work, range(4))
    for thread in set(threading.enumerate()) - threads:
        thread.join(30)
    assert set(threading.enumerate()) <= threads


def test_one_two_and_four_devices_agree_and_pass_the_gpu_check(tmp_path):
    script = """
import os, sys
from generators import generate
from planar_bench import Options
from planar_bench.experiments.timing import check_gpu
from planar_bench.paper import Subproblem
from planar_bench.paper.jax import engine, runtime

graph, devices = generate("planar", 200, 350), runtime.find_devices("cpu")
assert len(devices) == 4 and os.environ["XLA_PYTHON_CLIENT_PREALLOCATE"] == "false"
expected = Subproblem(graph, Options(trees=5, backend="numba"))
for count in (1, 2, 4):
    engine.find_devices = lambda _: devices[:count]
    problem = Subproblem(graph, Options(trees=5, backend="jax"))
    assert (problem.trials([2, 9]).cut == expected.trials([2, 9]).cut).all()
    assert (problem.partition(9).labels == expected.partition(9).labels).all()
    assert len(list(runtime._compiled.values())[-1].output_shardings.device_set) == count
check_gpu.BUDGETS = ["20%"]
check_gpu.main([sys.argv[1], "--device", "cpu", "--trees", "5", "--repeats", "1", "--out", sys.argv[2]])
"""
    environment = {**os.environ, "JAX_NUM_CPU_DEVICES": "4"}
    environment.pop("XLA_PYTHON_CLIENT_PREALLOCATE", None)
    save_graph(generate("planar", 200, 400), graph := tmp_path / "graph.npz")
    subprocess.run([sys.executable, "-c", script, graph, tmp_path / "table.csv"], check=True, env=environment)
    table = read_table(tmp_path / "table.csv")
    assert set(table.backend) == {"numba", "jax"} and (table.seconds > 0).all() and "paper_seconds" in table
    assert set(table.jax_devices) == {"cpu, cpu, cpu, cpu"} and set(table.jax_sampling) == {"popping"}


def test_an_unknown_schedule_is_refused(monkeypatch):
    monkeypatch.setenv("PLANAR_BENCH_JAX_SCHEDULE", "gpu")
    with pytest.raises(InputError, match="auto, accelerator"):
        dismantle([(0, 1), (1, 2)], 1, method="paper", backend="jax")
