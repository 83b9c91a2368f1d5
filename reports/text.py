"""Users' text, made safe for a terminal, a shell and a file name."""

import hashlib
import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence


def printable(text: str) -> str:
    """The text with control characters, line breaks among them, spelled out as escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def printable_lines(text: str) -> str:
    """As ``printable``, but line breaks stay."""
    return "\n".join(map(printable, text.split("\n")))


def excerpt(text: str, most: int | None = None) -> str:
    """A program's output, to be shown line for line."""
    text = text.replace("\r\n", "\n").expandtabs(4).rstrip().lstrip("\n")
    return printable_lines(clipped(text, most or len(text)))


def clipped(text: str, most: int) -> str:
    """At most so many characters. The middle goes: a number or a traceback says most at its ends."""
    if len(text) <= most:
        return text
    kept = most - len("...")
    return f"{text[: kept - kept // 2]}...{text[len(text) - kept // 2 :]}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def joined(items: Sequence[str], word: str = "and") -> str:
    """As in "a, b and c"."""
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def times_as_much(factor: float) -> str:
    """A factor of at least 1, such as "1.05×", "2.3×" or "640×"."""
    return f"{factor:,.{2 if factor < 2 else 1 if factor < 10 else 0}f}×"


def path_argument(path: os.PathLike[str]) -> str:
    """A path for a command line, on which a leading dash would start an option."""
    return f"./{path}" if str(path).startswith("-") else str(path)


def shell_command(words: Iterable[str]) -> str:
    """One printable line that a shell splits back into these words."""
    return " ".join(shlex.quote(word) if word.isprintable() else _dollar_quoted(word) for word in words)


def flag_of(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def option_text(option: str, value: object) -> str:
    """An option's value as a user would type it."""
    if isinstance(value, list | tuple):
        return (":" if option.endswith("_range") else ",").join(map(str, value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def flag_words(options: Mapping[str, object]) -> list[str]:
    """The words of a command line that gives these options."""
    words = []
    for name, value in options.items():
        words += [flag_of(name)] if value is True else [flag_of(name), option_text(name, value)]
    return words


def flags_of(options: Mapping[str, object]) -> str:
    return shell_command(flag_words(options))


def _dollar_quoted(word: str) -> str:
    # shlex.quote would pass control characters on to the terminal; $'...' spells them out.
    try:
        data = word.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        data = word.encode(errors="surrogatepass")
    spelled = (chr(byte) if 32 <= byte < 127 and chr(byte) not in "\\'" else f"\\{byte:03o}" for byte in data)
    return f"$'{''.join(spelled)}'"


def slug(name: str) -> str:
    """The name in lower-case letters, digits, dashes and underscores. It may be empty."""
    return re.sub(r"[^a-z0-9_-]+", "-", name.lower()).strip("-")[:80]


def file_stem(name: str) -> str:
    """A name fit for a file, a link and an HTML id. Different names stay different."""
    stem = slug(name)
    if stem and stem == name:
        return stem
    return f"{stem}-{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:8]}".lstrip("-")
