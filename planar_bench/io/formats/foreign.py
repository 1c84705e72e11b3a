"""Formats that we know and do not read, each with a way to convert it."""

import re
from typing import NamedTuple

from planar_bench.io.source import Source


class Foreign(NamedTuple):
    """`signature` is matched at the start of the text. `marks` are found anywhere in its opening."""

    name: str
    remedy: str
    signature: str | None = None
    marks: tuple[str, ...] = ()
    suffixes: tuple[str, ...] = ()

    @property
    def message(self) -> str:
        return f"this is {self.name}, which planar-bench does not read. {self.remedy}."


_ROOT = r"\s*(?:<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!DOCTYPE[^>]*>\s*)*+<"
_GEPHI = "Open it in Gephi, and export it as GraphML"
_GDAL = "Convert it with ogr2ogr, or in QGIS, to GeoPackage or GeoJSON"
_AS_TABLE = "Export its links as a CSV table with the columns source and target"

SWMM = Foreign(
    "a SWMM model",
    "Save the first three columns of [CONDUITS], and of any other link sections, under the header: id from to",
    marks=("[CONDUITS]", "[SUBCATCHMENTS]", "[OUTFALLS]"),
)
_TEXTS = (
    Foreign(
        "a Git LFS pointer, left in place of the file", "Fetch the file with: git lfs pull", r"version https://git-lfs"
    ),
    Foreign(
        "a web page",
        "Check the download, and get the raw file",
        r"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)",
    ),
    SWMM,
    Foreign(
        "a PSS/E case",
        "Convert it with MATPOWER: psse2mpc('case.raw', 'case.m')",
        r"(@!.*\n)*\s*[01]\s*,?\s+[\d.]+\s*(,[\d.,\s]*)?/ *\S|"
        r"\s*[01],\s*[\d.]+,\s*(29|3\d),[\d., ]*\n.*\n.*\n\s*\d+, *'",
        ("END OF BUS DATA", "End of Bus data", '"caseid"', "@!IC,"),
        (".rawx",),
    ),
    Foreign("a SUMO network", "Convert it with SUMO's tools/net/net2geojson.py", _ROOT + r"(net|edges)[\s>]"),
    Foreign(
        "a MATSim network",
        "Read it with matsim-tools, and save read_network(FILE).links as CSV",
        _ROOT + r"network[\s>]",
    ),
    Foreign(
        "a UCINET DL file",
        _GEPHI,
        r"(?i)\s*dl(\s*\n|[\s,]+(n[rcm]?\s*[=\s]\s*\d|format\b))",
        suffixes=(".dl", ".##h", ".##d"),
    ),
    Foreign("a GDF file", _GEPHI, r"(?i)\s*(#.*\s*)*(node|edge)def>", suffixes=(".gdf",)),
    Foreign("a Netdraw VNA file", _GEPHI, r"(?i)\s*\*(node|tie) data"),
    Foreign("a Tulip file", _GEPHI, r"\s*\(tlp\b"),
    Foreign("a LEDA graph", "Read it with networkx.read_leda, and write it as GraphML", r"\s*(#.*\s*)*LEDA\.GRAPH"),
    Foreign("an IEEE common data file", "Convert it with MATPOWER's cdf2mpc", marks=("BUS DATA FOLLOWS",)),
    Foreign(
        "a Rocketfuel router map",
        "Keep each router's number and its neighbours' numbers in <>, and give --format adjlist",
        r"\s*(#.*\s*)*-?\d+ +(@|=).*\sr\d+[ \t]*(\n|\Z)",
        suffixes=(".cch",),
    ),
    Foreign("an OpenDSS script", _AS_TABLE, suffixes=(".dss",)),
    Foreign("KML or GPX", _GDAL, _ROOT + r"(kml|gpx)[\s>]"),
    Foreign("TopoJSON", _GDAL, r'\s*\{\s*"type"\s*:\s*"Topology"'),
    Foreign(
        "XML of a kind other than GraphML, GEXF, SNDlib and OpenStreetMap",
        _AS_TABLE,
        r"\s*<(\?xml|!--|!DOCTYPE)|\s*<(\w+)[^>]*>(?s:.*?)</\2>",
    ),
)
_BYTES = {
    rb"\x80[\x02-\x05]": Foreign("a pickle, able to run code", "Export it as GraphML"),
    rb"MATLAB \d\.\d MAT": Foreign("a MATLAB data file", "Save a case with savecase, or a matrix with writematrix"),
    rb"RD[XA]\d\n|X\n\0\0": Foreign("R data", "Save the table with write.csv"),
    rb"ARROW1\0": Foreign("a Feather table", "Save it as Parquet"),
    rb"\x89HDF": Foreign("HDF5 or netCDF data", _AS_TABLE),
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x8b|(?s:.{257})ustar[\0 ]": Foreign("a kind of archive", "Unpack it"),
}


def refuse_foreign_bytes(source: Source) -> None:
    for magic, foreign in _BYTES.items():
        if re.match(magic, source.data):
            raise source.error(foreign.message)


def refuse_foreign_text(source: Source, head: str) -> None:
    for foreign in _TEXTS:
        signed = foreign.signature is not None and re.match(foreign.signature, head)
        if signed or source.suffix in foreign.suffixes or any(mark in head for mark in foreign.marks):
            raise source.error(foreign.message)
