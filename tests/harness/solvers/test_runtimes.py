import os
import shlex
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager
from operator import call, methodcaller
from pathlib import Path

import psutil
import pytest

from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers import watch
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.sandbox import reusing_supervisors

# Each call goes through C, so it needs the real stack too.
DEEP = "import functools\n@functools.cache\ndef f(n=100_000): return n and 1 + f(n - 1)\n"


@pytest.fixture(autouse=True, scope="module")
def _quick_sandboxes():
    with reusing_supervisors():
        yield


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@contextmanager
def running(text, name="a.py", **options):
    """Gives a function that runs the source on an input."""
    Path(name).write_text(text)
    settings = Settings(timeout=60, **({} if "command" in options else {"source": name}), **options)
    with closing(solver_from(settings).hosted_runner()) as runner:
        yield lambda given=b"", **more: runner.call(methodcaller("run", given, may_fork=True, **more))


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"needs {tool}")


SCRIPTS = {
    "names": """import sys, os
print(__name__, __file__, __spec__, type(__loader__), sorted(globals()), sys.argv, sys.orig_argv, sys.path)
print(sorted(sys.modules.keys() - {"atexit", "gc", "io", "sitecustomize"}), sys.getprofile())
print([name for name in os.environ if "CACTUS" in name], os.environ.get("PYTHONPATH"))""",
    "streams": """import sys, os, mmap
print(os.fstat(0).st_size, mmap.mmap(0, 0, prot=mmap.PROT_READ)[:], input(), sys.stdin.seek(0), input())
print(sys.stdout.seekable(), sys.stdout.line_buffering, len(os.listdir("/dev/fd")))
os.write(1, b"first")""",
    "traceback": "def f(): 1 / 0\nprint('so far')\nf()",
    "depth": "def f(n):\n  try: return f(n + 1)\n  except RecursionError: return n\nprint(f(0))",
    "status": "print(1)\nexit(3)",
    "message": "raise SystemExit('why')",
    "signal": "import os\nprint('lost')\nos.abort()",
    "interrupt": "raise KeyboardInterrupt",
    "ending": """import atexit, threading, time
class Last:
    def __del__(self): print("deleted")
last, unclosed = Last(), open(1, "w", closefd=False)
unclosed.write("unflushed")
atexit.register(print, "at exit")
threading.Thread(target=lambda: (time.sleep(0.05), print("thread"))).start()
threading.Thread(target=time.sleep, args=[999], daemon=True).start()""",
    "late output": """import atexit, threading, time
atexit.register(print, "at exit")
threading.Thread(target=lambda: (time.sleep(0.05), print("thread"))).start()""",
    "unclosed file": """from typing import List
class Node:
    def f(self): pass
nodes: List[Node] = []
out = open(1, "w")
out.write("unflushed")""",
    "generator": "def f():\n  try: yield\n  finally: print('closed')\nnext(kept := f())",
    "C's output": "import ctypes\nctypes.CDLL(None).puts(b'from C')",
    "closed output": "import os\nprint(1)\nos.close(1)",
    "state": "import math\nprint(hasattr(math, 'seen'))\nmath.seen = 1",
    "replaced output": """import io, os, sys
class Output(io.IOBase):
    text = ""
    def write(self, text): self.text += text
    def flush(self): os.write(1, self.text.encode()); self.text = ""
sys.stdout = Output()
print("kept")""",
}


@pytest.mark.parametrize("text", SCRIPTS.values(), ids=SCRIPTS)
def test_a_forked_script_does_what_a_started_one_does(text):
    def outcome(run):
        try:
            return 0, *(stream.decode().strip("\n") for stream in run(b"a\nb\n")[:2])
        except ExecutionError as error:
            return error.status, error.transcript.raw_answer, error.transcript.printed

    with running(text, command=shlex.join([sys.executable, os.path.abspath("a.py")])) as run:
        started = outcome(run)
    with running(text) as run:
        assert [outcome(run), outcome(run)] == [started, started]


def test_each_fork_has_its_own_random_seed():
    with running("import random\nprint(random.random())") as run:
        assert run().stdout != run().stdout


def test_a_script_is_forked_unless_it_has_a_prefix():
    with running("import sys\nprint('graphlib' in sys.modules)\nimport graphlib") as run:
        assert (run().stdout, run(prefix=["env"]).stdout) == (b"True\n", b"False\n")


def test_the_user_s_own_modules_are_not_hidden(tmp_path, monkeypatch):
    Path("bisect.py").write_text("bisect = 'mine'")  # random imports it
    with running("import random\nprint(random._bisect)") as run:
        assert run().stdout == b"mine\n"
    Path("lib").mkdir()
    Path("lib/sitecustomize.py").write_text("import builtins\nbuiltins.GIVEN = 5")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "lib"))
    with reusing_supervisors(), running("import os\nprint(GIVEN, os.environ['PYTHONPATH'])") as run:
        assert run().stdout.decode() == f"5 {tmp_path / 'lib'}\n"


def test_a_fork_is_timed_limited_and_replaced():
    text = """import os, time
what = input()
while what == "spin" and time.process_time() < 0.1: pass
if what == "grow": kept = [b"x" * 10**7 for _ in range(10**3)]
while what == "flood": print("x" * 1000)
if what == "orphan": os.kill(os.getppid(), 9)
print(what)"""
    with running(text, memory=100) as run:
        assert run(b"spin").cpu_seconds >= 0.09
        for what, message in [(b"grow", "100 MB"), (b"flood", "standard output"), (b"orphan", "SIGKILL")]:
            with pytest.raises(ExecutionError, match=message):
                run(what)
            assert run(b"next").stdout == b"next\n"


def test_a_script_may_use_named_files():
    text = "open('out', 'w').write(open('in').read() * 2)"
    with running(text, input_file="in", output_file="out") as run:
        assert (run(b"a").stdout, run(b"b").stdout, Path("out").exists()) == (b"aa", b"bb", False)


@pytest.mark.parametrize(
    ("text", "quick"),
    [
        ("import sys, heapq, own", True),
        ("import numpy", False),
        ("import heavy", False),
        ("import asyncio", False),
    ],
)
def test_a_script_starts_quickly_if_its_imports_are_preloaded(text, quick):
    for name, content in [
        ("a.py", text),
        ("own.py", "from collections import deque"),
        ("heavy.py", "import scipy"),
    ]:
        Path(name).write_text(content)
    assert solver_from(Settings(source="a.py")).start.starts_quickly == quick


@pytest.mark.parametrize("options", [{}, {"command": shlex.join([sys.executable, "a.py"])}])
def test_the_recursion_limit_reaches_a_script(options):
    text = "def f(n): return n and 1 + f(n - 1)\nprint(f(50_000))"
    with running(text, **options) as run, pytest.raises(ExecutionError) as raised:
        run()
    assert "RecursionError" in raised.value.transcript.printed
    with running(text, recursion_limit=10**5, **options) as run:
        assert run().stdout == run(prefix=["env"]).stdout == b"50000\n"


@pytest.mark.skipif(sys.version_info[:2] in [(3, 12), (3, 13)], reason="their C recursion has a fixed limit")
@pytest.mark.skipif(sys.platform != "linux", reason="needs a stack of over 64 MB")
def test_the_stack_and_the_recursion_limit_reach_a_function():
    def depth(**options):
        with closing(solver_from(Settings(solver="a.py:f", **options)).hosted_runner()) as runner:
            return runner.call(call)

    Path("a.py").write_text(DEEP)
    assert depth(recursion_limit=10**6) == 100_000
    for options in ({}, {"recursion_limit": 10**6, "stack": 4}):
        with pytest.raises(ExecutionError, match=r"RecursionError|SIGSEGV"):
            depth(**options)


def test_debug_text_keeps_its_ends_until_it_is_a_flood():
    text = """import os
os.write(2, b"head")
for _ in range(int(input())): os.write(2, b"." * 10**6)
os.write(2, b"tail")"""
    with running(text) as run:
        stdout, stderr, _ = run(b"5")
        assert (stdout, stderr[:4], stderr[-4:], len(stderr) < 10**6) == (b"", b"head", b"tail", True)
        with pytest.raises(ExecutionError, match="to standard error"):
            run(b"1000")


def test_a_program_s_temporary_files_are_removed():
    with reusing_supervisors(), running("import tempfile\nprint(tempfile.mkstemp()[1], end='')") as run:
        assert os.path.exists(left := run().stdout)
    assert not os.path.exists(left)


@needs("gcc")
def test_the_user_s_sanitizer_options_turn_no_leak_check_on(monkeypatch):
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=1:exitcode=9")
    monkeypatch.setenv("LSAN_OPTIONS", "detect_leaks=1")
    text = """#include <stdio.h>
#include <stdlib.h>
char *volatile p;
int main() { for (int i = 0; i < 99; i++) p = malloc(9); if (getchar() == 'x') free(p), *p = 1; }"""
    with reusing_supervisors(), running(text, "a.c", sanitize=True) as run:
        assert run().stderr == b""
        with pytest.raises(ExecutionError, match="exit status 9"):
            run(b"x")


@needs("javac")
def test_the_jvm_collects_its_garbage_within_the_memory_limit():
    text = """public class A { static int f(int n) { return n == 0 ? 0 : 1 + f(n - 1); }
    public static void main(String[] a) { int[][] kept = new int[20][];
        for (int i = 0; i < 2000; i++) kept[i % 20] = new int[250_000];
        System.out.print(f(100_000) + " " + (Runtime.getRuntime().maxMemory() < 128 << 20)); } }"""
    with running(text, "A.java", memory=128) as run:
        assert run().stdout == b"100000 true"


@needs("node")
@pytest.mark.parametrize("name", ["node", "nodejs"])
def test_node_gets_the_stack_under_either_name(name):
    os.symlink(shutil.which("node"), name)
    with running(
        "const f = n => n && 1 + f(n - 1); console.log(f(200000))", "a.js", command=f"./{name} a.js"
    ) as run:
        assert run().stdout == b"200000\n"


def test_memory_is_limited_where_shared_pages_may_not_be_read(monkeypatch):
    def refuse(process):
        raise psutil.AccessDenied

    monkeypatch.setattr(psutil.Process, "memory_full_info", refuse)
    code = "kept = b'x' * 10**8; print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        watcher = watch.Watch(os.getpid(), spare_forks=False)
        watcher.tick()
        verdicts = watcher.holds_more_than(9 * 10**7), watcher.holds_more_than(10**11)
        child.communicate(b"\n")
    assert verdicts == (True, False)
