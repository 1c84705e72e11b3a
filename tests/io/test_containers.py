"""Workbooks, Parquet and archives."""

import bz2
import io
import lzma
import re
import zipfile

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet

from planar_bench import InputError
from planar_bench.io import read_graph

LINKS = [["from", "to", "km"], [1, 2, 1.5], [2, "007", 2]]
EXPECTED = [("007", "2", 2), ("1", "2", 1.5)]
TEXT = b"from,to,km\n1,2,1.5\n2,007,2\n"


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_a_workbook_gives_its_sheet_of_links_and_its_sheet_of_nodes(tmp_path, links):
    placed = [["Roads of 2024"], [], *([None, *row] for row in LINKS)]
    path = workbook(tmp_path / "a.xlsx", nodes=[["id", "people"], [1, 5], [2, 6], ["007", 7]], roads=placed)
    graph = read_graph(path, cost="km", nodes=path, node_weight="people")
    assert (graph.meta["format"], links(graph), graph.weights.tolist()) == ("excel", EXPECTED, [5, 6, 7])


def test_the_only_sheet_with_a_matrix_is_chosen(tmp_path, links):
    path = workbook(tmp_path / "a.xlsx", notes=[["Read me"]], ties=[[None, "a", "b"], ["a", 0, 1], ["b", 1, 0]])
    assert links(read_graph(path)) == [("a", "b", 1)]


def test_layer_picks_among_sheets_and_errors_name_the_row(tmp_path, links):
    path = workbook(tmp_path / "a.xlsx", old=[[], *LINKS, [3, None, 1]], new=LINKS)
    assert links(read_graph(path, layer="new", cost="km")) == EXPECTED
    for layer, message in ((None, "--layer, from: old, new"), ("x", "no sheet 'x'"), ("old", "line 5.*blank")):
        with pytest.raises(InputError, match=message):
            read_graph(path, layer=layer)


@pytest.mark.parametrize(
    "pack",
    [
        bz2.compress,
        lzma.compress,
        lambda data: pa.compress(data, "zstd", asbytes=True),
        lambda data: zipped({"a/b.csv": data, "README": "x"}),
    ],
)
def test_a_packed_file_is_read_and_a_cut_one_refused(pack, saved, links):
    assert links(read_graph(saved(pack(TEXT), "packed"), cost="km")) == EXPECTED
    with pytest.raises(InputError, match="truncated"):
        read_graph(saved(pack(TEXT)[:-25], "packed"))


def test_layer_picks_among_members(saved):
    path = saved(zipped({"a.csv": TEXT, "b.txt": "1 2\n"}), "both.zip")
    assert read_graph(path, layer="b.txt").m == 1
    with pytest.raises(InputError, match=r"--layer, from: a\.csv, b\.txt"):
        read_graph(path)


def test_the_size_limit_covers_archives_workbooks_and_parquet(saved, tmp_path, monkeypatch):
    monkeypatch.setattr("planar_bench.io.source.EXPANSION_ALLOWANCE", 0)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ9000"] = 1
    book.save(tmp_path / "corners.xlsx")
    parquet.write_table(pa.table({"from": [1] * 10**5, "to": [2] * 10**5}), tmp_path / "runs.parquet")
    bombs = [saved(zipped({name: bytes(2**21)}), f"{name}.zip") for name in ("a.csv", "a.shp", "content.xml")]
    for path in (*bombs, tmp_path / "corners.xlsx", tmp_path / "runs.parquet"):
        with pytest.raises(InputError, match="unpacks to over"):
            read_graph(path)


@pytest.mark.parametrize("size", [3, 30_000])
def test_parquet_floats_are_ids_and_a_null_end_is_refused(size, tmp_path):
    path = tmp_path / "links.parquet"
    parquet.write_table(pa.table({"u": range(size), "v": [at + 1.0 for at in range(size)]}), path)
    assert read_graph(path).counts["largest_component"] == size + 1
    parquet.write_table(pa.table({"u": range(size), "v": [None, *range(2, size + 1)]}), path)
    with pytest.raises(InputError, match="column v is blank"):
        read_graph(path)


def test_the_file_of_nodes_is_found_within_an_archive(saved):
    files = {"gmns/link.csv": TEXT, "gmns/node.csv": "node_id,x,y\n1,8,50\n2,9,50\n007,9,51\n4,8,51\n"}
    graph = read_graph(
        saved(zipped(files | {"gmns/config.csv": "name,crs\ntown,4269\n", "old/node.csv": "x"}), "a.zip")
    )
    assert (graph.n, graph.m, graph.meta["crs"]) == (4, 2, "EPSG:4269")


def with_cells(path, cells):
    """A workbook whose second link is the XML of `cells`."""
    workbook(path, links=[["from", "to", "km"], ["a", "b", 1], [7, 7, 7], ["c", "d", 1]])
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    sheet = "xl/worksheets/sheet2.xml"
    parts[sheet] = re.sub(r'(?<=<row r="3">).*?(?=</row>)', cells, parts[sheet])
    path.write_bytes(zipped(parts))
    return path


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        *((f"><f>A2</f>{value}", "no stored value") for value in ("<v/>", "<v></v>", "", "<v>0</v>")),
        ('><f t="shared" si="0"/>', "no stored value"),
        (' t="e"><f>NA()</f><v>#N/A</v>', "#N/A is a spreadsheet's error"),
    ],
)
def test_ends_that_formulas_did_not_give_are_refused(cell, message, tmp_path):
    with pytest.raises(InputError, match=f"line 3.*{message}"):
        read_graph(with_cells(tmp_path / "a.xlsx", f'<c r="A3"{cell}</c><c r="B3"{cell}</c>'))


def test_a_formula_without_a_value_matters_only_where_it_is_used(tmp_path):
    cells = '<c r="A3" t="str"><f>B2</f><v>b</v></c><c r="B3"><f>1+1</f><v>2</v></c><c r="C3"><f>C2</f><v/></c>'
    path = with_cells(tmp_path / "a.xlsx", cells)
    assert sorted(read_graph(path).ids) == [*"2abcd"]
    with pytest.raises(InputError, match=r"line 3.*FORMULA_WITHOUT_VALUE"):
        read_graph(path, cost="km")


def test_a_format_on_a_far_empty_cell_takes_no_room(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", links=LINKS))
    book["links"]["ZZ1000000"].number_format = "0.00"
    book.save(tmp_path / "a.xlsx")
    assert read_graph(tmp_path / "a.xlsx").m == 2


def test_parquet_floats_of_32_bits_cost_what_they_print_as(tmp_path, links):
    parquet.write_table(
        pa.table({"u": ["a"], "v": [b"b"], "km": pa.array([0.1], pa.float32())}), tmp_path / "a.parquet"
    )
    assert links(read_graph(tmp_path / "a.parquet", cost="km")) == [("a", "b", 0.1)]
