"""Plain text and tables as LaTeX, in ASCII that needs no package."""

import re
import unicodedata
from functools import cache

from cactus_median.reports.cells import table_cells
from cactus_median.reports.model import Table
from cactus_median.reports.text import printable

_WIDEST_UNWRAPPED_COLUMN = 45
_LATEX_SYMBOLS = {
    **{c: f"\\{c}" for c in "#$%&_{}"},
    # In braces, because the \\ that ends the row above would take [ and * as its own arguments.
    **{c: f"{{{c}}}" for c in "[]*`"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "–": r"\textendash{}",
    "−": "$-$",
    "×": r"$\times$",
    "±": r"$\pm$",
    "·": r"$\cdot$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≈": r"$\approx$",
    "‘": "{`}",  # noqa: RUF001
    "’": "{'}",  # noqa: RUF001
    "²": "$^2$",
    "³": "$^3$",
    "µ": r"$\mu$",
    "α": r"$\alpha$",
    "β": r"$\beta$",
    "γ": r"$\gamma$",
    "χ": r"$\chi$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_LATEX_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def latex_table(table: Table) -> str:
    """A ``tabular`` in ASCII that needs no package."""
    return f"% {latex_text(table.title)}\n{latex_tabular(table)}\n"


def latex_tabular(table: Table, most_rows: int | None = None) -> str:
    # pandas writes LaTeX through its Styler, which imports matplotlib and leaves [ and γ as they are.
    cells = table_cells(table, most_rows)
    widths = [
        max((len(row[column]) for row in cells.rows), default=0) for column in range(len(cells.headers))
    ]
    columns = "".join(
        "r" if numeric else "l" if width <= _WIDEST_UNWRAPPED_COLUMN else r"p{0.45\linewidth}"
        for numeric, width in zip(cells.numeric, widths, strict=True)
    )
    header, *rows = (" & ".join(map(latex_text, row)) + r" \\" for row in [cells.headers, *cells.rows])
    lines = [
        rf"\begin{{tabular}}{{{columns}}}",
        r"\hline",
        header,
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines)


def latex_text(text: str) -> str:
    # TeX would join -- into a dash and '' into a quotation mark.
    return re.sub(r"([-'])(?=\1)", r"\1{}", "".join(map(_latex_character, printable(text))))


@cache
def _latex_character(character: str) -> str:
    if character in _LATEX_SYMBOLS or character.isascii():
        return _LATEX_SYMBOLS.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[accents[0]]}{{{letter}}}"
    # pdfLaTeX stops at a character that its fonts lack.
    return f"{{[}}U+{ord(character):04X}{{]}}"
