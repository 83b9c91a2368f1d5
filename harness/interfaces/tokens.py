"""A program's output as tokens. No number is lost to a label or to punctuation that touches it."""

import re
from functools import partial
from itertools import repeat
from typing import NamedTuple

# Brackets and commas separate tokens, as in a printed list. So does the wrapping of a numpy scalar.
_SEPARATOR = re.compile(r"(?:[\s,\[\]\ufeff]|np\.\w+(?=\())+")
_NUMBER = re.compile(
    r"[-+]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|(?<![a-z])(?:nan|inf(?:inity)?)(?![a-z]))",
    re.IGNORECASE,
)


class Token(NamedTuple):
    """A number, or a piece of text that has none. ``3:6`` gives two tokens, and the second is joined."""

    text: str
    is_number: bool
    line: int
    label: str = ""  # the text that touches a number from the left
    joined: bool = False


_token = partial(tuple.__new__, Token)  # several times faster than calling the class


def tokens_of(output: str) -> list[Token]:
    tokens: list[Token] = []
    for line, text in enumerate(output.replace("\N{MINUS SIGN}", "-").splitlines()):
        if text.replace(" ", "").isdigit():  # as most lines are, and the longest
            tokens += map(_token, zip(text.split(), repeat(True), repeat(line), repeat(""), repeat(False)))
            continue
        for piece in filter(None, _SEPARATOR.split(text)):
            if piece.isdigit():
                tokens.append(Token(piece, True, line))
                continue
            start = 0
            for number in _NUMBER.finditer(piece):
                tokens.append(Token(number[0], True, line, piece[start : number.start()], start > 0))
                start = number.end()
            if not start:
                tokens.append(Token(piece, False, line))
    return tokens
