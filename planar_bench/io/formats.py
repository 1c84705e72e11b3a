"""The table of file formats, and the choice of one by content and suffix."""

import re
from collections.abc import Callable
from typing import NamedTuple

from planar_bench.io.arc_lists import read_dimacs, read_matrix_market, read_tntp
from planar_bench.io.dataset import load_graph
from planar_bench.io.edge_list import read_edge_list
from planar_bench.io.epanet import read_epanet
from planar_bench.io.geo import GEOPACKAGE, SHAPEFILE, read_lines
from planar_bench.io.gml import read_gml
from planar_bench.io.markup import read_gexf, read_graphml
from planar_bench.io.matpower import read_matpower
from planar_bench.io.metis import read_metis
from planar_bench.io.objects import graph_records
from planar_bench.io.pajek import read_pajek
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source

# Characters in which a format shows itself, with room for a long opening comment.
HEAD = 50_000


class Format(NamedTuple):
    """A reader, its suffixes, a pattern that only its content matches, and the options that only it uses."""

    read: Callable[[Source], Records]
    suffixes: tuple[str, ...]
    signature: str | None = None
    options: tuple[str, ...] = ()


def _read_dataset(source: Source) -> Records:
    records = graph_records(load_graph(source.path))
    records.links = records.nodes = Origin(source.path)
    return records


_TABLE = ("source", "delimiter", "header")
FORMATS = {
    "edgelist": Format(read_edge_list, (".csv", ".tsv", ".edges", ".edgelist"), options=_TABLE),
    "cedge": Format(read_edge_list, (".cedge",), options=_TABLE),
    "graphml": Format(read_graphml, (".graphml",), r"\A\s*(?=<)(?s:.*?)<(\w+:)?graphml[\s>]"),
    "gexf": Format(read_gexf, (".gexf",), r"\A\s*(?=<)(?s:.*?)<gexf[\s>]"),
    "geojson": Format(read_lines, (".geojson", ".json"), r'\A\s*\{\s*"[^"]*"\s*:', ("snap",)),
    "mtx": Format(read_matrix_market, (".mtx",), r"(?i)\A\s*%+MatrixMarket"),
    "tntp": Format(read_tntp, (".tntp",), r"(?im)^[ \t]*<NUMBER OF NODES>", ("drop_connectors",)),
    "pajek": Format(read_pajek, (".net", ".paj"), r"(?im)^[ \t]*\*vertices[ \t]+\d"),
    "epanet": Format(read_epanet, (".inp",), r"(?im)^[ \t]*\[(TITLE|JUNCTIONS|PIPES)\][ \t]*$"),
    "matpower": Format(read_matpower, (".m",), r"(?m)^[ \t]*(function[ \t]+mpc\b|mpc\.bus[ \t]*=)"),
    "dimacs": Format(read_dimacs, (".gr", ".dimacs", ".col"), r"(?m)^p[ \t]+(sp|edge|col|max|min)[ \t]+\d+[ \t]+\d"),
    "gml": Format(read_gml, (".gml",), r"(?m)^[ \t]*graph\s*\["),
    "metis": Format(read_metis, (".graph", ".metis")),
    "gpkg": Format(read_lines, (".gpkg",), options=("layer", "snap")),
    "shapefile": Format(read_lines, (".shp",), options=("layer", "snap")),
    "npz": Format(_read_dataset, (".npz",)),
}
ALIASES = {
    **dict.fromkeys(("csv", "tsv", "edges", "table", "snap", "konect", "gephi", "gmns", "pypsa"), "edgelist"),
    **{"matrixmarket": "mtx", "matrix-market": "mtx", "geopackage": "gpkg", "shp": "shapefile", "inp": "epanet"},
}
_UNREAD = {
    b"PK\x03\x04": "a zip archive or a workbook. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook. Save the sheet as CSV",
    b"BZh91AY": "bzip2 data. Unpack it",
    b"\xfd7zXZ": "xz data. Unpack it",
    **{bytes([0x80, protocol]): "a pickle, which could run code. Export it as GraphML" for protocol in range(2, 6)},
}


def choose_format(source: Source) -> str:
    """The format that the user names, or else the one that the content shows, or else the suffix's."""
    if source.options.format is not None:
        name = str(source.options.format).lower()
        if ALIASES.get(name, name) not in FORMATS:
            raise source.error(f"unknown format {name!r}. Choose from {', '.join(FORMATS)}.")
        return ALIASES.get(name, name)
    by_suffix = next((name for name, entry in FORMATS.items() if source.suffix in entry.suffixes), "edgelist")
    if by_suffix in ("npz", "gpkg", "shapefile"):
        return by_suffix
    if source.data.startswith(GEOPACKAGE):
        return "gpkg"
    if source.data.startswith(SHAPEFILE):
        return "shapefile"
    for magic, problem in _UNREAD.items():
        if source.data.startswith(magic):
            raise source.error(f"this is {problem}.")
    head = source.text[:HEAD]
    for name in (by_suffix, *FORMATS):
        if (signature := FORMATS[name].signature) and re.search(signature, head):
            return name
    if by_suffix == "edgelist" and re.match(r"(?i)\s*<(\?xml|!doctype|html)", head):
        raise source.error("this is XML or a web page, but neither GraphML nor GEXF. Check the download.", 1)
    return by_suffix
