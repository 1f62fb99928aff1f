"""Text files as programs save them: any encoding and line ending, brought to one."""

import codecs
import re
import unicodedata

import numpy as np

from radcore.errors import InputError

_SAMPLE = 4096  # bytes that show what kind of file this is
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN = {
    b"%PDF": "a PDF document, not a table",
    b"\x89PNG": "an image, not a table",
    b"\xff\xd8\xff": "an image, not a table",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as xlsx or CSV",
    b"CDF\x01": "a netCDF file, not a table; if it is ARM's, give it with --arm",
    b"CDF\x02": "a netCDF file, not a table; if it is ARM's, give it with --arm",
    b"\x89HDF": "a netCDF or HDF file, not a table; if it is ARM's, give it with --arm",
    b"Rar!": "a RAR archive; unpack it first",
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
}
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")


def to_utf8(content: bytes) -> bytes:
    """The text in UTF-8 with LF after every line, from any Unicode encoding or Windows-1252."""
    for magic, what in _FOREIGN.items():
        if content.startswith(magic):
            raise InputError(f"it is {what}")
    if wide := _wide_encoding(content[:_SAMPLE]):
        content = content.decode(wide, "replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    if not content or content.isspace():
        raise InputError("the file is empty")
    if content.count(b"\x00", 0, _SAMPLE) > 2:
        raise InputError("it holds binary data, not a table")
    if content[:_SAMPLE].lstrip().lower().startswith((b"<!doctype", b"<html", b"<?xml")):
        raise InputError("it is a web page, not a table; download the file again")
    # Usually only the headings need decoding.
    split = content.find(b"\n", _SAMPLE) + 1
    if split and np.frombuffer(content, np.uint8)[split:].max(initial=0) < 128:
        content = b"".join([_decode(content[:split]).encode(), memoryview(content)[split:]])
    else:
        content = _decode(content).encode()
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content if content.endswith(b"\n") else content + b"\n"


def _wide_encoding(sample: bytes) -> str:
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > 0.4 * len(sample) and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return ""


def _decode(content: bytes) -> str:
    """Byte by byte, so that a file which two programs have edited is still right."""
    text = content.decode(errors="surrogateescape")
    text = _NOT_UTF8.sub(lambda run: _as_windows(run[0]), text)
    text = unicodedata.normalize("NFC", text)
    return text.translate(_WIDE_BRACKETS) if "（" in text or "［" in text else text


def _as_windows(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252", "replace")
