"""Ids that other tools have damaged."""

import pytest

from planar_bench import InputError
from planar_bench.io import read_graph

COMPOSED, DECOMPOSED = "Z\u00fcrich", "Zu\u0308rich"


@pytest.fixture(params=["by line", "in bulk"], autouse=True)
def either_reader(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr("planar_bench.io.tables.splitting.BULK_SIZE", 0)
        monkeypatch.setattr("planar_bench.io.meaning.alike.PLAIN_LIST", 0)


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("from,to\n1,2.0\n2,3.0\n", ["1", "2", "3"]),
        ("from;to\n1,00;2\n2,00;3\n", ["1", "2", "3"]),
        ("1.000e+00 2.000e+00\n2.000e+00 3.000e+00\n", ["1", "2", "3"]),
        ("from,to\n99999,1e+05\n100000,7\n", ["7", "99999", "100000"]),
        ("from,to\n1.0,2.0\n2.0,3.0\n", ["1.0", "2.0", "3.0"]),
        ("from,to\n1.1,1.10\n1.10,1.0\n1,1.1\n", ["1.1", "1.10", "1", "1.0"]),
        ("from,to\n007,7\n7,1E5\n", ["007", "7", "1E5"]),
        ('from,to\nNA,ZA\nZA,"Korea, South"\n', ["NA", "ZA", "Korea, South"]),
        ('"from","to"\n"NA","ZA"\n', ["NA", "ZA"]),
        (f"from,to\n{DECOMPOSED},a\nb,{COMPOSED}\n", [COMPOSED, "b", "a"]),
    ],
)
def test_spellings_are_one_node_only_where_a_tool_made_them(content, ids, saved):
    assert list(read_graph(saved(content)).ids) == ids


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *((f"from;to\n5;6\n6;{name}\n", "line 3.*rounded") for name in ("1.2E+11", "1,23457E+11", "1E+11", "1.2e+11")),
        ("from,to\n5,12345678901234567890.0\n", "line 2.*rounded"),
        ('"from","to"\n"a","b"\nNA,"b"\n', "line 3.*missing end"),
        ('"from" "to"\n"1" "NA" "b"\n"2" "b" NA\n', "line 3.*missing end"),
        ('"from","to"\n1,2\n2,NA\n', "line 3.*missing end"),
        ("1 2\n3 4\n5 6\n5 nan\n", "line 4.*missing end"),
        ("from,to\na,#N/A\n", "line 2.*spreadsheet's error"),
    ],
)
def test_lost_ids_are_refused(content, message, saved):
    with pytest.raises(InputError, match=message):
        read_graph(saved(content))


@pytest.mark.parametrize(
    ("links", "nodes"),
    [("1,2", "1.0 2.0"), ("1.0,2.0", "1 2"), ("1,2.0", "1.0 2.0"), (f"{COMPOSED},b", f"{DECOMPOSED} b")],
)
def test_a_node_table_matches_in_another_spelling(links, nodes, saved):
    table = saved("id,people\n{},10\n{},20\n".format(*nodes.split()), "places.csv")
    assert read_graph(saved(f"from,to\n{links}\n"), nodes=table, node_weight="people").weights.tolist() == [10, 20]


@pytest.mark.parametrize("slip", ["cedar", "Cedar.", "CEDAR", "Cédar", "Ce dar", "Cedar_"])
def test_a_slip_stays_a_node_of_its_own_with_a_notice(slip, saved, caplog):
    assert read_graph(saved(f"from,to\nCedar,Ash\nCedar,Elm\nOak,{slip}\n")).n == 5
    assert f"'Cedar' and {slip!r} look alike" in caplog.text


def test_different_numbers_do_not_look_alike(saved, caplog):
    read_graph(saved("from,to\n1-12,11-2\n-7,7\n1.5,15\n"))
    assert not caplog.text
