"""From a file, compressed or not and in any encoding, to UTF-8 with one kind of line end."""

import codecs
import importlib
import io
import re
import sys
import unicodedata
import zlib
from collections.abc import Callable, Sequence
from typing import IO, NamedTuple

from cactus_median.graphs.errors import GraphError
from cactus_median.graphs.formats.problems import LineError, check_size

STANDARD_STREAM = "-"
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}

_SIGNATURES = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BINARY_FORMATS = {
    b"\xd0\xcf\x11\xe0": "this is an old or an encrypted workbook; save the sheet as .xlsx or CSV",
    b"\x93NUMPY": "this is a NumPy array, which is not read; save it with numpy.savetxt",
    b"MATLAB 5": "this is a MATLAB file, which is not read; convert it with scipy.io.loadmat and mmwrite",
    b"PAR1\x15": "this is a Parquet file, which is not read; save the table as CSV",
}
_CHUNK = 1 << 24


class SheetChoice(NamedTuple):
    """Which sheet to read: ``name``, which the option ``flag`` gives, or else the one whose header fits."""

    name: str | None
    flag: str
    is_header: Callable[[Sequence[str]], bool]


def load(path: str, encoding: str | None, sheet: SheetChoice, note: Callable[[str], None]) -> bytes:
    """The text of a file or a sheet, as UTF-8 in composed form, every line ended by a line feed."""
    if path == STANDARD_STREAM:
        raw = _read_all(sys.stdin.buffer)
    else:
        with open(path, "rb") as file:
            raw = _read_all(file)
    raw = _decompressed(raw)
    if raw.startswith(b"PK\x03\x04"):
        from cactus_median.graphs.formats.workbook import sheet_text

        raw, encoding = sheet_text(raw, *sheet, note), None
    elif sheet.name is not None:
        raise GraphError(f"{sheet.flag} names a sheet, but this is no .xlsx or .ods workbook")
    data = _as_utf8(raw, encoding, note)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.startswith(b"```"):  # pasted with its Markdown fence; the lines keep their numbers
        data = re.sub(rb"(?m)^```\w*[ \t]*$", b"", data)
    if not data or data.isspace():
        raise GraphError("the file is empty")
    return data if data.endswith(b"\n") else data + b"\n"


def _read_all(stream: IO[bytes], packed: IO[bytes] | None = None) -> bytes:
    """All of a stream. If it decompresses ``packed``, stop once the compression ratio is too high."""
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        check_size(size, packed.tell() if packed else None)
    return b"".join(chunks)


def _decompressed(raw: bytes) -> bytes:
    name = next((name for name, signature in _SIGNATURES.items() if re.match(signature, raw)), None)
    if name is None:
        return raw
    module, packed = importlib.import_module(name), io.BytesIO(raw)
    try:
        with module.open(packed) as stream:
            return _read_all(stream, packed)
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise GraphError(f"the {name} data is damaged: {error}") from None


def _as_utf8(raw: bytes, encoding: str | None, note: Callable[[str], None]) -> bytes:
    if raw[257:263] in (b"ustar\0", b"ustar "):
        raise GraphError("this is a tar archive; unpack it")
    for signature, refusal in _BINARY_FORMATS.items():
        if raw.startswith(signature):
            raise GraphError(refusal)
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    encoding = marked or encoding or _evident_encoding(raw)
    if encoding is None and raw.isascii():
        return raw
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding or "utf-8", "ignore").count("\n") + 1
        if encoding:
            raise LineError(line, f"the text is not valid {encoding}; check its encoding") from None
        text = _western_text(raw, line)
        note(f"line {line} is not UTF-8, so the file is read as Windows-1252; --encoding names another")
    except (LookupError, ValueError):
        raise GraphError(f"the encoding {encoding!r} is unknown") from None
    # A letter with a separate accent looks like the composed one, and must be the same vertex.
    data = unicodedata.normalize("NFC", text.lstrip("\ufeff")).encode(errors="replace")
    check_size(len(data))
    return data


def _evident_encoding(raw: bytes) -> str | None:
    head = raw[:400]
    for name, high_bytes, low_bytes in (("le", head[1::2], head[::2]), ("be", head[::2], head[1::2])):
        if high_bytes.count(0) > len(high_bytes) / 2 and low_bytes.count(0) < len(low_bytes) / 8:
            return f"utf-16-{name}"
    if re.search(rb"[\x01-\x08]", head) and b"\0" in head:
        raise GraphError("this is a binary file, not a graph in a text format")
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", head)
    # A declaration that is legible in single bytes is not in UTF-16, whatever it says.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _western_text(raw: bytes, line: int) -> str:
    """Decode as Windows-1252, unless that seems to be wrong.

    Refused are long runs of accented letters, bytes that it leaves undefined, and a mix with valid UTF-8.
    """
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", raw) or not raw.decode(errors="ignore").isascii():
        raise LineError(
            line,
            "the text is neither all UTF-8 nor Windows-1252; save it as UTF-8, "
            "or name its code page with --encoding (cp1251, gbk, cp932, ...)",
        )
    return raw.decode("cp1252")
