import shutil

import pytest
from running import EXAMPLES, command_here, read, write_solver

import cactus_median as cm
from cactus_median.harness.problems import vertex_problems
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from

SMALL = {"cases": 60, "max_n": 9, "jobs": 1}


def test_all_get_the_same_cases_and_the_oracle_works_once(monkeypatch):
    solved, oracle = [], vertex_problems.floyd_warshall_medians
    monkeypatch.setattr(
        vertex_problems, "floyd_warshall_medians", lambda graphs: solved.extend(graphs) or oracle(graphs)
    )
    result = cm.run("correctness", solver={"mine": cm.solve, "paper": "reference", "nx": "networkx"}, **SMALL)
    records = [solver.campaigns["correctness"] for solver in result.solvers.values()]
    assert (result.passed, list(result.solvers), len(solved)) == (True, ["mine", "paper", "nx"], 60)
    assert records[0].groups == records[1].groups == records[2].groups


@pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")
def test_a_folder_of_submissions_gives_one_table_and_resumes(tmp_path):
    (folder := tmp_path / "class").mkdir()
    shutil.copy(EXAMPLES / "solver.cpp", folder / "a-right.cpp")
    (folder / "b-broken.cpp").write_text("int main( {")
    (folder / "c-hangs.c").write_text("#include <unistd.h>\nint main() { pause(); }")
    (folder / "d-guesses.c").write_text('#include <stdio.h>\nint main() { puts("0"); }')
    options = (
        "--cases",
        30,
        "--max-n",
        4,
        "--shrink-seconds",
        1,
        "--timeout",
        1,
        "--max-failures",
        2,
        "--jobs",
        2,
        "--out",
        tmp_path / "out",
    )
    options += "--input", "n m / weights / u v length", "--output", "medians / cost? / sums?", "--first-id", 0
    assert (
        command_here("run", "correctness", "exhaustive", "--solver", "scipy", "--source", folder, *options)
        == 1
    )
    summary = read(tmp_path / "out" / "summary.json")
    passed = {name: solver["passed"] for name, solver in summary["solvers"].items()}
    assert list(passed.items()) == [
        ("scipy", True),
        ("a-right.cpp", True),
        ("b-broken.cpp", False),
        ("c-hangs.c", False),
        ("d-guesses.c", False),
    ]
    loaded = cm.load(tmp_path / "out").solvers
    assert "does not compile" in loaded["b-broken.cpp"].run.error
    assert [failure.kind for failure in loaded["c-hangs.c"].failures.values()] == ["timeout"]
    assert command_here("run", "--resume", "--jobs", 1, "--out", tmp_path / "out") == 1
    assert read(tmp_path / "out" / "summary.json") == summary


def test_the_config_gives_each_solver_a_name_and_an_interface(tmp_path):
    (tmp_path / "lists.py").write_text(
        "import cactus_median as cm\ndef cost(n, edges):\n    return cm.solve(cm.Graph(n, edges)).cost"
    )
    (tmp_path / "run.toml").write_text(
        f"""
        [[solvers]]
        name = "lists"
        solver = "{tmp_path}/lists.py:cost"
        input = "n, edges"
        output = "cost"
        [[solvers]]
        name = "first"
        solver = "{write_solver(tmp_path, "return right(graph)[:1]")}"
        """
    )
    result = cm.run("correctness", config=tmp_path / "run.toml", max_failures=1, **SMALL)
    assert result.to_pandas()[["solver", "failures"]].to_numpy().tolist() == [["lists", 0], ["first", 1]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [({"name": "x"}, "exactly one of"), ({"solver": "auto", "seed": 3}, "seed is for the whole run")],
)
def test_a_bad_table_of_solvers_is_refused(table, cause):
    with pytest.raises(cm.UsageError, match=cause):
        cm.run(solvers=[table])


@pytest.mark.parametrize("sandbox", [False, True])
def test_our_solver_never_supplies_its_own_right_answers(sandbox):
    with Checker(solver_from(Settings(sandbox=sandbox))) as checker:
        assert checker.right_answer(cm.random_cactus(200, seed=0)).proposed_by == "blocks"
