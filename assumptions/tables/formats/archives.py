"""A file's bytes, out of any gzip or zip around them, and the format that they show."""

from __future__ import annotations

import gzip
import io
import re
import zipfile
import zlib
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import IO, Any

from assumptions.support.errors import InputError, Problem, suggest
from assumptions.tables.formats import limits
from assumptions.tables.values.names import as_key

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
# A workbook is a zip too, and is told by one of these parts.
WORKBOOKS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
SIGNATURES = {
    "parquet": rb"PAR1",
    "xls": rb"\xd0\xcf\x11\xe0",
    "sas": rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}",
    "pdf": rb"%PDF-",
    "packed": rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|(?s:.{257})ustar[ \x00]",
    "html": rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html|table|head|meta|body)",
    "xml": rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|XTbML)",
}
SIGNATURE_BYTES = 300
NOT_TABLES = (".pdf", ".doc", ".docx", ".md", ".png", ".jpg")
# What the standard library raises on a damaged archive. Our own errors are `ValueError` too.
DAMAGE = (zipfile.BadZipFile, zlib.error, LZMAError, OSError, EOFError, RuntimeError, ValueError)
DEEPEST = 2
BLOCK_BYTES = 1 << 24
# No table packs a thousandfold. An archive that does is refused before it fills the memory.
LARGEST_RATIO, ALWAYS_ALLOWED = 500, 50_000_000


class SeveralPagesError(InputError):
    """A workbook has several sheets, or an archive several files. `key` would name one."""

    def __init__(self, label: str, key: str, names: list[str]) -> None:
        advice = as_key(key, names[0])
        super().__init__(*Problem.of(label, f"formats.several.{key}", names=names, key=advice))
        self.key, self.names = key, names

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, tuple(self.problems[0])


def read_bytes(path: Path, label: str, count: int = -1) -> bytes:
    try:
        limits.check_size(label, path.stat().st_size)
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError.of(label, "formats.unreadable", reason=error.strerror) from None


def content_of(path: Path, label: str, member: str | None = None) -> bytes:
    """The bytes of the file, or of the one that it packs."""
    data = read_bytes(path, label)
    most = min(limits.MAX_BYTES, max(LARGEST_RATIO * len(data), ALWAYS_ALLOWED))
    try:
        for _ in range(DEEPEST):
            if data.startswith(GZIP):
                data = _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)), most, label)
            elif format_shown(data) == "zip":
                with zipfile.ZipFile(io.BytesIO(data)) as archive:
                    data = _bounded(archive.open(_member(archive, member, label)), most, label)
                member = None
    except InputError:
        raise
    except DAMAGE:
        raise InputError.of(label, "formats.damaged_archive") from None
    if member is not None:
        raise InputError.of(label, "formats.not_an_archive", member=member)
    return data


def format_shown(data: bytes) -> str:
    if data.startswith(ZIP):
        try:
            parts = zipfile.ZipFile(io.BytesIO(data)).namelist()
        except DAMAGE:
            return "xlsx"  # most are, and its reader says that this one is damaged
        return next((kind for part, kind in WORKBOOKS.items() if part in parts), "zip")
    start = data[:SIGNATURE_BYTES]
    shown = (kind for kind, signature in SIGNATURES.items() if re.match(signature, start))
    return "packed" if data.startswith(GZIP) else next(shown, "csv")


def _bounded(stream: IO[bytes] | gzip.GzipFile, most: int, label: str) -> bytes:
    """Count what really comes out, since the size that an archive declares may be false."""
    unpacked = io.BytesIO()
    with stream:
        while block := stream.read(BLOCK_BYTES):
            if unpacked.tell() + len(block) > most:
                raise InputError.of(label, "formats.unpacks_too_large", limit=most)
            unpacked.write(block)
    return unpacked.getvalue()


def _member(archive: zipfile.ZipFile, member: str | None, label: str) -> str:
    names = [
        name
        for name in archive.namelist()
        if not re.search(r"/$|(^|/)(\.|__MACOSX|~\$)", name)
        and not name.lower().endswith(NOT_TABLES)
    ]
    if member is not None:
        alike = [name for name in names if member in (name, PurePosixPath(name).name)]
        if len(alike) != 1 and member not in alike:
            suggestion = suggest(member, names)
            raise InputError.of(label, "formats.no_member", member=member, suggestion=suggestion)
        return member if member in alike else alike[0]
    # EIOPA's monthly archive holds the curves beside other workbooks.
    chosen = [name for name in names if re.search("(?i)EIOPA.*term.structures", name)] or names
    if not chosen:
        raise InputError.of(label, "formats.empty")
    if len(chosen) > 1:
        raise SeveralPagesError(label, "member", chosen)
    return chosen[0]
