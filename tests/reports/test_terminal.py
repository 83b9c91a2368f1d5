import re

import pytest
import sample_results as sample
from sample_results import terminal_summary

from cactus_median.cli.report import show_summary
from cactus_median.reports import build
from cactus_median.reports.cells import cell_text
from cactus_median.reports.junit import junit_xml
from cactus_median.reports.model import Table
from cactus_median.reports.result import RunResult, load
from cactus_median.reports.terminal import format_table


def words_by_line(text):
    return [line.split() for line in text.splitlines()]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2**70 + 1, "1,180,591,620,717,411,303,425"),
        (0.012345, "0.0123"),
        (2.0, "2.00"),
        (100.0, "100"),
        (999.7, "1,000"),
        (3.2e-7, "3.20e-07"),
        (float("inf"), "inf"),
        (True, "yes"),
        (None, "-"),
    ],
)
def test_cell_text(value, text):
    assert cell_text(value) == text


def test_a_table_with_gaps():
    rows = [("007", 10**6, None), (None, 2, 0.25)]
    lines = words_by_line(format_table(Table("t", "Title", ["name", "n", "time"], rows)))
    assert lines[:2] == [["Title"], ["name", "n", "time"]]
    assert lines[3:] == [["007", "1,000,000", "-"], ["-", "2", "0.250"]]


def test_an_empty_table_says_so():
    assert format_table(Table("t", "Title", ["a"], [])) == "Title\n(no rows)"


def test_wide_text_wraps_and_loses_no_word():
    words = [f"word{index}" for index in range(30)]
    columns = ["text", "a header of many words", "n"]
    text = format_table(Table("t", "Title", columns, [(" ".join(words), 1, 10**30)]))
    assert max(map(len, text.splitlines())) <= 80
    assert {*words, f"{10**30:,}"} <= set(text.split())


def test_a_passing_run(tmp_path):
    records = [
        sample.correctness(),
        sample.edge_cases(),
        sample.exhaustive(),
        sample.large(),
        sample.faults(),
    ]
    text = terminal_summary(sample.store(tmp_path, records))
    assert text.startswith("PASSED: no failure in 8,337 cases of 5 campaigns.")
    assert text.endswith(str(tmp_path / "report.html"))
    for fact in (
        "7 (quick profile)",
        "numpy 2.1",
        "Test CPU, 2 cores, 7.8 GiB",
        "2,111 graphs, all to n",
    ):
        assert fact in text
    assert "from 2 named inputs" in text
    assert "deep chain" not in text
    assert len(text.splitlines()) < 30


def test_only_the_edge_cases_that_failed_are_listed(tmp_path):
    record = sample.edge_cases(failures=1)
    record.rows.append({"case": "giant-star", "n": 9, "outcome": "timeout"})
    text = terminal_summary(sample.store(tmp_path, [record]))
    assert "Edge cases that failed: giant-star." in text
    assert "one vertex" not in text


def test_a_survivor_is_named(tmp_path):
    rows = [sample.fault("seen"), sample.fault("unseen", caught=False)]
    record = sample.faults(rows=rows, failures=1, problems=["A fault survived."])
    text = terminal_summary(sample.store(tmp_path, [record]))
    assert "1 of 2 planted faults" in text
    assert "The solver has unseen." in text
    assert "The solver has seen." not in text
    assert "faults: A fault survived." in text


def test_a_failure_outranks_an_unfinished_run(tmp_path):
    text = terminal_summary(sample.failing_run(tmp_path, "large"))
    assert text.startswith("FAILED: 5 failures in 2,000 cases (correctness). Not finished: large.")


def test_many_failures_and_files_stay_short_and_the_smallest_is_shown(tmp_path):
    files = {f"graph-{index}.csv": [1, int(index == 900)] for index in range(1000)}
    failures = {f"{index}.json": sample.failure() for index in range(20)}
    failures["z.json"] = sample.failure(n=1, edges=[], lengths=[], weights=[1])
    results = sample.store(tmp_path, [sample.correctness(failures=21, groups={"file": files})], failures)
    text = terminal_summary(results)
    assert len(text.splitlines()) < 100
    assert "graph-900.csv" in text
    assert "z.json" in text
    assert "20 more counterexamples" in text


def test_users_text_cannot_drive_the_terminal_or_widen_it(tmp_path):
    text = terminal_summary(
        sample.failing_run(
            tmp_path / "\x1b[2J",
            solver=sample.AWKWARD * 5,
            message=f"{sample.AWKWARD}\n" * 500,
            case=sample.AWKWARD,
            replay_arguments=["--command", sample.AWKWARD],
        )
    )
    lines = text.split("\n")
    assert all(line.isprintable() for line in lines)
    assert all(len(line) <= 80 for line in lines[:-1] if "Replay:" not in line)
    assert len(lines) < 70


def test_the_counterexample_comes_first(tmp_path):
    lines = terminal_summary(sample.failing_run(tmp_path, sample.large())).splitlines()
    assert lines[1:4] == ["", "wrong-medians: tie.json", "  the medians differ"]


@pytest.mark.parametrize(
    ("terminal", "no_colour", "coloured"), [(True, "", True), (True, "1", False), (False, "", False)]
)
def test_colour_needs_a_terminal_and_no_objection(
    tmp_path, monkeypatch, capsys, terminal, no_colour, coloured
):
    monkeypatch.setattr("sys.stdout.isatty", lambda: terminal)
    monkeypatch.setenv("NO_COLOR", no_colour)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("GITHUB_STEP_SUMMARY", raising=False)
    show_summary(load(sample.failing_run(tmp_path).folder), verbose=False)
    assert ("\x1b[" in capsys.readouterr().out) is coloured


def test_a_run_without_a_folder_names_no_file(tmp_path):
    results = sample.failing_run(tmp_path)
    results.folder = None
    result = RunResult(None, {"mine": results})
    for text in (repr(result), build.terminal_summary(result), junit_xml(results), result._repr_html_()):
        assert "the medians differ" in text
        assert not re.search(r"\.json|replay|report\.html", text)


@pytest.mark.parametrize(
    "to_copy",
    [
        "cactus-median generate -n 1024 --shape star --seed 0",
        "--input 'n / weights / u v' --any-median --first-id 1",
    ],
)
def test_a_hint_wraps_around_what_there_is_to_copy(tmp_path, to_copy):
    hint = f"{'Some words first. ' * 3}{to_copy} {'and some words after ' * 5}"
    lines = terminal_summary(sample.store(tmp_path, [sample.large(hints=[hint])])).splitlines()
    assert any(to_copy in line for line in lines)
    assert max(map(len, lines[:-1])) <= 80
