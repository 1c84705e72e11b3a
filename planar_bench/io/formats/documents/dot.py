"""Graphviz's DOT language. Lark parses it, by the grammar at graphviz.org/doc/info/lang.html."""

import re
from itertools import pairwise, product
from typing import Any

from lark import Lark, UnexpectedInput

from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.neighbours import Links

# Real files nest about five deep.
MAX_DEPTH = 50
# A link between two groups stands for every pair. Each takes about this much memory.
LINK_BYTES = 100

_GRAMMAR = r"""
start: [STRICT] (GRAPH | DIGRAPH) [name] block ";"?
block: "{" (defaults | setting | chain | ";")* "}"
defaults: (GRAPH | NODE | EDGE) attributes
setting: name "=" name
chain: (nodes | subgraph) (SIGN (nodes | subgraph))* attributes
subgraph: ["subgraph"i [name]] block | "subgraph"i name
nodes: node ("," node)*
node: name (":" name)*
attributes: ("[" (item ("," | ";")?)* "]")*
item: name ["=" name]
name: (WORD | QUOTED | HTML) ("+" (WORD | QUOTED | HTML))*

STRICT: "strict"i
GRAPH: "graph"i
DIGRAPH: "digraph"i
NODE: "node"i
EDGE: "edge"i
SIGN: "--" | "->"
WORD: /-?(\d+\.\d*|\.\d+)([eE][-+]?\d+)?|-?\d+[eE][-+]\d+|-?(\w|[^\x00-\x7f\s])+/
QUOTED: /"([^"\\]|\\.)*+"/s
HTML: /<([^<>]|<([^<>]|<[^<>]*+>)*+>)*+>/
%ignore /\s+|#.*|\/\/.*|\/\*(.|\n)*?\*\//
"""
_PARSER = Lark(_GRAMMAR, parser="lalr", lexer="basic")

Defaults = dict[str, dict[str, str]]


def read_dot(source: Source) -> Records:
    """Read one graph, with its subgraphs. A node's id is its name, and `pos` gives its coordinates."""
    try:
        strict, kind, _, block = _PARSER.parse(source.text).children
    except UnexpectedInput as error:
        found = getattr(error, "token", None) or getattr(error, "char", "")
        problem = f"unexpected {found[:40]!r}. Correct the DOT, quote names that hold signs, and keep to one graph."
        if found in ("", '"', "<"):
            problem = "the file ends inside the graph. Get it again; it may be truncated."
        raise source.error(problem, error.line) from error
    graph = _Graph(source, strict is not None, str(kind).lower() == "digraph")
    graph.add_block(block, {"node": {}, "edge": {}}, 0)
    for data in graph.nodes.values():
        if place := re.match(r"([-+.\de]+),([-+.\de]+)", data.get("pos", "")):
            data["x"], data["y"] = place.groups()
    return graph.records(arcs=graph.directed)


class _Graph(Links):
    def __init__(self, source: Source, strict: bool, directed: bool) -> None:
        super().__init__(source)
        self.strict, self.directed = strict, directed
        self.groups: dict[str, dict[str, None]] = {}
        # In a strict graph, the attributes of each pair that is already linked.
        self.known: dict[tuple[str, ...], dict[str, str]] = {}

    def add_block(self, block: Any, outer: Defaults, depth: int) -> dict[str, None]:
        """Add the statements in braces, and return the nodes that they name."""
        if depth > MAX_DEPTH:
            raise self.source.error(f"subgraphs nest over {MAX_DEPTH} deep. Flatten the graph.")
        defaults = {kind: dict(values) for kind, values in outer.items()}
        named: dict[str, None] = {}
        for statement in block.children:
            *parts, attributes = statement.children
            if statement.data == "defaults":
                defaults.get(parts[0].lower(), {}).update(_attributes(attributes))
            elif statement.data == "chain":
                sides, data = [self.add_side(side, defaults, depth) for side in parts[::2]], _attributes(attributes)
                for name in sides[0] if len(sides) == 1 else ():
                    self.add_node(name).update(data)
                for sign, (tails, heads) in zip(parts[1::2], pairwise(sides), strict=True):
                    self.add_links(sign, tails, heads, defaults["edge"], data)
                named.update((name, None) for side in sides for name in side)
        return named

    def add_side(self, side: Any, defaults: Defaults, depth: int) -> list[str]:
        """Add one side of a link, which is a subgraph or a list of nodes, and return its nodes."""
        if side.data == "subgraph":
            title, *blocks = side.children
            group = {} if title is None else self.groups.setdefault(_text(title), {})
            for block in blocks:
                group.update(self.add_block(block, defaults, depth + 1))
            return list(group)
        names = [_text(node.children[0]) for node in side.children]
        for name in names:
            self.nodes.setdefault(name, dict(defaults["node"]))
        return names

    def add_links(
        self, sign: Any, tails: list[str], heads: list[str], usual: dict[str, str], own: dict[str, str]
    ) -> None:
        if (sign == "->") != self.directed:
            raise self.source.error(f"unexpected '{sign}'. A graph has --, and a digraph has ->.", sign.line)
        if len(tails) * len(heads) > 1:
            self.source.check_unpacked(LINK_BYTES * (len(self.pairs) + len(tails) * len(heads)))
        for pair in product(tails, heads):
            key = pair if self.directed else tuple(sorted(pair))
            if not self.strict or key not in self.known:
                self.known[key] = dict(usual)
                self.add(*pair, sign.line, self.known[key])
            self.known[key].update(own)


def _attributes(listed: Any) -> dict[str, str]:
    items = (item.children for item in listed.children)
    return {_text(name): "true" if value is None else _text(value) for name, value in items}


def _text(name: Any) -> str:
    parts = (part if part.type == "WORD" else part[1:-1] for part in name.children)
    return "".join(part.replace("\\\n", "").replace('\\"', '"') for part in parts)
