"""Choosing a format: by the user's word, by a mark in the content, by the suffix, and last by the shape of the rows."""

import re
from dataclasses import replace

from planar_bench.errors import InputError
from planar_bench.io.archives import ZIP, members, read_member
from planar_bench.io.formats.foreign import refuse_foreign_bytes, refuse_foreign_text
from planar_bench.io.formats.node_files import companion
from planar_bench.io.recognising.catalogue import ALIASES, FORMATS
from planar_bench.io.source import Source

# Characters in which a format shows itself, with room for a long opening comment.
HEAD = 50_000

_JSON = re.compile(r'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])')
_NOTES = re.compile(r"(?i)(readme|licen[sc]e|copying)[^/]*$|\bgprops\.csv$|\.(md|pdf|html?|png|jpg)$")


def opened(source: Source) -> Source:
    """`source` itself or, if it is a zip archive that is no format of its own, the one network in it."""
    if source.suffix == ".npz" or not source.data.startswith(ZIP) or _zipped_format(source):
        return source
    names = [name for name in members(source) if not _NOTES.search(name)]
    wanted = source.options.layer
    chosen = [name for name in names if wanted in (name, name.rpartition("/")[2])]
    options = replace(source.options, layer=None) if chosen else source.options
    # Unless the user names one, it is the file that has a file of nodes beside it.
    chosen = chosen or [name for name in names if companion(source.path / name.lstrip("/"))] or names
    if len(chosen) != 1:
        raise source.error(
            f"the archive holds no single network. Unpack it, or give --layer, from: {', '.join(names)}."
        )
    member = Source(source.path / chosen[0].lstrip("/"), options, archive=source.path)
    if len(names) > 1 + bool(companion(member.path)):
        source.notice(f"read the links in {chosen[0]} alone. For another file, give --layer.")
    member.data = read_member(source, chosen[0])
    return member


def choose_format(source: Source) -> str:
    """The name of the format in which to read `source`. Where the evidence leaves two, the file is refused."""
    if source.options.format is not None:
        name = str(source.options.format).lower()
        if ALIASES.get(name, name) not in FORMATS:
            raise source.error(f"unknown format {name!r}. Choose from {', '.join(FORMATS)}.")
        return ALIASES.get(name, name)
    by_suffix = next((name for name, entry in FORMATS.items() if source.suffix in entry.suffixes), "edgelist")
    if by_suffix in ("npz", "gpkg", "shapefile"):
        return by_suffix
    if marked := _binary_format(source) or _marked_format(source, by_suffix):
        return marked
    if by_suffix not in ("edgelist", "excel", "parquet", "npy"):
        return by_suffix
    # Naming a column says that the file is a table of links.
    if source.options.source is not None or str(source.options.cost).isdecimal():
        return "edgelist"
    return next((name for name, entry in FORMATS.items() if entry.has_layout_of(source)), "edgelist")


def _zipped_format(source: Source) -> str | None:
    names = members(source)
    if any(name in ("xl/workbook.xml", "xl/workbook.bin", "content.xml") for name in names):
        return "excel"
    if "header.npy" in names or "format.npy" in names:
        return "npz"
    return "shapefile" if any(name.lower().endswith(".shp") for name in names) else None


def _binary_format(source: Source) -> str | None:
    if source.data.startswith(ZIP):
        if name := _zipped_format(source):
            return name
        raise source.error("this is an archive within an archive. Unpack it.")
    refuse_foreign_bytes(source)
    return next((name for name, entry in FORMATS.items() if entry.magic and re.match(entry.magic, source.data)), None)


def _marked_format(source: Source, by_suffix: str) -> str | None:
    head = source.text[:HEAD]
    if _JSON.match(head):
        try:
            document = source.json
        except InputError:
            if by_suffix in ("json", "geojson") or '":' in head[:200]:
                raise
        else:
            keys = document.keys() if isinstance(document, dict) else set()
            if keys & {"links", "edges", "source"} and "type" not in keys:
                return "json"
            if not (name := next((name for name, entry in FORMATS.items() if keys & set(entry.keys)), None)):
                refuse_foreign_text(source, head)
            return name or "json"
    if head.isascii() and not head.encode().translate(None, b"0123456789 \t\n,;.-"):
        return None  # Every mark has a letter or a bracket.
    for name in dict.fromkeys((by_suffix, *FORMATS)):
        if (signature := FORMATS[name].signature) and re.search(signature, head):
            return name
    refuse_foreign_text(source, head)
    return None
