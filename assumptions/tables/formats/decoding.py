"""The encodings that Excel, Notepad and PowerShell save text in."""

from __future__ import annotations

import codecs
import re

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xc2\xa0|\xe2[\x80\x82][\x80-\xbf]")
# As Windows-1252, a Mac or DOS e-acute is 8E or 82, and other scripts are runs of accents.
NOT_WESTERN = re.compile(rb"[a-z][\x82\x8e]|[\x82\x8e][a-z]|[\xa1-\xff]{4}|\x83")


def as_utf8(data: bytes, label: str, encoding: str | None = None) -> tuple[bytes, str]:
    """The text in UTF-8 with no byte-order mark and plain line ends, and how it was encoded."""
    marked = data.startswith(codecs.BOM_UTF8)
    encoding = encoding or ("utf-8" if marked else _encoding_of(data, label))
    if not (encoding == "utf-8" and data.isascii()):
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            place = _place(label, data, getattr(error, "start", 0))
            raise InputError.of(place, "formats.not_text", encoding=encoding.upper()) from None
        if encoding != "utf-8":
            data = text.encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a"), f"{encoding} with a BOM" if marked else encoding


def _encoding_of(data: bytes, label: str) -> str:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 3:
            return encoding
    if start.count(0) > 10:
        raise InputError.of(label, "formats.binary")
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        if UTF8_LETTER.search(data):
            raise InputError.of(_place(label, data, error.start), "formats.mixed") from None
        if foreign := NOT_WESTERN.search(data):
            place = _place(label, data, foreign.start())
            raise InputError.of(place, "formats.other_encoding") from None
        return "windows-1252"
    return "utf-8"


def _place(label: str, data: bytes, position: int) -> str:
    line = data.count(b"\n", 0, position) + 1
    return Notice("tables.line", file=label, line=line)
