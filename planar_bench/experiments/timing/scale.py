"""Time and peak memory of whole `planar-bench solve` commands, reading included, as graphs grow."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median_high
from typing import Any

import pandas as pd

from planar_bench.errors import PlanarBenchError
from planar_bench.experiments.specimens import Specimen, logged
from planar_bench.experiments.tables import tidy
from planar_bench.options import default_threads

METHODS = {
    "paper": ("--method", "paper", "--backend", "numba"),
    "refined-fast": ("--method", "refined", "--effort", "fast"),
    "metis": ("--method", "metis"),
}
THREADED = ("paper", "refined-fast")
# A solve is repeated, in turn with the others, this many times or until it has taken this many seconds in all.
REPEATS, ENOUGH_SECONDS = 5, 40.0
# On Linux a child's peak starts at its parent's, so a small process in between starts the solve and reports its peak.
_LAUNCHER = (
    "import resource, subprocess, sys; status = subprocess.call(sys.argv[1:]);"
    "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(used.ru_maxrss, used.ru_utime + used.ru_stime); sys.exit(status)"
)
_PEAK_UNITS_PER_MIB = 2**20 if sys.platform == "darwin" else 2**10


def scale(
    cases: Sequence[Specimen], percent: float, one_thread_at: int, seed: int, repeats: int = REPEATS
) -> pd.DataFrame:
    """Solve each graph from an edge list, in a process of its own. At `one_thread_at` nodes, also on one thread.

    Each figure is the median of the row's `runs`. `wall_seconds` and `cpu_seconds` are the whole command's.
    """
    rows, threads = [], default_threads()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.edges"
        for case in logged(cases):
            pd.DataFrame(case.graph.edges).to_csv(path, sep=" ", header=False, index=False)
            runs = [(method, threads if method in THREADED else 1) for method in METHODS]
            runs += [(method, 1) for method in THREADED if case.graph.n == one_thread_at and threads > 1]
            shared = ["--budget", f"{percent}%", "--seed", str(seed)]
            commands = [[*METHODS[method], *shared, "--threads", str(count)] for method, count in runs]
            if case is cases[0]:
                _medians(path, commands, 1)  # Fills the compile cache.
            for (method, count), figures in zip(runs, _medians(path, commands, repeats), strict=True):
                where = {"nodes": case.graph.n, "edges": case.graph.m, "method": method, "threads": count}
                rows.append({**where, **figures})
    return tidy(rows)


def _medians(path: Path, commands: Sequence[Sequence[str]], repeats: int) -> list[dict[str, Any]]:
    samples: list[list[Mapping[str, Any]]] = [[] for _ in commands]
    for _ in range(repeats):
        for flags, runs in zip(commands, samples, strict=True):
            if sum(run["wall_seconds"] for run in runs) < ENOUGH_SECONDS:
                runs.append(_measured(path, flags))
    return [
        {**{name: median_high(run[name] for run in runs) for name in runs[0]}, "runs": len(runs)} for runs in samples
    ]


def _measured(path: Path, flags: Sequence[str]) -> Mapping[str, Any]:
    solve = [sys.executable, "-m", "planar_bench.cli", "solve", os.fspath(path), "--json", *flags]
    started = time.perf_counter()
    run = subprocess.run([sys.executable, "-c", _LAUNCHER, *solve], capture_output=True, text=True, check=False)
    wall = time.perf_counter() - started
    if run.returncode:
        raise PlanarBenchError(f"solve {' '.join(flags)} failed: {run.stderr.strip()}")
    answer, _, used = run.stdout.strip().rpartition("\n")
    peak, cpu = used.split()
    result = json.loads(answer)
    return {
        "lcc": result["lcc"],
        "seconds": result["seconds"],
        "wall_seconds": wall,
        "cpu_seconds": float(cpu),
        "peak_mib": int(peak) / _PEAK_UNITS_PER_MIB,
    }
