"""Small networks for the page's tests, and ways to read what a browser shows of them."""

import io
from dataclasses import replace

import numpy as np
from PIL import Image
from pypdfium2 import PdfDocument

from planar_bench import Graph, Removal
from planar_bench.present.page import page_html
from planar_bench.problem.result import score

READY = "body[aria-busy=false]"
HOSTILE = [
    "</script><script>window.hit=1</script>",
    "<b>bold</b>",
    "=1+1",
    "<img src=x onerror=window.hit=1>",
    "<!--$x",
]
BLACK, BLUE = (0, 0, 0), (0x00, 0x72, 0xB2)
NAMES = ["Mill Lane", "Arch Road", "Zinc Way", "Kiln Row", "Quay"]


def street(remove="links", **changes):
    """Six nodes from west to east. The third link bends north and back, so nothing lies on its chord."""
    shapes = [None, None, "LINESTRING (2 0, 2 1, 3 1, 3 0)", None, None]
    graph = Graph.from_edges(
        [(at, at + 1) for at in range(5)],
        coords=[(at, 0) for at in range(6)],
        costs=[1, 2, 3, 4, 5, 6][: 6 if remove == "nodes" else 5],
        ids=list("abcdef"),
        remove=remove,
        edge_data={"name": NAMES, "lanes": [1, 2, 7, 2, 1], "geometry": shapes},
        node_data={"people": [10, 20, 30, 40, 50, 60]},
    )
    return replace(graph, **changes)


def answer(graph, removed, bound=None):
    return score(graph, Removal(removed, bound=bound), int(graph.costs[removed].sum()), "test")


def html_of(*results, limits=None):
    return page_html({"test": results}, limits)


def on_screen(page, x, y):
    """Where a point of `street` is while the whole of it fills the map's width, inside a margin of 28 pixels."""
    box = page.locator("#map").bounding_box()
    scale = (box["width"] - 56) / 5
    return box["x"] + 28 + x * scale, box["y"] + box["height"] / 2 - (y - 0.5) * scale


def colours_at(page, *points):
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    return [picture.getpixel(tuple(map(int, on_screen(page, *point)))) for point in points]


def tooltip_at(page, x, y):
    page.mouse.move(*on_screen(page, x, y))
    return page.locator(".leaflet-tooltip").inner_text().split()


def listed(page):
    return page.locator("#list tbody bdi").all_inner_texts()


def cells(page, column):
    return page.locator(f"#list tbody td:nth-child({column})").all_inner_texts()


def long_street():
    """An answer with more rows than the screen lists at first. Only its two end pieces have links."""
    names = [f"Lane{at:03}x" for at in range(200)]
    graph = Graph.from_edges(
        [(at, at + 1) for at in range(200)], coords=[(at, at % 7) for at in range(201)], edge_data={"name": names}
    )
    return answer(graph, np.arange(50, 170)), names[50:170]


def check_printout(pdf, names):
    """`long_street` is on the first sheet from end to end, with its key, and every row follows."""
    with PdfDocument(pdf) as sheets:
        texts = [" ".join(sheet.get_textpage().get_text_range().split()) for sheet in sheets]
        drawing, size = np.array(sheets[0].render(2).to_pil().convert("RGB"), int), sheets[0].get_size()
    assert "Removing 120 of 200 links" in texts[0] and "removed link" in texts[0]
    assert [name for name in names if name not in " ".join(texts)] == []
    assert "Pieces: 121 of 121 listed" in " ".join(texts)
    # The map is the first thing in colour. The removed stretch lies between 50 links on one side and 30 on the other.
    coloured = np.ptp(drawing, axis=2) > 60
    top = coloured.any(axis=1).argmax()
    across = np.flatnonzero(coloured[top : top + 60].any(axis=0))
    gap = np.diff(across).argmax()
    assert np.ptp(across) > 0.6 * drawing.shape[1]
    assert np.abs((across[gap : gap + 2] - across[0]) / np.ptp(across) - (0.25, 0.85)).max() < 0.03
    return size
