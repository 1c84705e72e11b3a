"""The summary that `solve` and `evaluate` print."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from planar_bench.present.words import wording
from planar_bench.present.words.names import Names
from planar_bench.present.words.text import SHOWN, aligned, amount, block, counted, shortened, tabulated
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import GIVEN, Result
from planar_bench.problem.units import from_units

# A longer name is cut, so that one cannot push the table out of sight.
LONGEST_NAME = 60
INDENT = "  "


def describe_result(result: Result, verbose: bool = False, rest: str = "--out or --plot FILE.html") -> str:
    """The result, the question, the pieces left and what matters most. `rest` says where the whole list is."""
    names = Names(result.graph)
    sections = [
        "\n".join([wording.headline(result), *wording.guarantee(result)]),
        aligned([*_facts(result), *(_statistics(result) if verbose else ())]),
        _pieces(result, names),
        _most_important(result, names, rest),
        result.graph.objective.words.caveat,
    ]
    return "\n\n".join(filter(None, sections))


def describe_curves(curves: Mapping[str, Sequence[Result]], verbose: bool = False) -> str:
    """The best result at the largest budget, then a row for each budget with each method's value."""
    results = [result for line in curves.values() for result in line]
    objective = results[0].graph.objective
    rows = [
        [amount(row[0].budget), *(f"{amount(result.value)} ({result.share:.1%})" for result in row)]
        for row in zip(*curves.values(), strict=True)
    ]
    heads = ["Budget", *(f"{objective.words.short}, {method}" for method in curves)]
    sections = [
        wording.headline(max(results, key=lambda result: (result.budget, objective.harm(result.value)))),
        tabulated([heads, *rows], ">" * len(heads)),
        *(aligned([wording.question(result), _method(result), *_statistics(result)]) for result in results if verbose),
    ]
    return "\n\n".join(sections)


def network_fact(graph: Graph) -> tuple[str, str]:
    """The network's name and size, under a heading."""
    sizes = counted(graph.n, "node"), counted(graph.m, "link"), counted(graph.counts["components"], "piece")
    return "Network", f"{graph.meta.get('name', 'graph')}: {', '.join(sizes)}"


def _method(result: Result) -> tuple[str, str]:
    return "Method", f"{result.method}, seed {result.seed}"


def _facts(result: Result) -> Iterator[tuple[str, str]]:
    graph, objective = result.graph, result.graph.objective
    yield network_fact(graph)
    if (marked := objective.marked(graph)) is not None:
        yield f"{objective.words.marked.title()}s", counted(int(marked.sum()), "node")
    if result.method != GIVEN:
        yield _method(result)
    if result.method != GIVEN or result.budget != result.cost:
        yield wording.question(result)
    if kept := wording.protection(graph):
        yield "Spared", kept
    if graph.kind.takes:
        removed = counted(len(result.indices), graph.kind.noun)
        yield "Removed", f"{removed}, which takes {counted(len(result.edges), 'link')}"
    yield objective.words.short, f"{wording.value_text(graph, result.value)} (before: {amount(result.before)})"


def _pieces(result: Result, names: Names) -> str:
    graph, pieces = result.graph, wording.listed_pieces(result, names)
    if not pieces:
        return ""
    unit = wording.weight_name(graph) if "weights" in graph.features else "Nodes"
    columns = [(unit, *(amount(piece.size) for piece in pieces)), ("Share", *(f"{p.share:.1%}" for p in pieces))]
    for name, amounts in graph.objective.piece_figures(graph, result.labels).items():
        columns.append((name.title(), *(amount(from_units(amounts[p.label], graph.weight_scale)) for p in pieces)))
    columns.append(("Includes", *(shortened(piece.landmark, LONGEST_NAME) for piece in pieces)))
    count = len(graph.objective.listed_pieces(graph, result.labels))
    which = f"The first {len(pieces)} of" if count > len(pieces) else "The"
    table = tabulated(list(zip(*columns, strict=True)), ">" * (len(columns) - 1) + "<", INDENT)
    return f"{which} {counted(count, 'piece')} {graph.objective.words.pieces}:\n{table}"


def _most_important(result: Result, names: Names, rest: str) -> str:
    graph, (rows, values), words = result.graph, result.ranking, result.graph.objective.words
    if not len(rows):
        return ""
    spared = {f"{words.short} if spared": [amount(value) for value in values[:SHOWN].tolist()]}
    lines = [
        f"The removed {graph.remove} that matter most, by {words.subject} if that one alone were spared:",
        listing(names, rows, spared, rest),
        wording.SPARING,
    ]
    return "\n".join(lines)


def listing(names: Names, rows: Ints, figures: Mapping[str, Sequence[str]], rest: str) -> str:
    """The first `SHOWN` links or nodes at `rows`, with their `figures`, costs and names. `rest` has the others."""
    graph, shown, columns = names.graph, rows[:SHOWN], dict(figures)
    if "costs" in graph.features:
        columns["Cost"] = [amount(from_units(cost, graph.cost_scale)) for cost in graph.costs[shown].tolist()]
    sides = ">" * len(columns) + "<<"
    own_names, identities = names.removed(shown)
    if any(own_names):
        columns["Name"] = [shortened(name, LONGEST_NAME) for name in own_names]
    columns[graph.kind.noun.title()] = identities
    table = tabulated([list(columns), *zip(*columns.values(), strict=True)], sides, INDENT)
    return table + f"\n{INDENT}and {len(rows) - SHOWN:,} more; {rest} gives them all" * (len(rows) > SHOWN)


def _statistics(result: Result) -> list[tuple[str, str]]:
    return [
        ("Components", f"{result.components:,}, of mean size {result.mean_component:,.1f}"),
        ("Efficiency", f"the LCC falls by {result.efficiency:,.4g} for each unit spent"),
        ("Entropy", f"{result.entropy:.3f}"),
        *[("Time", f"{result.seconds:.2f} s")] * (result.method != GIVEN),
        *block("Details", _details({name: v for name, v in result.details.items() if name != "target_lcc"})),
    ]


def _details(details: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in details.items():
        label = prefix + str(name).replace("_", " ")
        if isinstance(value, Mapping):
            yield from _details(value, f"{label}, ")
        elif value is not None:
            yield f"{label}: {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(_value, value[:SHOWN])) + ", ..." * (len(value) > SHOWN) or "none"
    if isinstance(value, Mapping):
        return f"({', '.join(_details(value))})"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
