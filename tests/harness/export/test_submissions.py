"""The submissions of a package must build and start from their folders, with none of our flags."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from running import command_here

from cactus_median.harness.export import planted, request
from cactus_median.harness.export.named import Judged
from cactus_median.harness.export.submissions import submissions
from cactus_median.harness.export.task import Task
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.reports.verdicts import Verdict

MAIN = "public static void main(String[] a) { System.out.println(%s); }"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def submitted(files, package="legacy", verdicts=()):
    """The paths of the first file's submission, and the warnings."""
    for name, text in files.items():
        Path(name).write_text(text)
    name, warnings = next(iter(files)), []
    judged = Judged(name, solver_from(Settings(source=name)), dict(enumerate(verdicts)))
    contents = submissions(Task.of(Settings(), package), [judged], warnings.append)
    for path, content in contents.items():
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_bytes(content)
    return sorted(map(Path, contents)), warnings


def printed_by(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.skipif(not shutil.which("javac"), reason="needs a JDK")
@pytest.mark.parametrize(
    ("text", "names", "printed"),
    [
        (f"public class Tree {{ {MAIN % 7} }}", ["Tree"], "7\n"),
        (
            "package a.b; class Tree { " + MAIN % 'System.getProperty("ONLINE_JUDGE")' + " }",
            ["Main", "download"],
            "true\n",
        ),
    ],
    ids=["renamed", "launched"],
)
def test_java_starts_from_the_class_that_a_file_is_named_after(text, names, printed):
    paths, _ = submitted({"download.java": text})
    assert [path.stem for path in paths] == names
    printed_by("javac", "-J-XX:TieredStopAtLevel=1", "-d", "built", *paths)
    assert printed_by("java", "-cp", "built", names[0]) == printed


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_c_keeps_its_header_and_its_definition():
    source = '#include "own.h"\r\nint main(void) { printf("%d", ONLINE_JUDGE); }'
    [source, _], [warning] = submitted({"a b.c": source, "own.h": "#include <stdio.h>\n"})
    assert "ONLINE_JUDGE" in warning
    printed_by("gcc", "-o", "program", source)
    assert printed_by("./program") == "1"


def test_python_keeps_its_modules():
    [module, entry], _ = submitted({"z.py": "import a\nprint(a.X)\n", "a.py": "X = 7\n"})
    assert (module.name, entry.name, printed_by(sys.executable, entry)) == ("a.py", "main.py", "7\n")


@pytest.mark.parametrize(
    ("verdicts", "legacy", "current"),
    [
        ([Verdict.PASSED], "accepted", "accepted"),
        ([Verdict.WRONG_ANSWER, Verdict.GARBAGE], "wrong_answer", "wrong_answer"),
        ([Verdict.WRONG_COST, Verdict.TIMEOUT], "time_limit_exceeded", "rejected"),
        ([Verdict.TIMEOUT, Verdict.MEMORY], "run_time_error", "brute_force"),
    ],
)
def test_the_folder_follows_from_all_verdicts(verdicts, legacy, current):
    for package, folder in (("legacy", legacy), ("2025-09", current)):
        [path], _ = submitted({"a.py": "print(0)\n"}, package, verdicts)
        assert path.parts[1] == folder


def test_a_later_crash_decides_the_folder_and_each_package_has_its_own_uuid(monkeypatch, capsys):
    monkeypatch.setattr(planted, "FAULTS", {})
    monkeypatch.setattr(request, "counterexamples", lambda *_: [])
    Path("a.py").write_text("assert int(input().split()[0]) < 12\nprint(-1)\n")
    flags = "--icpc", "--count", 3, "--n-range", "1:12", "--output", "cost"
    assert command_here("export", "one", *flags, "--source", "a.py") == 0
    assert "a.py: wrong-cost on 01-sample, " in capsys.readouterr().out
    assert Path("one/submissions/run_time_error/1-a/a.py").exists()
    assert Path("one/data/testdata.yaml").read_text() == "on_reject: continue\n"
    assert command_here("export", "two", *flags) == 0
    assert Path("one/problem.yaml").read_text() != Path("two/problem.yaml").read_text()
