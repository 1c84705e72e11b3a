"""An experiment's graphs and budgets, as cases of the benchmark's runner."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from itertools import islice
from typing import Any

from planar_bench import benchmark
from planar_bench.benchmark.running.attempts import OK
from planar_bench.benchmark.running.runner import Outcome, Task, run_tasks
from planar_bench.errors import InputError
from planar_bench.experiments.specimens import Specimen, logged


def entrant_of(method: str, solver: Mapping[str, Any]) -> benchmark.Entrant:
    """`solver` has fields of `Options`."""
    return benchmark.Entrant.of_method(method, **{name: value for name, value in solver.items() if name != "seed"})


def solved(
    graphs: Sequence[Specimen],
    percents: Sequence[float],
    entrants: Sequence[benchmark.Entrant],
    solver: Mapping[str, Any],
) -> Iterator[tuple[Specimen, float, list[Outcome]]]:
    """For each graph and budget, the outcomes of all `entrants`. They run one at a time, and a failure is an error."""
    tasks = [
        Task(entrant, benchmark.Case.of(of.graph, f"{percent}%", of.name, of.dataset), solver.get("seed", 0))
        for of in graphs
        for percent in percents
        for entrant in entrants
    ]
    with closing(run_tasks(tasks)) as outcomes:
        for of in logged(graphs):
            for percent in percents:
                yield of, percent, list(map(_succeeded, islice(outcomes, len(entrants))))


def _succeeded(outcome: Outcome) -> Outcome:
    if outcome.status != OK:
        entrant, case, _ = outcome.task
        raise InputError(f"method {entrant.label} failed on {case.instance}: {outcome.reason}")
    return outcome
