"""One answer as the script takes it. Links and nodes are numbered among those drawn."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from planar_bench.present.colouring import Nearness, colour_parts
from planar_bench.present.page.questions import Listing, Stop, cost_name
from planar_bench.present.words import wording
from planar_bench.present.words.names import Names
from planar_bench.present.words.text import shortened
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Result
from planar_bench.problem.units import in_user_units

# A longer cell would not fit a tooltip.
LONGEST_CELL = 200
# Finding a piece's landmark takes a pass over the network. The script names the other pieces after one of their nodes.
LANDMARKS = 10


class Drawn(NamedTuple):
    """The links and nodes of the page, as ascending indices into the graph's."""

    links: Ints
    nodes: Ints


def answer_data(stop: Stop, drawn: Drawn, names: Names, near: Nearness) -> dict[str, Any]:
    """The words, the pieces and the list of what is removed. `near` has the nodes that lie side by side.

    `names.graph` is the input, in which nothing that is only hardened counts as protected.
    """
    result, graph = stop.result, stop.result.graph
    among = getattr(drawn, graph.remove)
    labels = _drawn_pieces(result, drawn)
    place = np.full(result.components + 1, -1)  # The last entry keeps the -1 of a removed node.
    place[labels] = np.arange(len(labels))
    return {
        "headline": stop.headline,
        "remarks": " ".join(stop.remarks),
        "facts": " ".join(_facts(names.graph)),
        "figures": stop.figures,
        "parts": place[result.labels[drawn.nodes]],
        "pieces": _pieces(result, labels, names, near),
        "protected": np.flatnonzero(names.graph.protected[among]),
        "removed": _listed(stop.removed, among),
        "hardened": stop.hardened and _listed(stop.hardened, among),
    }


def _listed(listing: Listing, among: Ints) -> dict[str, Any]:
    """The rows of `listing` that are `among` those drawn."""
    kept, columns = np.isin(listing.rows, among), {name: getattr(listing, name) for name in ("rank", "cost", "value")}
    return {
        "hint": listing.hint,
        "count": len(listing.rows),
        "rows": among.searchsorted(listing.rows[kept]),
        **{name: column._replace(values=column.values[kept])._asdict() for name, column in columns.items()},
    }


def _facts(graph: Graph) -> Iterator[str]:
    """What the figures are counted in, and under what conditions they hold."""
    if "costs" in graph.features:
        yield f"Costs come from “{cost_name(graph)}”."
    if "weights" in graph.features:
        yield f"Node weights come from “{wording.weight_name(graph)}”."
    if kept := wording.protection(graph):
        yield f"The {kept} could not be removed."
    if graph.objective.words.caveat:
        yield graph.objective.words.caveat


def _drawn_pieces(result: Result, drawn: Drawn) -> Ints:
    """The labels of the pieces on the map: those that the objective lists, and then the rest by size."""
    listed = result.graph.objective.listed_pieces(result.graph, result.labels)
    labels = np.r_[listed, np.delete(np.arange(result.components), listed)]
    return labels[np.isin(labels, result.labels[drawn.nodes])]


def _pieces(result: Result, labels: Ints, names: Names, near: Nearness) -> dict[str, Any]:
    graph, objective = result.graph, result.graph.objective
    landmarks = {piece.label: piece.landmark for piece in wording.listed_pieces(result, names, LANDMARKS)}
    figures = objective.piece_figures(graph, result.labels)
    before = graph.counts["components"]
    hint = f"Before any removal, the network was {'in one piece' if before == 1 else f'in {before:,} pieces'}."
    return {
        "count": result.components,
        "hint": f"Numbered by size. {hint}",
        "numbers": labels + 1,
        "sizes": result.sizes[labels],
        "colours": _colours(result, near)[labels],
        "landmarks": [shortened(landmarks.get(label, ""), LONGEST_CELL) for label in labels[:LANDMARKS].tolist()],
        "untouched": (_untouched(result) & (before > 1))[labels].astype(np.int8),
        "figures": {name: in_user_units(amounts[labels], graph.weight_scale) for name, amounts in figures.items()},
    }


def _colours(result: Result, near: Nearness) -> Ints:
    """Each piece's state, or else a colour unlike its neighbours'. The largest keeps its own as the slider moves."""
    if (states := result.graph.objective.states(result.graph, result.labels)) is not None:
        return states
    colours = colour_parts(result.graph, result.labels, near)
    return np.where(colours == colours[:1], 0, np.where(colours == 0, colours[:1], colours))


def _untouched(result: Result) -> Ints:
    """Whether each piece has all the nodes that it had before the removal."""
    intact = result.graph.intact_labels
    had = np.zeros(result.components + 1, np.int64)
    had[result.labels] = np.bincount(intact)[intact]
    return had[:-1] == np.bincount(result.labels + 1)[1:]
