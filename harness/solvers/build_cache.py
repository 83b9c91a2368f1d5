"""Builds that are kept in the user's cache folder, under a digest of all that went into them.

The tools are asked for a build's inputs each time, so a hit never rests on a remembered list or a file's
date. A build whose inputs cannot all be named is not kept, nor is one whose inputs changed while it ran.

An entry is one file, which is renamed into place and starts with a checksum, so concurrent runs need no lock
and a damaged entry is a miss. A hit is copied out, so removing an entry cannot disturb a run that uses it.
"""

import hashlib
import os
import sys
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from msgspec import msgpack

MOST_BYTES = 256 * 2**20

_CHECKSUM_BYTES = 32


class Inputs(NamedTuple):
    facts: Sequence[object]  # such as the command, and what the compiler says of itself
    files: Sequence[str]


class Built(NamedTuple):
    """What a build gave, besides the files in its folder."""

    error: str = ""  # all that the compiler printed, if it failed
    main_class: str = ""
    repeatable: bool = True  # whether the same inputs are sure to give this again


def cached(folder: Path, inputs: Callable[[], Inputs | None], build: Callable[[], Built]) -> Built:
    """Fill the folder, from the cache or by building. A cache that cannot be used only costs time."""
    if (state := _state(inputs())) is None:
        return build()
    key = state[0]
    with suppress(OSError, RuntimeError):  # the latter, if the user has no home folder
        if (built := _restore(key, folder)) is not None:
            return built
    built = build()
    if built.repeatable and _state(inputs()) == state:
        with suppress(OSError, RuntimeError, UnicodeError):
            _store(key, folder, built)
    return built


def cache_folder() -> Path:
    usual = "Library/Caches" if sys.platform == "darwin" else ".cache"
    named = os.environ.get("XDG_CACHE_HOME", "")
    return (Path(named) if os.path.isabs(named) else Path.home() / usual) / "cactus-median" / "builds"


def _state(inputs: Inputs | None) -> tuple[str, list[int]] | None:
    """The key, and when each file last changed, which shows even an edit that was undone."""
    if inputs is None:
        return None
    try:
        changed = [os.stat(file).st_ctime_ns for file in inputs.files]
        contents = [hashlib.sha256(Path(file).read_bytes()).digest() for file in inputs.files]
    except OSError:
        return None
    # The code that builds is an input too.
    ours = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    digest = hashlib.sha256()
    for part in (*ours, *inputs.facts, *inputs.files, *contents):
        digest.update(hashlib.sha256(part if isinstance(part, bytes) else ascii(part).encode()).digest())
    return digest.hexdigest(), changed


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def _restore(key: str, folder: Path) -> Built | None:
    entry = cache_folder() / key
    stored = entry.read_bytes()
    if stored[:_CHECKSUM_BYTES] != _checksum(key, content := stored[_CHECKSUM_BYTES:]):
        return None
    built, files = msgpack.decode(content, type=tuple[Built, dict[str, bytes]])
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
        (folder / name).chmod(0o700)
    with suppress(OSError):
        os.utime(entry)
    return built


def _store(key: str, folder: Path, built: Built) -> None:
    files = {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    content = msgpack.encode((built, files))
    (cache := cache_folder()).mkdir(mode=0o700, parents=True, exist_ok=True)
    partial = cache / f"{key}.{uuid.uuid4().hex}"
    try:
        partial.write_bytes(_checksum(key, content) + content)
        partial.replace(cache / key)
    finally:
        partial.unlink(missing_ok=True)
    _trim(cache)


def _trim(cache: Path) -> None:
    """Keep the entries that were used last, up to the size limit."""
    entries = []
    for path in cache.iterdir():
        with suppress(FileNotFoundError):  # another run may be trimming too
            entries.append((path.stat(), path))
    room = MOST_BYTES
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
        if (room := room - status.st_size) < 0:
            path.unlink(missing_ok=True)
