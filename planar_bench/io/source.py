"""A file about to be parsed: its bytes, its text, and the user's reading options."""

import codecs
import json
import logging
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from planar_bench.errors import InputError
from planar_bench.io.options import ReadOptions

T = TypeVar("T")

log = logging.getLogger(__name__)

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
# The opening bytes of a compressed stream, and the name of its method.
_PACKINGS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY&SY": "bz2", rb"\xfd7zXZ": "lzma", rb"\(\xb5/\xfd|P\*M\x18": "zstd"}
PACKED_SUFFIX = re.compile(r"(?i)\.(gz|bz2|xz|zstd?)$")


def notice(path: Path | None, message: str) -> None:
    """Tell the user something about a file or, without a `path`, about an object."""
    log.warning("%s", message[0].upper() + message[1:] if path is None else f"{path.name}: {message}")


@dataclass
class Source:
    """A file, read once and only when needed. For a member of a zip file, `archive` is that file."""

    path: Path
    options: ReadOptions
    archive: Path | None = None
    _parsed: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def name(self) -> str:
        """The file's name without any .gz, .bz2, .xz or .zst."""
        return PACKED_SUFFIX.sub("", self.path.name)

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(message, self.path, line)

    @contextmanager
    def refusing(self, errors: Any, message: str, line: int | None = None) -> Iterator[None]:
        """Turn a library's `errors` into ours. A {} in `message` stands for what the library says."""
        try:
            yield
        except InputError:
            raise
        except errors as error:
            raise self.error(message.replace("{}", str(error)), line) from error

    def notice(self, message: str) -> None:
        notice(self.path, message)

    @cached_property
    def data(self) -> bytes:
        """The content, unpacked if it is gzip, bzip2, xz or Zstandard."""
        try:
            with self.path.open("rb") as file:
                if self.path.stat().st_size > MAX_BYTES:
                    raise self.error(f"the file is above the limit of {MAX_BYTES >> 30} GiB. Split the network.")
                packing = next((name for magic, name in _PACKINGS.items() if re.match(magic, file.peek(10))), None)
                data = file.read() if packing is None else self._unpacked(file, packing)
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

    @cached_property
    def json(self) -> Any:
        """The content as JSON. A value on each line makes a list."""
        text = self.text
        try:
            try:
                return json.loads(text)
            except json.JSONDecodeError as error:
                if error.msg != "Extra data" or error.lineno == 1:
                    raise
                return json.loads("[" + re.sub(r"(?<=[}\]])(?=[ \t]*\n\s*[{\[])", ",", text) + "]")
        except (ValueError, RecursionError) as error:
            message = f"malformed JSON ({getattr(error, 'msg', 'beyond our limits')}). Correct it; it may be truncated."
            raise self.error(message, getattr(error, "lineno", 1)) from error

    def once(self, parse: Callable[["Source"], T]) -> T:
        """`parse(self)`, remembered, so that recognising a file and reading it share the work."""
        if parse not in self._parsed:
            self._parsed[parse] = parse(self)
        return self._parsed[parse]

    def with_text(self, text: str, options: ReadOptions | None = None) -> "Source":
        """The same file, to be read as if it held `text`."""
        other = Source(self.path, options or self.options)
        other.text = text
        return other

    def check_unpacked(self, size: int) -> None:
        """Refuse content of `size` bytes that is out of all proportion to the file that holds it."""
        limit = min(MAX_BYTES, EXPANSION_ALLOWANCE + MAX_EXPANSION * (self.archive or self.path).stat().st_size)
        if size > limit:
            raise self.error(f"it unpacks to over {limit >> 20:,} MiB. If you trust it, unpack it yourself.")

    def needs(self, module: str, extra: str) -> Any:
        """Import a library that comes with an extra."""
        with self.refusing(ImportError, f"this needs the {extra} extra. Run: pip install 'planar-bench[{extra}]'"):
            return import_module(module)

    def _unpacked(self, file: Any, packing: str) -> bytes:
        library = import_module("pyarrow" if packing == "zstd" else packing)
        chunks: list[bytes] = []
        try:
            with library.CompressedInputStream(file, packing) if packing == "zstd" else library.open(file) as packed:
                while chunk := packed.read(CHUNK):
                    chunks.append(chunk)
                    self.check_unpacked(len(chunks) * CHUNK)
        except (OSError, EOFError, zlib.error, getattr(library, "LZMAError", OSError)) as error:
            raise self.error(f"the {packing} data is truncated or damaged. Get the file again.") from error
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
