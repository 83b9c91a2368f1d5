import json
from math import log2
from xml.etree import ElementTree

import msgspec
import numpy as np
import pytest
import sample_results
import sample_scaling as sample

from cactus_median.cli import main
from cactus_median.harness.scaling.slowdown import slowdown
from cactus_median.reports.folders import write_solver_index
from cactus_median.reports.measurements import Measure, Place, ScreenedInput, Series
from cactus_median.reports.verdicts import Growth


@pytest.fixture
def compare(tmp_path, monkeypatch, capsys):
    """Stores two runs, unless they are None, and gives the exit status and all that was printed.

    A run is a list of records, or a dict that gives each solver its records or the error that stopped it.
    """

    def run(old, new, *options, other_machine=False):
        for name, records in (("old", old), ("new", new)):
            if isinstance(records, dict):
                for solver, folder in write_solver_index(tmp_path / name, records).items():
                    broken = isinstance(records[solver], str)
                    campaigns = ["correctness"] if broken else records[solver]
                    sample_results.store(folder, campaigns, error=records[solver] if broken else None)
            elif records is not None:
                sample_results.store(tmp_path / name, records)
        if other_machine:
            path = tmp_path / "new" / "run.json"
            path.write_text(path.read_text().replace("ab12", "cd34"))
        arguments = ["compare", str(tmp_path / "old"), str(tmp_path / "new"), *options]
        return main(arguments), " ".join("".join(capsys.readouterr()).split())

    return run


def scaling(seconds=1.0, steps=1.0, **options):
    solver = sample.measured(lambda n: seconds * 1e-6 * n, lines=lambda n: steps * 30 * n, **options)
    return [sample.record(random=solver)]


def finding(signature, count=1):
    found = {signature: {"count": count, "kind": "crash", "message": signature}}
    return [sample_results.correctness(failures=count, findings=found)]


@pytest.mark.parametrize("machine", [0.5, 1, 2])
def test_a_busier_or_idler_machine_raises_no_alarm(compare, machine):
    status, output = compare(scaling(), scaling(machine=machine, seed=1))
    assert (status, "PASSED" in output) == (0, True)


@pytest.mark.parametrize("other_machine", [False, True])
@pytest.mark.parametrize("machine", [0.65, 1, 1.5])
def test_a_twofold_slowdown_is_caught_without_more_steps(compare, machine, other_machine):
    status, output = compare(scaling(), scaling(2, machine=machine, seed=1), other_machine=other_machine)
    assert (status, "SLOWER" in output) == (1, True)


@pytest.mark.parametrize(("seconds", "machine", "status"), [(1, 0.5, 0), (2, 2, 1)])
def test_waiting_does_not_follow_the_machines_speed(compare, seconds, machine, status):
    def sleeper(seconds, machine):
        solver = sample.measured(
            lambda n: seconds * 1e-5 * n / machine, cpu=lambda n: 1e-7 * n, machine=machine
        )
        return [sample.record(random=solver)]

    assert compare(sleeper(1, 1), sleeper(seconds, machine), other_machine=True)[0] == status


def test_seconds_of_different_machines_are_not_compared(compare):
    status, output = compare(scaling(), scaling(machine=3), other_machine=True)
    assert (status, "different machines" in output, "random seconds, n =" in output) == (0, True, False)


@pytest.mark.parametrize(("seconds", "status"), [(1.1, 1), (0.5, 0)])
def test_more_steps_count_unless_they_save_time(compare, seconds, status):
    assert compare(scaling(), scaling(seconds, steps=2))[0] == status


def test_the_threshold_can_be_set(compare):
    assert compare(scaling(), scaling(2), "--threshold", "3")[0] == 0
    assert compare(scaling(), scaling(1.2), "--threshold", "1.05")[0] == 1


def test_a_worse_class_fails_even_where_it_is_faster(compare):
    sorting = [sample.record(random=sample.interpreted(lambda n: n * log2(n)))]
    status, output = compare(scaling(), sorting)
    assert (status, "linear n log n WORSE CLASS" in output) == (1, True)
    assert "better class" in compare(sorting, scaling())[1]


def test_reaching_larger_sizes_is_no_regression(compare):
    def reaching(sizes):
        solver = sample.interpreted(lambda n: 100 * n * max(log2(n / 32) / 5, 1), sizes=sizes)
        return [sample.record(random=solver)]

    old, new = reaching(sample.SIZES[:8]), reaching([2**power for power in range(3, 17)])
    assert [run[0].summary.verdict for run in (old, new)] == ["linear", "n log n"]
    assert compare(old, new)[0] == 0


@pytest.mark.parametrize(
    ("old", "new", "status", "outcome"),
    [
        ([sample_results.correctness()], finding("wrong-cost"), 1, "NEW FAILURE"),
        (finding("crash"), finding("wrong-cost"), 1, "NEW FAILURE"),
        (finding("crash"), finding("crash", 3), 0, "known failure"),
        (finding("crash"), [sample_results.correctness()], 0, "gone"),
        ([sample_results.correctness()], [sample_results.correctness(complete=False)], 1, "INCOMPLETE"),
    ],
)
def test_failures_are_matched_by_kind(compare, old, new, status, outcome):
    found, output = compare(old, new)
    assert (found, outcome in output) == (status, True)


def test_a_solvers_message_cannot_drive_the_terminal(compare):
    _, output = compare([sample_results.correctness()], finding("\x1b[2J"))
    assert "\x1b" not in output
    assert "\\x1b[2J" in output


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        (None, None, (), "not a results folder"),
        ([sample_results.correctness(complete=False)], finding("crash"), (), "no baseline"),
        ([sample_results.correctness()], [sample_results.large()], (), "share no campaign"),
        (scaling(sizes=[10, 20]), scaling(sizes=[30, 40]), (), "share no shape and size"),
        (None, None, ("--threshold", "0.5"), "must be above 1"),
        ({"a": scaling()}, {"b": scaling()}, (), "share no solver's name"),
        (None, None, ("--plot", "both.gif"), "must end in one of .png"),
        (None, None, ("--threshold", "nan"), "must be above 1"),
    ],
)
def test_runs_that_cannot_be_compared_are_refused(compare, old, new, options, message):
    status, output = compare(old, new, *options)
    assert (status, message in output) == (2, True)


@pytest.mark.parametrize("damage", [None, *({"sizes": [8], "samples": bad} for bad in ([[0]], [], [[1]]))])
def test_damaged_measurements_are_laid_to_their_file(compare, tmp_path, damage):
    sample_results.store(tmp_path / "new", scaling())
    path = tmp_path / "new" / "records" / "scaling.json"
    record = json.loads(path.read_text())
    record["details"]["shapes"]["random"]["series"]["time"] = damage
    path.write_text(json.dumps(record))
    status, output = compare(scaling(), None)
    assert (status, f"{path}: damaged record" in output) == (2, True)


def document(output):
    return json.JSONDecoder().raw_decode(output)[0]


def test_each_row_agrees_with_itself(compare):
    quadratic = sample.interpreted(lambda n: 640 * n**2 / sample.SIZES[-1])
    linear = sample.interpreted(lambda n: n)
    linear.time = linear.cpu = sample.timed(lambda n: quadratic.time.medians[-1] / 640 * n / 16384, noise=0)
    _, output = compare([sample.record(random=quadratic)], [sample.record(random=linear)])
    assert "seconds, n = 16,384 0.5" in output
    assert output.count("640× faster") == 2  # the seconds and the lines
    rows = [row for row in document(compare(None, None, "--json")[1])["changes"] if row["factor"]]
    assert [row["what"] for row in rows] == ["seconds", "adjusted seconds", "lines"]
    for row in rows:
        assert row["factor"] == pytest.approx(row["new"] / row["old"])
        assert float(row["outcome"].removesuffix("× faster")) == pytest.approx(1 / row["factor"], rel=0.01)


def test_json_the_step_summary_and_the_plot_come_with_a_failure_too(compare, tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(tmp_path / "step.md"))
    status, output = compare(scaling(), scaling(2), "--json", "--plot", str(tmp_path / "both.svg"))
    assert (status, document(output)["passed"]) == (1, False)
    summary = (tmp_path / "step.md").read_text()
    assert ("## FAILED: adjusted seconds (2.0× slower) in random" in summary, "2.0× SLOWER" in summary) == (
        True,
        True,
    )
    assert all(f"{side}: my.py:median" in (tmp_path / "both.svg").read_text() for side in ("old", "new"))


def test_a_missing_campaign_is_a_warning_or_with_the_flag_a_failure(compare):
    status, output = compare([sample_results.correctness(), sample_results.large()], [sample_results.large()])
    assert (status, "WARNING: NEW lacks correctness" in output) == (0, True)
    status, output = compare(None, None, "--fail-on-missing", "--json")
    assert (status, document(output)["passed"], document(output)["missing"]) == (1, False, ["correctness"])


@pytest.mark.parametrize(
    ("new", "status", "shown"),
    [
        ({"b": scaling(4), "a": scaling(), "c": "no such name"}, 0, "known failure"),
        ({"a": scaling(4), "b": scaling(), "c": scaling()}, 1, "slower) in a: random"),
        ({"a": scaling(), "b": "syntax error"}, 1, "(new failure) in b: all"),
        ({"a": scaling()}, 0, "NEW lacks b, c,"),
    ],
)
def test_several_solvers_are_matched_by_name(compare, new, status, shown):
    found, output = compare({"a": scaling(), "b": scaling(4), "c": "no such name"}, new)
    assert (found, shown in output) == (status, True)


@pytest.mark.parametrize("summary", [{"wrong_answers": 3}, {"unmet": ["n = 400,000 was not run"]}])
def test_new_wrong_answers_and_unmet_requests_are_regressions(compare, summary):
    [record] = scaling()
    record.summary = msgspec.structs.replace(record.summary, **summary)
    assert compare(scaling(), [record])[0] == 1


@pytest.mark.parametrize(("screened", "status"), [(True, 1), (False, 0)])
def test_a_new_worst_case_is_a_regression_if_the_old_run_looked_for_one(compare, screened, status):
    [old] = scaling()
    old.summary.worst_input, old.details.probes = "random", [ScreenedInput("random", 8, 1, 1)] * screened
    shapes = {"random": old.details.shapes["random"].series, "star, ties": sample.interpreted(lambda n: n**2)}
    assert compare([old], [sample.record(**shapes)])[0] == status


@pytest.mark.parametrize(("exponent", "status"), [(2.1, 0), (2.4, 1)])
def test_an_unnamed_class_is_compared_by_its_exponent(compare, exponent, status):
    old, new = (sample.record(random=sample.measured(lambda n: 1e-8 * n**2)) for _ in range(2))
    shapes = new.details.shapes
    shapes["random"] = msgspec.structs.replace(
        shapes["random"], verdict=Growth.WORSE_THAN_LINEAR, exponent=exponent
    )
    assert compare([old], [new])[0] == status


def profiled(*places, measure=Measure.LINES):
    """A solver whose time is that of its steps; each place is a function, its steps, a line and its code."""
    steps = sum(place[1] for place in places)
    solver = sample.measured(lambda n: steps * 1e-7 * n, **{measure: lambda n: steps * n})
    solver.profiles = {measure: {"16384": [Place(f, 16384 * each, *line) for f, each, *line in places]}}
    return [sample.record(random=solver)]


def test_the_first_line_names_the_measure_and_the_next_the_line_that_grew_though_lines_moved(compare):
    old = profiled(("solve", 30, "a.py:5", "visit(u)"), ("read", 10, "a.py:9", "x = 1"))
    new = profiled(
        ("solve", 30, "a.py:7", "visit(u)"),
        ("solve", 25, "a.py:5", "again(u)"),
        ("read", 10, "a.py:11", "x = 1"),
    )
    status, output = compare(old, new)
    assert (status, "lines (1.62× slower) in random" in output.partition("On random:")[0]) == (1, True)
    assert output.startswith("FAILED: ")
    assert "most of all in solve, at a.py:5: again(u)" in output
    assert {row["place"] for row in document(compare(None, None, "--json")[1])["changes"]} == {
        None,
        "solve, at a.py:5",
    }


@pytest.mark.parametrize(("function", "shown"), [("sort", "most of all in sort."), ("", "have no symbol")])
def test_a_programs_function_is_named_if_it_has_a_symbol(compare, function, shown):
    old, new = (profiled(("main", 50), (function, each), measure=Measure.INSTRUCTIONS) for each in (10, 80))
    assert shown in compare(old, new)[1]


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        (scaling(2), "no count of steps grew"),
        (scaling(2, steps=2), "has no counts by line"),
        (scaling(2, cpu=lambda n: 1e-6 * n), "spent waiting"),
    ],
)
def test_a_slowdown_with_no_place_says_why(compare, new, cause):
    assert cause in compare(scaling(), new)[1]


@pytest.mark.parametrize(("seconds", "failures"), [(1, []), (2, ["random: adjusted seconds"])])
def test_junit_fails_with_the_gate(compare, tmp_path, seconds, failures):
    status, _ = compare(scaling(), scaling(seconds), "--junit", str(tmp_path / "gate.xml"))
    tests = list(ElementTree.parse(tmp_path / "gate.xml").iter("testcase"))
    assert [test.get("name") for test in tests if test.find("failure") is not None] == failures
    assert (status, len(tests)) == (len(failures), 5)


def test_memory_fails_only_with_its_threshold(compare):
    old, new = (scaling(memory=lambda n, each=each: each * n) for each in (50, 100))
    assert compare(old, new)[0] == compare(None, None, "--memory-threshold", "2.5")[0] == 0
    status, output = compare(None, None, "--memory-threshold", "1.5")
    assert (status, output.startswith("FAILED: peak bytes (2.0× more) in random")) == (1, True)
    status, output = compare(scaling(), scaling(), "--memory-threshold", "1.5")
    assert (status, "measured memory" in output) == (2, True)


@pytest.mark.parametrize("instances", [1, 2, 3, 5])
def test_an_interval_of_a_ratio_covers_the_truth_or_is_not_given(instances):
    rng, sizes = np.random.default_rng(0), [1024, 2048, 4096]

    def run(factor):
        drift = rng.lognormal(0, 0.1, instances)
        return Series(
            sizes, [(factor * n * drift * rng.lognormal(0, 0.1, instances)).tolist() for n in sizes]
        )

    found = [slowdown(run(1), run(1.5)) for _ in range(400)]
    if instances == 1:
        assert {(each.low, each.high) for each in found} == {(None, None)}
    else:
        assert 0.92 <= sum(each.low <= 1.5 <= each.high for each in found) / 400 <= 0.99


def test_an_edit_that_makes_the_task_easier_is_a_regression(tmp_path, monkeypatch, capsys):
    def run(folder, answer, *flags):
        source = f"import cactus_median as cm\ndef f(graph):\n    return cm.solve(graph).{answer}"
        (tmp_path / "my.py").write_text(source)
        options = ["--detect", "--cases", "20", "--jobs", "1", "--out", folder, *flags]
        assert main(["run", "correctness", "my.py:f", *options]) == 0

    monkeypatch.chdir(tmp_path)
    run("all", "medians")
    run("one", "medians[0]")
    run("meant", "medians[0]", "--output", "median")
    assert main(["compare", "all", "one"]) == 1
    assert "one vertex of a tie" in capsys.readouterr().out
    for pair in (("one", "all"), ("one", "one"), ("all", "meant"), ("meant", "one")):
        assert main(["compare", *pair]) == 0, pair
