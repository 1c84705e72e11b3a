"""Zip archives, read in memory and within the limits on size."""

import io
import zipfile
import zlib

from planar_bench.io.source import CHUNK, Source

ZIP = b"PK\x03\x04"

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def members(source: Source) -> list[str]:
    """The files in the archive, less those that macOS adds."""
    names = (entry.filename for entry in source.once(_archive).infolist() if not entry.is_dir())
    return [name for name in names if "__MACOSX/" not in name and not name.rpartition("/")[2].startswith(".")]


def read_member(source: Source, name: str) -> bytes:
    """A member's content. zipfile stops at the size that the archive declares, and then checks the sum."""
    archive = source.once(_archive)
    try:
        with archive.open(name) as member:
            return b"".join(iter(lambda: member.read(CHUNK), b""))
    except _DAMAGE as error:
        raise source.error(f"cannot unpack {name} ({error}). Get the file again, or unpack it yourself.") from error


def _archive(source: Source) -> zipfile.ZipFile:
    data = source.data
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE as error:
        raise source.error("the zip archive is truncated or damaged. Get the file again.") from error
    source.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
    # zipfile unpacks the other methods without any bound on a single step.
    if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.infolist()):
        raise source.error("the archive uses an unusual compression. Unpack it yourself.")
    return archive
