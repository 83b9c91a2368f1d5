import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from running import write_solver

from cactus_median.graphs import GraphError
from cactus_median.harness.cases.catalogue import INVALID_GRAPHS, small_cases
from cactus_median.harness.failures.records import failure_record
from cactus_median.harness.problems.base import Answer, Failure
from cactus_median.harness.running.config import Entry
from cactus_median.harness.running.replay import Replay, load_cases
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.checker import Checker
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.reports.storage import write_json
from cactus_median.reports.verdicts import Verdict

OURS = Checker(solver_from(Settings()))
TIE = {"format": 1, "n": 2, "edges": [[0, 1]], "lengths": [1], "weights": [1, 1]}


def outcomes(*targets, **options):
    replayed = Replay(Entry(options), print).run(load_cases(list(map(str, targets))))
    return [outcome.verdict for outcome, _ in replayed]


def test_every_kind_of_case_reads_back_exactly(tmp_path):
    for name, graph in small_cases().items():
        failure = Failure(Verdict.WRONG_SUMS, "", "", Answer({"medians": [0]}))
        write_json(tmp_path / f"{name}.json", failure_record(graph, failure, OURS))
        [loaded] = load_cases([str(tmp_path / f"{name}.json")])
        assert repr(loaded.case.build()) == repr(graph)
    for name, invalid in INVALID_GRAPHS.items():
        write_json(
            tmp_path / f"{name}.json",
            failure_record(invalid, Failure(Verdict.ACCEPTED_INVALID, "", ""), OURS),
        )
    assert outcomes(tmp_path) == ["passed"] * (len(small_cases()) + len(INVALID_GRAPHS))


def test_a_corpus_fails_until_the_solver_is_mended(tmp_path):
    (tmp_path / "corpus").mkdir()
    write_json(tmp_path / "corpus" / "tie.json", TIE)
    (tmp_path / "corpus" / "path.csv").write_text("source,target\na,b\nb,c\n")
    solver = write_solver(tmp_path, "return right(graph)[:1]")
    targets = tmp_path / "corpus", "edge:lone-square"
    assert outcomes(*targets, solver=solver) == ["passed", "wrong-medians", "wrong-medians"]
    assert outcomes(*targets, solver=solver, any_median=True) == ["passed"] * 3


def test_a_file_decides_neither_the_answer_nor_the_solver(tmp_path):
    touch = ["--command", f"touch {tmp_path / 'ran'}"]
    write_json(tmp_path / "tie.json", TIE | {"expected": {"medians": [0]}, "replay_arguments": touch})
    assert outcomes(tmp_path) == ["passed"]
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 2}, "format"),
        ({"edges": [[0, 7]]}, "out of range"),
        ({"edges": [], "lengths": []}, "connected"),
    ],
)
def test_a_bad_file_is_named(tmp_path, change, cause):
    write_json(tmp_path / "bad.json", TIE | change)
    with pytest.raises(GraphError, match=rf"bad\.json.*{cause}"):
        outcomes(tmp_path)


def test_an_empty_or_missing_corpus_is_an_error(tmp_path):
    with pytest.raises(GraphError, match="holds no failure file"):
        outcomes(tmp_path)
    with pytest.raises(GraphError, match="no such file"):
        outcomes(tmp_path / "missing")


JSON = st.recursive(
    st.none() | st.integers(-2, 3) | st.floats() | st.text("1/.ax", max_size=3), st.lists, max_leaves=5
)


@given(st.sampled_from([*TIE, "expected"]), JSON, st.booleans())
def test_a_damaged_file_is_replayed_or_refused(tmp_path_factory, key, value, refused):
    path = tmp_path_factory.getbasetemp() / "damaged.json"
    path.write_text(
        json.dumps(TIE | ({"expected": {"refused": "a cause"}} if refused else {}) | {key: value})
    )
    try:
        handled = outcomes(path)[0] in ("passed", "accepted-invalid")
    except GraphError as error:
        handled = "damaged.json" in str(error)
    assert handled
