"""The page's map, its safety and its limits, in Chromium."""

import io
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from planar_bench import Graph, InputError, evaluate
from planar_bench.cli import main
from planar_bench.present.page import Limits, page_html
from planar_bench.present.page.projection import GRID, projection
from planar_bench.present.plot import plot_result
from tests.oracles import from_networkx
from tests.present.page.streets import (
    BLACK,
    BLUE,
    HOSTILE,
    READY,
    answer,
    colours_at,
    html_of,
    listed,
    on_screen,
    street,
    tooltip_at,
)


def test_the_map_shows_courses_colours_and_the_inputs_columns(visit):
    page = visit(html_of(answer(street(), [0, 2], bound=2)))
    assert "from 6 nodes to 3, 50.0%" in page.inner_text("h1")
    assert "between 2 and 3" in page.inner_text("#guarantee")
    assert page.inner_text("#figures").split("\n")[-4:] == ["Lower bound", "2", "Pieces", "3"]
    bend, chord, largest, other = colours_at(page, (2.5, 1), (2.5, 0), (3.5, 0), (1.5, 0))
    assert (bend, largest, min(chord) > 240, other != BLUE and min(other) < 128) == (BLACK, BLUE, True, True)
    assert " ".join(tooltip_at(page, 2.5, 1)) == (
        "Zinc Way Arch Road & Zinc Way – Kiln Row & Zinc Way "
        "Removed between pieces 1 and 2. LCC if spared: 5 name Zinc Way lanes 7"
    )
    assert " ".join(tooltip_at(page, 4, 0)) == "Kiln Row & Quay node e In piece 1: 3 nodes people 50"
    page.mouse.move(*on_screen(page, 2.5, 0))
    page.wait_for_selector(".leaflet-tooltip", state="detached")
    assert page.is_hidden("#curve") and page.is_hidden("#base-switch")


def test_a_network_around_the_world_is_drawn_where_it_is_found(visit):
    graph = Graph.from_edges([(0, 1), (1, 2)], coords=[(-80, 70), (80, 70), (0, -80)], meta={"crs": "EPSG:4326"})
    page = visit(html_of(answer(graph, [0])))
    page.click("#list tbody tr")
    page.click("#whole")
    mark = page.locator(".mark").bounding_box()
    middle = int(mark["x"] + mark["width"] / 2), int(mark["y"] + mark["height"] / 2)
    assert Image.open(io.BytesIO(page.screenshot())).convert("RGB").getpixel(middle) == BLACK


def test_the_list_sorts_and_zooms_by_mouse_and_keyboard(visit):
    page = visit(html_of(answer(street(), [0, 2, 4])))
    assert listed(page) == ["Zinc Way", "Mill Lane", "Quay"]
    for heading, first in (("Name", "Mill Lane"), ("Name", "Zinc Way"), ("Cost", "Quay"), ("LCC if", "Zinc Way")):
        page.click(f"th >> text={heading}")
        assert listed(page)[0] == first
    page.click("#list >> text=Mill Lane")
    frame, unzoomed = page.locator("#map").bounding_box(), on_screen(page, 1, 0)[0] - on_screen(page, 0, 0)[0]
    for name, key in (("Mill Lane", "ArrowDown"), ("Quay", "Escape")):
        mark = page.locator(".mark").bounding_box()
        assert mark["x"] + mark["width"] / 2 == pytest.approx(frame["x"] + frame["width"] / 2, abs=2)
        assert mark["width"] > 1.8 * unzoomed
        assert page.inner_text("#card strong") == page.inner_text(".chosen bdi") == name
        page.keyboard.press(key)
    assert page.is_hidden("#pinned")
    page.click("#whole")
    page.mouse.click(*on_screen(page, 2.5, 1))
    assert page.inner_text(".chosen bdi") == "Zinc Way"


def test_the_map_pans_and_zooms(visit):
    page = visit(html_of(answer(street(), [2])))
    page.mouse.click(*on_screen(page, 2.5, 1))
    before = page.locator(".mark").bounding_box()
    page.mouse.move(300, 250)
    page.mouse.down()
    page.mouse.move(340, 250, steps=2)
    assert page.locator(".mark").bounding_box()["x"] == pytest.approx(before["x"] + 40, abs=2)
    page.wait_for_timeout(100)  # Let go at rest, so that the map does not glide on.
    page.mouse.up()
    width = page.locator(".mark").get_attribute("d")
    page.click(".leaflet-control-zoom-in")
    page.wait_for_selector(f'.mark:not([d="{width}"])')
    assert page.locator(".mark").bounding_box()["width"] > 1.5 * before["width"]


def test_removed_nodes_in_a_narrow_window(visit):
    page = visit(html_of(answer(street("nodes"), [1, 4])))
    assert listed(page) == ["Arch Road & Mill Lane", "Kiln Row & Quay"]
    assert colours_at(page, (1, 0), (2.5, 1)) == [BLACK, BLUE]
    assert " ".join(tooltip_at(page, 4, 0)).endswith("node e Removed. LCC if spared: 4 people 50")
    assert "Goes with a removed node" in " ".join(tooltip_at(page, 0.5, 0))
    page.set_viewport_size({"width": 340, "height": 640})
    page.click("#list >> text=Quay")
    mark, card = (page.locator(part).bounding_box() for part in (".mark", "#pinned"))
    assert 0 < mark["y"] < mark["y"] + mark["height"] < card["y"] < 640
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_the_slider_moves_through_a_curve(visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "path.csv").write_text("from,to\na,b\nb,c\nc,d\nd,e\n")
    (tmp_path / "own.py").write_text("first = lambda g, b, o: range(b)\nodd = lambda g, b, o: [1, 3][:b]\n")
    command = "curve path.csv --budgets 2,0,1 --method own.py:first,own.py:odd --plot curve.html"
    assert CliRunner().invoke(main, command.split()).exit_code == 0
    page = visit((tmp_path / "curve.html").read_text("utf-8"))

    def state():
        page.wait_for_selector(READY)
        return page.inner_text("#budget"), re.findall(r"\d+\.0%", page.inner_text("h1")), listed(page)

    assert state() == ("Budget 2", ["60.0%"], ["b – c", "a – b"])
    drawing = page.evaluate("drawing.toDataURL()")
    page.press("#slider", "ArrowLeft")
    assert state() == ("Budget 1", ["80.0%"], ["a – b"])
    assert page.evaluate("drawing.toDataURL()") != drawing
    page.select_option("#method", "own.py:odd")
    assert state() == ("Budget 1", ["60.0%"], ["b – c"])
    page.click("#chart .stop >> nth=0")
    assert state() == ("Budget 0", ["100.0%"], [])
    assert "computed layout" in page.inner_text("#notes")


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_the_users_text_stays_text_even_without_the_policy(remove, visit):
    columns = {"name": HOSTILE, **dict.fromkeys(HOSTILE, HOSTILE)}
    graph = street(
        remove,
        ids=[*HOSTILE, "f"],
        edge_ids=HOSTILE,
        edge_data=columns,
        node_data={name: [*cells, ""] for name, cells in columns.items()},
        meta={"name": "</title></noscript>" + HOSTILE[0], "cost_column": "</noscript>" + HOSTILE[1]},
    )
    html = page_html({name: [answer(graph, list(range(5)))] for name in HOSTILE})
    page = visit(re.sub('<meta http-equiv="Content-Security-Policy".*', "", html, count=1))
    assert sorted(listed(page)) == sorted(HOSTILE) == sorted(page.locator("option").all_inner_texts())
    assert page.title().startswith(graph.meta["name"])
    page.mouse.move(*on_screen(page, 1, 0.5))
    assert HOSTILE[3] in page.locator(".leaflet-tooltip dt").all_inner_texts()
    page.click("#list tbody tr")
    assert page.locator("#card dt").all_inner_texts() == list(columns)
    assert page.locator("#card dd").all_inner_texts() == [listed(page)[0]] * len(columns)
    assert [page.evaluate("window.hit"), page.locator("b, img").count(), page.locator("script").count()] == [None, 0, 3]


def test_the_base_map_is_asked_for_only_when_switched_on(visit, tiles):
    graph = Graph.from_edges([(0, 1)], coords=[(24.94, 60.17), (24.95, 60.171)], meta={"crs": "EPSG:4326"})
    page = visit(html_of(answer(graph, [0])))
    page.click("#list tbody tr")
    assert tiles.asked == page.problems == []
    metres = int(page.inner_text(".leaflet-control-scale").removesuffix(" m"))
    pixels = page.locator(".leaflet-control-scale-line").bounding_box()["width"]
    assert page.evaluate("document.querySelector('.mark').getBBox().width") * metres / pixels == pytest.approx(
        553, 0.03
    )
    page.check("#base")
    page.wait_for_selector(".leaflet-tile-loaded")
    zoom, x, y = map(int, re.findall(r"\d+", tiles.asked[0]))
    latitude = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * y / 2**zoom))))
    assert (360 * x / 2**zoom - 180, latitude) == pytest.approx((24.945, 60.17), abs=0.02)
    assert all(problem.startswith(tiles.url) for problem in page.problems)
    tiles.status = 403
    page.click(".leaflet-control-zoom-out")
    page.wait_for_selector("#base-note >> text=did not load")
    tiles.status = 200
    page.click(".leaflet-control-zoom-out")
    page.wait_for_selector("#base-note >> text=did not load", state="detached")
    tiles.status, tiles.refusal = 403, True
    page.uncheck("#base")
    assert page.is_hidden("#base-note")
    page.check("#base")
    page.wait_for_selector(".leaflet-tile-loaded")
    assert "refuses a page that is opened from a file" in page.inner_text("#base-note")
    page.goto("about:blank")
    page.problems.clear()


def test_the_policy_stops_a_script_or_request_that_is_not_ours(visit, tiles):
    intruder = f'<script>window.hit = 1</script><link rel="stylesheet" href="{tiles.url}/style.css"></body>'
    page = visit(html_of(answer(street(), [0])).replace("</body>", intruder))
    assert (page.evaluate("window.hit"), tiles.asked) == (None, [])
    assert sum("Content Security Policy" in problem for problem in page.problems) == 2
    page.problems.clear()


def test_a_notebook_gets_the_summary_and_a_map_that_is_shut_in(visit):
    result = answer(street(edge_data={"name": HOSTILE}), [0, 3])
    page = visit(f"<style>td {{ display: none }}</style><p>In</p><div hidden>{result._repr_html_()}</div>", ready="p")
    page.evaluate("document.querySelector('div').hidden = false")
    frame = page.frames[1]
    frame.wait_for_selector(READY)
    frame.click("#list tbody tr")
    assert 100 < frame.locator(".mark").bounding_box()["width"] < 800
    assert (page.inner_text("pre"), frame.inner_text("#card strong")) == (result.summary(), HOSTILE[3])
    assert (
        frame.evaluate("(() => { try { return parent.document.title } catch (e) { return e.name } })()")
        == "SecurityError"
    )
    assert page.evaluate("[typeof L, typeof hit]") == ["undefined"] * 2


def test_nothing_left_and_nodes_without_a_place(visit):
    coords = [(0, 0), (1, 1), (np.nan, np.nan), (np.nan, np.nan)]
    page = visit(html_of(answer(Graph.from_edges([(0, 1), (2, 3)], coords=coords, remove="nodes"), [0, 1, 2, 3])))
    page.click("#list >> text=Node 3")
    assert "lacks 2 nodes without coordinates" in page.inner_text("#notes")
    assert (page.inner_text("#card strong"), page.locator(".mark").count()) == ("Node 3", 0)
    assert "Nothing to list" in visit(html_of(answer(Graph.from_edges([], 1), []))).inner_text("#listed")


def test_a_curve_on_100_000_links_is_drawn_whole_from_a_small_file(visit):
    rng, side = np.random.default_rng(0), 225
    ids = rng.permutation(side**2).reshape(side, side)
    edges = np.r_[np.c_[ids[:, 1:].ravel(), ids[:, :-1].ravel()], np.c_[ids[1:].ravel(), ids[:-1].ravel()]]
    cells = np.column_stack(np.divmod(np.argsort(ids.ravel()), side))
    lengths = {"length": rng.random(len(edges)).round(4).tolist()}
    graph = Graph.from_edges(edges, coords=cells + rng.random(cells.shape) / 2, edge_data=lengths)
    html = html_of(*(answer(graph, graph.cut(cells // width @ (side, 1))) for width in (225, 75, 45, 15)))
    page = visit(html)
    assert (graph.m > 10**5, len(html.encode()) < 15 * 10**6, page.inner_text("#notes")) == (True, True, "")
    page.click("#more")
    assert page.inner_text("#listed") == "200 of 6,300 listed"


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_beyond_its_limits_the_page_draws_less_and_says_so(remove, visit):
    rng, grid = np.random.default_rng(0), nx.grid_2d_graph(40, 40)
    noise = {f"c{at}": [rng.bytes(20).hex() for _ in grid.edges] for at in range(8)}
    shapes = [f"LINESTRING ({a} {b}, {a + 0.3} {b + 0.3}, {c} {d})" for (a, b), (c, d) in grid.edges]
    graph = from_networkx(grid, coords=list(grid), edge_data={**noise, "geometry": shapes}, remove=remove)
    results = [answer(graph, rng.permutation(len(graph.costs))[: 50 * step]) for step in range(20)]
    html = html_of(*results, limits=Limits(links=1000, bends=100, size=60_000))
    page = visit(html)
    assert len(html) - len(html_of(answer(street(), []))) < 60_000
    notes = page.inner_text("#notes")
    assert all(part in notes for part in ("of its 3,120 links", "100 of their", "of its 20 stops", "these columns"))
    top = next(results[-1].removed_frame().itertuples())
    name = f"Node {top.id}" if remove == "nodes" else f"{top.source} – {top.target}"
    assert (listed(page)[0], page.inner_text("#list tbody td:last-child")) == (name, f"{top.lcc_if_spared:,}")


def test_projected_coordinates_are_put_on_the_earth_and_the_date_line_splits_nothing():
    pytest.importorskip("pyproj")

    def placed(coords, **meta):
        graph = Graph.from_edges([(0, 1)], len(coords), coords=coords, meta=meta)
        place, facts = projection(graph, graph.coords, [])
        return place(graph.coords), facts

    facts = placed([(500_000, 0), (501_000, 0)], crs="EPSG:32632")[1]
    assert (facts["geographic"], facts["origin"]) == (True, pytest.approx([256 * (9 + 180) / 360, 128]))
    assert placed([(179, 0), (180, 0), (-179, 0)], crs="EPSG:4326")[0][:, 0].tolist() == [0, GRID / 2, GRID]
    assert not placed([(500_000, 0), (501_000, 0)], crs="EPSG:4326")[1]["geographic"]


@pytest.mark.parametrize(
    ("coords", "degrees"),
    [
        ([(153.3, -28.0), (153.5, -28.2)], True),
        ([(0.1, 0.2), (0.9, 0.8)], False),
        ([(8.5, 3.0), (45.0, 31.0)], False),
        ([(50, 50), (52, 53)], False),
        ([(500.5, 40.0), (501.5, 41.0)], False),
    ],
)
def test_coordinates_without_a_system_are_taken_for_degrees_only_where_they_look_it(coords, degrees):
    graph, notes = Graph.from_edges([(0, 1)], coords=coords), []
    assert projection(graph, graph.coords, notes).facts["geographic"] == bool(notes) == degrees


def test_the_page_can_be_the_first_thing_imported():
    subprocess.run([sys.executable, "-c", "from planar_bench.present.page import page_html"], check=True)


def test_the_page_keeps_leaflets_notice_and_refuses_a_bad_tile_address(tmp_path, monkeypatch):
    result = evaluate([(0, 1)], [])
    assert all(part in html_of(result) for part in ("@preserve", "Agafonkin", "Redistributions in binary form"))
    monkeypatch.setenv("PLANAR_BENCH_TILES", "tiles; script-src *")
    with pytest.raises(InputError, match="PLANAR_BENCH_TILES"):
        plot_result(result, tmp_path / "map.html")
