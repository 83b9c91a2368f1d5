"""A compiled program behaves the same whether it is forked from a started copy or started plainly."""

import shutil
import signal
import sys
import time

import pytest
from running import EXAMPLES, start, wait_until

import cactus_median as cm
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.solvers.building import start_of_source
from cactus_median.harness.solvers.hosts import Limits
from cactus_median.harness.solvers.program import NamedFiles
from cactus_median.harness.solvers.program_solver import _program

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("g++"), reason="needs Linux and g++"
)

PROGRAM = r"""
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>
static long large[20000000], runs;
static struct Early { int read; Early() { std::cin >> read; } ~Early() { std::cout << " gone"; } } early;
int main() {
    std::atexit([] { std::printf(" atexit"); });
    std::cout << ++runs << " " << large[12345]++ << " " << !!std::getenv("LD_PRELOAD") << " ";
    switch (early.read) {
    case 1: std::thread([] { std::cout << "thread"; }).join(); break;
    case 2: std::cout.flush(); if (!fork()) { std::cout << "child" << std::flush; _exit(0); } wait(0); break;
    case 3: std::printf("unflushed"); _exit(0);
    case 4: std::cerr << "why"; std::abort();
    case 5: return 7;
    case 6: std::cout << getppid(); break;
    }
}
"""


def outcome(program, text, may_fork):
    try:
        return program.run(text, may_fork=may_fork)[:2]
    except ExecutionError as error:
        return error.status, error.transcript


def test_threads_forks_constructors_exits_and_static_arrays_are_as_under_a_plain_start(tmp_path):
    (tmp_path / "all.cpp").write_text(PROGRAM)
    program = _program(start_of_source(str(tmp_path / "all.cpp"), False), NamedFiles(), Limits())
    for text in [b"0", b"1", b"2", b"3", b"4", b"5"] * 2:
        assert outcome(program, text, True) == outcome(program, text, False), text
    assert outcome(program, b"1", True)[0] == b"1 0 0 thread atexit gone"
    assert outcome(program, b"6", True) != outcome(program, b"6", False)  # so it was forked


def test_a_failure_that_only_forks_show_is_no_failure(tmp_path):
    (tmp_path / "parent.c").write_text(
        "#include <stdio.h>\n#include <string.h>\n#include <unistd.h>\n"
        "int main() { char link[64], own[999] = {0}, parent[999] = {0};\n"
        '  sprintf(link, "/proc/%d/exe", getppid()); readlink(link, parent, 998);\n'
        '  readlink("/proc/self/exe", own, 998); printf("%d", !strcmp(own, parent)); }'
    )
    options = {"input": "n / u v", "output": "cost", "first_id": 0, "n_range": "1:1", "jobs": 1}
    assert cm.run("correctness", source=tmp_path / "parent.c", cases=5, **options).passed


@pytest.mark.skipif(not shutil.which("node"), reason="needs node")
def test_node_loses_no_output_when_it_exits(tmp_path):
    (tmp_path / "exits.js").write_text("process.stdout.write('1'.repeat(500000)); process.exit()")
    program = _program(start_of_source(str(tmp_path / "exits.js"), False), NamedFiles(), Limits())
    assert len(program.run(b"").stdout) == 500_000


def test_ctrl_c_gives_what_is_known(tmp_path):
    process = start("check", EXAMPLES / "right_solver.py:medians", "--jobs", 1, cwd=tmp_path)
    wait_until((tmp_path / ".cactus-median").exists)
    time.sleep(4)
    process.send_signal(signal.SIGINT)
    printed = " ".join(process.communicate()[0].split())
    assert (process.returncode, "no failure so far in" in printed, "with n up to" in printed) == (
        130,
        True,
        True,
    )


def test_a_static_build_gets_plain_starts(tmp_path, monkeypatch):
    (tmp_path / "empty.c").write_text("int main() {}")
    assert start_of_source(str(tmp_path / "empty.c"), False).fork_server
    monkeypatch.setenv("CFLAGS", "-static")
    assert start_of_source(str(tmp_path / "empty.c"), False).fork_server is None
