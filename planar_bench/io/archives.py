"""Zip archives, read in memory and within the limits on size."""

import io
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from planar_bench.io.options import ReadOptions
from planar_bench.io.source import CHUNK, Source

ZIP = b"PK\x03\x04"
# A workbook needs its file .rels.
_HIDDEN = re.compile(r"__MACOSX/|(^|/)\.(?!rels$)[^/]*$")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, KeyError)


def members(source: Source) -> list[str]:
    """The files in the archive, less hidden ones such as those that macOS adds."""
    names = (entry.filename for entry in source.once(_archive).infolist() if not entry.is_dir())
    return [name for name in names if not _HIDDEN.search(name)]


def read_member(source: Source, name: str) -> bytes:
    """A member's content. zipfile stops at the size that the archive declares, and then checks the sum."""
    archive = source.once(_archive)
    try:
        with archive.open(name) as member:
            return b"".join(iter(lambda: member.read(CHUNK), b""))
    except DAMAGE as error:
        raise source.error(f"cannot unpack {name} ({error}). Get the file again, or unpack it yourself.") from error


def source_at(path: Path, options: ReadOptions) -> Source:
    """The file at `path`, which may lead into an archive, as in roads.zip/nodes.csv."""
    source = Source(path, options, next(filter(Path.is_file, path.parents), None))
    if source.archive is not None:
        source.data = read_member(Source(source.archive, options), path.relative_to(source.archive).as_posix())
    return source


def is_file(path: Path) -> bool:
    """Whether `source_at` would find a file."""
    with suppress(*DAMAGE):
        for archive in filter(Path.is_file, path.parents):
            with zipfile.ZipFile(archive) as opened:
                return path.relative_to(archive).as_posix() in opened.namelist()
        return path.is_file()
    return False


def _archive(source: Source) -> zipfile.ZipFile:
    with source.refusing(DAMAGE, "the zip archive is truncated or damaged. Get the file again."):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    source.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
    # zipfile unpacks the other methods without any bound on a single step.
    if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.infolist()):
        raise source.error("the archive uses an unusual compression. Unpack it yourself.")
    return archive
