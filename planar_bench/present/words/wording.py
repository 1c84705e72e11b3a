"""What an answer means, in the sentences that the summary and the page share."""

from collections.abc import Iterator
from typing import NamedTuple

from planar_bench.present.words.names import Names
from planar_bench.present.words.text import amount, counted, percent
from planar_bench.problem.graph import Graph
from planar_bench.problem.result import GIVEN, Result
from planar_bench.problem.units import from_units

# As many pieces as a summary lists.
PIECES = 5
SPARING = "That ranks them within this answer: a new search could find another. `harden` chooses what to protect."


class Piece(NamedTuple):
    label: int
    size: int | float
    share: float
    landmark: str


def value_text(graph: Graph, value: int | float) -> str:
    """A value of the objective with its unit, such as "25 nodes" or "6,500 gpm"."""
    if "weights" not in graph.features:
        return counted(int(value), "node")
    if "demand_unit" in graph.meta and graph.meta.get("demand_column") == weight_name(graph):
        return f"{amount(value)} {graph.meta['demand_unit']}"
    return graph.objective.words.weighed.format(amount(value))


def weight_name(graph: Graph) -> str:
    """What sizes are counted in: nodes, or the column of weights."""
    return str(graph.meta.get("node_weight_column", "weight")) if "weights" in graph.features else "nodes"


def headline(result: Result) -> str:
    """The result in a sentence."""
    graph, count, words = result.graph, len(result.indices), result.graph.objective.words
    after, share = value_text(graph, result.value), f"{percent(result.share)} of {words.whole}"
    if not count:
        return f"With nothing removed, {words.subject} {words.has} {after}, {share}."
    removing = f"Removing {count:,} of {counted(len(graph.costs), graph.kind.noun)}"
    if "costs" in graph.features:
        removing += f", at a cost of {amount(result.cost)},"
    if result.value == result.before:
        return f"{removing} leaves {words.subject} at {after}, {share}."
    change = "raises" if result.value > result.before else "cuts"
    return (
        f"{removing} {change} {words.subject} from {value_text(graph, result.before)} "
        f"to {amount(result.value)}, {share}."
    )


def question(result: Result) -> tuple[str, str]:
    """What was asked, under its heading."""
    graph = result.graph
    if result.target is not None:
        short = graph.objective.words.short
        return "Target", f"{short} at most {value_text(graph, result.target)}; the cost is minimised, not the {short}"
    total = from_units(graph.total_cost, graph.cost_scale)
    if "costs" in graph.features:
        column = graph.meta.get("cost_column", "cost")
        return "Budget", f"{amount(result.budget)} of a total {column} of {amount(total)}"
    return "Budget", f"{amount(result.budget)} of {counted(int(total), graph.kind.noun)}"


def protection(graph: Graph) -> str:
    """What could not be removed, such as "2 protected links". It is empty if nothing is protected."""
    count = int(graph.protected.sum())
    return counted(count, f"protected {graph.kind.noun}") if count else ""


def guarantee(result: Result) -> Iterator[str]:
    """What is proved about the answer. The figures are not rounded, as that could make them untrue."""
    if result.bound is None:
        yield from ["This answer is not proved optimal: a better one may exist."] * (result.method != GIVEN)
        return
    objective, targeted = result.graph.objective, result.target is not None
    sparing = f" that spares the {kept}" if (kept := protection(result.graph)) else ""
    scope = (f"costing {result.cost:,} or less" if targeted else "within this budget") + sparing
    if result.optimal:
        yield f"No removal {scope} leaves {objective.words.better}" + ("." if targeted else ": this answer is optimal.")
    else:
        limit = f"{objective.words.subject} {'above' if objective.maximised else 'below'} {result.bound:,}"
        yield f"A better answer may exist, but no removal {scope} gets {limit}."
        yield "So the best possible is between {:,} and {:,}.".format(*sorted([result.bound, result.value]))
    if result.details.get("cost_optimal"):
        yield f"No cheaper removal{sparing} meets the target."
    elif "cost_lower_bound" in result.details:
        yield f"No removal costing less than {result.details['cost_lower_bound']:,}{sparing} meets the target."
    elif targeted:
        yield "That does not say whether a cheaper removal meets the target."


def listed_pieces(result: Result, names: Names, most: int = PIECES) -> list[Piece]:
    """The first of the pieces that the objective lists, each with something to know it by."""
    graph = result.graph
    total = from_units(graph.total_weight, graph.weight_scale)
    pieces: list[Piece] = []
    for label in graph.objective.listed_pieces(graph, result.labels)[:most].tolist():
        size = result.sizes[label].item()
        landmark = names.landmark(result.labels == label, [piece.landmark for piece in pieces])
        pieces.append(Piece(label, size, size / total if total else 0.0, landmark))
    return pieces
