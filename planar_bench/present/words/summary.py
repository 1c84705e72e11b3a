"""The summary that `solve` and `evaluate` print."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from planar_bench.io.columns import take
from planar_bench.present.words import wording
from planar_bench.present.words.names import Names
from planar_bench.present.words.text import SHOWN, aligned, amount, block, counted, shortened, tabulated
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import GIVEN, Result
from planar_bench.problem.sparing import ranking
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
    ]
    return "\n\n".join(filter(None, sections))


def describe_curves(curves: Mapping[str, Sequence[Result]], verbose: bool = False) -> str:
    """The best result at the largest budget, then a row for each budget with each method's LCC."""
    results = [result for line in curves.values() for result in line]
    rows = [
        [amount(row[0].budget), *(f"{amount(result.lcc)} ({result.lcc_ratio:.1%})" for result in row)]
        for row in zip(*curves.values(), strict=True)
    ]
    sections = [
        wording.headline(max(results, key=lambda result: (result.budget, -result.lcc))),
        tabulated([["Budget", *(f"LCC, {method}" for method in curves)], *rows], ">" * len(rows[0])),
        *(aligned([wording.question(result), _method(result), *_statistics(result)]) for result in results if verbose),
    ]
    return "\n\n".join(sections)


def _method(result: Result) -> tuple[str, str]:
    return "Method", f"{result.method}, seed {result.seed}"


def _facts(result: Result) -> Iterator[tuple[str, str]]:
    graph = result.graph
    sizes = counted(graph.n, "node"), counted(graph.m, "link"), counted(graph.counts["components"], "piece")
    yield "Network", f"{graph.meta.get('name', 'graph')}: {', '.join(sizes)}"
    if result.method != GIVEN:
        yield _method(result)
    if result.method != GIVEN or result.budget != result.cost:
        yield wording.question(result)
    if graph.remove == "nodes":
        yield "Removed", f"{counted(len(result.nodes), 'node')}, which takes {counted(len(result.edges), 'link')}"
    before = wording.intact_lcc(graph)
    yield "LCC", f"{wording.size_text(graph, result.lcc)} in the largest connected piece (before: {amount(before)})"


def _pieces(result: Result, names: Names) -> str:
    pieces = wording.largest_pieces(result, names)
    if not pieces:
        return ""
    unit = result.graph.meta.get("node_weight_column", "Weight") if "weights" in result.graph.features else "Nodes"
    rows = [(amount(size), f"{share:.1%}", shortened(name, LONGEST_NAME)) for size, share, name in pieces]
    which = f"The {len(pieces)} largest of" if result.components > len(pieces) else "The"
    table = tabulated([(unit, "Share", "Includes"), *rows], ">><", INDENT)
    return f"{which} {counted(result.components, 'piece')} left:\n{table}"


def _most_important(result: Result, names: Names, rest: str) -> str:
    graph, (rows, lccs) = result.graph, ranking(result)
    if not len(rows):
        return ""
    shown = rows[:SHOWN]
    columns = {"LCC if spared": [amount(lcc) for lcc in lccs[:SHOWN].tolist()]}
    if "costs" in graph.features:
        columns["Cost"] = [amount(from_units(cost, graph.cost_scale)) for cost in graph.costs[shown].tolist()]
    sides = ">" * len(columns) + "<<"
    own_names, identities = _identified(graph, names, shown)
    if any(own_names):
        columns["Name"] = [shortened(name, LONGEST_NAME) for name in own_names]
    columns[wording.noun(graph).title()] = identities
    lines = [
        f"The removed {graph.remove} that matter most, by the LCC if that one alone were spared:",
        tabulated([list(columns), *zip(*columns.values(), strict=True)], sides, INDENT),
        *[f"{INDENT}and {len(rows) - SHOWN:,} more; {rest} gives them all"] * (len(rows) > SHOWN),
        wording.SPARING,
    ]
    return "\n".join(lines)


def _identified(graph: Graph, names: Names, rows: Ints) -> tuple[list[str], list[str]]:
    """The name of each link or node, and what tells it from others of that name."""
    if graph.remove == "nodes":
        return names.nodes(rows), list(map(str, take(graph.ids, rows)))
    ends = map("{} -- {}".format, *(names.ends(side) for side in graph.edges[rows].T))
    return names.links(rows), [
        f"{own}: {pair}" if own else pair for own, pair in zip(names.link_ids(rows), ends, strict=True)
    ]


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
