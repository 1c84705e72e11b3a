"""GeoJSON layers."""

from planar_bench.io.crs import WGS84
from planar_bench.io.formats.spatial.layer import Layer
from planar_bench.io.formats.spatial.lines import line_records
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.problem.result import RESULT_FORMAT
from planar_bench.storage import check_format


def read_geojson(source: Source) -> Records:
    return line_records(source, geojson_layer(source))


def geojson_layer(source: Source) -> Layer:
    document = source.json if isinstance(source.json, dict) else {}
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise source.error("this is not a GeoJSON FeatureCollection. Export the layer as one.", 1)
    if FORMAT_KEY in document:
        check_format(document[FORMAT_KEY], RESULT_FORMAT, "result", source.path)
    try:
        crs: str | None = str(document["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        crs = None if "crs" in document else WGS84
    return Layer(features, crs, FORMAT_KEY in document)
