"""OpenStreetMap extracts: XML, Overpass JSON, and PBF through osmium in the `osm` extra."""

import math
from collections import Counter
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from planar_bench.io.columns import transposed
from planar_bench.io.crs import WGS84, on_earth
from planar_bench.io.formats.xml_events import parse_xml
from planar_bench.io.geometry import line_text
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source

KEPT_TAGS = ("highway", "name", "ref", "oneway", "lanes", "maxspeed", "bridge", "tunnel", "access", "service")
# States of a road that is not there. Each may be the value of the highway tag, or a tag of its own with the value yes.
ABSENT = ("proposed", "planned", "abandoned", "disused", "razed", "dismantled", "demolished", "removed", "destroyed")
# Values of the highway tag that are no part of the road network.
NOT_ROADS = (*ABSENT, "construction", "no", "none", "services", "rest_area", "platform", "bus_stop", "raceway")

Places = dict[int, tuple[float, float]]


class Way(NamedTuple):
    id: int
    nodes: list[int]
    tags: dict[str, str]
    version: int

    @property
    def is_road(self) -> bool:
        return self.tags["highway"] not in NOT_ROADS and "yes" not in map(self.tags.get, ("area", *ABSENT))


def read_osm(source: Source) -> Records:
    """Read the highways, split where they meet. Nodes are their ends and junctions, and `length` is in metres."""
    is_pbf = b"OSMHeader" in source.data[:20]
    ways, places = (_pbf if is_pbf else _overpass if source.text.lstrip().startswith("{") else _xml)(source)
    # Joined extracts and histories list a way more than once. A deleted way has no tags in its last version.
    latest: dict[int, Way] = {}
    for way in ways:
        latest[way.id] = max(way, latest.get(way.id, way), key=lambda listed: listed.version)
    tagged = [way for way in latest.values() if "highway" in way.tags]
    roads = [way for way in tagged if way.is_road]
    if len(roads) < len(tagged):
        source.notice(f"left out {len(tagged) - len(roads):,} highway(s) that are not roads, or are not there today.")
    courses = [(way, nodes) for way in roads if len(nodes := [node for node, _ in groupby(way.nodes)]) > 1]
    if not courses:
        raise source.error("there are no ways with a highway tag. Give an extract that has roads.")
    visits = Counter(node for _, nodes in courses for node in (*nodes, nodes[0], nodes[-1]))
    if missing := len(visits.keys() - places.keys()):
        source.notice(f"{missing:,} node(s) of the ways are not in the extract, so some links have no length.")
    index = {node: at for at, node in enumerate(sorted(node for node, count in visits.items() if count > 1))}
    ends, rows, names = [], [], []
    for way, nodes in courses:
        stops = [at for at, node in enumerate(nodes) if node in index]
        for part, (start, stop) in enumerate(pairwise(stops), 1):
            ends.append((index[nodes[start]], index[nodes[stop]]))
            names.append(f"{way.id}:{part}")
            tags = {name: way.tags[name] for name in KEPT_TAGS if name in way.tags}
            rows.append({"osmid": str(way.id), **tags, **_course(nodes[start : stop + 1], places)})
    records = Records(list(map(str, index)), np.array(ends), False, Origin(source.path), Origin(source.path))
    records.edge_ids, records.edge_data, records.meta = names, transposed(rows), {"crs": WGS84}
    records.coords = np.array([places.get(node, (math.nan, math.nan)) for node in index])
    return records


def _course(nodes: list[int], places: Places) -> dict[str, Any]:
    if not all(node in places for node in nodes):
        return {"length": None}
    points = [places[node] for node in nodes]
    length = sum(math.dist(*step) for step in pairwise(on_earth(np.array(points)).tolist()))
    return {"length": round(length, 2), "geometry": line_text(points)}


def _place(item: dict[str, Any]) -> tuple[float, float]:
    longitude, latitude = float(item["lon"]), float(item["lat"])
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise ValueError
    return longitude, latitude


def _xml(source: Source) -> tuple[list[Way], Places]:
    ways: list[Way] = []
    places: Places = {}
    current: list[Way] = []

    def start(name: str, item: dict[str, str], line: int) -> None:
        deleted = item.get("action") == "delete" or item.get("visible") == "false"
        try:
            if name == "node" and "lat" in item and not deleted:
                places[int(item["id"])] = _place(item)
            elif name == "way":
                (ways if deleted else current).append(Way(int(item["id"]), [], {}, int(item.get("version", 0))))
            elif name == "nd" and current:
                current[0].nodes.append(int(item["ref"]))
                if "lat" in item:
                    places[int(item["ref"])] = _place(item)
            elif name == "tag" and current:
                current[0].tags[item["k"]] = item["v"]
        except (KeyError, ValueError) as error:
            raise source.error(f"this <{name}> lacks a valid id, position or value. Correct it.", line) from error

    def end(name: str) -> None:
        if name == "way" and current:
            way = current.pop()
            if "highway" in way.tags or (ways and ways[-1].id == way.id):
                ways.append(way)

    parse_xml(source, start, end)
    return ways, places


def _overpass(source: Source) -> tuple[list[Way], Places]:
    document = source.json
    try:
        items = document["elements"]
        listed = [item for item in items if item["type"] == "way" and "tags" in item]
        places = {int(item["id"]): _place(item) for item in items if item["type"] == "node" and "lat" in item}
        for item in listed:
            places.update(
                (int(node), _place(at)) for node, at in zip(item["nodes"], item.get("geometry", ()), strict=False) if at
            )
        return [
            Way(int(item["id"]), list(map(int, item["nodes"])), {str(k): str(v) for k, v in item["tags"].items()}, 0)
            for item in listed
        ], places
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise source.error("the elements lack ids, nodes or positions. Query them with 'out body'.") from error


def _pbf(source: Source) -> tuple[list[Way], Places]:
    osmium = source.needs("osmium", "osm")
    places: Places = {}
    ways, size = [], 0
    with source.refusing(RuntimeError, "cannot read the PBF data ({}). Get the file again; it may be truncated."):
        listed = osmium.FileProcessor(osmium.io.FileBuffer(source.data, "pbf"), osmium.osm.WAY)
        is_history = listed.header.has_multiple_object_versions
        for way in listed if is_history else listed.with_filter(osmium.filter.KeyFilter("highway")):
            ways.append(
                Way(way.id, [node.ref for node in way.nodes], dict(way.tags) if way.visible else {}, way.version)
            )
            places.update((node.ref, (node.lon, node.lat)) for node in way.nodes if node.location.valid())
            size += 8 * len(way.nodes)
            if size >= 2**26:
                source.check_unpacked(size)
        wanted = {node for way in ways for node in way.nodes}
        nodes = osmium.FileProcessor(osmium.io.FileBuffer(source.data, "pbf"), osmium.osm.NODE)
        for node in nodes:
            if node.id in wanted and node.location.valid():
                places[node.id] = node.lon, node.lat
    return ways, places
