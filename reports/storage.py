"""Write files atomically, and read stored JSON into validated records."""

import json
import os
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from cactus_median.graphs import GraphError

FORMAT = 1

Record = TypeVar("Record")


class RecordError(GraphError):
    """A stored file is unreadable, damaged or of an unknown format. The message names the file and key."""


def write_atomically(path: Path, content: str | bytes, *, durable: bool = True) -> None:
    """Replace a file so that a kill or a full disk leaves the old content or the new, never a part.

    With ``durable``, that also holds after a power cut.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from error


def write_json(path: Path, record: object) -> None:
    """Write a record with each top-level key on its own line, which keeps a graph's arrays compact."""
    items = msgspec.to_builtins(record).items()
    lines = [f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in items]
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def read_json(path: Path) -> dict[str, Any]:
    # msgspec's own parser refuses lone surrogates, which file names and a solver's messages can hold.
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise RecordError(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise RecordError(f"{path}: not valid JSON: {error}") from None
    if not isinstance(document, dict) or "format" not in document:
        raise RecordError(f"{path}: not a cactus-median file: it has no 'format' key")
    if document["format"] != FORMAT:
        raise RecordError(
            f"{path}: format {document['format']!r:.20} is unknown: this release reads {FORMAT}"
        )
    return document


def read_record(path: Path, kind: type[Record]) -> Record:
    """The record in a file. Unknown keys are ignored; anything else amiss raises RecordError."""
    try:
        return msgspec.convert(read_json(path), kind)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise damaged(path, str(error)) from None


def damaged(path: Path, cause: str) -> RecordError:
    return RecordError(f"{path}: damaged record: {cause}")
