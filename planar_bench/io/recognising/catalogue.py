"""The table of formats. A reader is imported only when it is needed."""

from importlib import import_module
from typing import Any, NamedTuple

from planar_bench.io.formats.node_files import PARQUET, WORKBOOKS
from planar_bench.io.records import Records
from planar_bench.io.source import Source


class Format(NamedTuple):
    """How to tell a format, and how to read it.

    Attributes
    ----------
    reader : `module:function` under planar_bench.io.formats
    signature : a pattern that only this format's opening text matches
    options : the options that apply to it and not to all
    magic : a pattern of a binary format's opening bytes
    keys : members of a JSON object, any of which marks the format
    layout : the function beside the reader that tells the format by the shape of its rows
    """

    reader: str
    suffixes: tuple[str, ...]
    signature: str | None = None
    options: tuple[str, ...] = ()
    magic: bytes | None = None
    keys: tuple[str, ...] = ()
    layout: str | None = None

    def read(self, source: Source) -> Records:
        return self._function(self.reader.partition(":")[2])(source)

    def has_layout_of(self, source: Source) -> bool:
        return self.layout is not None and self._function(self.layout)(source)

    def _function(self, name: str) -> Any:
        return getattr(import_module(f"planar_bench.io.formats.{self.reader.partition(':')[0]}"), name)


_TABLE = ("source", "delimiter", "header")
_LAYERS = ("layer", "snap", "source")
_XML = r"\A\s*(?=<)(?s:.*?)<"
_DOT = r'(?i)\A(?:\s|//.*|#.*|/\*(?s:.*?)\*/)*+(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{'
_PACE = (
    r"\A(?:\s|c\b.*)*+p[ \t]+\w+([ \t]+\d+){2,4}+[ \t]*(?=\n|\Z)(?:\n|c\b.*)*+([ \t]*\d+([ \t]+\d+)?[ \t]*(\n|\Z)|\Z)"
)

# Signatures are tried in this order, and then layouts.
FORMATS = {
    "edgelist": Format(
        "plain.edge_list:read_edge_list", (".csv", ".tsv", ".edges", ".edgelist", ".ncol"), options=_TABLE
    ),
    "cedge": Format("plain.edge_list:read_edge_list", (".cedge",), options=_TABLE),
    "graphml": Format("documents.graphml:read_graphml", (".graphml",), _XML + r"(\w+:)?graphml[\s>]"),
    "gexf": Format("documents.gexf:read_gexf", (".gexf",), _XML + r"gexf[\s>]"),
    "osm": Format(
        "spatial.osm:read_osm", (".osm", ".pbf"), _XML + r"osm[\s>]", magic=rb"(?s).{4}\n\tOSMHeader", keys=("osm3s",)
    ),
    "sndlib": Format(
        "engineering.sndlib:read_sndlib",
        (),
        r"\A\s*\?SNDlib native|" + _XML + r"(networkStructure[\s>]|network\s[^>]*sndlib)",
    ),
    "geojson": Format(
        "spatial.geojson:read_geojson", (".geojson",), options=("snap", "source"), keys=("features", "geometry")
    ),
    "pandapower": Format("engineering.pandapower:read_pandapower", (), keys=("_object", "trafo3w")),
    "json": Format("documents.json_graphs:read_json", (".json", ".cyjs", ".jsonl"), options=("source", "header")),
    "dot": Format("documents.dot:read_dot", (".dot", ".gv"), _DOT),
    "mtx": Format("plain.matrix_market:read_matrix_market", (".mtx",), r"(?i)\A\s*%+MatrixMarket"),
    "tntp": Format("engineering.tntp:read_tntp", (".tntp",), r"(?im)^[ \t]*<NUMBER OF NODES>", ("drop_connectors",)),
    "pajek": Format("plain.pajek:read_pajek", (".net", ".paj"), r"(?im)^[ \t]*\*vertices[ \t]+\d"),
    "epanet": Format(
        "engineering.epanet:read_epanet", (".inp",), r"(?im)^[ \t]*\[(TITLE\][ \t]*(;.*)?$|(JUNCTIONS|PIPES)\])"
    ),
    "matpower": Format(
        "engineering.matpower:read_matpower",
        (".m",),
        r"(?m)^[ \t]*(function[ \t]+mpc\b|mpc\.bus[ \t]*=)",
        ("dc_lines",),
    ),
    "pace": Format("plain.pace:read_pace", (".stp",), _PACE + r"|(?m:^(?i:section graph)[ \t]*$)"),
    "dimacs": Format(
        "plain.dimacs:read_dimacs", (".gr", ".dimacs", ".col"), r"(?m)^p[ \t]+(sp|edges?|col|max|min)[ \t]+\d+[ \t]+\d"
    ),
    "gml": Format("documents.gml:read_gml", (".gml",), r"(?m)^[ \t]*graph\s*\["),
    "graph6": Format("plain.graph6:read_graph6", (".g6", ".s6"), r"\A>>(graph|sparse)6<<"),
    "lgl": Format("plain.lgl:read_lgl", (".lgl",), layout="is_lgl"),
    "tgf": Format("plain.tgf:read_tgf", (".tgf",), layout="is_tgf"),
    "matrix": Format("plain.matrix:read_matrix", (), options=("delimiter", "header"), layout="is_matrix"),
    "metis": Format("plain.metis:read_metis", (".graph", ".metis"), layout="is_metis"),
    "adjlist": Format(
        "plain.adjacency:read_adjacency",
        (".adjlist", ".multiline_adjlist"),
        options=("delimiter", "header"),
        layout="is_adjacency",
    ),
    "sif": Format("plain.sif:read_sif", (".sif",), layout="is_sif"),
    "excel": Format(
        "plain.excel:read_excel", WORKBOOKS, options=("source", "header", "layer"), magic=rb"\xd0\xcf\x11\xe0"
    ),
    "parquet": Format("plain.parquet:read_parquet", PARQUET, options=("source", "snap"), magic=rb"(?s)PAR1[\x00-\x1f]"),
    "npy": Format("plain.npy:read_npy", (".npy",), options=("source",), magic=rb"\x93NUMPY"),
    "gt": Format("plain.graph_tool:read_graph_tool", (".gt",), magic="⛾ gt".encode()),
    "gpkg": Format("spatial.gdal:read_gdal", (".gpkg",), options=_LAYERS, magic=rb"SQLite format 3\0"),
    "shapefile": Format("spatial.gdal:read_gdal", (".shp",), options=_LAYERS, magic=rb"\0\0\x27\x0a"),
    "npz": Format("stored:read_dataset", (".npz",)),
}
ALIASES = {
    **dict.fromkeys(("csv", "tsv", "edges", "table", "snap", "konect", "gephi", "gmns", "pypsa", "ncol"), "edgelist"),
    **{"matrixmarket": "mtx", "matrix-market": "mtx", "geopackage": "gpkg", "shp": "shapefile", "inp": "epanet"},
    **{"xlsx": "excel", "geoparquet": "parquet", "pbf": "osm", "node-link": "json", "sparse6": "graph6"},
}
