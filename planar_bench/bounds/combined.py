"""The lower bound on its own, and the choice of the proof for what a graph removes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from planar_bench.bounds.flow import FlowLimits, by_flow
from planar_bench.bounds.links.proof import LinkProof
from planar_bench.bounds.nodes.proof import NodeProof
from planar_bench.bounds.proof import Proof
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import LINKS, NODES, Kind

PROOFS: dict[Kind, type[Proof[Any]]] = {LINKS: LinkProof, NODES: NodeProof}


@dataclass(frozen=True)
class Bound:
    """A proved lower bound on the LCC.

    Attributes
    ----------
    value : in weight units; no removal within the budget leaves a smaller LCC
    details : plain JSON values. `argument` names what proved `value`; `proved` has the bound after each argument
        that ran; `declined` has the reason of each that did not apply; `attained` is true if a removal is known
        that reaches `value`; `stopped` is true if the time limit or Ctrl-C cut the work short.
    """

    value: int
    details: Mapping[str, Any]


def lower_bound(graph: Graph, budget: int, labels: Ints, options: Options) -> Bound:
    """Prove that no removal within `budget` leaves an LCC below some value.

    Parameters
    ----------
    budget : in the graph's integer cost units
    labels : each node's part under any removal within the budget, and -1 at a removed node. Work ends when the bound
        reaches its LCC.
    options : `effort` sets the work, and `time_limit` ends it early

    Examples
    --------
    >>> ring = Graph.from_edges([(node, (node + 1) % 6) for node in range(6)])
    >>> lower_bound(ring, 2, ring.components(), Options()).value
    3
    """
    proof = proof_for(graph, budget, labels, options)
    proof.try_exact_algorithm()
    if proof.open:
        with stoppable(options, graph.kind):
            proof.tighten()
    return Bound(proof.low, proof.details())


def proof_for(graph: Graph, budget: int, labels: Ints, options: Options) -> Proof[Any]:
    """A proof that has only its instant arguments so far. The parameters are those of `lower_bound`."""
    return PROOFS[graph.kind](graph, budget, labels, options)


@contextmanager
def stoppable(options: Options, kind: Kind) -> Iterator[None]:
    """Compile off the clock, and then let Ctrl-C and the time limit set the monitor's stop flag."""
    monitor = options.monitor
    try:
        if not monitor.interrupted:
            with monitor.compiling():
                _compile(kind)
    except KeyboardInterrupt:
        monitor.interrupted, monitor.stop[0] = True, 1
    with monitor.stopping_early(options.time_limit):
        yield


@cache
def _compile(kind: Kind) -> None:
    """Run every kernel once, on a triangle."""
    graph = Graph.from_edges([(0, 1), (1, 2), (0, 2)], remove=kind.name)
    proof = proof_for(graph, 1, graph.components(), Options(threads=1))
    by_flow(proof.problem.network, 1, 1, 3, FlowLimits(1, 1, 1), 1, proof.monitor)
    proof.search.decide(2, 1)
    proof.search.decide(2, 2)
    proof.cost_by_regions(2, 0, np.inf)
