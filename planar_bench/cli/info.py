"""`planar-bench info`."""

from typing import TYPE_CHECKING, Any

import click

from planar_bench.cli.flags import json_flag, reading_flags, split_settings
from planar_bench.cli.terminal import show, show_json, working

if TYPE_CHECKING:
    from planar_bench.problem.graph import Graph

INFO_FORMAT = 1


@click.command()
@click.argument("graph")
@json_flag
@reading_flags
def info(graph: str, as_json: bool, **given: Any) -> None:
    """Show what is read from the file GRAPH."""
    with working() as report:
        from planar_bench.io import read_graph

        report("reading", None)
        network = read_graph(graph, **split_settings(given)[0])
        report("testing planarity", None)
        facts = _facts(network)
    if as_json:
        show_json(facts)
    else:
        show(_described(facts))


def _facts(graph: "Graph") -> dict[str, Any]:
    import numpy as np

    from planar_bench.io.planarity import is_planar
    from planar_bench.problem.units import from_units

    return {
        "format": INFO_FORMAT,
        "name": graph.meta["name"],
        "input_format": graph.meta["format"],
        "graph": dict(graph.counts),
        "isolated_nodes": int(np.count_nonzero(np.bincount(graph.edges.ravel(), minlength=graph.n) == 0)),
        "planar": is_planar(graph),
        "nodes_with_coordinates": 0 if graph.coords is None else int(np.isfinite(graph.coords).all(axis=1).sum()),
        "crs": graph.meta.get("crs"),
        "total_cost": from_units(graph.total_cost, graph.cost_scale),
        "total_weight": from_units(graph.total_weight, graph.weight_scale),
        f"protected_{graph.remove}": int(graph.protected.sum()),
        "columns": {"links": list(graph.edge_data), "nodes": list(graph.node_data)},
    }


def _described(facts: dict[str, Any]) -> str:
    from planar_bench.present.words.text import aligned, counted

    counts, located = facts["graph"], facts["nodes_with_coordinates"]
    noun = "node" if "protected_nodes" in facts else "link"
    system = f", in {facts['crs'][:60]}" if facts["crs"] else ""
    return aligned(
        [
            ("Network", f"{facts['name']}, read as {facts['input_format']}"),
            ("Nodes", f"{counts['nodes']:,} ({facts['isolated_nodes']:,} isolated)"),
            ("Links", f"{counts['edges']:,} ({counted(counts['linked_pairs'], 'linked pair')})"),
            ("Components", f"{counts['components']:,}, the largest of {counted(counts['largest_component'], 'node')}"),
            ("Planar", {True: "yes", False: "no", None: "not checked (too large)"}[facts["planar"]]),
            ("Coordinates", f"for {counted(located, 'node')}{system}" if located else "none"),
            ("Total cost", f"{facts['total_cost']:,}"),
            ("Total weight", f"{facts['total_weight']:,}"),
            ("Protected", counted(facts[f"protected_{noun}s"], noun)),
            ("Link columns", ", ".join(facts["columns"]["links"]) or "none"),
            ("Node columns", ", ".join(facts["columns"]["nodes"]) or "none"),
        ]
    )
