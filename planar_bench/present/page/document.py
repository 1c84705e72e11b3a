"""Putting the page together. The user's text enters escaped, or as data that the script only ever sets as text."""

import base64
import hashlib
import json
import os
import re
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files
from string import Template

from planar_bench.errors import InputError
from planar_bench.present.page import questions
from planar_bench.present.page.payload import Limits, payload
from planar_bench.present.words.text import printable
from planar_bench.problem.hardening import Hardening
from planar_bench.problem.orders import Order
from planar_bench.problem.result import Result

PAGE_FORMAT = 1
TILES_VARIABLE = "PLANAR_BENCH_TILES"
DEFAULT_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OUR_SCRIPTS = ("data.js", "paint.js", "map.js", "lists.js", "table.js", "chart.js", "export.js", "page.js")
# A notebook stores every output, so its map gets less.
NOTEBOOK_LIMITS = Limits(links=50_000, bends=150_000, size=4_000_000)


def page_html(curves: Mapping[str, Sequence[Result]], limits: Limits | None = None, *, brief: bool = False) -> str:
    """The page for each method's results on one graph. It has a slider if there are several. `brief` hides the head."""
    return _html(questions.of_curves(curves), limits, brief)


def order_html(orders: Mapping[str, Order], limits: Limits | None = None) -> str:
    """The page for each method's order on one graph, with a slider along the order."""
    return _html(questions.of_orders(orders), limits)


def hardening_html(hardening: Hardening, limits: Limits | None = None) -> str:
    """The page of what to protect, with a slider from the worst attack before to the worst one after."""
    return _html(questions.of_hardening(hardening), limits)


def notebook_html(result: Result) -> str:
    """The summary, and the map in a sandbox that can neither reach the notebook's page nor be restyled by it."""
    page = page_html({result.method: [result]}, NOTEBOOK_LIMITS, brief=True)
    return (
        f"<pre>{escape(result.summary())}</pre>"
        '<iframe title="Map of the answer" sandbox="allow-scripts allow-downloads" '
        f'style="width:100%;height:600px;border:0" srcdoc="{escape(page)}"></iframe>'
    )


def tile_server() -> tuple[str, str]:
    """The address of the base map's tiles, and its scheme and host."""
    tiles = os.environ.get(TILES_VARIABLE) or DEFAULT_TILES
    found = re.fullmatch(r"(https?://[\w.-]+(?::\d+)?)/\S*", tiles, re.ASCII)
    if found is None or set(re.findall(r"\{(.*?)\}", tiles)) != {*"xyz"}:
        raise InputError(f"{TILES_VARIABLE} is {tiles!r}. Give an address with {{z}}, {{x}} and {{y}} in its path.")
    return tiles, found[1]


def _html(question: questions.Question, limits: Limits | None, brief: bool = False) -> str:
    tiles, host = tile_server()
    data = {"format": PAGE_FORMAT, "tiles": tiles, **payload(question, limits or Limits())}
    leaflet, ours = files("xstatic.pkg.leaflet") / "data", files(__package__) / "assets"
    library = re.sub(r"(?m)^//# sourceMappingURL=.*", "", (leaflet / "leaflet.js").read_text("utf-8"))
    script = "\n".join(['"use strict";', *((ours / name).read_text("utf-8") for name in OUR_SCRIPTS)])
    style = (leaflet / "leaflet.css").read_text("utf-8") + (ours / "page.css").read_text("utf-8")
    line = question.lines[question.opening[0]]
    texts = {
        "name": printable(data["name"]),
        "headline": line.stops[question.opening_stop(line)].headline,
        "summary": question.summary,
        "things": question.graph.remove,
        "mode": "brief" if brief else "full",
        "licence": (ours / "leaflet-licence.txt").read_text("utf-8"),
        "policy": (
            f"default-src 'none'; script-src {_hashed(library)} {_hashed(script)}; style-src {_hashed(style)}; "
            f"img-src data: {host}; base-uri 'none'; form-action 'none'"
        ),
    }
    return Template((ours / "page.html").read_text("utf-8")).substitute(
        {name: escape(text) for name, text in texts.items()},
        data=json.dumps(data).replace("<", "\\u003c"),
        library=library,
        script=script,
        style=style,
    )


def _hashed(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
