import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from cactus_median.harness.errors import UsageError
from cactus_median.harness.search import constants
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers import build_cache, java, languages
from cactus_median.harness.solvers.build_cache import Built, Inputs, cache_folder, cached
from cactus_median.harness.solvers.building import start_of_source
from cactus_median.harness.solvers.from_settings import solver_from

USES_HEADER = '#include "value.h"\nint main() { return VALUE; }'
JAVA_MAIN = "public static void main(String[] a) { System.exit(%s); }"


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"needs {tool}")


def status_of(name):
    return subprocess.run(start_of_source(name, False).argv).returncode


@pytest.fixture
def compiles(monkeypatch):
    """The commands that really compiled something."""
    commands, run_tool = [], languages.run_tool

    def spy(source, *command):
        if {"-o", "-d"} & set(command):
            commands.append(command)
        return run_tool(source, *command)

    for module in (languages, java):
        monkeypatch.setattr(module, "run_tool", spy)
    return commands


@needs("g++")
def test_old_cpp_is_built_under_an_older_standard_with_a_note(write, compiles, monkeypatch):
    write("old.C", "#include <iterator>\nusing namespace std;\nint size = 4;\nint main() { return size; }")
    [note] = start_of_source("old.C", False).notes
    assert "built as C++14" in note
    assert (start_of_source("old.C", False).notes, status_of("old.C"), len(compiles)) == ((note,), 4, 3)
    monkeypatch.setenv("CXXFLAGS", "-std=c++17")
    with pytest.raises(UsageError, match="ambiguous"):
        status_of("old.C")


@needs("rustc")
def test_rust_follows_its_flags_modules_and_environment(write, compiles, monkeypatch):
    body = 'part::N + env!("WORD").len() as i32 + 10 * cfg!(debug_assertions) as i32'
    write("a b.rs", f"mod part;\nfn main() {{ std::process::exit({body}) }}")
    write("part.rs", "pub const N: i32 = 1;")
    monkeypatch.setenv("WORD", "a")
    assert (status_of("a b.rs"), status_of("a b.rs"), len(compiles)) == (2, 2, 1)
    write("part.rs", "pub const N: i32 = 2;")
    assert status_of("a b.rs") == 3
    monkeypatch.setenv("WORD", "ab")
    assert status_of("a b.rs") == 4
    monkeypatch.setenv("RUSTFLAGS", "-C debug-assertions=on --edition 2018")
    assert status_of("a b.rs") == 14


@needs("javac")
def test_java_main_is_a_method_of_the_file_s_own_classes(write, compiles):
    write("Helper.java", f"class Helper {{ static final int N = 5; {JAVA_MAIN % 1} }}")
    write("a.java", f'class A {{ String main = "main"; }} class Z {{ {JAVA_MAIN % "Helper.N"} }}')
    assert (status_of("a.java"), status_of("a.java"), len(compiles)) == (5, 5, 1)
    write("Helper.java", "class Helper { static final int N = 6; }")
    assert status_of("a.java") == 6


@needs("javac")
@pytest.mark.parametrize("path", ["src/my/pkg/Main.java", "download/alice.java"])
def test_java_finds_the_siblings_in_its_package(write, path):
    write(Path(path).with_name("Helper.java"), "package my.pkg; class Helper { static int n = 7; }")
    write(
        path,
        f"// package old;\npackage my.pkg;\n/** Mine. */ public class Main {{ {JAVA_MAIN % 'Helper.n'} }}",
    )
    assert status_of(path) == 7


@pytest.mark.parametrize(
    ("tool", "name", "text", "advice"),
    [
        ("gcc", "a.c", USES_HEADER, "holds value.h with CFLAGS=-IFOLDER"),
        ("gcc", "a.c", "int f(void); int main() { return f(); }", "further sources.*--command"),
        ("g++", "a.cpp", "struct Solution { int remain; };", "a.cpp has no main function"),
        ("g++", "a.cpp", "class Solution { vector<int> f(); };", "a.cpp has no main function"),
        ("rustc", "a.rs", "use proconio::input;\nfn main() {}", "If proconio is a crate.*--command"),
        ("rustc", "a.rs", "struct Remain;", "a.rs has no main function"),
        ("javac", "a.java", 'class Solution { String s = "main"; }', "a.java has no main function"),
        ("javac", "a.java", "import org.x.Y; class A { int main; }", "holds org.x with CLASSPATH"),
        ("go", "a.go", "package solution", "a.go has no main function"),
        ("sh", "a.py", "import os\nclass Solution:\n  def f(self): pass", "--solver a.py:Solution.f"),
    ],
)
def test_a_source_that_cannot_run_gets_the_advice_that_fits(write, tool, name, text, advice):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    with pytest.raises(UsageError, match=advice) as raised:
        start_of_source(write(name, text), False)
    assert ("has no main" in str(raised.value)) == ("has no main" in advice)


@needs("gcc")
def test_a_build_is_reused_until_any_input_changes(write, compiles, monkeypatch):
    def fingerprint():
        return solver_from(Settings(source="a.c")).dependencies_fingerprint()

    write("a.c", USES_HEADER)
    write("far/value.h", "#ifndef VALUE\n#define VALUE 1\n#endif")
    monkeypatch.setenv("CPATH", "far")
    first = fingerprint()
    assert (fingerprint(), status_of("a.c"), len(compiles)) == (first, 1, 1)
    shutil.rmtree(cache_folder())
    assert (fingerprint(), len(compiles)) == (first, 2)

    monkeypatch.setenv("CFLAGS", "-DVALUE=2")
    assert status_of("a.c") == 2
    monkeypatch.delenv("CFLAGS")
    before = os.stat(write("value.h", "#define VALUE 3"))  # it hides the header that was listed
    assert status_of("a.c") == 3
    os.utime(write("value.h", "#define VALUE 4"), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert (status_of("a.c"), fingerprint() == first) == (4, False)


@needs("gcc")
def test_another_compiler_or_object_file_is_no_hit(write, monkeypatch):
    write("a.c", "extern int value; int main() { return value; }")
    monkeypatch.setenv("CFLAGS", "b.o")
    for value in (1, 2):
        subprocess.run(["gcc", "-c", write("b.c", f"int value = {value};")], check=True)
        assert status_of("a.c") == value
    monkeypatch.delenv("CFLAGS")
    monkeypatch.setenv("CC", "./cc")
    write("a.c", "int main() { return (char) 255 < 0; }")
    for flag, status in [("-fsigned-char", 1), ("-funsigned-char", 0)]:
        os.chmod(write("cc", f'#!/bin/sh\nexec gcc {flag} "$@"'), 0o700)
        assert status_of("a.c") == status


def copy_of(source, folder, while_building=lambda: None):
    """The result of a build that copies its source, and whether it had to run."""
    ran = []

    def build():
        ran.append(while_building())
        shutil.copy(source, folder / "program")
        return Built()

    folder.mkdir(exist_ok=True)
    cached(folder, lambda: Inputs([], [source]), build)
    return (folder / "program").read_text(), bool(ran)


def test_an_edit_during_a_build_leaves_no_entry(write, tmp_path):
    assert copy_of(write("a", "old"), tmp_path / "1", lambda: write("a", "new")) == ("new", True)
    assert copy_of(write("a", "old"), tmp_path / "2") == ("old", True)


def test_a_damaged_or_unusable_cache_only_costs_a_build(write, tmp_path, monkeypatch):
    copy_of(write("a", "text"), tmp_path / "1")
    [entry] = cache_folder().iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"text", b"next"))
    assert [copy_of("a", tmp_path / name) for name in "23"] == [("text", True), ("text", False)]
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("a"))
    assert copy_of("a", tmp_path / "4") == ("text", True)


def test_the_cache_drops_what_was_used_least_recently(write, tmp_path, monkeypatch):
    monkeypatch.setattr(build_cache, "MOST_BYTES", 2500)
    for name in "ab":
        copy_of(write(name, name * 1000), tmp_path / "out")
    for entry in cache_folder().iterdir():
        os.utime(entry, (0, b"bbb" in entry.read_bytes()))
    write("c", "c" * 1000)
    assert [copy_of(name, tmp_path / "out")[1] for name in "acab"] == [False, True, False, True]


def test_concurrent_builds_share_a_cache_that_keeps_overflowing(write, tmp_path, monkeypatch):
    monkeypatch.setattr(build_cache, "MOST_BYTES", 250_000)
    names = [write(name, name * 100_000) for name in "abc"] * 30
    with ThreadPoolExecutor(6) as pool:
        copies = pool.map(copy_of, names, [tmp_path / str(number) for number in range(len(names))])
    assert [text for text, _ in copies] == [name * 100_000 for name in names]


CPP_WITH_CONSTANT = """#include <functional>
#include <iostream>
__attribute__((noinline)) bool odd(long n) { return n == 87654321; }
int main() { long n; std::cin >> n; std::function<bool()> f = [&] { return odd(n); }; return f(); }"""
RUST_WITH_CONSTANT = """#[inline(never)] fn odd(n: usize) -> bool { n == 87654321 }
fn main() { println!("{}", odd(std::env::args().count())); }"""


@needs("objdump")
@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("g++ -O1 -static a.cpp", CPP_WITH_CONSTANT),
        ("rustc -O -C symbol-mangling-version=v0 a.rs", RUST_WITH_CONSTANT),
    ],
    ids=["static", "v0"],
)
def test_a_runtime_does_not_crowd_out_a_binary_s_constants(write, command, text):
    tool, *_, name = command.split()
    write(name, text)
    if not shutil.which(tool) or subprocess.run([*command.split(), "-o", "program"]).returncode:
        pytest.skip(f"needs {command}")
    found = constants.ranked_constants(constants._in_file("program", Path("program").read_bytes()))
    assert 87_654_321 in found
