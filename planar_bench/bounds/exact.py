"""The `exact` method: start from the `refined` answer, and improve it until no better one can exist."""

import logging
from contextlib import suppress
from dataclasses import replace
from typing import Any

from planar_bench.bounds import counting
from planar_bench.bounds.assignment import decide_by_assignment
from planar_bench.bounds.branching import Search
from planar_bench.bounds.combined import WORK, Proof, removal, search_for, stoppable
from planar_bench.bounds.flow import cost_by_flow
from planar_bench.bounds.nodes.branching import NodeSearch
from planar_bench.bounds.problem import Declined, Problem, Verdict, reduce
from planar_bench.bounds.regional import Regional
from planar_bench.methods import load_function
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Removal
from planar_bench.problem.units import from_units

__all__ = ["close", "reach", "solve"]

log = logging.getLogger(__name__)

# The share of a time limit that the starting answer may take. The rest is for the proof.
START_SHARE = 1 / 3
# The share of the partitioning work that one budget may take while the cost is bounded, of about this many tried.
COST_PROBES = 8
# The argument that has declined when a cap cannot be decided.
LAST_RESORT = {"links": "assignment", "nodes": "branching"}


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """The smallest LCC within `budget`; or, if stopped or declined, the best found and the bound proved."""
    start = _start("solve", graph, budget, options)
    if start.details.get("exact_on_forest"):
        return start
    proof = Proof(graph, budget, graph.components(start.edges), options)
    first = from_units(proof.high, graph.weight_scale)
    if proof.open:
        with stoppable(options, graph.remove):
            close(proof)
    return Removal(removal(graph, proof.labels), {"refined_lcc": first, **proof.details()}, proof.low)


def reach(graph: Graph, cap: int, options: Options) -> Removal:
    """The cheapest removal that leaves no part above `cap`, and of those the one with the smallest LCC.

    `details` has `cost_lower_bound`, below which no removal reaches the cap, and `cost_optimal`.
    """
    start = _start("reach", graph, cap, options)
    labels, details = graph.components(start.edges), dict[str, Any]()
    first = _cost(graph, labels)
    if start.details.get("exact_on_forest"):
        best = solve(graph, first, options)
        return replace(best, details={**best.details, **_cost_details(graph, first, first, first)})
    with stoppable(options, graph.remove):
        labels, least = _cheapest(graph, cap, labels, options, details)
        proof = Proof(graph, _cost(graph, labels), labels, options)
        if least == proof.budget:
            close(proof)
        else:
            proof.tighten()
    proof.declined.update(details)
    costs = _cost_details(graph, first, least, _cost(graph, proof.labels))
    return Removal(removal(graph, proof.labels), {**proof.details(), **costs}, proof.low)


def _start(question: str, graph: Graph, amount: int, options: Options) -> Removal:
    with options.monitor.compiling():
        function = load_function(f"planar_bench.refined:{question}")
    limit = None if options.time_limit is None else options.time_limit * START_SHARE
    return function(graph, amount, replace(options, time_limit=limit))


def close(proof: Proof) -> None:
    """After the bounds, ask for an LCC just below the best known until there is none."""
    proof.tighten()
    try:
        while proof.open and not proof.monitor.stopped:
            low, high = (from_units(size, proof.graph.weight_scale) for size in (proof.low, proof.high))
            proof.monitor.report(f"exact: the optimum is from {low} to {high}")
            cap = proof.high - 1
            argument, verdict = _decide(proof.search, cap, proof.budget)
            proof.settle(argument, cap, verdict)
    except Declined as reason:
        proof.declined[LAST_RESORT[proof.graph.remove]] = str(reason)
        log.warning("The optimum is not proved, as %s. This is the best answer found, with a lower bound.", reason)
    proof.stopped = proof.open and proof.monitor.stopped


def _decide(search: Search | NodeSearch, cap: int, budget: int) -> tuple[str, Verdict]:
    try:
        return "branching", search.decide(cap, budget)
    except Declined:
        if isinstance(search, NodeSearch):
            raise
        return "assignment", decide_by_assignment(search.problem, cap, budget, search.monitor)


def _cheapest(graph: Graph, cap: int, labels: Ints, options: Options, declined: dict[str, str]) -> tuple[Ints, int]:
    """The cheapest labels found that reach `cap`, and a cost that any such labels must have."""
    cost, monitor = _cost(graph, labels), options.monitor
    problem, node_map = reduce(graph, cost)
    search, work = search_for(problem, options), WORK[options.effort]
    least = counting.first_possible(lambda budget: counting.by_components(problem, budget, cap, cap + 1) > cap, 0, cost)
    if least < cost and not monitor.stopped:
        least = cost_by_flow(problem.network, cap, least, cost, work.flow, options.threads, monitor)
    try:
        each = work.partitioning / COST_PROBES
        least = counting.first_possible(lambda budget: search.decide(cap, budget, each, False).refuted, least, cost)
    except Declined:
        if isinstance(problem, Problem) and not monitor.stopped:
            with suppress(Declined):
                least = max(
                    least, Regional(problem, options.threads, monitor).least_cost(cap, cost - 1, work.partitioning)
                )
    try:
        while least < cost and not monitor.stopped:
            low, high = (from_units(amount, graph.cost_scale) for amount in (least, cost))
            monitor.report(f"exact: the least cost is from {low} to {high}")
            verdict = _decide(search, cap, cost - 1)[1]
            if verdict.refuted:
                least = cost
            elif verdict.labels is not None:
                labels, cost = verdict.labels[node_map], problem.cut_cost(verdict.labels)
    except Declined as reason:
        declined[LAST_RESORT[graph.remove]] = str(reason)
        log.warning("The least cost is not proved, as %s. This is the cheapest answer found.", reason)
    return labels, least


def _cost(graph: Graph, labels: Ints) -> int:
    return int(graph.costs[removal(graph, labels)].sum())


def _cost_details(graph: Graph, first: int, least: int, cost: int) -> dict[str, Any]:
    return {
        "refined_cost": from_units(first, graph.cost_scale),
        "cost_lower_bound": from_units(least, graph.cost_scale),
        "cost_optimal": least == cost,
    }
