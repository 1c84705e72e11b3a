"""What the page holds, and what it leaves out to stay small. assets/data.js reads this layout.

Each large part is JSON, gzipped and in base64: small, unpacked only when wanted, and with no character that HTML heeds.
Links and nodes are numbered among those drawn.
"""

import base64
import gzip
import json
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from planar_bench.io.columns import as_text, take
from planar_bench.io.geometry import link_bends, link_shapes
from planar_bench.io.removals import outline
from planar_bench.present.colouring import PART_COLOURS, STATE_COLOURS, side_by_side
from planar_bench.present.layout import Points, has_map, positions
from planar_bench.present.page.answers import LONGEST_CELL, Drawn, answer_data
from planar_bench.present.page.projection import projection
from planar_bench.present.page.questions import Question, Stop
from planar_bench.present.words import wording
from planar_bench.present.words.names import Names
from planar_bench.present.words.text import counted, shortened
from planar_bench.problem.graph import Graph, Ints

# The part of the bytes that the answers along the slider may take.
ANSWERS_SHARE = 0.3
# A hazard's outline may have one corner for this many bends that the links may have.
BENDS_PER_CORNER = 20


class Limits(NamedTuple):
    """Beyond these the page draws less, and says so. The defaults keep the file under 15 MB."""

    links: int = 200_000
    bends: int = 600_000
    size: int = 14_000_000


def payload(question: Question, limits: Limits) -> dict[str, Any]:
    """The data of the page for `question`."""
    graph, stops, notes = question.graph, question.stops, list[str]()
    names, drawn, points, words = Names(graph), _chosen(stops, limits, notes), positions(graph), graph.objective.words
    network = _packed(_network(graph, points, stops[0].result.hazard, drawn, limits, notes))
    near = side_by_side(points)
    answers = [[_packed(answer_data(stop, drawn, names, near)) for stop in line.stops] for line in question.lines]
    lines = _lines(question, answers, min(int(limits.size * ANSWERS_SHARE), limits.size - len(network)), notes)
    room = limits.size - len(network) - len(json.dumps(lines))
    return {
        "name": str(graph.meta.get("name", "Network")),
        "remove": graph.remove,
        "noun": graph.kind.noun,
        "words": words._asdict(),
        "weight": wording.weight_name(graph) if "weights" in graph.features else None,
        "total": graph.total_weight / graph.weight_scale,
        "colours": STATE_COLOURS if words.states else PART_COLOURS,
        "network": network,
        "chart": {name: getattr(question, name) for name in ("axis", "caption", "opening", "reach")},
        "lines": lines,
        "columns": list(_columns(stops, drawn, names, room, notes)),
        "notes": notes,
    }


def _packed(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"), default=np.ndarray.tolist)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=4, mtime=0)).decode()


def _evenly(rows: Ints, most: int) -> Ints:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(np.int64)]


def _chosen(stops: Sequence[Stop], limits: Limits, notes: list[str]) -> Drawn:
    """Everything, or else what matters most among the removed, what is pointed out, and an even sample of the rest."""
    graph = stops[0].result.graph
    links, nodes = np.arange(graph.m), np.arange(graph.n)
    if graph.m <= limits.links and graph.n <= 2 * limits.links:
        return Drawn(links, nodes)
    removed = [stop.removed.rows[: limits.links // 2 // len(stops)] for stop in stops]
    hardened = [stop.hardened.rows for stop in stops if stop.hardened]
    protected = _evenly(np.flatnonzero(graph.protected), limits.links // 20)
    top = np.unique(np.concatenate([*removed, *hardened, protected]))
    top_links, top_nodes = Drawn(top[:0], top[:0])._replace(**{graph.remove: top})
    links = np.union1d(top_links, _evenly(np.delete(links, top_links), limits.links - len(top)))
    lone = np.flatnonzero(np.bincount(graph.edges.ravel(), minlength=graph.n) == 0)
    others = _evenly(lone, limits.links // 4), _evenly(_marked(graph), limits.links // 20)
    nodes = np.unique(np.concatenate([graph.edges[links].ravel(), top_nodes, *others]))
    notes.append(
        f"This network is too large to draw whole. The map, the lists and the search have {len(links):,} of its "
        f"{graph.m:,} links and {len(nodes):,} of its {graph.n:,} nodes: the removed {graph.remove} that matter most, "
        "and an even sample of the rest. The figures count everything."
    )
    return Drawn(links, nodes)


def _marked(graph: Graph) -> Ints:
    return np.flatnonzero([] if (marked := graph.objective.marked(graph)) is None else marked)


def _network(
    graph: Graph, points: Points, hazard: Any, drawn: Drawn, limits: Limits, notes: list[str]
) -> dict[str, Any]:
    place, facts = projection(graph, points, notes)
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
    polygons = _outline(hazard, limits.bends // BENDS_PER_CORNER) if hazard is not None and has_map(graph) else []
    return {
        **facts,
        "spots": spots.astype(np.int64).ravel(),
        "unplaced": np.flatnonzero(~known),
        "ends": ends.ravel(),
        "bends": bends.counts,
        "steps": (course - before).astype(np.int64).ravel(),
        "marked": np.flatnonzero(np.isin(drawn.nodes, _marked(graph))),
        "hazard": [[np.nan_to_num(place(ring), posinf=0, neginf=0) for ring in polygon] for polygon in polygons],
    }


def _outline(area: Any, most: int) -> list[list[Points]]:
    """The rings of each polygon of a shapely geometry, simplified until they have at most `most` corners in all."""
    shape, tolerance = area, np.ptp(np.reshape(area.bounds, (2, 2)), axis=0).max() / 10**5
    while True:
        rings = outline(shape)
        if sum(len(ring) for polygon in rings for ring in polygon) <= most:
            return rings
        shape, tolerance = area.simplify(tolerance, preserve_topology=False), 2 * tolerance


def _lines(question: Question, answers: list[list[str]], room: int, notes: list[str]) -> list[dict[str, Any]]:
    """Each line of the chart, with as many of its packed `answers` as fit. The one that the page opens at stays."""
    openings = list(map(question.opening_stop, question.lines))

    def size(chosen: list[list[int]]) -> int:
        return sum(len(packed[at]) for packed, rows in zip(answers, chosen, strict=True) for at in rows)

    for most in range(longest := max(map(len, answers)), 0, -1):
        kept = [_thinned(len(packed), most, opening) for packed, opening in zip(answers, openings, strict=True)]
        if size(kept) <= room:
            break
    if most < longest:
        notes.append(f"To keep the file small, the slider has {most:,} of its {longest:,} stops.")
    for at in reversed(range(len(kept))):
        if size(kept) > room and at != question.opening[0]:
            kept[at] = []
    if not all(kept):
        notes.append(f"To keep the file small, there is no map for {counted(kept.count([]), 'method')}.")
    return [
        {
            "name": line.name,
            "points": line.points.tolist(),
            "stops": [
                {"x": stop.x, "y": stop.result.value, "label": stop.label, "answer": packed[at]}
                for at, stop in enumerate(line.stops)
                if at in rows
            ],
        }
        for line, packed, rows in zip(question.lines, answers, kept, strict=True)
    ]


def _thinned(count: int, most: int, opening: int) -> list[int]:
    """An even sample of the indices below `count`, in which `opening` takes the place of the one nearest to it."""
    rows = _evenly(np.arange(count), most)
    rows[np.abs(rows - opening).argmin()] = opening
    return list(rows.tolist())


def _columns(
    stops: Sequence[Stop], drawn: Drawn, names: Names, room: int, notes: list[str]
) -> Iterator[dict[str, Any]]:
    """Ids and names, then the input's columns. Where `room` is short, what stays loses its cells first."""
    graph = stops[0].result.graph
    links = np.unique(np.concatenate([stop.result.edges for stop in stops]))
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
    shapes, link_ids = link_shapes(graph.edge_data), names.link_ids(drawn.links)
    # An id that says too little to be shown is still needed in CSV.
    keys = list(map(str, take(graph.edge_ids, drawn.links))) if graph.edge_ids is not None and not all(link_ids) else []
    for kind, rows, ids, full_ids, named, data in (
        ("links", drawn.links, link_ids, keys, names.links, graph.edge_data),
        ("nodes", drawn.nodes, map(str, take(graph.ids, drawn.nodes)), [], names.nodes, graph.node_data),
    ):
        columns: list[tuple[str, str, Any]] = [
            ("id", "id", ids),
            ("key", "id", full_ids),
            ("name", "name", named(rows)),
            *(("column", name, map(as_text, take(v, rows))) for name, v in data.items() if v is not shapes),
        ]
        for role, name, texts in columns:
            if any(cells := [shortened(text, LONGEST_CELL) for text in texts]):
                yield {"of": kind, "role": role, "name": shortened(str(name), LONGEST_CELL)}, cells
