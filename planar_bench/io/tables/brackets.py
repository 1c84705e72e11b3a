"""Text as Python prints it, where a separator inside brackets or quotes separates nothing."""

import ast
import re
from contextlib import suppress

from planar_bench.io.columns import NUMPY_SCALAR

_TOKEN = re.compile(r"""(?<!\w)'(?:[^'\\]|\\.)*'(?!\w)|"(?:[^"\\]|\\.)*"|[()\[\]{}\s,;|:]""")
WHITE = " \t\n"


def depth(text: str) -> int:
    """How many more brackets `text` opens than it closes."""
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def fields(text: str, separators: str) -> list[str]:
    """The parts of `text` between any of `separators` that stand outside brackets and quotes. None is empty."""
    parts, start, level = [], 0, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if len(token) > 1:
            continue
        level += (token in "([{") - (token in ")]}")
        if level == 0 and token in separators:
            parts.append(text[start : match.start()])
            start = match.end()
    return [part for part in map(str.strip, [*parts, text[start:]]) if part]


def inside(text: str) -> str | None:
    """What `text` holds, if it is one bracketed group."""
    if text[:1] + text[-1:] not in ("()", "[]", "{}"):
        return None
    level = 0
    for match in _TOKEN.finditer(text, 0, len(text) - 1):
        level += (match[0] in ("(", "[", "{")) - (match[0] in (")", "]", "}"))
        if level == 0:
            return None
    return text[1:-1] if level == 1 else None


def unwrapped(text: str) -> str:
    """A printed value without NumPy's name for its type."""
    return NUMPY_SCALAR.sub(r"\1", text) if "(" in text else text


def plain(text: str) -> str:
    """A printed value without its quotes."""
    text = unwrapped(text)
    if len(text) < 2 or text[0] != text[-1] or text[0] not in "'\"":
        return text
    if re.search(r"""\\[\\'"ntxu]""", text):
        with suppress(ValueError, SyntaxError):
            return str(ast.literal_eval(text))
    return text[1:-1]


def attributes(text: str) -> dict[str, str] | None:
    """The items of a printed dict, or None for anything else. Nothing in it is run."""
    if text == "{}":
        return {}
    body = inside(text) if text.startswith("{") else None
    items = [fields(item, ":") for item in fields(body or "", ",")]
    if body is None or any(len(item) < 2 for item in items):
        return None
    return {plain(name): plain(":".join(value)) for name, *value in items}


def separator(texts: list[str]) -> str:
    """The separator that stands outside brackets in `texts`, or else white space."""
    found = (mark for mark in "\t;,|" if any(mark in text and len(fields(text, mark)) > 1 for text in texts))
    return next(found, WHITE)
