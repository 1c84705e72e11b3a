"""Coordinate systems. pyproj, in the `geo` extra, is imported only for those other than WGS 84."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.errors import InputError

Points = NDArray[np.float64]

WGS84 = "EPSG:4326"
EQUATOR_METRES = 6_378_137.0
SQUARED_ECCENTRICITY = 0.00669438

# What can be told without pyproj: how definitions of geographic systems start, and the codes of common ones.
_GEOGRAPHIC = re.compile(
    r'(?i)^GEOG(CS|CRS)\[|\+proj=(longlat|latlon)|^\{[^{]*"GeographicCRS"|crs(83|27)$'
    r"|epsg:+(41[2-9]\d|4[26]\d\d|43[0-2]\d|4490|4979|631[89]|6668|6706|7844)$"
)


def system_name(given: object, checked: bool = False) -> str:
    """A system as we name it, where a bare number is an EPSG code. `checked` refuses one that pyproj does not know."""
    name = str(given).strip()
    name = f"EPSG:{name}" if name.isdecimal() else name
    if checked and not is_wgs84(name) and _pyproj() and known_system(name) is None:
        raise InputError(f"crs is {given!r}, which is no known coordinate system. Give one such as EPSG:25832.")
    return name


def is_wgs84(crs: object) -> bool:
    """Whether `crs` names degrees of longitude and latitude on WGS 84."""
    return re.search(r"(?i)(epsg:+4326|crs84|^4326|^wgs ?84)$", str(crs)) is not None


def is_geographic(crs: object) -> bool:
    """Whether `crs` is in longitude and latitude, on any datum."""
    if not crs or is_wgs84(crs):
        return bool(crs)
    if (system := known_system(crs)) is not None:
        return bool(system.is_geographic)
    return _GEOGRAPHIC.search(system_name(crs)) is not None


def in_degrees(points: Points) -> bool:
    """Whether every known point could be a longitude and a latitude."""
    return not (np.abs(points) > (360, 90)).any()


def known_system(crs: object) -> Any:
    """`crs` as pyproj holds it, or None if pyproj is absent or does not know it."""
    if crs and (pyproj := _pyproj()):
        with suppress(pyproj.exceptions.CRSError):
            return pyproj.CRS.from_user_input(re.sub(r"(?i)^\+init=(\w+:\d+)$", r"\1", system_name(crs)))
    return None


def conversion(crs: object, target: object) -> Callable[[Points], Points] | None:
    """A function from points in `crs` to points in `target`, or None if pyproj is absent or knows no way."""
    pyproj, systems = _pyproj(), (known_system(crs), known_system(target))
    if any(system is None for system in systems):
        return None
    try:
        transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
    except pyproj.exceptions.ProjError:
        return None
    return lambda points: np.array(transformer.transform(*points.T.tolist())).T


def to_wgs84(crs: object, sample: Points) -> Callable[[Points], Points] | None:
    """A conversion of points in `crs`, or None if pyproj is absent or cannot place the known points of `sample`."""
    if (convert := conversion(crs, WGS84)) is None:
        return None
    placed = convert(sample[np.isfinite(sample).all(axis=1)])
    return convert if np.isfinite(placed).all() and in_degrees(placed) else None


def measured(points: Points, crs: object, path: Path | None) -> Points:
    """`points` in a space where short distances are metres on the ground."""
    if is_geographic(crs) and in_degrees(points):
        return on_earth(points)
    if not crs or is_geographic(crs):
        problem = "the layer's unit is unknown, as it names no system that fits its coordinates"
        raise InputError(f"{problem}. Give --crs, or --snap as a bare number in that unit.", path)
    if (convert := to_wgs84(crs, points)) is None:
        problem = "a distance with a unit needs the geo extra, and a coordinate system that it knows"
        raise InputError(f"{problem}. Install 'planar-bench[geo]', or give --snap in the layer's own unit.", path)
    return on_earth(convert(points))


def on_earth(degrees: Points) -> Points:
    """Longitudes and latitudes as metres from the centre of the WGS 84 ellipsoid."""
    longitude, latitude = np.radians(degrees).T
    normal = EQUATOR_METRES / np.sqrt(1 - SQUARED_ECCENTRICITY * np.sin(latitude) ** 2)
    ring, height = normal * np.cos(latitude), normal * (1 - SQUARED_ECCENTRICITY) * np.sin(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), height])


def _pyproj() -> Any:
    try:
        import pyproj
    except ImportError:
        return None
    return pyproj
