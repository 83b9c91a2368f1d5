"""Suites whose answers come from the user's oracle, or whose inputs come from the user's function."""

import subprocess
import sys
from pathlib import Path

import pytest
from running import command_here

from cactus_median.harness.export import planted
from cactus_median.harness.export.task import answer_text

FILES = {
    "heaviest.py": """
n, *rest = map(int, open(0).read().split())
assert n <= 300
print(rest.index(max(rest[:n])))
""",
    "mine.py": """
import random
from helper import weight_of

def heaviest(n, edges, weights):
    return weights.index(max(weights))

def nested(graph):
    return {"n": graph.n}

def accepts(graph, expected, actual):
    return weight_of(graph, actual) == weight_of(graph, expected)

def needs_numpy(graph, expected, actual):
    return graph.weights[int(actual)] == graph.weights.max()

def never(graph, expected, actual):
    return False

def write(graph, rng):
    if graph.m < graph.n <= 60:
        return f"{graph.n}\\n{' '.join(map(str, graph.weights))}\\n{rng.randrange(10**9)} {graph.m}\\n"

def declines(graph, rng):
    return None

def unsteady(graph, rng):
    return f"{random.random()}\\n"
""",
    "helper.py": "def weight_of(graph, said):\n    return graph.weights[int(said)]\n",
    "silent.py": "input()\n",
}
TREES = "--input", "n / weights / u v"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(planted, "FAULTS", {})
    for name, text in FILES.items():
        Path(name).write_text(text)


def export(*flags, sizes="1:9", count=3):
    return command_here(
        "export", "out", "--count", count, "--n-range", sizes, "--weight-range", "0:1", *flags
    )


def status(program, test, output):
    command = [sys.executable, "-IS", program, test]
    return subprocess.run(command, input=str(output), capture_output=True, text=True).returncode


def weights_in(test):
    return list(map(int, test.read_text().splitlines()[1].split()))


def test_no_test_lacks_an_answer_where_the_oracle_gives_out(capsys):
    assert export(*TREES, "--oracle", "heaviest.py", sizes="1:5000", count=6) == 0
    tests = sorted(Path("out").glob("*.in"))
    for test in tests:
        weights = weights_in(test)
        assert test.with_suffix(".ans").read_text() == f"{weights.index(max(weights))}\n"
    assert (len(tests), tests[-1].stem) == (6, "06-largest-path")
    printed = capsys.readouterr().out
    assert f"past n = {len(weights_in(tests[-1]))}," in printed
    assert "planted" not in printed


@pytest.mark.parametrize(
    "flags",
    [
        (*TREES, "--oracle", "heaviest.py"),
        ("--input", "mine.py:write", "--oracle", "heaviest.py"),
        ("--input", "n, edges, weights", "--oracle", "mine.py:heaviest"),
    ],
)
def test_the_checker_accepts_just_the_right_answers_on_its_own(flags):
    assert export(*flags, "--checker", "mine.py:accepts") == 0
    Path("helper.py").unlink()
    weights = weights_in(test := Path("out/01-sample.in"))
    assert 1 < sum(weights) < len(weights)
    outputs = [len(weights) - 1 - weights[::-1].index(1), weights.index(0), "junk"]
    assert [status("out/check.py", test, each) for each in outputs] == [0, 1, 1]


def test_a_checker_that_needs_more_than_the_standard_library_is_named(capsys):
    assert export(*TREES, "--oracle", "heaviest.py", "--checker", "mine.py:needs_numpy", count=1) == 0
    assert "must install cactus-median" in capsys.readouterr().out


def test_a_package_compares_with_the_oracle_under_the_tolerance():
    assert export("--icpc", "--input", "mine.py:write", "--oracle", "heaviest.py", "--tolerance", "1e-3") == 0
    assert Path("out/submissions/accepted/1-heaviest/heaviest.py").exists()
    test = Path("out/data/sample/01-sample.in")
    right = int(test.with_suffix(".ans").read_text())
    outputs = [right + 0.0005, right + 0.1, f"{right} 0", "x"]
    validator = "out/output_validators/validate/validate.py"
    assert [status(validator, test, each) for each in outputs] == [0, 1, 1, 1]
    inputs = test.read_text(), test.read_text() + "\n"
    assert [status("out/input_validators/validate.py", "", each) for each in inputs] == [42, 43]


def test_a_function_writes_the_inputs_that_it_takes():
    assert export("--input", "mine.py:write", "--output", "_ cost", sizes="1:100") == 0
    test = Path("out/03-largest-path.in")
    assert len(weights_in(test)) == 50
    cost = int(test.with_suffix(".ans").read_text().split()[1])
    assert [status("out/check.py", test, f"cost {each}") for each in (cost, cost + 1)] == [0, 1]


@pytest.mark.parametrize(
    ("said", "text"),
    [("a b", "a b\n"), (frozenset({10, 9}), "9 10\n"), ([[1, 2], [3]], "1 2\n3\n"), ({2: 0.5}, "2 0.5\n")],
)
def test_a_result_becomes_tokens(said, text):
    assert answer_text(said) == text


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--input", "mine.py:declines"), "declines every graph"),
        (("--input", "mine.py:unsteady"), "different inputs for one graph"),
        (("--input", "mine.py:write", "--icpc"), "needs an accepted solution"),
        (("--input", "mine.py:write", "--oracle", "mine.py:nested"), "must be a program"),
        (("--oracle", "silent.py"), "gives nothing"),
        (("--oracle", "mine.py:nested", "--checker", "mine.py:accepts"), "a list of numbers"),
        ((*TREES, "--oracle", "heaviest.py", "--checker", "mine.py:never"), "must accept the oracle's"),
    ],
)
def test_a_refusal_writes_nothing(capsys, flags, message):
    assert export(*flags, count=1) == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()
