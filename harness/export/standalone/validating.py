"""The command line that the output validators share."""

from __future__ import annotations

import os
import re
import sys
from typing import Callable

from cactus_median.graphs.errors import GraphError

NOT_TEXT = re.compile("[\\x00-\\x08\\x0e-\\x1f\\x7f\\ufffd]")  # control characters, and what was not UTF-8


def validate(check: Callable[[bytes, str, str], str | None]) -> int:
    """``check`` takes the input, the answer's path and the output, and says what is wrong, if anything."""
    if len(sys.argv) < 2:
        print(f"usage: {sys.argv[0]} INPUT [ANSWER FEEDBACK_DIR] < OUTPUT", file=sys.stderr)
        return 2
    if hasattr(sys, "set_int_max_str_digits"):  # PyPy's Decimal is bound by it, and we have our own limit
        sys.set_int_max_str_digits(0)
    answer = sys.argv[2] if len(sys.argv) > 2 else os.path.splitext(sys.argv[1])[0] + ".ans"
    try:
        with open(sys.argv[1], "rb") as stream:
            given = stream.read()
        output = sys.stdin.buffer.read().decode(errors="replace")
        problem = "the output is not plain text" if NOT_TEXT.search(output) else check(given, answer, output)
    except (OSError, GraphError, UnicodeError) as error:
        print(f"cannot judge {sys.argv[1]}: {error}", file=sys.stderr)
        return 2
    if problem:
        print(problem, file=sys.stderr)
    if len(sys.argv) < 4:
        return 1 if problem else 0
    if problem:
        with open(os.path.join(sys.argv[3], "judgemessage.txt"), "wb") as message:
            message.write(problem.encode(errors="replace") + b"\n")
    return 43 if problem else 42
