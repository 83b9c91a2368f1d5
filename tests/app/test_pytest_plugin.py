import shlex
import shutil
import subprocess
import sys

import pytest
from running import EXAMPLES

pytest_plugins = ["pytester"]

HEADER = f"""
import sys
from cactus_median.harness.testing import campaign_tests, replay_tests
RIGHT, WRONG = ({str(EXAMPLES)!r} + f"/{{name}}_solver.py:medians" for name in ("right", "wrong"))
BRIEF = dict(cases=20, max_n=8, max_failures=1, shrink_seconds=5)
FREE = BRIEF | dict(weight_range='0:0')
"""


@pytest.fixture
def run(pytester, monkeypatch):
    # pytester unloads what a run in this process imported, and numpy cannot be loaded twice.
    monkeypatch.setattr("_pytest.pytester.SysModulesSnapshot.restore", lambda self: None)

    def run(body, *arguments):
        pytester.makepyfile(test_mine=HEADER + body)
        sys.modules.pop("test_mine", None)
        return pytester.runpytest_inprocess("-p", "no:cacheprovider", *arguments)

    return run


def test_a_failure_shows_the_shrunk_case_and_is_replayed_from_a_folder(run, pytester):
    result = run("test_a = campaign_tests('correctness', 'edge-cases', solver=WRONG, **BRIEF)", "-x")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(
        ["*test_a[[]correctness[]]*", "*wrong-medians*", "*shrunk from*", "*Replay:*"]
    )
    result.stdout.no_fnmatch_line("*pytest_checks.py*")
    folder = pytester.mkdir("saved")
    replay = next(line for line in result.outlines if "Replay:" in line)
    shutil.copy(shlex.split(replay)[3], folder / "first.json")
    (folder / "path.csv").write_text("source,target\n0,1\n1,2\n")
    (folder / "damaged.json").write_text('{"n": "three"}')
    result = run("test_a = replay_tests('saved', solver=WRONG)", "-v")
    result.assert_outcomes(failed=2, passed=1)
    result.stdout.fnmatch_lines(["*first.json[]] FAILED*", "*Expected*"])
    run("test_a = replay_tests('saved', solver=RIGHT)", "-k", "first").assert_outcomes(passed=1, deselected=2)


def test_functions_and_programs_are_items_in_classes_too(run):
    body = """
class TestBoth:
    test_function = campaign_tests('correctness', solver=lambda g: range(g.n), **FREE)
    test_program = campaign_tests('correctness', command='echo 0', output='cost', **FREE)
    test_wrong = campaign_tests('correctness', command='echo 1', output='cost', **FREE)
"""
    run(body, "-m", "cactus_median", "--strict-markers").assert_outcomes(passed=2, failed=1)


def test_collecting_builds_nothing_and_leaves_timing_out(run):
    result = run("test_a = campaign_tests(command={'x': './x', 'y': './y'})", "--collect-only", "-q")
    result.stdout.fnmatch_lines(["*test_a[[]x-correctness[]]", "*test_a[[]y-search[]]"])
    result.stdout.no_fnmatch_line("*scaling*")


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        ("campaign_tests()", (), "name the solver"),
        ("campaign_tests('corectness', solver=RIGHT)", (), "unknown campaign"),
        ("campaign_tests(solver=RIGHT, jobs=2)", (), "jobs is not for tests"),
        ("campaign_tests(solver=RIGHT)", ("--cactus-median-seed=x",), "--seed must be"),
        ("campaign_tests('correctness', command='./absent')", (), "is not found"),
        ("campaign_tests(solver=RIGHT)", ("-p", "no:cactus_median"), "'cactus_median_check' not found"),
        ("replay_tests('absent', solver=RIGHT)", (), "there is no folder"),
    ],
)
def test_a_mistake_is_named_and_never_passes(run, call, arguments, message):
    result = run(f"test_a = {call}", *arguments)
    assert result.ret in (pytest.ExitCode.TESTS_FAILED, pytest.ExitCode.INTERRUPTED)
    assert message in result.stdout.str()


def test_an_empty_folder_is_skipped(run, pytester):
    pytester.mkdir("saved")
    run("test_a = replay_tests('saved', solver=RIGHT)").assert_outcomes(skipped=1)


def test_the_example_passes_under_xdist(pytester):
    pytester.makepyfile(test_example=(EXAMPLES / "test_with_pytest.py").read_text())
    shutil.copy(EXAMPLES / "right_solver.py", pytester.path)
    pytester.runpytest_subprocess("-n", "2").assert_outcomes(passed=2)


def test_loading_the_plugin_imports_nothing_else():
    code = "import pytest, sys; old = {*sys.modules}; import cactus_median.pytest_plugin"
    code += "; print(*{*sys.modules} - old)"
    printed = subprocess.run(
        [sys.executable, "-P", "-c", code], capture_output=True, text=True, check=True
    ).stdout
    assert set(printed.split()) == {"cactus_median", "cactus_median.pytest_plugin"}


def test_items_stay_when_pytest_collects_no_imported_tests(run):
    result = run(
        "test_a = campaign_tests('correctness', solver=WRONG, **BRIEF)", "-o", "collect_imported_tests=false"
    )
    result.assert_outcomes(failed=1)


def test_a_campaign_with_no_case_does_not_pass(run):
    body = "test_a = campaign_tests('exhaustive', solver=RIGHT, n_range='20:30')\n"
    body += "test_b = campaign_tests('exhaustive', 'correctness', solver=RIGHT, n_range='20:30', cases=5)"
    run(body).assert_outcomes(failed=1, skipped=1, passed=1)


def test_a_suite_with_no_case_fails_though_its_items_run_apart(run):
    body = "test_a = campaign_tests('exhaustive', 'search', solver=RIGHT, n_range='400000:500000')"
    run(body, "-k", "exhaustive").assert_outcomes(failed=1)  # as on one worker of xdist
    run(body, "-k", "search").assert_outcomes(skipped=1)
