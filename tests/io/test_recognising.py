"""Each kind of text in several spellings: read as what it is, or refused with the reason."""

import random

import pytest

from planar_bench import InputError
from planar_bench.io import read_graph

# A square with a tail, by numbers from 1, by numbers from 0 and by letters.
ONE, ZERO, ABC = "1-2 1-4 2-3 3-4 4-5", "0-1 0-3 1-2 2-3 3-4", "a-b a-d b-c c-d d-e"
GRID = ["0 1 0 1 0", "1 0 1 0 0", "0 1 0 1 0", "1 0 1 0 1", "0 0 0 1 0"]


def rows(pattern, pairs=ONE):
    return "".join(pattern.format(*pair.split("-"), at, at + 1) + "\n" for at, pair in enumerate(pairs.split()))


def matrix(gap=" ", top=None, side=None, one="1", zero="0"):
    lines = [[one if cell == "1" else zero for cell in row.split()] for row in GRID]
    lines = [[name, *row] for name, row in zip(side, lines, strict=True)] if side else lines
    return "".join(gap.join(row) + "\n" for row in ([top] if top else []) + lines)


def spelled(graph):
    linked = ["-".join(sorted(str(graph.ids[end]) for end in ends)) for ends in graph.edges.tolist()]
    return sorted(linked + [str(name) for node, name in enumerate(graph.ids) if node not in graph.edges])


READ = [
    *(("matrix", matrix(gap), ZERO) for gap in (" ", ",", "\t", ";", ", ")),
    ("matrix", matrix(";", one="2,5"), ZERO),
    ("matrix", matrix(",", one="TRUE", zero="FALSE"), ZERO),
    ("matrix", matrix(",", zero=""), ZERO),
    ("matrix", matrix(",").replace("\n", ",\n"), ZERO),
    *(("matrix", f"{title}\n{matrix()}", ZERO) for title in ("5", "5 5", "Who knows whom", "# a comment")),
    ("matrix", "[[" + "]\n [".join(GRID) + "]]", ZERO),
    *(("matrix", matrix(",", [corner, *"abcde"], "abcde"), ABC) for corner in ("", "node", "from/to")),
    ("matrix", matrix(",", ["", *"abcde"], "abcde", "x", ""), ABC),
    ("matrix", matrix(" ", [f'"{name}"' for name in "abcde"], "abcde"), ABC),
    ("matrix", matrix(",", list("abcde")), ABC),
    ("matrix", matrix(",", None, "abcde"), ABC),
    ("matrix", matrix(",", ["", *"12345"], "12345"), ONE),
    ("matrix", matrix(",", ["", "V1", "V2", "V3", "V4", "V5"], "12345"), ONE),
    ("matrix", ",b,c,a\na,1,0,0\nb,0,1,1\nc,1,0,0\n", "a-b b-c"),
    ("matrix", "0 1 1\n1 0 1\n1 1 0\n", "0-1 0-2 1-2"),
    ("matrix", "0 1 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n", "0-1 1-2 3"),
    *(("adjlist", "1 2 4\n2 3\n3 4\n4 5\n5\n6\n".replace(" ", gap), f"{ONE} 6") for gap in " ,\t;"),
    ("adjlist", "a b d\nb a c\nc b d\nd a c\n", "a-b a-d b-c c-d"),
    ("adjlist", "1\t2 4\n2\t1 3\n3\t2 4\n4\t1 3 5\n5\t4\n", ONE),
    *(
        ("adjlist", f"a{lead}b{gap}d\nb{lead}c\nc{lead}d\nd{lead}e\n", ABC)
        for lead in (": ", ":", " : ", " -> ")
        for gap in (" ", ", ")
    ),
    ("adjlist", "1: [2, 4]\n2: [3]\n3: [4]\n4: [5]\n6: []\n", f"{ONE} 6"),
    ("adjlist", "{1: [2, 4], 2: [3], 3: [4], 4: [5]}", ONE),
    ("adjlist", 'node,neighbors\n1,"2,4"\n2,3\n3,4\n4,5\n', ONE),
    ("adjlist", "0 1 2 3\n1 0\n2 0\n3 0\n", "0-1 0-2 0-3"),
    *(("adjlist", f"1{lead}2 3\n2{lead}1 3\n3{lead}1 2\n", "1-2 1-3 2-3") for lead in (": ", " -> ")),
    ("edgelist", "nodes 6\nedges 5\n" + rows("{} {}"), f"{ONE} 6"),
    ("edgelist", "\t0\t1\n" + rows("{2}\t{0}\t{1}"), ONE),
    *(
        ("edgelist", rows(style, "1-2 2-3"), "node1-node2 node2-node3")
        for style in ("node{},node{}", "node{} node{} {{}}", "node{} -> node{}")
    ),
    ("json", '[["node1", "node2"], ["node2", "node3"]]', "node1-node2 node2-node3"),
    ("edgelist", "1.0 1.2\n1.2 1.3\n", "1.0-1.2 1.2-1.3"),
    ("edgelist", "node0,node2\nnode2,node1\nnode0,node4\n", "node0-node2 node0-node4 node1-node2"),
    ("edgelist", ",0,1,\n" + rows("{2},{0},{1},"), ONE),
    ("edgelist", "a b\nb 1\n", "1-b a-b"),
    ("edgelist", "h i 1\ni j 2\n", "h-i i-j"),
    ("metis", "5 5\n2 4\n1 3\n2 4\n1 3 5\n4\n", ONE),
    *(
        ("edgelist", rows(style), ONE)
        for style in ("({}, {})", "({},{}),", "[{}, {}]", "{{{}, {}}}", "({} {})", "({}, {}, 2.5)")
    ),
    *(
        ("edgelist", rows(style), ONE)
        for style in ("{}-{}", "{}->{}", "{} - {}", "{} -> {} 2.5", "e {} {}", "edge,{},{}", "a {} {} 7")
    ),
    *(
        ("edgelist", rows(style, ABC), ABC)
        for style in (
            "('{}', '{}')",
            "('{}', '{}', {{'w': 1}})",
            "{} -- {};",
            "{} <-> {}",
            "{} → {}",
            "{} -> {}: 3",
            "{}\t->\t{}",
            "road {} {}",
            "2020,{},{}",
        )
    ),
    ("edgelist", "[(1, 2), (1, 4), (2, 3),\n (3, 4), (np.int64(4), np.int64(5))]", ONE),
    ("edgelist", "[[1 2]\n [1 4]\n [2 3]\n [3 4]\n [4 5]]", ONE),
    ("edgelist", "a -> b -> c\n", "a-b b-c"),
    ("edgelist", rows("{},{},{{'length': np.float64(1.5), 'line': <LINESTRING (0 0, 1 1)>}}"), ONE),
    *(("edgelist", top + rows("{} {} 1"), ONE) for top in ("5 5\n", "5\n", "5\n5\n", "5 5 5\n")),
    ("edgelist", "7 5\n" + rows("{} {} 0.5"), f"{ONE} 6 7"),
    ("edgelist", "5 5\n" + rows("{} {}", ZERO), ZERO),
    ("edgelist", "5,5\n" + rows("{},{}", ABC), ABC),
    ("edgelist", '"from" "to"\n' + rows('"{3}" {0} {1}'), ONE),
    ("edgelist", '"left" "right"\n' + rows('"{3}" "{0}" "{1}"', ABC), ABC),
    ("edgelist", "from\tto\n" + rows("{3}\t{0}\t{1}", ABC), ABC),
    ("edgelist", '"","V1","V2"\n' + rows('"{3}",{0},{1}'), ONE),
    ("edgelist", ",0,1\n" + rows("{2},{0},{1}"), ONE),
    ("edgelist", "0,1\n" + rows("{},{}", ABC), ABC),
    ("edgelist", "from_stop,to_stop,lines;modes\n" + rows("{},{},4;bus", ABC), ABC),
    ("edgelist", rows("{},{},4;bus", ABC), ABC),
    *(("sif", rows(style, ABC), ABC) for style in ("{} pp {}", "{}\tinteracts with\t{}", "{} knows {}")),
    ("sif", "1 pp 2 4\n2 pd 3\n3 pp 4\n4 pp 5\n6\n", f"{ONE} 6"),
    *(("pace", f"c a note\np {kind} 6 5\nc more\n" + rows("{} {}"), f"{ONE} 6") for kind in ("tw", "ds", "edge")),
    ("pace", "SECTION Graph\nNodes 5\nEdges 5\n" + rows("E {} {} 3") + "END\n", ONE),
    ("lgl", "# a\nb\nd\n# c\nb\nd\n# e\nd\n", ABC),
    ("tgf", "1 a\n2 b\n3 c\n4 d\n5 e\n#\n" + rows("{} {} a label"), ABC),
    (
        "dot",
        "/* x */ strict graph {\ngraph [a=b]; rankdir=LR\n"
        "a -- {b d}; b:n -- c -- d [w=1]\nsubgraph s {d -- e; f}\nb -- a}",
        f"{ABC} f",
    ),
    ("dot", 'digraph "G 1" { node [label=<<b>x</b>>]; "a" -> "b"; b -> a; // b -> c\n}', "a-b"),
    (
        "json",
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 1}]}',
        "a-b c",
    ),
    ("dot", '# 1 "a.gv"\ngraph { a -- b # -- c\n b -- "#d" }', "a-b #d-b"),
    ("edgelist", ",length,node_start,node_end\n" + rows("{2},7.5,{0},{1}"), ONE),
    ("json", '{"nodes": [{"id": 1}, {"id": 2}], "edges": [{"from": 1, "to": 2.0}]}', "1-2"),
    ("json", '{"edges": [["a", "b", 2], ["b", "c", 3]]}', "a-b b-c"),
    ("json", '{"a": ["b"], "b": ["a", "c"], "d": []}', "a-b b-c d"),
    ("json", "[[0, 1, 0], [1, 0, 0], [0, 0, 0]]", "0-1 2"),
    # Plain lists that only resemble something else.
    *(
        ("edgelist", rows(style, pairs), pairs)
        for style in ("{} {}", "{0} {1} {3}", "{} {} 1", "{} {} 0.5")
        for pairs in (
            "0-1",
            "0-1 1-2",
            "1-2 2-3",
            "0-1 2-3",
            "0-1 0-2 1-2",
            "1-2 2-3 1-3",
            "0-1 0-2 0-3 0-4",
            "0-4 1-4 2-4 3-4",
        )
    ),
    ("edgelist", "1 2 3\n2 3 1\n3 1 2\n", "1-2 1-3 2-3"),
    ("edgelist", "hub a red\nhub b blue\n", "a-hub b-hub"),
    ("edgelist", "# links\n1 2\n2 3\n#\n3 1\n", "1-2 1-3 2-3"),
    ("edgelist", "Roads\n1,2\n2,3\n3,1\n", "1-2 1-3 2-3"),
    ("edgelist", "GO:1 GO:2\nGO:2 GO:3\n", "GO:1-GO:2 GO:2-GO:3"),
    ("edgelist", "a--b,c\nc,d--e\n", "a--b-c c-d--e"),
]


@pytest.mark.parametrize(("kind", "content", "expected"), READ)
def test_a_text_is_read_as_what_it_is(kind, content, expected, saved):
    graph = read_graph(saved(content, "network.txt"))
    assert (graph.meta["format"], spelled(graph)) == (kind, sorted(expected.split()))


@pytest.mark.parametrize("gap", [" ", ",", "\t"])
@pytest.mark.parametrize("data", ["", "2.5", "{'weight': 2.5}"])
def test_an_id_in_brackets_stays_whole(gap, data, saved):
    lines = [["(0, 0)", "(0, 1)", data], ["(np.int64(0), 1)", "('a b', 1)", data]]
    graph = read_graph(saved("".join(gap.join(filter(None, line)) + "\n" for line in lines), "grid.edgelist"))
    assert (sorted(graph.ids), graph.m) == (["('a b', 1)", "(0, 0)", "(0, 1)"], 2)


@pytest.mark.parametrize(
    ("content", "message", "settled", "expected"),
    [
        ("0 1 5\n2 0 3\n1 2 0\n", "--format matrix", {"source": 1, "target": 2}, "0-1 0-2 1-2"),
        ("1 2 7 9\n2 3 5 5\n3 4 1 8\n4 1 2 2\n", "--format matrix", {"source": 1, "target": 2}, "1-2 1-4 2-3 3-4"),
        (matrix(",", [*"012345"], "12345"), "--header", {"header": True}, ONE),
        ("4 3\n0 1\n1 2\n2 3\n", "counts.*--header", {"header": True}, "0-1 1-2 2-3"),
        ("4 3\n0 1\n1 2\n2 3\n", "counts.*--no-header", {"header": False}, "0-1 1-2 2-3 3-4"),
        (rows("9 {} {}"), "never varies.*--source", {"source": 2, "target": 3}, ONE),
        (rows("{} 9 {}"), "never varies.*--source", {"source": 1, "target": 3}, ONE),
        (rows("160000000{2} {0} {1}"), "ambiguous.*--source", {"source": 2, "target": 3}, ONE),
        ("a b c d\nb e\n", "--format adjlist", {"format": "adjlist"}, "a-b a-c a-d b-e"),
        ("a x b\nc x d\n", "--format sif", {"format": "sif"}, "a-b c-d"),
        ("# 1\n2 5\n# 2\n3 1\n", "--format lgl", {"format": "lgl"}, "1-2 2-3"),
    ],
)
def test_two_plausible_readings_are_refused_until_an_option_settles_them(content, message, settled, expected, saved):
    path = saved(content, "network.txt")
    with pytest.raises(InputError, match=message):
        read_graph(path)
    assert spelled(read_graph(path, **settled)) == expected.split()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n".join(GRID[:4]), "matrix that is not square"),
        ("1 0 0\n1 1 0\n0 1 1\n0 0 1\n", "matrix that is not square"),
        ("5 6\n" + rows("{} {} 1"), "6 links are declared"),
        ("0.5 1.25\n0.75 2.5\n", "measurements"),
        ("town,people\nAsh,10\nElm,20\nOak,30\n", "measurements"),
        ('from,to\n1,"2;3"\n2,3\n3,1\n', "several nodes"),
        ("New York Los Angeles\nLos Angeles San Diego\n", "names may hold spaces"),
        ("New York Boston {}\n", "names hold spaces"),
        ("'Le Havre' 'St Malo'\n", "quote opens"),
        ("(1, 2)\n(2, 3\n", "line 2.*truncated"),
        ("(1, 2) 5\n(2, 3) 1\n", "pair and its weight"),
        ("subject,verb,object\na,knows,b\nb,knows,c\nc,knows,a\n", "ambiguous"),
        (matrix(",").replace("0", "oops", 1), "matrix"),
        (matrix(",", ["", *"abcde"], "abcde", one="?"), "row 'a', '\\?' is no number"),
        (matrix(",", ["", *"abcde"], "abcdf"), "row 'f' has no column"),
        ("graph { a -- b; b --", "truncated"),
        ('{"name": "x", "tags": ["a"]}', "no network"),
        ("[JUNCTIONS]\na 1\n[CONDUITS]\nc a b\n", "SWMM.*Save"),
        ("0, 100.00, 33, 0, 1, 60.00 / PSS(R)E 33\nx\ny\n1,'A',138\n", "PSS/E.*psse2mpc"),
        ('<?xml version="1.0"?>\n<!-- x -->\n<net version="1.9"></net>', "SUMO.*net2geojson"),
        ('<!DOCTYPE network SYSTEM "network_v2.dtd">\n<network></network>', "MATSim.*CSV"),
        ("7 @Leeds,+UK bb\t(1) &1 -> <8> {-9}  =a.example r0\n", "Rocketfuel.*adjlist"),
        ("LINESTRING (0 0,1 1)\t7\nLINESTRING (1 1,2 1)\t8\n", "holds shapes"),
        ("DL n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET.*Gephi"),
        ("nodedef>name VARCHAR\na\nedgedef>node1,node2\n", "GDF.*Gephi"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 3\n", "git lfs pull"),
        ("<!DOCTYPE html><html></html>", "web page"),
    ],
)
def test_what_is_no_network_of_ours_is_refused_by_name(content, message, saved):
    with pytest.raises(InputError, match=message):
        read_graph(saved(content, "network.txt"))


def test_a_mutated_text_gives_a_graph_or_our_own_error(saved):
    rng, pieces = random.Random(0), [*" \t\n,;:\"'()[]{}<>#-.019²", "", "9" * 25, "1e999"]
    for _, content, _ in READ * 3:
        start = rng.randrange(len(content))
        path = saved(content[:start] + rng.choice(pieces) + content[start + rng.choice([0, 1, 3, 99]) :], "network.txt")
        try:
            assert read_graph(path).n > 0
        except InputError as error:
            assert "network.txt" in str(error)
