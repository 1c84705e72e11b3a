"""The `exact` method: start from the `refined` answer, and improve it until no better one can exist."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from planar_bench import refined
from planar_bench.bounds.combined import proof_for, stoppable
from planar_bench.bounds.counting import first_possible
from planar_bench.bounds.flow import cost_by_flow
from planar_bench.bounds.problem import Declined
from planar_bench.bounds.proof import Proof
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.removal import Removal
from planar_bench.problem.units import from_units
from planar_bench.refined.solver import ExactRemoval

log = logging.getLogger(__name__)

# The share of a time limit that the starting answer may take. The rest is for the proof.
START_SHARE = 1 / 3
# The share of the partitioning work that one budget may take while the cost is bounded, of about this many tried.
COST_PROBES = 8


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """The smallest LCC within `budget`; or, if stopped or declined, the best found and the bound proved."""
    start = _start(refined.solve, graph, budget, options)
    if isinstance(start, ExactRemoval):
        return start
    proof = proof_for(graph, budget, graph.components(start.indices), options)
    first = from_units(proof.high, graph.weight_scale)
    if proof.open:
        with stoppable(options, graph.kind):
            close(proof)
    return Removal(proof.removed, {"refined_lcc": first, **proof.details()}, proof.low)


def reach(graph: Graph, cap: int, options: Options) -> Removal:
    """The cheapest removal that leaves no part above `cap`, and of those the one with the smallest LCC.

    `details` has `cost_lower_bound`, below which no removal reaches the cap, and `cost_optimal`.
    """
    start = _start(refined.reach, graph, cap, options)
    labels, declined = graph.components(start.indices), dict[str, str]()
    first = _cost(graph, labels)
    if isinstance(start, ExactRemoval):
        best = solve(graph, first, options)
        return replace(best, details={**best.details, **_cost_details(graph, first, first, first)})
    with stoppable(options, graph.kind):
        labels, least = _cheapest(proof_for(graph, first, labels, options), cap, labels, declined)
        proof = proof_for(graph, _cost(graph, labels), labels, options)
        if least == proof.budget:
            close(proof)
        else:
            proof.tighten()
    proof.declined.update(declined)
    costs = _cost_details(graph, first, least, _cost(graph, proof.labels))
    return Removal(proof.removed, {**proof.details(), **costs}, proof.low)


def _start(question: Callable[..., Removal], graph: Graph, amount: int, options: Options) -> Removal:
    limit = None if options.time_limit is None else options.time_limit * START_SHARE
    return question(graph, amount, replace(options, time_limit=limit))


def close(proof: Proof[Any]) -> None:
    """After the bounds, ask for an LCC just below the best known until there is none."""
    proof.tighten()
    try:
        while proof.open and not proof.monitor.stopped:
            low, high = (from_units(size, proof.graph.weight_scale) for size in (proof.low, proof.high))
            proof.monitor.report(f"exact: the optimum is from {low} to {high}")
            cap = proof.high - 1
            argument, verdict = proof.decide(cap, proof.budget)
            proof.settle(argument, cap, verdict)
    except Declined as reason:
        proof.declined[proof.last_resort] = str(reason)
        log.warning("The optimum is not proved, as %s. This is the best answer found, with a lower bound.", reason)
    proof.stopped = proof.open and proof.monitor.stopped


def _cheapest(proof: Proof[Any], cap: int, labels: Ints, declined: dict[str, str]) -> tuple[Ints, int]:
    """The cheapest labels found that reach `cap`, and a cost that any such labels must have.

    The given `labels` reach it at the budget of `proof`, which only lends its arguments.
    """
    graph, problem, cost, work, monitor = proof.graph, proof.problem, proof.budget, proof.work, proof.monitor
    least = first_possible(lambda budget: proof.by_components(budget, cap, cap + 1) > cap, 0, cost)
    if least < cost and not monitor.stopped:
        least = cost_by_flow(problem.network, cap, least, cost, work.flow, proof.options.threads, monitor)
    try:
        each = work.partitioning / COST_PROBES
        least = first_possible(lambda budget: proof.search.decide(cap, budget, each, False).refuted, least, cost)
    except Declined:
        if not monitor.stopped:
            with suppress(Declined):
                least = max(least, proof.cost_by_regions(cap, cost - 1, work.partitioning))
    try:
        while least < cost and not monitor.stopped:
            low, high = (from_units(amount, graph.cost_scale) for amount in (least, cost))
            monitor.report(f"exact: the least cost is from {low} to {high}")
            verdict = proof.decide(cap, cost - 1)[1]
            if verdict.refuted:
                least = cost
            elif verdict.labels is not None:
                labels, cost = verdict.labels[proof.node_map], problem.cut_cost(verdict.labels)
    except Declined as reason:
        declined[proof.last_resort] = str(reason)
        log.warning("The least cost is not proved, as %s. This is the cheapest answer found.", reason)
    return labels, least


def _cost(graph: Graph, labels: Ints) -> int:
    return int(graph.costs[graph.kind.separating(graph, labels)].sum())


def _cost_details(graph: Graph, first: int, least: int, cost: int) -> dict[str, Any]:
    return {
        "refined_cost": from_units(first, graph.cost_scale),
        "cost_lower_bound": from_units(least, graph.cost_scale),
        "cost_optimal": least == cost,
    }
