"""Link shapes as well-known text (WKT)."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from planar_bench.io.columns import folded

_LINE = re.compile(r"(?i)\s*(?:SRID=\d+;)?\s*LINESTRING\s*(?:Z|M|ZM)?\s*\(([^()]*)\)\s*")


def line_text(points: Iterable[Sequence[Any]]) -> str:
    return f"LINESTRING ({', '.join(f'{point[0]} {point[1]}' for point in points)})"


def line_points(text: Any) -> list[tuple[float, float]] | None:
    """The points of a WKT line, or None for anything else."""
    match = _LINE.fullmatch(str(text))
    try:
        points = [(float(x), float(y)) for x, y, *_ in map(str.split, match[1].split(","))] if match else []
    except ValueError:
        return None
    return points if len(points) > 1 and all(math.isfinite(x + y) for x, y in points) else None


def link_shapes(columns: Mapping[str, Sequence[Any]]) -> Sequence[Any] | None:
    """The column that holds the links' shapes, if there is one."""
    for name, values in columns.items():
        if re.fullmatch(r"(the)?geom(etry)?|shape|wkt.*", folded(name)) and any(map(line_points, values)):
            return values
    return None
