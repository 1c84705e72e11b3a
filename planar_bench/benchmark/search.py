"""The search for best known answers and bounds: `python -m planar_bench.benchmark.search SUITE...`.

Each step is stored as it ends, so the search can be stopped at any time and goes on from there.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from planar_bench.benchmark.questions import Budget, Cap, WholeOrder
from planar_bench.benchmark.records import Record, best_known, improve, raise_versions
from planar_bench.benchmark.running.entrants import Entrant
from planar_bench.benchmark.stored import DATA
from planar_bench.benchmark.suites import Case, load_suite
from planar_bench.bounds.combined import proof_for, stoppable
from planar_bench.bounds.exact import close
from planar_bench.errors import PlanarBenchError
from planar_bench.methods import load_function
from planar_bench.options import Options
from planar_bench.problem.removal import as_removal

# Beyond these node counts a step costs minutes, which cheaper steps use better.
SMALL, MEDIUM, LARGE = 400, 10_000, 200_000


class Step(NamedTuple):
    """A method, or "bound", for the open cases of up to `most_nodes`. "bound" and "exact" start from the record."""

    method: str
    effort: str = "default"
    seed: int = 0
    most_nodes: float = float("inf")
    seconds: float | None = None

    @property
    def name(self) -> str:
        effort = f" {self.effort}" if self.method in ("refined", "bound", "exact") else ""
        return self.method + effort + (f", {self.seconds:g} s" if self.seconds else f", seed {self.seed}")


# From the most to the least gain for the time. A case leaves the search once it is proved optimal.
PLAN = (
    Step("refined", "fast"),
    Step("refined", most_nodes=MEDIUM),
    Step("bound", most_nodes=SMALL, seconds=120),
    Step("bound", "fast", seconds=30),
    Step("refined", "thorough", 1, MEDIUM),
    Step("bound", "thorough", most_nodes=SMALL, seconds=30),
    Step("refined", most_nodes=LARGE),
    *(Step(peer, seed=1, most_nodes=SMALL) for peer in ("metis", "kahip", "mtkahypar")),
    *(Step("refined", "thorough", seed, MEDIUM) for seed in (2, 3)),
    Step("refined"),
    Step("bound", most_nodes=MEDIUM, seconds=120),
    *(Step(peer, seed=1, most_nodes=MEDIUM) for peer in ("metis", "kahip", "mtkahypar")),
    Step("refined", "thorough", 1, LARGE),
    Step("exact", "thorough", most_nodes=SMALL, seconds=600),
    Step("bound", "thorough", most_nodes=LARGE, seconds=900),
    *(Step("refined", "thorough", seed) for seed in range(1, 11)),
    *(Step(peer, seed=1, most_nodes=LARGE) for peer in ("metis", "kahip", "mtkahypar")),
)
# For cases that remove nodes. It takes a few minutes.
NODE_PLAN = (
    Step("refined", "fast", 1),
    Step("bound", most_nodes=SMALL, seconds=6),
    Step("bound", "fast", seconds=3),
    Step("refined", "thorough", 1, 1000),
)
# For caps and orders, which have no bounds of their own.
REFINED_PLAN = (
    Step("refined", "fast", 1),
    Step("refined", seed=1),
    Step("refined", "thorough", 1, 1000),
    Step("refined", "thorough", 1),
    *(Step("refined", "thorough", seed) for seed in range(2, 11)),
)
PLANS: dict[tuple[type, str], tuple[Step, ...]] = {
    (Budget, "links"): PLAN,
    (Budget, "nodes"): NODE_PLAN,
    **{(question, remove): REFINED_PLAN for question in (Cap, WholeOrder) for remove in ("links", "nodes")},
}


def search(
    cases: Sequence[Case], data: Path, threads: int, plan: Sequence[Step] = PLAN, again: bool = False
) -> Iterator[str]:
    """Take each step that a case's record does not list yet, or with `again` each step, and yield a line about it."""
    for step in plan:
        for case in cases:
            old = best_known(case, data)
            if old.optimal or (step.name in old.tried and not again) or case.nodes > step.most_nodes:
                continue
            options = Options(seed=step.seed, threads=threads, effort=step.effort, time_limit=step.seconds)
            if step.method in ("bound", "exact"):
                _prove(case, old, step, options, data)
            else:
                _solve(case, step, options, data)
            new = best_known(case, data)
            yield f"{case.name}: {step.name}: {old.lower_bound} to {old.value}, now {new.lower_bound} to {new.value}"


def _solve(case: Case, step: Step, options: Options, data: Path) -> None:
    function = load_function(Entrant.of_method(step.method).on(case).function)
    answer = as_removal(case.question.ask(function, case.graph, options))
    if options.monitor.interrupted:
        raise KeyboardInterrupt
    # A bound that comes with another question's answer is still one on the size of components.
    bound = int(answer.bound or 0) if isinstance(case.question, Budget) else 0
    improve(case, np.asarray(answer.indices, np.int64), step.name, data, (bound, step.method), step.name)


def _prove(case: Case, record: Record, step: Step, options: Options, data: Path) -> None:
    graph = case.graph
    assert case.budget is not None
    proof = proof_for(graph, case.budget, graph.components(record.indices), options)
    proof.record(record.proved_by, record.lower_bound)
    with stoppable(options, graph.kind):
        if step.method == "exact":
            close(proof)
        else:
            proof.tighten()
    done = None if options.monitor.interrupted else step.name
    improve(case, proof.removed, "exact", data, (proof.low, proof.argument), done)
    if options.monitor.interrupted:
        raise KeyboardInterrupt


@click.command()
@click.argument("suites", nargs=-1, required=True)
@click.option("--threads", type=click.IntRange(1), default=1, show_default=True, help="CPU threads.")
@click.option("--only", default="", metavar="TEXT", help="Only the cases with this in their names.")
@click.option("--again", is_flag=True, help="Also take the steps that are done, as after a change to a method.")
@click.option("--steps", type=click.IntRange(1), metavar="N", help="Take only the first N steps of the plan.")
def main(suites: tuple[str, ...], threads: int, only: str, again: bool, steps: int | None) -> None:
    """Improve the stored answers and bounds of SUITES. Run one search at a time."""
    try:
        cases = [case for name in suites for case in load_suite(name) if only in case.name]
        for asked, plan in PLANS.items():
            planned = [case for case in cases if (type(case.question), case.remove) == asked]
            for line in search(planned, DATA, threads, plan[:steps], again):
                click.echo(line)
    except PlanarBenchError as error:
        raise click.ClickException(str(error)) from error
    finally:
        raise_versions()


if __name__ == "__main__":
    main()
