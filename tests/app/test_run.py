import os
from pathlib import Path

import pytest
from junitparser import JUnitXml
from running import command, failures_in, read, write_solver

from cactus_median.cli import main


def test_a_run_leaves_every_report(tmp_path):
    write_solver(tmp_path, "raise SystemExit('the user has a solver.py of their own')")
    environment = os.environ | {"GITHUB_STEP_SUMMARY": str(tmp_path / "step.md")}
    ran = command(
        "run", "correctness", "edge-cases", "--cases", 200, "--max-n", 30, cwd=tmp_path, env=environment
    )
    assert ran.returncode == 0, ran.stderr
    [folder] = (tmp_path / "results").iterdir()
    assert ran.stdout.rstrip().endswith(f"Report: results/{folder.name}/report.html")
    assert "\nPASSED: no failure in " in ran.stdout
    assert "correctness: 200 cases, 0 failures" in ran.stderr
    assert "\x1b" not in ran.stdout + ran.stderr
    summary = read(folder / "summary.json")
    assert (summary["format"], summary["passed"], summary["campaigns"]["correctness"]["cases"]) == (
        1,
        True,
        200,
    )
    assert all("PASSED" in path.read_text() for path in (folder / "report.md", tmp_path / "step.md"))


def test_correctness_takes_a_folder_of_graphs(tmp_path):
    ran = command("run", "correctness", Path(__file__).parents[1] / "cases", "--jobs", 1, "--out", tmp_path)
    assert ran.returncode == 0, ran.stderr
    assert read(tmp_path / "summary.json")["campaigns"]["correctness"]["cases"] > 5


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        ("while True: pass", "timeout"),
        ("import ctypes; ctypes.string_at(0)", "crash"),
        ("kept = [b'x' * 10**7 for _ in range(10**4)]", "memory"),
        ("while True: print('x' * 1000)", "output-flood"),
    ],
)
def test_a_runaway_solver_gives_exit_1_and_a_whole_report(tmp_path, code, kind):
    limits = "--timeout", 0.5 if kind == "timeout" else 60, "--memory", 300, "--max-failures", 2, "--jobs", 1
    limits += "--shrink-seconds", 4  # too short for a search for another interface
    ran = command(
        "run", "correctness", "--solver", write_solver(tmp_path, code), *limits, "--out", tmp_path / "out"
    )
    assert (ran.returncode, "Traceback" in ran.stderr) == (1, False)
    assert [(failure["kind"], failure["n"]) for failure in failures_in(tmp_path / "out")] == [(kind, 1)]
    assert JUnitXml.fromfile(str(tmp_path / "out" / "junit.xml")).failures == 2
    assert kind in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["everything"], "unknown campaign 'everything'"),
        (["--cases", "many"], "--cases must be a whole number"),
        (["--jobs", "0"], "--jobs must be a whole number of at least 1"),
        (["--jobs", "2", "--scheduler", "unused"], "not both"),
        (["--solver", "fastest"], "unknown solver 'fastest'"),
        (["--solver", "missing.py:solve"], "cannot read missing.py"),
        (["--solver", "missing:solve"], "No module named 'missing'"),
        (["--command", "./missing"], "not found"),
        (["--config", "missing.toml"], "missing.toml: No such file"),
        (["--graphs", "missing"], "missing does not exist"),
        (["--resume"], "there is no run"),
        (["exhaustive", "--max-n", "30"], "up to 16"),
        (["correctness", "--max-n", "3000"], "past the oracle's limit"),
        (["correctness", "--expect", "linear"], "scaling campaign"),
    ],
)
def test_bad_usage_exits_2_and_leaves_nothing(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert main(["run", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


def test_a_fault_of_ours_is_no_verdict(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("cactus_median.harness.campaigns.correctness.Correctness.recipes", lambda *_: 1 // 0)
    assert main(["run", "correctness", "--jobs", "1", "--out", str(tmp_path)]) == 3
    assert "a fault in cactus-median" in capsys.readouterr().err


def test_a_run_does_not_resume_after_an_imported_module_has_changed(tmp_path, capsys):
    (tmp_path / "helper.py").write_text("SHIFT = 0")
    solver = write_solver(tmp_path, "import helper\nreturn [v + helper.SHIFT for v in right(graph)]")
    assert (
        main(["run", "correctness", "--cases=5", f"--solver={solver}", "--jobs=1", f"--out={tmp_path}/out"])
        == 0
    )
    assert main(["run", "--resume", f"--out={tmp_path}/out"]) == 0
    (tmp_path / "helper.py").write_text("SHIFT = 1")
    assert main(["run", "--resume", f"--out={tmp_path}/out"]) == 2
    assert "a file that it uses" in capsys.readouterr().err


def test_fail_fast_stops_each_solver_and_overwrite_spares_other_files(tmp_path, capsys):
    wrong = write_solver(tmp_path, "return [0]", "wrong.py")
    options = [
        "run",
        "correctness",
        "exhaustive",
        "--cases=30",
        "--max-n=3",
        "--jobs=1",
        f"--out={tmp_path}/out",
    ]
    assert main([*options, f"--solver={wrong}", "--solver=reference", "--fail-fast"]) == 1
    failed, right = read(tmp_path / "out" / "summary.json")["solvers"].values()
    assert ([each["failures"] for each in failed["campaigns"].values()], right["passed"]) == ([1, 0], True)
    printed = capsys.readouterr().out
    assert (
        printed.index("The result of each campaign")
        < printed.index("FAILED: 1 of 2")
        < printed.index("Replay:")
    )
    (tmp_path / "out" / "notes.txt").write_text("mine")
    assert (main(options), main([*options, "--overwrite"])) == (2, 0)
    assert [(tmp_path / "out" / name).exists() for name in ("notes.txt", "solvers")] == [True, False]
    assert main([*options[:-1], f"--out={tmp_path}", "--overwrite"]) == 2
