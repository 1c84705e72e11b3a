"""Graphviz's DOT language."""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from planar_bench.errors import InputError
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.tables.neighbours import Links

# Real files nest about five deep.
MAX_DEPTH = 50
# A link between two groups stands for every pair. Each takes about this much memory.
LINK_BYTES = 100

_TOKEN = re.compile(
    r"(?P<gap>#.*|\s|//.*|/\*(?s:.*?)\*/)"
    r'|(?P<quoted>"(?:[^"\\]|\\[\s\S])*")'
    r"|(?P<sign>--|->|[{}\[\];,:=+<])"
    r"|(?P<word>-?(?:\d+\.\d*|\.\d+)(?:[eE][-+]?\d+)?|-?\d+[eE][-+]\d+|-?(?:\w|[^\x00-\x7f])+)"
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


class _Token(NamedTuple):
    """`kind` is "id", "end", or the sign or keyword itself."""

    kind: str
    text: str
    line: int


def read_dot(source: Source) -> Records:
    """Read one graph, with its subgraphs. A node's id is its name, and `pos` gives its coordinates."""
    return _Parser(source).graph()


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.links = source, Links(source)
        self.tokens = _tokens(source)
        self.next = next(self.tokens)
        self.groups: dict[str, dict[str, None]] = {}
        self.directed = False
        # In a strict graph, the attributes of each pair that is already linked.
        self.known: dict[tuple[str, ...], dict[str, str]] | None = None

    def graph(self) -> Records:
        self.known = {} if self.accept("strict") else None
        self.directed = self.accept("digraph")
        if not self.directed:
            self.take("graph")
        self.accept("id")
        self.block({"node": {}, "edge": {}}, 0)
        self.accept(";")
        if self.next.kind != "end":
            raise self.source.error("more follows the graph. Keep one graph in each file.", self.next.line)
        for data in self.links.nodes.values():
            if place := re.match(r"([-+.\de]+),([-+.\de]+)", data.get("pos", "")):
                data["x"], data["y"] = place.groups()
        return self.links.records(arcs=self.directed)

    def block(self, outer: dict[str, dict[str, str]], depth: int) -> dict[str, None]:
        """Read the statements in braces, and return the nodes that they name."""
        if depth > MAX_DEPTH:
            raise self.source.error(f"subgraphs nest over {MAX_DEPTH} deep. Flatten the graph.", self.next.line)
        defaults = {kind: dict(values) for kind, values in outer.items()}
        named: dict[str, None] = {}
        self.take("{")
        while not self.accept("}"):
            if (kind := self.next.kind) in ("graph", "node", "edge"):
                self.take(kind)
                defaults.get(kind, {}).update(self.attributes())
            elif not self.accept(";"):
                named.update(dict.fromkeys(self.statement(defaults, depth)))
        return named

    def statement(self, defaults: dict[str, dict[str, str]], depth: int) -> list[str]:
        line, groups = self.next.line, [self.nodes(defaults, depth)]
        while self.accept("->" if self.directed else "--"):
            groups.append(self.nodes(defaults, depth))
        data = self.attributes()
        for name in groups[0] if len(groups) == 1 else ():
            self.links.add_node(name).update(data)
        for tails, heads in pairwise(groups):
            if len(tails) * len(heads) > 1:
                self.source.check_unpacked(LINK_BYTES * (len(self.links.pairs) + len(tails) * len(heads)))
            for pair in product(tails, heads):
                own = {**defaults["edge"], **data}
                first = (
                    own
                    if self.known is None
                    else self.known.setdefault(pair if self.directed else tuple(sorted(pair)), own)
                )
                first.update(data)
                if first is own:
                    self.links.add(*pair, line, own)
        return [name for group in groups for name in group]

    def nodes(self, defaults: dict[str, dict[str, str]], depth: int) -> list[str]:
        """One side of a link: a subgraph, or nodes with commas between. A graph's own setting names none."""
        if self.next.kind in ("subgraph", "{"):
            title = self.name() if self.accept("subgraph") and self.next.kind == "id" else None
            group = {} if title is None else self.groups.setdefault(title, {})
            if self.next.kind == "{":
                group.update(self.block(defaults, depth + 1))
            return list(group)
        names: list[str] = []
        while not names or self.accept(","):
            names.append(self.name())
            if self.accept("="):
                self.name()
                return []
            while self.accept(":"):
                self.name()
            if names[-1] not in self.links.nodes:
                self.links.add_node(names[-1]).update(defaults["node"])
        return names

    def attributes(self) -> dict[str, str]:
        data = {}
        while self.accept("["):
            while not self.accept("]"):
                name = self.name()
                data[name] = self.name() if self.accept("=") else "true"
                if not self.accept(","):
                    self.accept(";")
        return data

    def name(self) -> str:
        text = self.take("id")
        while self.accept("+"):
            text += self.take("id")
        return text

    def accept(self, kind: str) -> bool:
        found = self.next.kind == kind
        if found:
            self.next = next(self.tokens)
        return found

    def take(self, kind: str) -> str:
        token = self.next
        if not self.accept(kind):
            raise _unexpected(self.source, token.text, token.line)
        return token.text


def _unexpected(source: Source, text: str, line: int) -> InputError:
    if not text:
        return source.error("the file ends inside the graph. Get it again; it may be truncated.", line)
    return source.error(f"unexpected {text[:40]!r}. Correct the DOT, and quote names that hold signs.", line)


def _tokens(source: Source) -> Iterator[_Token]:
    text, position, line = source.text, 0, 1
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise _unexpected(source, text[position], line)
        token, end = match[0], match.end()
        if token == "<":
            end = _end_of_html(source, position, line)
            yield _Token("id", text[position + 1 : end - 1], line)
        elif match.lastgroup == "quoted":
            yield _Token("id", token[1:-1].replace("\\\n", "").replace('\\"', '"'), line)
        elif match.lastgroup != "gap":
            is_id = match.lastgroup == "word" and token.lower() not in _KEYWORDS
            yield _Token("id" if is_id else token.lower(), token, line)
        line, position = line + text.count("\n", position, end), end
    yield _Token("end", "", line)


def _end_of_html(source: Source, start: int, line: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(source.text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise _unexpected(source, "", line)
