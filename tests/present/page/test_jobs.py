"""What a recipient does with the page, and each kind of question on it, in Chromium."""

import csv
import io
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from PIL import Image

from planar_bench import Graph, InputError, Removal, evaluate
from planar_bench.present.page import Limits, hardening_html, order_html, page_html, questions
from planar_bench.problem.hardening import Hardening, Step
from planar_bench.problem.orders import score_order
from planar_bench.problem.result import score
from tests.oracles import from_networkx
from tests.present.page.streets import (
    BLACK,
    BLUE,
    READY,
    answer,
    cells,
    check_printout,
    colours_at,
    html_of,
    listed,
    long_street,
    on_screen,
    street,
    tooltip_at,
)

DIMMED, WHITE = (0xDD, 0xE1, 0xE6), (255, 255, 255)


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path()


def key(page):
    return page.locator("#legend li").all_inner_texts()


def press(page, name):
    page.press("#slider", name)
    page.wait_for_selector(READY)
    return page.inner_text("#budget")


def test_the_search_finds_any_link_or_node_however_it_is_typed(visit):
    names = ["Saint-James  Drive", "Hampton Road", "Hampton Road", "Töölö Straße", ""]
    towns = {"name": ["Trenton   V2", "B", "C", "D", "Łódź", "F"]}
    page = visit(html_of(answer(street(edge_data={"name": names}, node_data=towns, edge_ids=[71, 7, 8, 9, 10]), [2])))
    for typed, found, pieces in (
        ("saint james drive", ["Saint-James Drive"], ["1"]),
        ("SAINT–JAMES", ["Saint-James Drive"], ["1"]),
        ("hampton  road", ["Hampton Road"] * 2, ["removed", "1"]),
        ("toolo strasse", ["Töölö Straße"], ["2"]),
        ("Trenton V2", ["Trenton V2"], ["1"]),
        ("lodz", ["Łódź", "Link 10"], ["2", "2"]),
        ("7", ["Hampton Road", "Saint-James Drive"], ["1", "1"]),
        ("link 10", ["Link 10"], ["2"]),
        ("nowhere", [], []),
        ("e - d", ["Töölö Straße"], ["2"]),
    ):
        page.fill("#filter", typed)
        assert (listed(page), cells(page, 2)) == (found, pieces), typed
    page.press("#filter", "Enter")
    assert "In piece 2: 3 nodes" in page.inner_text("#card")
    page.fill("#filter", "")
    assert (listed(page), page.inner_text("#tabs").split()) == (["Hampton Road"], ["Removed", "1", "Pieces", "2"])


def test_every_piece_is_listed_and_the_chosen_one_alone_keeps_its_colour(visit):
    coords = [*((at, 0) for at in range(6)), *((at / 30, 1) for at in range(30))]
    page = visit(html_of(answer(Graph.from_edges([(at, at + 1) for at in range(5)], 36, coords=coords), [1])))
    assert "Pieces (31 before)\n32" in page.inner_text("#figures")
    page.click("#tabs >> text=Pieces")
    assert (cells(page, 1), cells(page, 3)) == ([str(at + 1) for at in range(32)], ["4", "2", *"1" * 30])
    assert ["already separate" in text for text in cells(page, 2)] == [False] * 2 + [True] * 30
    west, east = colours_at(page, (0.7, 0), (4.7, 0))
    assert east == BLUE != west
    page.click("#list tbody tr >> nth=1")
    page.click("#whole")
    assert colours_at(page, (4.7, 0), (1.7, 0)) == [DIMMED, BLACK]
    assert page.inner_text("#card strong") == "Piece 2"
    page.click("#list tbody tr >> nth=0")
    page.click("#whole")
    assert colours_at(page, (0.7, 0), (4.7, 0)) == [DIMMED, BLUE]
    page.keyboard.press("Escape")
    assert colours_at(page, (0.7, 0), (4.7, 0)) == [west, east]


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_the_list_is_saved_and_copied_as_csv_that_runs_nothing_and_reads_back(remove, visit, tmp_path):
    texts = ["=1+1", 'a, "b"\nc', "-2.5", "-x\t=2", "Töölö", "@f"]
    columns = {"note": texts, "=head": texts, "rank": list("uvwxyz")}
    graph = street(remove, ids=["=a", *"bcdef"], node_data=columns, edge_data={k: v[:5] for k, v in columns.items()})
    result = answer(graph, [0, 1, 2, 3, 4])
    page = visit(html_of(result))
    (file := tmp_path / "list.csv").write_bytes(saved(page, "#csv").read_bytes())
    rows = list(csv.DictReader(io.StringIO(file.read_text("utf-8-sig"))))
    assert [float(row["lcc_if_spared"]) for row in rows] == result.ranking.values.tolist()
    notes = {row["input_rank"]: row["'=head"] for row in rows}
    assert notes == dict(zip("uvwxy", ["'=1+1", 'a, "b"\nc', "-2.5", "'-x\t=2", "Töölö"], strict=True))
    assert evaluate(graph, file).indices.tolist() == result.indices.tolist()
    page.click("#copy")
    page.wait_for_selector("#listed >> text=Copied 5")
    page.evaluate("document.body.append(Object.assign(document.createElement('textarea'), {id: 'pad'}))")
    page.press("#pad", "ControlOrMeta+v")
    pasted = list(csv.DictReader(io.StringIO(page.input_value("#pad"))))
    assert pasted == [{name: " ".join(cell.split()) for name, cell in row.items()} for row in rows]


def test_the_picture_has_the_map_and_its_key_on_white_even_from_a_dark_screen(visit):
    page = visit(html_of(answer(street(), [2])))
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("() => drawing.getContext('2d').strokeStyle !== '#000000'")
    cut, ground = colours_at(page, (2.5, 1), (2.5, 0))
    assert (cut, max(ground) < 40) == (WHITE, True)
    picture = np.array(Image.open(saved(page, "#picture")).convert("RGB"))
    blue = (picture == BLUE).all(axis=2).any(axis=1)
    assert (tuple(picture[0, 0]), picture.shape[1]) == (WHITE, 2 * page.locator("#map").bounding_box()["width"])
    assert blue[100:-100].any() and blue[-80:].any()
    assert (picture[100:-100] == BLACK).all(axis=2).sum() > 3000


def test_a_printout_has_the_whole_network_the_key_and_every_row(visit):
    result, names = long_street()
    page = visit(html_of(result))
    page.set_viewport_size({"width": 1900, "height": 800})
    page.click("#list tbody tr")
    for paper, sides in (("A4", (595, 842)), ("Letter", (612, 792))):
        for across in (False, True):
            size = check_printout(page.pdf(format=paper, landscape=across), names)
            assert size == pytest.approx(sides[::-1] if across else sides, abs=2)


def test_the_page_says_what_holds(visit):
    meta = {"cost_column": "length", "node_weight_column": "people"}
    graph = street(protected=np.array([0, 0, 0, 0, 1], bool), weights=np.full(6, 2), meta=meta)
    page = visit(html_of(answer(graph, [0, 1, 3])))
    head = page.inner_text("header")
    assert all(part in head for part in ("not proved optimal", "“length”", "“people”", "1 protected link could not"))
    assert (cells(page, 1), cells(page, 4)) == (["1", "2", "3"], ["8", "6", "4"])
    assert page.locator("#list th").all_inner_texts() == ["Rank", "Name", "Length", "LCC if spared"]
    assert "protected link" in key(page)
    page.click("#tabs >> text=Protected")
    assert listed(page) == ["Quay"]
    page = visit(html_of(answer(graph, [0, 1, 2, 3], bound=4)))
    assert "spares the 1 protected link" in page.inner_text("#guarantee")
    assert cells(page, 1) == ["1", "2", "2", "2"]


def curves():
    graph = from_networkx(nx.path_graph(60))
    spread = {budget: np.linspace(0, 59, budget + 2)[1:-1].astype(int) for budget in (1, 2, 5, 20, 40, 50)}
    return {
        name: [score(graph, Removal(rows), budget, name) for budget, rows in spread.items()]
        for name in ("first", "second", "third")
    }


def test_the_sliders_thumb_stands_under_the_budget_that_it_selects(visit):
    page = visit(page_html(curves()))
    slider = page.locator("#slider").bounding_box()
    for budget in (40, 20):
        tick = page.locator(f'#chart .tick:text-is("{budget}")').bounding_box()
        middle = tick["x"] + tick["width"] / 2
        page.mouse.click(middle + 6, slider["y"] + slider["height"] / 2)
        page.wait_for_selector(READY)
        shot = Image.open(io.BytesIO(page.screenshot(clip=slider))).convert("RGB")
        thumb = np.nonzero((np.array(shot) == (0xD5, 0x5E, 0)).all(axis=2))[1].mean()
        assert (page.inner_text("#budget"), slider["x"] + thumb) == (f"Budget {budget}", pytest.approx(middle, abs=2))
    labels = [label.bounding_box() for label in page.locator("#chart .label").all()]
    assert len(labels) == 3 and all(abs(a["y"] - b["y"]) >= 12 for a, b in combinations(labels, 2))
    page.select_option("#method", "second")
    page.wait_for_selector(READY)
    assert (page.inner_text("#source"), page.text_content(".label.chosen")) == ("Network · second", "second")
    assert "Only the budgets at the dots were tried" in page.inner_text("#caption")
    assert [press(page, name) for name in ("ArrowLeft", "Home", "End")] == ["Budget 5", "Budget 1", "Budget 50"]


def test_a_small_window_keeps_the_list_and_the_map_follows_the_window(visit):
    page = visit(page_html(curves()))
    page.set_viewport_size({"width": 1366, "height": 640})
    for tab in ("Pieces", "Removed"):
        page.click(f"#tabs >> text={tab}")
        frame, third = (page.locator(part).bounding_box() for part in ("#scroller", "#list tbody tr >> nth=2"))
        assert third["y"] + third["height"] <= frame["y"] + frame["height"] <= 640
    page = visit(html_of(answer(street(), [2])))
    for width in (900, 400):
        page.set_viewport_size({"width": width, "height": 640})
        page.wait_for_function("() => Math.abs(drawing.width - 1.3 * map.clientWidth) < 2")
        assert colours_at(page, (0.1, 0), (2.5, 1)) == [BLUE, BLACK]
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_fingers_get_room_and_high_contrast_keeps_the_colours(visit):
    opened = visit(page_html(curves()))
    size = {"width": 380, "height": 700}
    with opened.context.browser.new_page(viewport=size, has_touch=True, is_mobile=True) as page:
        page.goto(opened.url)
        page.wait_for_selector(READY)
        targets = page.locator("button:not(td *), select, input[type=search], .leaflet-bar a").filter(visible=True)
        assert min(targets.evaluate_all("all => all.flatMap(one => [one.offsetWidth, one.offsetHeight])")) >= 44
    opened.emulate_media(forced_colors="active")
    page = visit(html_of(answer(street(), [2])))
    page.click("#tabs >> text=Pieces")
    assert colours_at(page, (0.5, 0), (2.5, 1)) == [BLUE, BLACK]
    assert Image.open(io.BytesIO(page.locator("td i").first.screenshot())).convert("RGB").getpixel((5, 5)) == BLUE


def test_sources_and_who_is_cut_off(visit):
    supply = [np.inf, 0, 0, 5, 0, 0]
    graph = Graph.from_edges(street().edges, coords=street().coords * (1, 0), weights=[0, 9, 9, 9, 2, 3], supply=supply)
    graph = replace(graph, edge_data=street().edge_data)
    page = visit(html_of(answer(graph, [1, 3])))
    assert "raises the unserved demand from 0 to 18" in page.inner_text("h1")
    assert "LCC" not in page.inner_text("body") and "pressure" in page.inner_text("#facts")
    assert (cells(page, 1), cells(page, 3)) == (["1", "2"], ["5", "18"])
    assert {"supplied", "short of supply", "cut off", "source"} < set(key(page))
    supplied, short, cut_off, source = colours_at(page, (0.5, 0), (2.5, 1), (4.5, 0), (0, 0))
    assert (supplied, short, cut_off, source) == ((86, 180, 233), (230, 159, 0), (196, 43, 0), (0, 63, 107))
    assert "Source. In piece 2: weight 9, unserved 0, supplied" in " ".join(tooltip_at(page, 0, 0))
    page.click("#tabs >> text=Pieces")
    assert (cells(page, 1), cells(page, 4)) == (["1", "3", "2"], ["13", "5", "0"])


def test_a_hazard_is_drawn_with_its_hole(visit):
    shapely = pytest.importorskip("shapely")
    ring = shapely.Point(1, 0.5).buffer(0.8, 10_000) - shapely.Point(1, 0.5).buffer(0.2)
    page = visit(html := html_of(evaluate(street(), ring)))
    inside, hole, outside = colours_at(page, (1, 1), (1, 0.5), (4, 1))
    assert (inside != WHITE, hole, outside, "hazard" in key(page)) == (True, WHITE, WHITE, True)
    assert sorted(listed(page)) == ["Arch Road", "Mill Lane"]
    assert len(html) - len(html_of(answer(street(), [0]))) < 20_000


def test_the_slider_goes_from_the_attack_before_hardening_to_the_one_after(visit):
    graph = street(costs=np.ones(5, np.int64))
    before, after = answer(graph, [2]), answer(replace(graph, protected=np.arange(5) == 2), [1])
    page = visit(hardening_html(Hardening(before, (Step(2, 1, after),), 1, 1, 3, 0.0, {"attacks": 2})))
    assert (page.inner_text("#budget"), listed(page)) == ("After hardening 1 link", ["Arch Road"])
    assert "Protecting 1 of 5 links raises" in page.inner_text("h1") and "may exist" in page.inner_text("#guarantee")
    assert ("hardened link" in key(page), "protected link" in key(page)) == (True, False)
    x, y = on_screen(page, 2.5, 1)
    assert Image.open(io.BytesIO(page.screenshot())).convert("RGB").getpixel((int(x), int(y - 3))) == (138, 31, 255)
    page.click("#tabs >> text=Hardened")
    assert (listed(page), cells(page, 3)) == (["Zinc Way"], ["4"])
    page.click("#tabs >> text=Removed")
    assert (press(page, "Home"), listed(page)) == ("Before hardening", ["Zinc Way"])
    assert "hardened link" not in key(page)


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_the_slider_moves_along_an_order(remove, visit):
    graph = street(remove)
    orders = {name: score_order(graph, Removal(rows), name) for name, rows in (("edge", [4, 3]), ("middle", [2, 0]))}
    page, best = visit(order_html(orders)), min(orders.values(), key=lambda order: order.area)
    assert page.inner_text("#shown") == best.method and f"{best.area:.4g}" in page.inner_text("#guarantee")
    assert (press(page, "Home"), listed(page)) == (f"Step 0 of {len(graph.costs)}", [])
    for step in range(1, len(graph.costs) + 1):
        assert press(page, "ArrowRight").startswith(f"Step {step} ")
        assert cells(page, 4) == [str(graph.lcc(best.indices[: at + 1])) for at in range(step)]


def test_a_long_order_has_its_stops_where_the_network_falls_apart(visit, monkeypatch):
    monkeypatch.setattr(questions, "ORDER_STOPS", (16, 16))
    halving = sorted(range(1023), key=lambda node: -((node + 1) & -(node + 1)))
    order = score_order(from_networkx(nx.path_graph(1023), remove="nodes"), Removal(halving), "halving")
    question = questions.of_orders({"halving": order})
    steps = [stop.x for stop in question.stops]
    assert (question.reach, steps[:2], steps[-2:], len(steps) <= 18) == (127, [0, 1], [127, 1023], True)
    page = visit(order_html({"halving": order}))
    assert [page.inner_text("#budget"), press(page, "End")] == ["Step 15 of 1,023", "Step 1,023 of 1,023"]
    assert page.inner_text("#listed") == "100 of 1,023 listed"
    page = visit(order_html(dict.fromkeys("abc", order), Limits(size=1)))
    assert (page.inner_text("#budget"), page.locator("option:disabled").count()) == ("Step 15 of 1,023", 2)
    assert "no map for 2 methods" in page.inner_text("#notes")
    with pytest.raises(InputError, match="needs an order"):
        order_html({})
