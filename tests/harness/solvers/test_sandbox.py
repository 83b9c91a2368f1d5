import os
import shlex
import sys

import psutil
import pytest
from running import is_running, write_solver

from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases.catalogue import INVALID_GRAPHS
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.program import Program
from cactus_median.harness.solvers.sandbox import WorkerLost

ONE, PATH = Graph(1, []), Graph(3, [(0, 1), (1, 2)])

MISBEHAVIOURS = [
    ("while True: pass", "timeout"),
    ("import signal; signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(999)", "timeout"),
    ("import ctypes; ctypes.string_at(0)", "crash: SIGSEGV"),
    ("os._exit(3)", "crash: exit status 3"),
    ("os.killpg(0, 9)", "crash: SIGKILL"),
    ("kept = [b'x' * 10**7 for _ in range(10**4)]", "memory"),
    ("while True: print('x' * 1000)", "output-flood"),
    ("while True: print('x' * 1000, file=sys.stderr)", "output-flood"),
]


def guarded(**options):
    settings = Settings(**({"memory": 300, "timeout": 60} | options))
    return Checker(solver_from(settings))


def program(code):
    return shlex.join([sys.executable, "-S", "-c", f"import os, sys, time\n{code}"])


@pytest.mark.parametrize(
    ("code", "signature"),
    [*MISBEHAVIOURS, ("sys.exit(0)", "exception: SystemExit at solver.py:8"), ("return 'one'", "garbage")],
)
def test_a_function_fails_in_its_own_kind_and_the_next_case_runs(tmp_path, code, signature):
    solver = write_solver(tmp_path, f"if graph.n == 1: return [0]\n{code}")
    with guarded(solver=solver, timeout=1 if signature == "timeout" else 60) as checker:
        assert checker.check(PATH).signature == signature
        checker.runner.timeout = 60
        assert checker.check(ONE) is None


@pytest.mark.parametrize(
    ("code", "signature"), [*MISBEHAVIOURS, ("print('one')", "garbage"), ("", "garbage")]
)
def test_a_program_fails_in_its_own_kind(code, signature):
    with guarded(command=program(code), timeout=1 if signature == "timeout" else 60) as checker:
        assert checker.check(PATH).signature == signature


def test_a_slow_flood_is_still_a_flood(tmp_path):
    with guarded(solver=write_solver(tmp_path, "print('x' * 10**5)\ntime.sleep(999)"), timeout=2) as checker:
        assert checker.check(PATH).verdict == "output-flood"


def test_no_process_is_left_even_one_that_left_its_session(tmp_path):
    body = f"""
        import subprocess
        child = subprocess.Popen(["sleep", "999"], start_new_session=True)
        open({str(tmp_path / "pids")!r}, "w").write(f"{{os.getpid()}} {{child.pid}}")
        return right(graph)"""
    with guarded(solver=write_solver(tmp_path, body)) as checker:
        assert checker.check(PATH) is None
        processes = [psutil.Process(int(pid)) for pid in (tmp_path / "pids").read_text().split()]
    assert not any(map(is_running, processes))


def test_a_solver_may_change_its_input_but_not_the_verdict(tmp_path):
    body = "answer = right(graph)\ngraph.weights[:] = 0\ngraph.edges.sort()\nreturn answer"
    with guarded(solver=write_solver(tmp_path, body)) as checker:
        assert checker.check(PATH) is None
    with guarded(solver=write_solver(tmp_path, "graph.weights[:] = 0\nreturn range(graph.n)")) as checker:
        assert checker.check(PATH).verdict == "wrong-medians"


def test_a_command_meets_no_shell(tmp_path):
    with guarded(command=f"echo 1 > {tmp_path / 'made'}") as checker:
        assert checker.check(PATH).verdict == "garbage"
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("code", "kind"), [("sys.exit(2)", None), ("print('invalid')", None), ("print(0)", "accepted-invalid")]
)
def test_a_program_refuses_by_status_or_in_words(code, kind):
    with guarded(command=program(code)) as checker:
        failure = checker.check_refusal(INVALID_GRAPHS["negative-bridge"])
    assert (failure and failure.verdict) == kind


def test_a_module_is_found_in_the_current_folder(tmp_path, monkeypatch):
    write_solver(tmp_path, "return right(graph)")
    monkeypatch.chdir(tmp_path)
    with guarded(solver="solver:solve") as checker:
        assert checker.check(PATH) is None
    with (
        guarded(solver="solver:missing") as checker,
        pytest.raises(GraphError, match=r"cannot load.*missing"),
    ):
        checker.runner.ask(PATH)


def test_a_killed_guard_is_not_blamed_on_the_solver(tmp_path):
    with guarded(solver=write_solver(tmp_path, "return right(graph)")) as checker:
        checker.runner.ask(PATH)
        supervisor = psutil.Process(checker.runner.host._supervisor.pid)
        for process in (supervisor, *supervisor.children()):
            os.kill(process.pid, 9)
        with pytest.raises(WorkerLost):
            checker.runner.ask(PATH)


def test_memory_that_forked_children_share_counts_once(tmp_path):
    body = """
        table = b"x" * 10**8
        children = [os.fork() or (time.sleep(0.5), os._exit(0)) for _ in range(8)]
        for child in children:
            os.waitpid(child, 0)
        return right(graph)"""
    with guarded(solver=write_solver(tmp_path, body)) as checker:
        assert checker.check(PATH) is None


def test_a_program_that_leaves_a_child_behind_needs_no_waitid(monkeypatch):
    monkeypatch.delattr(os, "waitid")  # as on macOS before Python 3.13
    assert Program(["sh", "-c", "sleep 1 & echo done"]).run(b"").stdout == b"done\n"


def test_calls_that_are_sent_together_each_get_their_own_result(tmp_path):
    body = "if graph.n == 2: os._exit(3)\nif graph.n == 4: time.sleep(99)\nreturn right(graph)"
    graphs = [Graph(n, [(v, v + 1) for v in range(n - 1)]) for n in range(1, 6)]
    with guarded(solver=write_solver(tmp_path, body), timeout=1) as checker:
        found = checker.check_each(checker.solve_graphs(graphs))
        assert [each and each.verdict for each in found] == [None, "crash", None, "timeout", None]
