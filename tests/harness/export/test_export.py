import subprocess
import sys
from random import Random

import pytest
from running import EXAMPLES, command_here

from cactus_median.graphs import Graph
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.export import candidates, named, planted
from cactus_median.harness.export.standalone.input_validator import check_input
from cactus_median.harness.export.standalone.output_validator import check_output
from cactus_median.harness.export.standalone.reading import read_instances
from cactus_median.harness.export.standalone.solving import Solution
from cactus_median.harness.export.suite import choose_suite
from cactus_median.harness.export.task import Task
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.settings import Settings

FEW = ("gamma-left-out", "dropped-tie", "only-two-edge-detours", "single-vertex-crashes")


@pytest.fixture(autouse=True)
def _few_faults(monkeypatch):
    monkeypatch.setattr(planted, "FAULTS", {name: FAULTS[name] for name in FEW})
    monkeypatch.setattr(planted, "_RANDOM_VERTICES", 600)


def python(*arguments, given):
    return subprocess.run([sys.executable, "-IS", *arguments], input=given, capture_output=True, text=True)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"input": "T / n / u v length / k / id weight", "output": "2*cost / medians", "first_id": 1},
        {"input": "n m weights / u v / lengths", "output": "count medians / wiener", "max_cycle": 9},
        {"input": "m n / weight / length u v", "family": "general", "max_cycle": 8, "allow": ("multigraph",)},
        {"family": "4-block", "allow": ("signed", "decimals", "huge"), "output": "_ max-sum first-median"},
        {"input": "n / parents / lengths / until 0", "output": "antimedian cost", "first_id": 1},
        {"input": "n / weights / length parent / until eof", "output": "count centres / 2*radius"},
        {"output": "first-centre diameter / eccentricities", "max_cycle": 12, "allow": ("decimals",)},
        {"input": "n / child parent", "output": "diameter", "first_id": 1},
        {"output": "centre", "family": "general", "max_cycle": 8, "allow": ("multigraph",)},
    ],
)
def test_the_standalone_programs_agree_with_the_oracle(options):
    problem = Task.of(Settings(**options))
    cases = [*candidates.at_random(problem, 0, 40), *candidates.catalogued(problem)]
    assert len(cases) > 30
    for case in cases:
        text = problem.interface.write([case.graph])
        check_input(text, problem.rules)
        [instance] = read_instances(text, problem.rules)
        assert Solution(instance, problem.rules).scores == case.expected.scores.tolist()
        answer = problem.answer_text(case.graph, case.expected)
        assert check_output([instance], answer, problem.rules) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 1\n1 1\n0 1 5", "newline"),
        ("2 1\n1  1\n0 1 5\n", "line 2"),
        ("2 1\n1 1\n0 1 05\n", "line 3"),
        ("2 1\n1 1\n0 1 5\n\n", "goes on"),
        ("2 1\n1\n0 1 5\n", "too few"),
        ("2 1\n1 1\n0 2 5\n", "not a vertex"),
        ("2 1\n1 1\n0 1 10\n", "length is out"),
        ("2 1\n1 -1\n0 1 5\n", "weight is out"),
        (f"2 1\n1 {2**60}\n0 1 5\n", "too much"),
        ("2 0\n1 1\n", "not connected"),
        ("2 2\n1 1\n0 1 5\n1 0 5\n", "repeated edge"),
        ("6 0\n1 1 1 1 1 1\n", "n is out"),
        ("5 5\n1 1 1 1 1\n0 1 1\n1 2 1\n2 3 1\n3 4 1\n4 0 1\n", "too long"),
        ("4 5\n1 1 1 1\n0 1 1\n1 2 1\n2 3 1\n3 0 1\n0 2 1\n", "share an edge"),
    ],
)
def test_the_input_validator_refuses(text, message):
    with pytest.raises(ValueError, match=message):
        check_input(text, Task.of(Settings(n_range=(1, 5), length_range=(1, 9))).rules)


@pytest.mark.parametrize(
    ("options", "right", "wrong"),
    [
        ({"output": "median"}, ["2", "3"], ["1", "2 3", "0", "", "x", "2.5"]),
        ({"output": "first-median"}, ["2"], ["3"]),
        ({"output": "medians"}, ["3 2", "2\n3"], ["2", "2 3 3", "1 2 3"]),
        ({"output": "medians", "any_median": True}, ["3", "3 2"], ["3 4", ""]),
        ({"output": "count / medians"}, ["2\n3\n2"], ["1\n2", "3\n2 3"]),
        ({"output": "_ _ 2*cost"}, ["Case #1: 8"], ["8", "Case #1: 4", "Case #1: 8.0001"]),
        ({"output": "cost", "tolerance": 1e-3}, ["4.003", "4e0"], ["4.005", "nan", "1e999999999"]),
        ({"output": "antimedian"}, ["1", "4"], ["2", "1 4"]),
        ({"output": "centres / diameter"}, ["3 2\n3"], ["2\n3", "2 3\n2", "1 4\n3"]),
        ({"output": "centre radius"}, ["2 2", "centre=3, radius=2"], ["1 2", "2 3"]),
        ({"output": "first-centre eccentricities"}, ["2 3 2 2 3"], ["3 3 2 2 3", "2 3 2 2 2"]),
        ({}, ["2 3", "2 3\n4", "2 3\n4\n6 4 4 6"], ["2 3\n5", "2 3\n4\n6 4 4 7", "2\n4"]),
    ],
)
def test_the_output_validator_accepts_just_the_right_outputs(options, right, wrong):
    problem = Task.of(Settings(first_id=1, **options))
    instances = read_instances(problem.interface.write([Graph(4, [(0, 1), (1, 2), (2, 3)])]), problem.rules)
    assert [text for text in right + wrong if not check_output(instances, text, problem.rules)] == right


@pytest.mark.parametrize(
    ("layout", "text", "message"),
    [
        ("n / parents", "3\n0 2\n", "before its child"),
        ("n / parent", "3\n2\n0\n", "before its child"),
        ("n / parent child", "3\n0 2\n0 1\n", "not in order"),
        ("n m / u v / until 0", "1 0\n0\n", "not '0 0'"),
        ("n / u v / until 0", "1\n0\n1\n0\n", "n is out"),
        ("n / u v / until eof", "1\n3\n0 1\n", "ends before"),
        ("n / u v / until eof", "1\n" * 101, "goes on"),
    ],
)
def test_the_input_validator_refuses_other_layouts(layout, text, message):
    with pytest.raises(ValueError, match=message):
        check_input(text, Task.of(Settings(input=layout)).rules)


@pytest.mark.parametrize("output", ["medians cost?", "medians _ / cost", "_ count? centres / radius?"])
def test_the_output_validator_judges_as_a_run_does(output):
    task, graph = Task.of(Settings(output=output)), Graph(4, [(0, 1), (1, 2), (2, 3)])
    instances = read_instances(task.interface.write([graph]), task.rules)
    expected, rng, verdicts = task.problem.right_answer(graph), Random(0), set()
    pieces = ["1", "2", "1 2", "2 1", "4", "x", "3:6", "a=4", "2.0", "np.int64(2)", "4/1", "nan", "[1,2]"]
    for _ in range(3000):
        text = "".join(rng.choice(pieces) + rng.choice("  \n") for _ in range(rng.randint(1, 4)))
        try:
            is_right = task.problem.judge(graph, expected, task.interface.read(text, graph.n)) is None
        except ExecutionError:
            is_right = False
        assert (check_output(instances, text, task.rules) is None) == is_right, text
        verdicts.add(is_right)
    assert verdicts == {True, False}


@pytest.mark.parametrize("until", ["0", "eof"])
def test_a_package_of_centres_with_repeated_cases(tmp_path, until):
    flags = "--input", f"n / parents / until {until}", "--output", "centre radius", "--n-range", "1:20"
    assert command_here("export", tmp_path / "p", "--package-format", "2025-09", "--count", 3, *flags) == 0
    test = max(tmp_path.glob("p/data/secret/*.in"), key=lambda path: path.stat().st_size)
    assert python(tmp_path / "p/input_validators/validate.py", given=test.read_text()).returncode == 42
    answer = python(tmp_path / "p/submissions/accepted/solution.py", given=test.read_text()).stdout
    assert (answer, answer.count("\n")) == (test.with_suffix(".ans").read_text(), 100)
    assert python(tmp_path / "p/output_validator/validate.py", test, given=answer).returncode == 0
    assert "the radius" in (tmp_path / "p/statement/problem.en.tex").read_text()


def test_a_suite_reaches_the_bounds_and_catches_faults_on_the_parts_asked_for():
    limits = {"n_range": (1, 40), "weight_range": (0, 9), "length_range": (1, 99)}
    problem = Task.of(Settings(output="median", **limits))
    suite = choose_suite(problem, 14, 0)
    cases = [case for test in suite.tests.values() for case in test.cases]
    assert len({problem.interface.write([case.graph]) for case in cases}) == 14
    assert all(problem.domain.admits(case.graph) for case in cases)
    assert all(len(case.expected.best) == 1 for case in cases)
    reached = [problem.domain.bounds_reached(case.graph) for case in cases]
    assert all(any(each[bound] for each in reached) for bound in reached[0])
    caught = {
        name
        for name in FEW
        for case in cases
        if planted.is_caught(FAULTS[name](), case.graph, case.expected, problem)
    }
    assert caught == suite.caught == set(FEW) - {"dropped-tie"}


def test_files_with_many_cases_catch_state_between_them():
    problem = Task.of(Settings(input="T / n m / weights / u v length", output="sums", n_range=(1, 30)))
    files = [test.cases for test in choose_suite(problem, 6, 0).tests.values()]
    assert max(map(len, files)) == problem.most_cases
    runs = [(FAULTS["answer-cached-without-lengths"](), cases) for cases in files]
    assert any(
        planted.is_caught(solver, c.graph, c.expected, problem) for solver, cases in runs for c in cases
    )


def test_a_package_s_programs_run_on_their_own(tmp_path):
    folder = tmp_path / "median"
    assert (
        command_here("export", folder, "--icpc", "--count", 3, "--n-range", "1:20", "--output", "median") == 0
    )
    [sample] = folder.glob("data/sample/*.in")
    assert len(list(folder.glob("data/secret/*.ans"))) == 2
    assert python(folder / "input_validators/validate.py", given=sample.read_text()).returncode == 42
    answer = python(folder / "submissions/accepted/solution.py", given=sample.read_text()).stdout
    assert answer == sample.with_suffix(".ans").read_text()
    validator = (
        folder / "output_validators/validate/validate.py",
        sample,
        sample.with_suffix(".ans"),
        tmp_path,
    )
    assert [python(*validator, given=text).returncode for text in (answer, "99")] == [42, 43]
    assert "no vertex id" in (tmp_path / "judgemessage.txt").read_text()
    assert python(*validator, given=answer.strip() + "\0").returncode == 43


def test_a_named_solver_is_caught(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(named._CAMPAIGNS, "campaigns", ("correctness",))
    wrong = f"{EXAMPLES / 'wrong_solver.py'}:medians"
    assert (
        command_here("export", tmp_path, "--count", 1, "--jobs", 1, "--n-range", "1:12", "--solver", wrong)
        == 0
    )
    assert "wrong-medians on 01-counterexample" in capsys.readouterr().out
    test = tmp_path / "01-counterexample.in"
    outputs = test.with_suffix(".ans").read_text(), "99"
    assert [python(tmp_path / "check.py", test, given=text).returncode for text in outputs] == [0, 1]


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        (".", (), "is not empty"),
        ("mine", (), "is not a folder"),
        ("My-Problem", ("--icpc",), "only the letters"),
        ("new", ("--allow", "invalid"), "no answer"),
        ("new", ("--allow", "floats"), "--tolerance"),
        ("new", ("--detect",), "name one"),
        ("new", ("--count", "1e6"), "at most 10,000"),
        ("new", ("--count", "0"), "at least 1"),
        ("new", ("--package-format", "2023"), "legacy, 2025-09"),
        ("new", ("--oracle", "none"), "no answers"),
        ("new", ("--icpc", "--oracle", f"{EXAMPLES / 'variance.py'}:brute"), "is a function"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, capsys, name, flags, message):
    (tmp_path / "mine").write_text("kept")
    assert command_here("export", tmp_path / name, *flags) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
