"""The reports of a run of several solvers."""

import re
import shutil
import subprocess
import tomllib
from xml.etree import ElementTree

import pytest
import sample_results as sample
import sample_scaling

from cactus_median.reports.build import terminal_summary, write_reports
from cactus_median.reports.contents import gather_report
from cactus_median.reports.experiment import crossovers
from cactus_median.reports.folders import write_solver_index
from cactus_median.reports.latex import report_latex
from cactus_median.reports.result import load

ERROR = "\n".join(f"a.cpp:{line}: error" for line in range(300))


def timed(seconds, sizes):
    measured = sample_scaling.measured(
        seconds, sizes=sizes, lines=lambda n: 1e8 * seconds(n), memory=lambda n: 1000 * n
    )
    measured.time = measured.cpu = sample_scaling.timed(seconds, sizes, noise=0)
    return sample_scaling.record(chain=measured)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("several")
    fast, slow, wrong, broken = write_solver_index(folder, ["fast", "slow", sample.AWKWARD, "a.cpp"]).values()
    sample.store(fast, [sample.correctness(), timed(lambda n: 1e-6 * n, sample_scaling.SIZES)])
    sample.store(slow, [sample.correctness(), timed(lambda n: 1e-8 * n**2, sample_scaling.SIZES[:8])])
    sample.failing_run(wrong, solver=sample.AWKWARD, message=sample.AWKWARD)
    sample.store(broken, ["correctness", "scaling"], error=ERROR)
    loaded = load(folder)
    write_reports(loaded)
    return loaded


def test_the_table_has_a_row_for_each_solver_at_the_largest_common_size(result):
    assert "cost at n = 1,024 on chain" in repr(result)
    fast, slow, wrong, broken = result.tables()["solvers"].astype(object).fillna(0).to_numpy().tolist()
    assert fast == pytest.approx(["fast", "PASSED", 0, "linear", 1.024, 1.024])
    assert slow == pytest.approx(["slow", "PASSED", 0, "quadratic", 10.48576, 1.024])
    assert (wrong[1:3], broken[:2]) == (["FAILED: wrong-medians", 3], ["a.cpp", "FAILED to start"])


def test_the_report_is_about_the_users_solver_against_the_oracle(tmp_path):
    names = {"ours": "auto (built in)", "FW": "oracle (built in)", "mine": "my.py:median"}
    costs = {"ours": lambda n: 1e-8 * n, "FW": lambda n: 1e-9 * n**3, "mine": lambda n: 1e-8 * n**2}
    for name, folder in write_solver_index(tmp_path, names).items():
        records = [sample.correctness(), timed(costs[name], sample_scaling.SIZES[:8])]
        sample.store(folder, records, solver=names[name])
    report = gather_report(load(tmp_path).solvers)
    assert report.finding == (
        "mine passed every check, and its growth is quadratic; "
        "it is 102× faster than compiled Floyd-Warshall at n = 1,024"
    )
    assert report.headline == "PASSED: 2 of 2 solvers passed, not counting the oracle itself."
    assert "ours and mine gave no wrong answer" in report_latex(report)
    assert "slower than ours at" in report_latex(report)


def test_the_page_links_each_solvers_report(result):
    page = (result.folder / "report.html").read_text()
    assert "<h1>fast passed every check, and its growth is linear; " in page
    assert page.count("<figure>") == 5
    for each in result.solvers.values():
        assert f'href="{each.folder.relative_to(result.folder)}/report.html"' in page
        assert "figures/" not in (each.folder / "report.md").read_text()


def test_one_table_has_every_solver_by_size(result):
    table = result.tables()["solvers-by-n"].set_index("n")
    assert table.loc[1024].tolist()[:2] == pytest.approx([1.024, 10.48576])
    assert table["slow"].isna().tolist() == [False] * 8 + [True] * 4


def test_the_latex_report_is_prose(result):
    text = (result.folder / "report.tex").read_text()
    assert all(rf"\paragraph{{{heading}.}}" in text for heading in ("Set-up", "Findings", "Limits"))
    assert "Growth is linear for fast; quadratic for slow." in text
    assert (text.count(r"\begin{figure}"), text.count(r"\begin{table}")) == (1, 1)
    assert not any(word in text for word in ("Growth:", "FAILED:", "Warning"))


def test_the_config_keeps_any_name(result):
    config = tomllib.loads((result.folder / "rerun.toml").read_text())
    names = [re.sub("[\ud800-\udfff]", "\ufffd", name) for name in result.solvers]
    assert [each["name"] for each in config["solvers"]] == names


def test_a_build_error_is_whole_only_in_the_solvers_own_report(result):
    assert ERROR in (result.solvers["a.cpp"].folder / "report.html").read_text()
    text = terminal_summary(result)
    assert ("a.cpp:0: error" in text, "a.cpp:150: error" in text) == (True, False)
    assert all(len(line) <= 80 for line in text.splitlines()[:-1] if "Replay:" not in line)


def test_the_result_covers_every_solver(result):
    assert (result.passed, len(result.failures), len(result.to_pandas())) == (False, 1, 7)
    assert set(result.samples()["solver"]) == {"fast", "slow"}
    assert result.tables()["slow/campaigns"]["campaign"].tolist() == ["correctness", "scaling"]
    assert result.tables()["crossovers"].to_numpy().tolist() == [["fast", "slow", 100]]
    suites = ElementTree.parse(result.folder / "junit.xml").getroot()
    assert (suites[0].get("name"), suites[-1].get("name"), suites.get("errors")) == (
        "fast: correctness",
        "a.cpp: start",
        "1",
    )


@pytest.mark.parametrize(
    ("other", "found"),
    [
        ({10: 0.5, 1000: 2.0}, [("level", "other", 100)]),
        ({10: 2.0, 100: 0.5, 1000: 2.0, 10_000: 0.5}, [("other", "level", 3200)]),
        ({10: 0.9, 1000: 5.0}, []),
        ({10: 0.5, 1000: 1.1}, []),
        ({7: 1.0}, []),
    ],
)
def test_a_crossover_is_the_last_clear_change_of_lead(other, found):
    times = {"level": dict.fromkeys([10, 100, 1000, 10_000], 1.0), "other": other}
    assert [(each.faster, each.slower, each.n) for each in crossovers(times)] == found


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("included", [False, True])
def test_the_latex_report_compiles_alone_and_inside_a_paper(result, included):
    body = "".join(rf"\input{{solvers/{each.folder.name}/report}}" for each in result.solvers.values())
    preamble = r"\documentclass{article}\usepackage{graphicx}\begin{document}"
    paper = rf"{preamble}\input{{report}}{body}\typeout{{END}}\end{{document}}"
    (result.folder / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode"]
    source = "paper.tex" if included else "report.tex"
    done = subprocess.run(
        [*command, source], cwd=result.folder, capture_output=True, text=True, errors="replace"
    )
    assert (done.returncode, "\nEND" in done.stdout) == (0, included), done.stdout
    assert included or "[4" not in done.stdout  # a fourth page
