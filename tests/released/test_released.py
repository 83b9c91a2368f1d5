"""What each release promised: its names, flags, seeds, case ids and stored folders.

These tests use the public interface alone, and never change. interface.json was recorded from release 0.1.0,
and each other interface-*.json from the release that it names.
"""

import hashlib
import importlib
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text())
RELEASES = [RELEASED, *(json.loads(path.read_text()) for path in sorted(HERE.glob("interface-*.json")))]

# Twelve digits: the last bit of exp() differs between maths libraries.
RECORDING_SOLVER = """
import hashlib
from cactus_median.solver import solve

def medians(graph):
    numbers = [*graph.lengths.tolist(), *graph.weights.tolist()]
    text = repr((graph.edges.tolist(), [f"{x:.12g}" if isinstance(x, float) else str(x) for x in numbers]))
    with open("seen", "a") as seen:
        print(hashlib.sha256(text.encode()).hexdigest()[:12], file=seen)
    return solve(graph).medians
"""


def command(*arguments, cwd=None):
    program = Path(sys.executable).with_name("cactus-median")
    environment = os.environ | {"COLUMNS": "200"}
    return subprocess.run([program, *arguments], cwd=cwd, env=environment, capture_output=True, text=True)


def read(path):
    return json.loads(path.read_text())


def graphs_given(folder, *arguments):
    (folder / "recording.py").write_text(RECORDING_SOLVER)
    done = command(*arguments, "--solver", "recording.py:medians", cwd=folder)
    assert done.returncode == 0, done.stderr
    return (folder / "seen").read_text().split()


def digest(lines):
    return hashlib.sha256(" ".join(lines).encode()).hexdigest()[:12]


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, each.default is not each.empty] for each in found]


def flags(name):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", command(name, "--help").stdout)))


@pytest.fixture
def stored(tmp_path):
    return Path(shutil.copytree(HERE / "format-1", tmp_path / "stored"))


@pytest.fixture
def stored_by_0_2(tmp_path):
    return Path(shutil.copytree(HERE / "0.2.0", tmp_path / "stored"))


def promised(kind):
    return [pytest.param(*item, id=item[0]) for release in RELEASES for item in release[kind].items()]


def package(module):
    return importlib.import_module(f"cactus_median.{module}".rstrip("."))


@pytest.mark.parametrize(("module", "names"), promised("names"))
def test_public_names(module, names):
    imported = package(module)
    assert set(names) <= set(imported.__all__)
    assert all(hasattr(imported, name) for name in imported.__all__)


@pytest.mark.parametrize(("path", "then"), promised("signatures"))
def test_released_calls_still_bind(path, then):
    module, _, attributes = path.partition(":")
    function = package(module)
    for attribute in attributes.split("."):
        function = getattr(function, attribute)
    now = parameters(function)
    positional = [each for each in then if each[1] not in ("KEYWORD_ONLY", "VAR_KEYWORD")]
    assert now[: len(positional)] == positional
    assert all(each in now for each in then)
    assert all(optional or kind.startswith("VAR") for _, kind, optional in (p for p in now if p not in then))


@pytest.mark.parametrize(("name", "then"), promised("flags"))
def test_flags(name, then):
    assert set(then) <= set(flags(name))


def test_case_ids_keep_their_graphs(tmp_path):
    assert graphs_given(tmp_path, "replay", *RELEASED["cases"]) == list(RELEASED["cases"].values())


@pytest.mark.parametrize("options", RELEASED["seeds"])
def test_seeds_keep_their_cases(tmp_path, options):
    assert (
        digest(graphs_given(tmp_path, "run", *options.split(), "--jobs", "1")) == RELEASED["seeds"][options]
    )


def test_the_built_in_solver_gets_the_same_cases(stored):
    options = "correctness --cases 500 --max-n 7 --shapes random,chain --jobs 1 --out again"
    assert command("run", *options.split(), cwd=stored).returncode == 0
    then, now = (read(stored / run / "records" / "correctness.json") for run in ("passed", "again"))
    assert then["coverage"].items() <= now["coverage"].items()
    for axis in ("shape", "weights", "lengths", "size", "family"):
        assert now["groups"][axis] == then["groups"][axis]


@pytest.mark.parametrize(("run", "verdict"), [("passed", "PASSED"), ("failed", "FAILED")])
def test_stored_folders_report_the_same(stored, run, verdict):
    records = {path: path.read_bytes() for path in (stored / run).rglob("*.json")}
    then = json.loads(records.pop(stored / run / "summary.json"))
    done = command("report", run, cwd=stored)
    assert (done.returncode, verdict in done.stdout) == (0, True), done.stderr
    now = read(stored / run / "summary.json")
    for name, entry in then.pop("campaigns").items():
        assert entry.items() <= now["campaigns"][name].items()
    assert then.items() <= now.items()
    assert all(path.read_bytes() == content for path, content in records.items())
    assert command("compare", run, run, cwd=stored).returncode == 0


def test_a_killed_run_resumes(stored):
    assert "INCOMPLETE" in command("report", "killed", cwd=stored).stdout
    done = command("run", "--resume", "--out", "killed", "--jobs", "1", cwd=stored)
    assert done.returncode == 0, done.stderr
    record = read(stored / "killed" / "records" / "correctness.json")
    assert (record["cases"], record["complete"]) == (3000, True)
    assert record["groups"]["shape"] == RELEASED["resumed shapes"]


def test_a_stored_failure_replays(stored):
    assert command("replay", "failed", "--solver", "first_only.py:medians", cwd=stored).returncode == 1
    assert command("replay", "failed/failures", "--solver", "right.py:medians", cwd=stored).returncode == 0


def test_the_stored_config_finds_the_same_failure(stored):
    done = command("run", "--config", "campaigns.toml", "--jobs", "1", "--out", "again", cwd=stored)
    assert done.returncode == 1, done.stderr
    then, now = (read(stored / run / "records" / "correctness.json") for run in ("failed", "again"))
    assert (now["cases"], now["groups"]) == (then["cases"], then["groups"])
    assert (
        then["findings"]["wrong-medians: missing"].items()
        <= now["findings"]["wrong-medians: missing"].items()
    )
    [path] = (stored / "failed" / "failures").glob("*.json")
    assert read(path).items() <= read(stored / "again" / "failures" / path.name).items()


def holds(then, now):
    """Whether a document has every key and value of an earlier one, at any depth."""
    if isinstance(then, dict):
        return all(key in now and holds(value, now[key]) for key, value in then.items())
    return then == now


@pytest.mark.parametrize("run", ["several", "sequence"])
def test_folders_of_0_2_report_the_same(stored_by_0_2, run):
    summaries = {path: read(path) for path in (stored_by_0_2 / run).rglob("summary.json")}
    done = command("report", run, cwd=stored_by_0_2)
    assert (done.returncode, "FAILED" in done.stdout) == (0, True), done.stderr
    assert all(holds(then, read(path)) for path, then in summaries.items())
    assert command("compare", run, run, cwd=stored_by_0_2).returncode == 0


def test_a_killed_run_of_several_solvers_resumes(stored_by_0_2):
    done = command("run", "--resume", "--out", "killed", "--jobs", "1", cwd=stored_by_0_2)
    assert done.returncode == 0, done.stderr
    solvers = read(stored_by_0_2 / "killed" / "summary.json")["solvers"]
    assert [each["campaigns"]["correctness"]["cases"] for each in solvers.values()] == [3000, 3000]


@pytest.mark.parametrize(
    ("folder", "solver", "status"),
    [
        ("sequence", "--solver=cached.py:sums", 1),
        ("sequence", "--solver=dijkstra.py:sums", 0),
        ("several", "--source=cost.py", 1),
    ],
)
def test_failures_of_0_2_replay_with_their_interface(stored_by_0_2, folder, solver, status):
    done = command("replay", folder, solver, cwd=stored_by_0_2)
    assert (done.returncode, "Expected" in done.stdout) == (status, status == 1), done.stderr


def test_the_config_of_several_solvers_gives_the_same_verdicts(stored_by_0_2):
    done = command("run", "--config", "several.toml", "--out", "again", cwd=stored_by_0_2)
    assert done.returncode == 1, done.stderr
    then, now = (read(stored_by_0_2 / run / "summary.json")["solvers"] for run in ("several", "again"))
    for name, entry in then.items():
        assert now[name]["passed"] == entry["passed"]
        assert holds(
            entry["campaigns"]["correctness"],
            now[name]["campaigns"]["correctness"] | {"seconds": entry["campaigns"]["correctness"]["seconds"]},
        )


@pytest.fixture
def stored_by_1246e45(tmp_path):
    return Path(shutil.copytree(HERE / "1246e45", tmp_path / "stored"))


@pytest.mark.parametrize("run", ["grid", "centre", "own-oracle"])
def test_folders_of_1246e45_report_the_same(stored_by_1246e45, run):
    summaries = {path: read(path) for path in (stored_by_1246e45 / run).rglob("summary.json")}
    done = command("report", run, cwd=stored_by_1246e45)
    assert done.returncode == 0, done.stderr
    assert all(holds(then, read(path)) for path, then in summaries.items())
    assert command("compare", run, run, cwd=stored_by_1246e45).returncode == 0


@pytest.mark.parametrize("run", ["centre", "own-oracle"])
def test_failures_of_1246e45_replay_and_their_configs_fail_again(stored_by_1246e45, run):
    oracle = ["--oracle", "questions.py:diameter"] * (run == "own-oracle")
    for solver, status in (("two_sweeps", 1), ("diameter", 0)):
        done = command("replay", run, "--solver", f"questions.py:{solver}", *oracle, cwd=stored_by_1246e45)
        assert done.returncode == status, done.stderr
    done = command("run", "--config", f"{run}/rerun.toml", "--out", "again", cwd=stored_by_1246e45)
    then, now = (read(stored_by_1246e45 / each / "summary.json") for each in (run, "again"))
    assert (done.returncode, now["verdict"], now["question"]) == (1, "FAILED", then["question"])


@pytest.mark.parametrize(
    "options", [("--resume", "--out", "killed-grid"), ("--config", "grid.toml", "--out", "again")]
)
def test_the_grid_of_1246e45_resumes_and_runs_again(stored_by_1246e45, options):
    done = command("run", *options, cwd=stored_by_1246e45)
    assert done.returncode == 0, done.stderr
    then, now = (read(stored_by_1246e45 / run / "summary.json")["solvers"] for run in ("grid", options[-1]))
    assert {name: each["reached_n"] for name, each in now.items()} == {
        name: each["reached_n"] for name, each in then.items()
    }
