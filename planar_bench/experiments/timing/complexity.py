"""Run time and memory. Everything here depends on the machine, and must run alone."""

import os
import platform
import tracemalloc
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from planar_bench.api import dismantle
from planar_bench.experiments.specimens import Specimen, logged, spread
from planar_bench.experiments.tables import TABLE_FORMAT, tidy
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.paper import Solver, Subproblem
from planar_bench.paper.small_budget import detach_half
from planar_bench.problem.graph import Graph

# A shorter call is repeated and averaged, so that one interruption by the system does not decide a measurement.
LEAST_SECONDS = 0.05
# Timed windows start here: a budget of 5% on the paper's graphs gives a k of this order.
FIRST_K = 10
# The readings that change how long a solve takes, as fields of `Options`.
TIMED_READINGS: dict[str, dict[str, Any]] = {"remaining": {"growth": "remaining"}, "strict": {"strict": True}}
PACKAGES = ("planar-bench", "jax", "jaxlib", "numba", "numpy", "scipy", "scikit-learn", "igraph", "snakemake")

Work = Callable[[Options], object]


def scaling(
    specimens: Sequence[Specimen],
    backends: Sequence[str],
    repeats: int,
    nodes: int,
    trees: Sequence[int],
    windows: Sequence[int],
    alphas: Sequence[float],
    solver: Mapping[str, Any],
    device: str,
) -> dict[str, Any]:
    """Seconds against |E|, m, |K| and α̂, and the machine. The last three vary on the graph nearest to `nodes`."""
    graph, rows = _nearest(specimens, nodes), []
    for backend in backends:
        options = Options(**solver, backend=backend, device=device if backend == "jax" else "cpu")
        width = 2 * options.window + 1
        # Lazy, because preparing a subgraph would load Numba's code before the first call is timed.
        runs: Iterator[tuple[str, float, Graph, Work, Options]] = chain(
            (
                ("edges", specimen.graph.m, specimen.graph, partial(_search, specimen.graph, width), options)
                for specimen in specimens
            ),
            (("trees", m, graph, partial(_search, graph, width), replace(options, trees=m)) for m in trees),
            (("window", size, graph, partial(_search, graph, size), options) for size in windows),
            (("alpha", alpha, graph, _detacher(graph, alpha), options) for alpha in alphas),
        )
        for variable, value, used, work, settings in runs:
            first = {"backend": backend, "variable": variable, "value": value, "nodes": used.n, "edges": used.m}
            rows += [{**first, **row, "reading": "default"} for row in measure(work, settings, repeats)]
            if (backend, variable) == ("numba", "window"):
                resampled = measure(partial(_search_afresh, graph, int(value)), settings, repeats)
                rows += [{**first, **row, "reading": "resampled"} for row in resampled]
    return {"times": tidy(rows), "machine": machine(device)}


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
    times = tidy(
        {"edges": graph.m, "trees": options.trees, "window": size, "workers": count, **row}
        for size in windows
        for count in counts
        for row in measure(partial(_search, graph, size), replace(options, threads=count), repeats)
    )
    return {"times": times, "models": tidy([fit_parallel_models(times)])}


def fit_parallel_models(times: pd.DataFrame) -> dict[str, float]:
    """c₁, c₂ and the overhead of the paper's T_wall, and Amdahl's ρ. With one worker, ρ and the overhead are NaN."""
    medians = times.groupby(["edges", "trees", "window", "workers"]).seconds.median().reset_index().astype(float)
    work = medians.trees * medians.edges / medians.workers
    terms = np.column_stack([work, work * medians.window, np.ones(len(work))])
    c1, c2, overhead = nnls(terms / terms.max(axis=0), medians.seconds.to_numpy())[0] / terms.max(axis=0)
    if medians.workers.max() == 1:
        return {"c1": c1, "c2": c2, "overhead": np.nan, "rho": np.nan}
    saved = 1 - medians.seconds / medians.groupby("window").seconds.transform("first")
    ideal = 1 - 1 / medians.workers
    return {"c1": c1, "c2": c2, "overhead": overhead, "rho": float(np.clip(saved @ ideal / (ideal @ ideal), 0, 1))}


def memory(specimens: Sequence[Specimen], solver: Mapping[str, Any]) -> pd.DataFrame:
    """The peak of what Python, NumPy and Numba allocate during one search, beyond the graph itself."""
    options, rows = Options(**solver, backend="numba"), []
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
    skip: Sequence[str] = (),
) -> pd.DataFrame:
    """Seconds of one solve by each method on each graph, after an untimed solve on the smallest.

    All run on one thread, since the baselines can use no more.
    """
    chosen, rows = spread(specimens, graphs), []
    for label in (label for label in methods if label not in skip):
        settings = {"method": methods[label], "priors": priors, **solver, "threads": 1}
        dismantle(min((specimen.graph for specimen in chosen), key=lambda graph: graph.m), f"{percent}%", **settings)
        for reading, changes in {"default": {}, **(TIMED_READINGS if label == "paper" else {})}.items():
            for specimen in logged(chosen):
                result = dismantle(specimen.graph, f"{percent}%", **settings, **changes)
                figures = {"lcc": result.lcc, "seconds": result.seconds}
                rows.append({**specimen.columns, "method": label, **figures, "reading": reading})
    return tidy(rows)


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


def measure(work: Work, options: Options, repeats: int) -> Iterator[dict[str, Any]]:
    """Warm `work` up, then time it `repeats` times. It must return host arrays, so that JAX has finished."""
    warm_up = Monitor()
    work(replace(options, monitor=warm_up))
    for repeat in range(repeats):
        calls: list[float] = []
        while sum(calls) < LEAST_SECONDS:
            monitor = Monitor()
            work(replace(options, monitor=monitor))
            calls.append(monitor.seconds)
        yield {"repeat": repeat, "seconds": fmean(calls), "compile_seconds": warm_up.compile_seconds}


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
