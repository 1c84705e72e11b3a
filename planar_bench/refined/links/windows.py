"""The windows for links: groups of neighbouring parts. The edges that leave one are cut whatever happens in it."""

import numpy as np

from planar_bench.jit import in_place
from planar_bench.problem.rows import Rows
from planar_bench.refined.links.anneal import Workspace, anneal
from planar_bench.refined.links.flows import recut
from planar_bench.refined.links.levels import ARC, NODE, level
from planar_bench.refined.network import NONE, ZERO, Floats, Labels, connected_parts, label_pieces
from planar_bench.refined.recipe import LinkAnnealing
from planar_bench.refined.windows import Batch, Tiling, tiled


def tile(quotient: Rows, labels: Labels, parts: int, random: np.random.Generator) -> Tiling:
    """Grow windows of up to `parts` parts on the graph of parts, from random seeds, along the strongest ties."""
    seeds = random.permutation(len(quotient.weight)).astype(np.uint32)
    ties = np.maximum(quotient.cost, 0.5) * (0.5 + random.random(len(quotient.cost)))
    windows = np.full(len(seeds), NONE)
    count = _grow(quotient, ties, seeds, parts, windows, np.zeros(len(seeds)), np.empty_like(seeds))
    return tiled(windows[labels], count)


@in_place
def _grow(
    quotient: Rows, ties: Floats, seeds: Labels, parts: int, windows: Labels, pull: Floats, frontier: Labels
) -> int:
    count = 0
    for seed in seeds:
        if windows[seed] != NONE:
            continue
        frontier[0], length = seed, 1
        for _ in range(parts):
            strongest = 0
            for index in range(length):
                if pull[frontier[index]] > pull[frontier[strongest]]:
                    strongest = index
            part = frontier[strongest]
            length -= 1
            windows[part], frontier[strongest] = count, frontier[length]
            for arc in range(quotient.start[part], quotient.start[part + 1]):
                other = quotient.head[arc]
                if windows[other] == NONE:
                    if pull[other] == 0:
                        frontier[length] = other
                        length += 1
                    pull[other] += ties[arc]
            if length == 0:
                break
        for index in range(length):
            pull[frontier[index]] = 0
        count += 1
    return count


@in_place
def anneal_windows(graph: Rows, batch: Batch, settings: LinkAnnealing, space: Workspace) -> int:
    """Anneal each window, and number its parts from its `first`. Returns the work done."""
    work, tiling, pieces = 0, batch.tiling, space.state.snapshot
    for window in batch.windows:
        if batch.stop[0]:
            break
        _load(graph, batch, window, space)
        work += anneal(space, batch, window, settings)
        label_pieces(level(space.levels.graphs, space.levels.first, ZERO), space.best, pieces, space.scratch.order)
        for index in range(tiling.first[window], tiling.first[window + 1]):
            batch.answer[tiling.members[index]] = tiling.first[window] + pieces[index - tiling.first[window]]
    return work


def recut_windows(graph: Rows, batch: Batch, widths: tuple[float, float], space: Workspace) -> int:
    """As `anneal_windows`, but by a maximum flow in each window of two parts. A part may stay above the cap."""
    work, tiling, (start, head, cost, weight) = 0, batch.tiling, space.levels.graphs
    for window in batch.windows:
        members = tiling.members[tiling.first[window] : tiling.first[window + 1]]
        _load(graph, batch, window, space)
        nodes, arcs = len(members), start[len(members)]
        local = Rows(start[: nodes + 1], head[:arcs], cost[:arcs], weight[:nodes])
        parts, count = connected_parts(local, space.best[:nodes])
        if count == 2 and local.weight.sum() <= 2 * batch.cap:
            parts, effort = recut(local, parts, batch.cap, widths, batch.seeds[window:], batch.stop)
            work += effort
        batch.answer[members] = tiling.first[window] + parts
    return work


@in_place
def _load(graph: Rows, batch: Batch, window: int, space: Workspace) -> None:
    """Make the window's graph level 0 of `space`, and write its parts to `space.best`."""
    tiling, local = batch.tiling, space.levels.graphs
    first, nodes = tiling.first[window], tiling.first[window + 1] - tiling.first[window]
    arcs = local.start[0] = 0
    for index in range(nodes):
        node = tiling.members[first + index]
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.head[arc]
            local.head[arcs], local.cost[arcs] = tiling.place[other], graph.cost[arc]
            arcs += tiling.window[other] == window
        local.start[index + 1], local.weight[index], space.best[index] = arcs, graph.weight[node], batch.answer[node]
    space.levels.first[1, NODE], space.levels.first[1, ARC] = nodes + 1, arcs
