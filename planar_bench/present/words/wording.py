"""What an answer means, in the sentences that the summary and the page share."""

from collections.abc import Iterator
from typing import NamedTuple

from planar_bench.present.words.names import Names
from planar_bench.present.words.text import amount, counted
from planar_bench.problem.graph import Graph
from planar_bench.problem.result import Result
from planar_bench.problem.sparing import component_sizes, removed_rows
from planar_bench.problem.units import from_units

# As many of the largest components as are listed.
PIECES = 5
SPARING = "Protect the top ones first. That holds within this answer: a new search could find another."


class Piece(NamedTuple):
    size: int | float
    share: float
    landmark: str


def noun(graph: Graph) -> str:
    """What is removed: "link" or "node"."""
    return graph.remove.removesuffix("s")


def size_text(graph: Graph, size: int | float) -> str:
    return f"a weight of {amount(size)}" if "weights" in graph.features else counted(int(size), "node")


def intact_lcc(graph: Graph) -> int | float:
    return from_units(graph.intact_lcc, graph.weight_scale)


def headline(result: Result) -> str:
    """The result in a sentence."""
    graph, count = result.graph, len(removed_rows(result))
    before, after = intact_lcc(graph), size_text(graph, result.lcc)
    share = ("under 0.1%" if 0 < result.lcc_ratio < 0.001 else f"{result.lcc_ratio:.1%}") + " of the network"
    if not count:
        return f"With nothing removed, the largest connected piece has {after}, {share}."
    removing = f"Removing {count:,} of {counted(len(graph.costs), noun(graph))}"
    if "costs" in graph.features:
        removing += f", at a cost of {amount(result.cost)},"
    if result.lcc == before:
        return f"{removing} leaves the largest connected piece at {after}, {share}."
    return (
        f"{removing} cuts the largest connected piece from {size_text(graph, before)} to {amount(result.lcc)}, {share}."
    )


def question(result: Result) -> tuple[str, str]:
    """What was asked, under its heading."""
    graph = result.graph
    if "target_lcc" in result.details:
        target = size_text(graph, result.details["target_lcc"])
        return "Target", f"an LCC of at most {target}; the cost is what is minimised, not the LCC"
    total = from_units(graph.total_cost, graph.cost_scale)
    if "costs" in graph.features:
        column = graph.meta.get("cost_column", "cost")
        return "Budget", f"{amount(result.budget)} of a total {column} of {amount(total)}"
    return "Budget", f"{amount(result.budget)} of {counted(int(total), noun(graph))}"


def guarantee(result: Result) -> Iterator[str]:
    """What the lower bound says, if there is one. Its figures are not rounded, as that could make them untrue."""
    if result.lower_bound is None:
        return
    targeted = "target_lcc" in result.details
    scope = f"costing {result.cost:,} or less" if targeted else "within this budget"
    if result.optimal:
        yield f"No removal {scope} leaves a smaller largest piece" + ("." if targeted else ": this answer is optimal.")
    else:
        yield f"A better answer may exist, but no removal {scope} gets the largest piece below {result.lower_bound:,}."
        yield f"So the best possible is between {result.lower_bound:,} and {result.lcc:,}."
    if result.details.get("cost_optimal"):
        yield "No cheaper removal meets the target."
    elif "cost_lower_bound" in result.details:
        yield f"No removal that costs less than {result.details['cost_lower_bound']:,} meets the target."
    elif targeted:
        yield "That does not say whether a cheaper removal meets the target."


def largest_pieces(result: Result, names: Names) -> list[Piece]:
    total = from_units(result.graph.total_weight, result.graph.weight_scale)
    pieces: list[Piece] = []
    for label, size in enumerate(component_sizes(result)[:PIECES].tolist()):
        landmark = names.landmark(result.labels == label, [piece.landmark for piece in pieces])
        pieces.append(Piece(size, size / total if total else 0.0, landmark))
    return pieces
