"""What the page holds, and what it leaves out to stay small. page.js reads this layout.

Each large part is JSON, gzipped and in base64: small, unpacked only when wanted, and with no character that HTML heeds.
Links and nodes are numbered among those drawn.
"""

import base64
import gzip
import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from planar_bench.io.columns import as_text, take
from planar_bench.io.geometry import link_bends, link_shapes
from planar_bench.present.page.projection import projection
from planar_bench.present.plot.colouring import PART_COLOURS, colour_parts
from planar_bench.present.plot.layout import has_map, positions
from planar_bench.present.words import wording
from planar_bench.present.words.names import Names
from planar_bench.present.words.text import amount, counted, shortened
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import GIVEN, Result

# A longer cell would not fit a tooltip.
LONGEST_CELL = 200
# The part of the bytes that the answers for a curve's budgets may take.
ANSWERS_SHARE = 0.3


class Limits(NamedTuple):
    """Beyond these the page draws less, and says so. The defaults keep the file under 15 MB."""

    links: int = 200_000
    bends: int = 600_000
    size: int = 14_000_000


class Drawn(NamedTuple):
    """The links and nodes of the page, as ascending indices into the graph's."""

    links: Ints
    nodes: Ints


def payload(curves: Mapping[str, Sequence[Result]], limits: Limits) -> dict[str, Any]:
    """The data for each method's results on one graph, which are for the same ascending budgets."""
    results = [result for line in curves.values() for result in line]
    graph, notes = results[0].graph, list[str]()
    names, drawn = Names(graph), _chosen(results, limits, notes)
    network = _packed(_network(graph, drawn, limits, notes))
    lines = _lines(curves, drawn, names, min(int(limits.size * ANSWERS_SHARE), limits.size - len(network)), notes)
    room = limits.size - len(network) - len(json.dumps(lines))
    return {
        "remove": graph.remove,
        "weighted": "weights" in graph.features,
        "priced": "costs" in graph.features,
        "colours": PART_COLOURS,
        "network": network,
        "lines": lines,
        "columns": list(_columns(results, drawn, names, room, notes)),
        "notes": notes,
    }


def _packed(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"), default=np.ndarray.tolist)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=4, mtime=0)).decode()


def _evenly(rows: Ints, most: int) -> Ints:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(np.int64)]


def _chosen(results: Sequence[Result], limits: Limits, notes: list[str]) -> Drawn:
    """Everything, or else what matters most among the removed and an even sample of the rest."""
    graph = results[0].graph
    links, nodes = np.arange(graph.m), np.arange(graph.n)
    if graph.m <= limits.links and graph.n <= 2 * limits.links:
        return Drawn(links, nodes)
    top = np.unique(np.concatenate([result.ranking.rows[: limits.links // 2 // len(results)] for result in results]))
    top_links, top_nodes = Drawn(top[:0], top[:0])._replace(**{graph.remove: top})
    links = np.union1d(top_links, _evenly(np.delete(links, top_links), limits.links - len(top)))
    lone = np.flatnonzero(np.bincount(graph.edges.ravel(), minlength=graph.n) == 0)
    nodes = np.unique(np.concatenate([graph.edges[links].ravel(), top_nodes, _evenly(lone, limits.links // 4)]))
    notes.append(
        f"This network is too large to draw whole. The map has {len(links):,} of its {graph.m:,} links and "
        f"{len(nodes):,} of its {graph.n:,} nodes: the removed {graph.remove} that matter most, and an even sample of "
        "the rest. The figures count everything."
    )
    return Drawn(links, nodes)


def _network(graph: Graph, drawn: Drawn, limits: Limits, notes: list[str]) -> dict[str, Any]:
    points = positions(graph)
    place, facts = projection(graph, points)
    bends = link_bends(graph, drawn.links)
    if not has_map(graph):
        bends = bends.only(slice(0))
        notes.append("Positions are a computed layout, not geography.")
    elif (count := len(bends.points)) > limits.bends:
        bends = bends.only(_evenly(np.arange(count), limits.bends))
        notes.append(f"To keep the file small, the links' courses have {limits.bends:,} of their {count:,} bends.")
    known = np.isfinite(points[drawn.nodes]).all(axis=1)
    if not known.all():
        notes.append(f"The map lacks {counted(int((~known).sum()), 'node')} without coordinates.")
    spots = np.zeros((len(drawn.nodes), 2))
    spots[known] = place(points[drawn.nodes[known]])
    ends = drawn.nodes.searchsorted(graph.edges[drawn.links])
    # Each bend is stored as a step from the point before it, as small numbers pack better.
    course = np.nan_to_num(place(bends.points), posinf=0, neginf=0) if len(bends.points) else bends.points
    before, bent = np.roll(course, 1, axis=0), bends.counts > 0
    before[bends.starts[bent]] = spots[ends[bent, 0]]
    return {
        **facts,
        "spots": spots.astype(np.int64).ravel(),
        "unplaced": np.flatnonzero(~known),
        "ends": ends.ravel(),
        "bends": bends.counts,
        "steps": (course - before).astype(np.int64).ravel(),
    }


def _lines(
    curves: Mapping[str, Sequence[Result]], drawn: Drawn, names: Names, room: int, notes: list[str]
) -> list[dict[str, Any]]:
    """Each method's curve, and its answers at as many of the budgets as fit."""
    answers = [[_packed(_answer(result, drawn, names)) for result in line] for line in curves.values()]
    sizes = np.array([list(map(len, line)) for line in answers]).sum(axis=0)
    stops: Ints = np.arange(len(sizes))
    while len(stops) > 1 and sizes[stops].sum() > room:
        stops = (len(sizes) - 1 - _evenly(np.arange(len(sizes)), len(stops) - 1))[::-1]
    if len(stops) < len(sizes):
        notes.append(f"To keep the file small, the slider has {len(stops):,} of the curve's {len(sizes):,} budgets.")
    return [
        {
            "method": method,
            "points": [(result.budget, result.value) for result in line],
            "stops": [{"point": stop, "answer": packed[stop]} for stop in stops.tolist()],
        }
        for (method, line), packed in zip(curves.items(), answers, strict=True)
    ]


def _answer(result: Result, drawn: Drawn, names: Names) -> dict[str, Any]:
    graph, (rows, lccs) = result.graph, result.ranking
    among = getattr(drawn, graph.remove)
    listed = np.isin(rows, among)
    labels, parts = np.unique(np.r_[-1, result.labels[drawn.nodes]], return_inverse=True)
    colours = colour_parts(graph, result.labels)
    if len(colours):  # The largest piece keeps its colour as the slider moves.
        colours = np.where(colours == colours[0], 0, np.where(colours == 0, colours[0], colours))
    return {
        "headline": wording.headline(result),
        "guarantee": " ".join(wording.guarantee(result)),
        "figures": list(_figures(result)),
        "pieces": [
            (size, share, shortened(landmark, LONGEST_CELL), int(labels[1:].searchsorted(label)))
            for label, size, share, landmark in wording.listed_pieces(result, names)
            if label in labels
        ],
        "parts": parts[1:] - 1,
        "colours": colours[labels[1:]],
        "sizes": result.sizes[labels[1:]],
        "count": len(rows),
        "removed": among.searchsorted(rows[listed]),
        "spared": lccs[listed],
        "costs": graph.costs[rows[listed]] / float(graph.cost_scale),
    }


def _figures(result: Result) -> Iterator[tuple[str, str]]:
    graph = result.graph
    if "target_lcc" in result.details:
        yield "Target LCC", amount(result.details["target_lcc"])
    elif result.method != GIVEN:
        yield "Budget", amount(result.budget)
    yield f"{graph.remove.title()} removed", f"{len(result.indices):,}"
    if "costs" in graph.features:
        yield "Cost", amount(result.cost)
    yield graph.objective.words.title, amount(result.value)
    yield "Before", amount(result.before)
    if result.bound is not None:
        yield graph.objective.bound_name.replace("_", " ").capitalize(), f"{result.bound:,}"
    yield "Pieces", f"{result.components:,}"


def _columns(
    results: Sequence[Result], drawn: Drawn, names: Names, room: int, notes: list[str]
) -> Iterator[dict[str, Any]]:
    """Ids and names, then the input's columns. Where `room` is short, what stays loses its cells first."""
    graph = results[0].graph
    links = np.unique(np.concatenate([result.edges for result in results]))
    nodes = graph.edges[links]
    wanted = {"links": np.isin(drawn.links, links), "nodes": np.isin(drawn.nodes, nodes)}
    heads, whole, partial = [], [], []
    for head, cells in _cells(graph, drawn, names):
        heads.append(head)
        whole.append(_packed(cells))
        chosen = wanted[head["of"]].tolist()
        partial.append(_packed([cell if keep else "" for cell, keep in zip(cells, chosen, strict=True)]))
    order = sorted(range(len(heads)), key=lambda at: len(whole[at]))
    stored = dict.fromkeys(range(len(heads)), "")
    room -= len(json.dumps(heads))
    for plain, versions in product((False, True), (partial, whole)):
        for at in order:
            if (heads[at]["role"] == "column") == plain and (more := len(versions[at]) - len(stored[at])) <= room:
                stored[at], room = versions[at], room - more
    for fate, short in (
        ("kept only for what is removed", [at for at, cells in stored.items() if cells and cells != whole[at]]),
        ("left out", [at for at, cells in stored.items() if not cells]),
    ):
        if short:
            listed = shortened(", ".join(dict.fromkeys(heads[at]["name"] for at in short)), LONGEST_CELL)
            notes.append(f"To keep the file small, these columns are {fate}: {listed}.")
    return ({**heads[at], "cells": cells} for at, cells in stored.items() if cells)


def _cells(graph: Graph, drawn: Drawn, names: Names) -> Iterator[tuple[dict[str, str], list[str]]]:
    shapes = link_shapes(graph.edge_data)
    for kind, rows, ids, named, data in (
        ("links", drawn.links, names.link_ids(drawn.links), names.links, graph.edge_data),
        ("nodes", drawn.nodes, map(str, take(graph.ids, drawn.nodes)), names.nodes, graph.node_data),
    ):
        columns: list[tuple[str, str, Any]] = [
            ("id", "id", ids),
            ("name", "name", named(rows)),
            *(("column", name, map(as_text, take(v, rows))) for name, v in data.items() if v is not shapes),
        ]
        for role, name, texts in columns:
            if any(cells := [shortened(text, LONGEST_CELL) for text in texts]):
                yield {"of": kind, "role": role, "name": shortened(str(name), LONGEST_CELL)}, cells
