import csv
import shutil
import subprocess

import pytest
from sample_results import AWKWARD

from cactus_median.reports.cells import csv_table
from cactus_median.reports.latex_text import latex_table
from cactus_median.reports.model import Table


def table(*rows, columns=("name", "value")):
    return Table("t", "A\ntitle", columns, rows)


def read_back(text):
    return list(csv.reader(text.splitlines()))


def test_csv_keeps_every_digit():
    rows = [('a, "b"', 2**70 + 1), ("third", 1 / 3), ("gap", None), ("-2.5", -4)]
    assert read_back(csv_table(table(*rows)))[1:] == [
        ['a, "b"', "1180591620717411303425"],
        ["third", "0.3333333333333333"],
        ["gap", ""],
        ["-2.5", "-4"],
    ]


@pytest.mark.parametrize("formula", ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "  =1+1"])
def test_csv_cells_and_headers_are_never_formulas(formula):
    text = csv_table(table((formula, f"a;{formula}"), columns=(formula, "b")))
    assert read_back(text) == [[f"'{formula}", "b"], [f"'{formula}", f"a;'{formula}"]]


def test_csv_rows_stay_on_one_line():
    assert read_back(csv_table(table(("\t=1\r\n=2", 1))))[1:] == [[r"\t=1\r\n=2", "1"]]


def test_latex_of_a_small_table():
    assert latex_table(table(("[a]_1 & 5%", 1200), ("--γ \\input{x} é 中", None))).splitlines() == [
        r"% A\textbackslash{}ntitle",
        r"\begin{tabular}{lr}",
        r"\hline",
        r"name & value \\",
        r"\hline",
        r"{[}a{]}\_1 \& 5\% & 1,200 \\",
        r"-{}-$\gamma$ \textbackslash{}input\{x\} \'{e} {[}U+4E2D{]} & - \\",
        r"\hline",
        r"\end{tabular}",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_whatever_the_text(tmp_path):
    codes = [*range(0x400), *map(ord, "–−≤≥")]
    rows = [(chr(code), AWKWARD if code == 0 else code) for code in codes]
    (tmp_path / "table.tex").write_text(latex_table(table(*rows)), encoding="ascii")
    document = r"\documentclass{article}\begin{document}\input{table}\end{document}"
    (tmp_path / "paper.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
