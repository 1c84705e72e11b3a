"""Run time and memory. Everything here depends on the machine, and must run alone."""

import math
import os
import platform
import tracemalloc
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from planar_bench.api import dismantle
from planar_bench.experiments.claims.speed import FEWEST_THREAD_COUNTS
from planar_bench.experiments.claims.statements import PAPER_NODES
from planar_bench.experiments.specimens import Specimen, logged, spread
from planar_bench.experiments.tables import TABLE_FORMAT, tidy
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.paper import Solver, Subproblem
from planar_bench.paper.small_budget import detach_half
from planar_bench.problem.graph import Graph

# A method that has run this long on a graph is not repeated there. No verdict on so slow a run is close.
ENOUGH_SECONDS = 0.25
# Sampling afresh for each k has no fixed cost, so one tenfold step shows its growth.
RESAMPLED_WINDOWS = 10
# Timed windows start here: a budget of 5% on the paper's graphs gives a k of this order.
FIRST_K = 10
# The readings that change how long a solve takes, as fields of `Options`.
TIMED_READINGS: dict[str, dict[str, Any]] = {"remaining": {"growth": "remaining"}, "strict": {"strict": True}}
PACKAGES = ("planar-bench", "jax", "jaxlib", "numba", "numpy", "scipy", "scikit-learn", "igraph", "snakemake")

Work = Callable[[Options], object]


class Timed(NamedTuple):
    """What is timed: the columns that name it, and a call that does the work and returns its seconds."""

    columns: dict[str, Any]
    call: Callable[[], float]


def in_rounds(runs: Sequence[Timed], repeats: int, enough: float = math.inf) -> pd.DataFrame:
    """A row for each repeat. The runs take turns, so that one slow spell of the machine spoils few repeats of each."""
    rows, spent = [], [0.0] * len(runs)
    for repeat in range(repeats):
        for place, run in enumerate(runs):
            if spent[place] < enough:
                spent[place] += (seconds := run.call())
                rows.append({**run.columns, "repeat": repeat, "seconds": seconds})
    return tidy(rows)


def scaling(
    specimens: Sequence[Specimen],
    backends: Sequence[str],
    paper_sizes_on: Sequence[str],
    repeats: int,
    nodes: int,
    trees: Sequence[int],
    windows: Sequence[int],
    alphas: Sequence[float],
    solver: Mapping[str, Any],
    device: str,
) -> dict[str, Any]:
    """Seconds against |E|, m, |K| and α̂, and the machine. The last three vary on the graph nearest to `nodes`.

    Numba has one thread. The back ends `paper_sizes_on` are timed at the paper's two sizes alone, for no verdict.
    """
    graph, runs = _nearest(specimens, nodes), []

    def add(variable: str, value: float, used: Graph, work: Work, options: Options, reading: str = "default") -> None:
        columns = {"backend": options.backend, "variable": variable, "value": value, "nodes": used.n, "edges": used.m}
        runs.append(Timed({**columns, "reading": reading}, partial(_seconds, work, options)))

    for backend in dict.fromkeys([*backends, *paper_sizes_on]):
        options = Options(**solver, backend=backend, device=device if backend == "jax" else "cpu", threads=1)
        width = 2 * options.window + 1
        if backend not in backends:
            for used in (_nearest(specimens, count) for count in PAPER_NODES):
                add("paper_size", used.m, used, partial(_search, used, width), options)
            continue
        for used in (specimen.graph for specimen in specimens):
            add("edges", used.m, used, partial(_search, used, width), options)
        for count in trees:
            add("trees", count, graph, partial(_search, graph, width), replace(options, trees=count))
        for size in windows:
            add("window", size, graph, partial(_search, graph, size), options)
            if backend == "numba" and size <= RESAMPLED_WINDOWS * min(windows):
                add("window", size, graph, partial(_search_afresh, graph, size), options, "resampled")
        for alpha in alphas:
            add("alpha", alpha, graph, _detacher(graph, alpha), options)
    return {"times": in_rounds(runs, repeats), "machine": machine(device)}


def workers(
    specimens: Sequence[Specimen],
    repeats: int,
    windows: Sequence[int],
    solver: Mapping[str, Any],
    trees: int | None = None,
) -> dict[str, pd.DataFrame]:
    """Seconds of the Numba back end on the largest graph against threads, and the paper's two models of them."""
    graph = max((specimen.graph for specimen in specimens), key=lambda graph: graph.m)
    options = Options(**solver, backend="numba")
    options = replace(options, trees=trees or options.trees)
    counts = sorted({options.threads, *(2**power for power in range(options.threads.bit_length()))})
    runs = [
        Timed(
            {"edges": graph.m, "trees": options.trees, "window": size, "workers": count},
            partial(_seconds, partial(_search, graph, size), replace(options, threads=count)),
        )
        for size in windows
        for count in counts
    ]
    times = in_rounds(runs, repeats)
    return {"times": times, "models": tidy([fit_parallel_models(times)])}


def fit_parallel_models(times: pd.DataFrame) -> dict[str, float]:
    """c₁, c₂ and the overhead of the paper's T_wall, and Amdahl's ρ. All are NaN with too few thread counts to fit."""
    if times.workers.nunique() < FEWEST_THREAD_COUNTS:
        return dict.fromkeys(("c1", "c2", "overhead", "rho"), np.nan)
    least = times.groupby(["edges", "trees", "window", "workers"]).seconds.min().reset_index().astype(float)
    work = least.trees * least.edges / least.workers
    terms = np.column_stack([work, work * least.window, np.ones(len(work))])
    c1, c2, overhead = nnls(terms / terms.max(axis=0), least.seconds.to_numpy())[0] / terms.max(axis=0)
    saved = 1 - least.seconds / least.groupby("window").seconds.transform("first")
    ideal = 1 - 1 / least.workers
    return {"c1": c1, "c2": c2, "overhead": overhead, "rho": float(np.clip(saved @ ideal / (ideal @ ideal), 0, 1))}


def memory(specimens: Sequence[Specimen], solver: Mapping[str, Any]) -> pd.DataFrame:
    """The peak of what Python, NumPy and Numba allocate during one search, beyond the graph itself."""
    options, rows = Options(**solver, backend="numba", threads=1), []
    _search(specimens[0].graph, 1, options)
    for specimen in logged(specimens):
        tracemalloc.start()
        try:
            _search(specimen.graph, 2 * options.window + 1, options)
            rows.append(
                {"nodes": specimen.graph.n, "edges": specimen.graph.m, "bytes": tracemalloc.get_traced_memory()[1]}
            )
        finally:
            tracemalloc.stop()
    return tidy(rows)


def method_times(
    specimens: Sequence[Specimen],
    graphs: Mapping[str, int],
    methods: Mapping[str, str],
    percent: float,
    priors: Path,
    solver: Mapping[str, Any],
    repeats: int,
    skip: Sequence[str] = (),
) -> pd.DataFrame:
    """Seconds of one solve by each method on each graph, after an untimed solve on the smallest.

    All run on one thread, since the baselines can use no more.
    """

    def solve(graph: Graph, **settings: Any) -> float:
        return dismantle(graph, f"{percent}%", priors=priors, threads=1, **solver, **settings).seconds

    chosen, runs = spread(specimens, graphs), []
    for label in (label for label in methods if label not in skip):
        solve(min((specimen.graph for specimen in chosen), key=lambda graph: graph.m), method=methods[label])
        for reading, changes in {"default": {}, **(TIMED_READINGS if label == "paper" else {})}.items():
            for specimen in chosen:
                call = partial(solve, specimen.graph, method=methods[label], **changes)
                runs.append(Timed({**specimen.columns, "method": label, "reading": reading}, call))
    return in_rounds(runs, repeats, ENOUGH_SECONDS)


def machine(device: str) -> dict[str, Any]:
    """The hardware and the versions, with nothing that names the host or its user."""
    from planar_bench.paper.jax.runtime import find_devices

    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    memory_bytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else None
    return {
        "format": TABLE_FORMAT,
        "processor": models[0] if models else platform.processor() or platform.machine(),
        "threads": Options().threads,
        "memory_gib": memory_bytes and round(memory_bytes / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "jax_devices": [found.device_kind for found in find_devices(device)],
        "versions": {"python": platform.python_version(), **{name: version(name) for name in PACKAGES}},
    }


def _seconds(work: Work, options: Options) -> float:
    """The time of one call, less any compiling. `work` must return host arrays, so that JAX has finished."""
    monitor = Monitor()
    work(replace(options, monitor=monitor))
    return monitor.seconds


def _search(graph: Graph, width: int, options: Options) -> object:
    """The large-budget path's work: sample the trees, cut them for `width` values of k, and select."""
    return Subproblem(graph, options).best(range(FIRST_K, FIRST_K + width))


def _search_afresh(graph: Graph, width: int, options: Options) -> object:
    """`_search` as Algorithm 2 words it: the trees are sampled again for each k."""
    return [Subproblem(graph, options).best([k]) for k in range(FIRST_K, FIRST_K + width)]


def _detacher(graph: Graph, alpha: float) -> Work:
    """One attempt of the small-budget path, with the subgraph's nodes already chosen."""
    nodes = Solver(graph, Options(backend="numba")).subgraph_nodes(max(2, int(alpha * graph.n)))
    return partial(detach_half, graph, nodes, graph.m)


def _nearest(specimens: Sequence[Specimen], nodes: int) -> Graph:
    return min((specimen.graph for specimen in specimens), key=lambda graph: abs(graph.n - nodes))
