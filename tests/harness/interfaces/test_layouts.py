import sys

import pytest
from running import command_here, failures_in

import cactus_median as cm
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import interface_of

PATH = cm.Graph(3, [(1, 2), (2, 0)], [5, 7], [1, 2, 3])  # vertex 1 has no neighbour with a lower id

LAYOUT = """
def write(graph, rng):
    if graph.m >= graph.n:
        return None
    return f"{rng.randrange(100)} {graph.n} {sum(graph.lengths.tolist())}"
"""


@pytest.mark.parametrize(
    ("template", "text"),
    [
        ("n / weights / parents / lengths", "3\n1 3 2\n1 2\n7 5\n"),
        ("n / parent length / until eof", "3\n1 7\n2 5\n"),
        ("n m / u v / until 0", "3 2\n2 3\n3 1\n0 0\n"),
    ],
)
def test_parents_and_endings(template, text):
    interface = interface_of(Settings(input=template, first_id=1), "program")
    assert (interface.write([PATH]), interface.options()["input"]) == (text, template)


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("n m / parents", "take the place"),
        ("T / n / u v / until 0", "not both"),
        ("n / until 0 / u v", "last line"),
        ("m / n / u v / until 0", "first line needs 'n'"),
    ],
)
def test_a_bad_layout_is_refused(template, cause):
    with pytest.raises(cm.GraphError, match=cause):
        interface_of(Settings(input=template), "program")


def test_a_function_writes_the_input_for_shrinking_and_replay(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "layout.py").write_text(LAYOUT)
    (tmp_path / "brute.py").write_text("print(sum(map(int, input().split())))")
    (tmp_path / "fast.py").write_text("a, n, b = map(int, input().split())\nprint(a + b + min(n, 3))")
    flags = "--source", "fast.py", "--oracle", "brute.py"
    assert (
        command_here(
            "run",
            "correctness",
            *flags,
            "--input",
            "layout.py:write",
            "--cases",
            40,
            "--max-n",
            9,
            "--fail-fast",
            "--shrink-seconds",
            4,
            "--jobs",
            1,
            "--out",
            "out",
        )
        == 1
    )
    [failure] = failures_in(tmp_path / "out")
    assert (failure["n"], len(failure["edges"])) == (4, 3)
    assert next(tmp_path.rglob("*.in")).read_text() == failure["given"]
    assert command_here("replay", "out", *flags, "--input", "layout.py:write") == 1
    assert command_here("replay", "out", *flags) == 2
    assert "name that with --input" in capsys.readouterr().err


@pytest.mark.parametrize(("body", "status"), [("return None", 1), ("return 1 // 0", 2), ("return 5", 2)])
def test_a_writer_that_gives_no_input_passes_nothing(tmp_path, body, status):
    (tmp_path / "layout.py").write_text(f"def write(graph, rng):\n    {body}")
    options = "--command", sys.executable, "--input", f"{tmp_path}/layout.py:write", "--cases", 9, "--jobs", 1
    assert command_here("run", "correctness", *options, "--out", tmp_path / "out") == status
