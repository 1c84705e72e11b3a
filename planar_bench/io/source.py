"""A file about to be parsed: its bytes, its text, and the user's reading options."""

import codecs
import gzip
import logging
import re
import zlib
from dataclasses import dataclass, fields
from difflib import get_close_matches
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

from planar_bench.errors import InputError

log = logging.getLogger(__name__)

REPEATS = ("pair", "keep", "merge")
# An edge list of all of Europe's roads is about 1 GiB.
MAX_BYTES = 32 * 2**30
# Network files shrink about tenfold. Past the allowance, far more than that marks a decompression bomb.
MAX_EXPANSION = 200
EXPANSION_ALLOWANCE = 64 * 2**20
CHUNK = 2**22

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
# An accented Latin letter in UTF-8. A file with one is damaged UTF-8, and not Windows-1252.
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read_graph`, which describes them."""

    format: str | None = None
    source: str | int | None = None
    target: str | int | None = None
    cost: Any = None
    node_weight: Any = None
    protected: Any = None
    nodes: str | Path | None = None
    repeats: str | None = None
    layer: str | None = None
    snap: float | None = None
    drop_connectors: bool | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None

    @classmethod
    def checked(cls, given: dict[str, Any]) -> "ReadOptions":
        """Build from keywords, naming any that is unknown."""
        known = [option.name for option in fields(cls)]
        for name in sorted(given.keys() - known):
            from planar_bench.options import Options

            close = get_close_matches(name, [*known, *Options.__dataclass_fields__], n=1)
            hint = f"Did you mean {close[0]!r}? " if close else ""
            raise InputError(f"unknown option {name!r}. {hint}The reading options are {', '.join(known)}.")
        return cls(**given)

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _DELIMITER_NAMES.get(self.delimiter, self.delimiter))
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n' or not self.delimiter.isascii():
                raise InputError(f"delimiter is {self.delimiter!r}. Give one character, 'tab' or 'space'.")
        if self.repeats not in (None, *REPEATS):
            raise InputError(f"repeats is {self.repeats!r}. Choose from {', '.join(REPEATS)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal is {self.decimal!r}. Give '.' or ','.")
        if self.snap is not None and not (isinstance(self.snap, Real) and 0 <= self.snap < float("inf")):
            raise InputError(f"snap is {self.snap!r}. Give a distance, zero or more.")
        if (self.source is None) != (self.target is None):
            raise InputError("give both --source and --target, or neither.")

    def refuse_unused(self, used: tuple[str, ...], kind: str, path: Path | None = None) -> None:
        """Refuse an option that only other formats use, which the user would wrongly think applied."""
        for name in ("source", "layer", "snap", "drop_connectors", "delimiter", "header"):
            if name not in used and getattr(self, name) is not None and getattr(self, name) is not False:
                raise InputError(f"--{name.replace('_', '-')} does not apply to {kind} input. Leave it out.", path)


@dataclass
class Source:
    """A file, read once and only when needed."""

    path: Path
    options: ReadOptions

    @property
    def name(self) -> str:
        """The file's name without any .gz."""
        return re.sub(r"(?i)\.gz$", "", self.path.name)

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(message, self.path, line)

    def notice(self, message: str) -> None:
        log.warning("%s: %s", self.path.name, message)

    @cached_property
    def data(self) -> bytes:
        """The content, unpacked if it is gzip."""
        try:
            with self.path.open("rb") as file:
                size = self.path.stat().st_size
                if size > MAX_BYTES:
                    raise self.error(f"the file is above the limit of {MAX_BYTES >> 30} GiB. Split the network.")
                data = self._unpacked(file, size) if file.peek(2)[:2] == b"\x1f\x8b" else file.read()
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise self.error("the gzip data is truncated or damaged. Get the file again.") from error
        except OSError as error:
            raise self.error(f"cannot read ({error.strerror or error}). Check the path.") from error
        if not data:
            raise self.error("the file is empty. Give one that lists links.", 1)
        return data

    @cached_property
    def text(self) -> str:
        """The decoded content, with every kind of line end as a newline."""
        text = self._decoded().lstrip("\ufeff").rstrip("\x1a")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise self.error("this is binary data, not a network in text. Export it as CSV or GraphML.", line)
        if not text or text.isspace():
            raise self.error("the file is empty. Give one that lists links.", 1)
        return text

    def _unpacked(self, file: Any, size: int) -> bytes:
        limit = min(MAX_BYTES, EXPANSION_ALLOWANCE + MAX_EXPANSION * size)
        chunks: list[bytes] = []
        with gzip.open(file) as packed:
            while chunk := packed.read(CHUNK):
                chunks.append(chunk)
                if len(chunks) * CHUNK > limit:
                    raise self.error(f"it unpacks to over {limit >> 20:,} MiB. If you trust it, unpack it yourself.")
        return b"".join(chunks)

    def _decoded(self) -> str:
        data = self.data
        encoding = _marked_encoding(data) or self.options.encoding or _evident_encoding(data)
        try:
            try:
                return data.decode(encoding or "utf-8")
            except UnicodeDecodeError:
                if encoding is not None or (_UTF8_LETTER.search(data) and b"\0" not in data):
                    raise
            text = data.decode("latin-1" if b"\0" in data else "cp1252")
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise self.error(
                f"not valid {encoding or 'UTF-8'} text. Correct the line, or give --encoding.", line
            ) from error
        except LookupError as error:
            raise self.error(f"unknown encoding {encoding!r}. Give an --encoding such as utf-8 or cp1252.") from error
        if "\0" not in text:
            self.notice("not UTF-8, so read as Windows-1252. If names look wrong, give --encoding.")
        return text


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _evident_encoding(data: bytes) -> str | None:
    """Unmarked UTF-16, in which every other byte of mostly Latin text is zero, or what an XML file declares."""
    head = data[:400]
    for name, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return name
    declared = _XML_ENCODING.match(head)
    # A declaration that is legible as ASCII cannot truly be in UTF-16.
    return declared[1].decode() if declared and b"16" not in declared[1] else None
