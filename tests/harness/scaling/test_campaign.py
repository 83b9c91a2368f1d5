import shutil

import pandas
import pytest
import sample_scaling as sample
from running import campaign_here, write_solver

import cactus_median as cm
from cactus_median.harness.campaigns.scaling import sum_up
from cactus_median.harness.errors import UsageError
from cactus_median.harness.scaling import instructions
from cactus_median.harness.settings import Settings
from cactus_median.reports.experiment import Experiment
from cactus_median.reports.method import machine
from cactus_median.reports.records import ScalingRecord
from cactus_median.reports.storage import read_record, write_json
from cactus_median.solver import solve


def run(**options):
    return campaign_here(Settings(("scaling",), **options))[0]


def test_a_run_records_every_measure_at_every_size(tmp_path):
    record = run(shapes=("star",), sizes=(64, 32, 64), instances=2, scaling_seconds=0.1)
    measured = record.details.shapes["star"].series
    assert all(
        each.sizes == [32, 64]
        for each in (measured.time, measured.reference, measured.oracle, measured.memory)
    )
    write_json(tmp_path / "scaling.json", record)
    assert read_record(tmp_path / "scaling.json", ScalingRecord) == record
    assert record.details.shapes["star"].series.lines.sizes == [8, 16, 32, 64]
    assert (record.cases, record.failures, record.summary.verdict) == (4, 0, "inconclusive")
    assert [(row.shape, row.n, row.instances) for row in record.rows] == [("star", 32, 2), ("star", 64, 2)]
    assert record.rows[1].seconds == measured.time.medians[1]


@pytest.mark.parametrize(
    ("body", "kind", "n"),
    [
        ("return right(graph) if graph.n < 6 else 1 // 0", "exception", 6),
        ("return right(graph) if graph.n < 6 else [*range(graph.n)]", "wrong-medians", 6),
        ("return right(graph) if graph.n < 8 else time.sleep(99)", "timeout", 8),
    ],
)
def test_a_fault_while_timing_fails_the_run_with_a_shrunk_counterexample(tmp_path, body, kind, n):
    options = {
        "shapes": "chain",
        "sizes": "3,5,8",
        "instances": 1,
        "repeats": 1,
        "timeout": 0.5,
        "jobs": 1,
    }
    seconds = 0 if kind == "timeout" else 20  # each step of shrinking a hang is a wait
    result = cm.run("scaling", solver=write_solver(tmp_path, body), shrink_seconds=seconds, **options)
    [failure] = result.failures
    assert (result.status, failure.kind, failure.n, failure.original_n) == ("FAILED", kind, n, 8)
    assert result.only.scaling.details.shapes["chain"].series.time.sizes[:2] == [3, 5]


def test_the_oracle_ends_at_its_limit_and_the_config_times_the_same_graphs(tmp_path):
    grid = {"shapes": "star", "weights": "unit,small", "sizes": "16,32,2001", "instances": 2, "repeats": 2}
    solvers = {"mine": "reference", "slow": "oracle"}
    first = cm.run(
        "scaling", solver=solvers, seed=3, scaling_seconds=0.01, jobs=1, out=tmp_path / "a", **grid
    )
    again = cm.run(config=tmp_path / "a" / "rerun.toml", jobs=1)

    def graphs(result):
        return {
            (solver, name): each.series.graphs
            for solver, own in result.solvers.items()
            for name, each in own.scaling.details.shapes.items()
        }

    assert (first.passed, again.passed, graphs(again)) == (True, True, graphs(first))
    assert "stated limit of 2,000 vertices" in first.solvers["slow"].scaling.notes[0]
    times = first.samples().query("measure == 'time'")
    counts = times.groupby(["solver", "n"]).size().to_dict()
    assert counts == {("mine", 16): 8, ("mine", 32): 8, ("mine", 2001): 8, ("slow", 16): 8, ("slow", 32): 8}
    assert len(pandas.read_csv(tmp_path / "a" / "tables" / "samples.csv")) == len(first.samples())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "gaussian"}, "unknown --weights 'gaussian'"),
        ({"lengths": "decimal", "solver": "reference"}, "--lengths decimal needs --allow decimals"),
        ({"mix": "1,2"}, "three odds"),
        ({"mix": "1,10,1"}, "three odds"),
        ({"mix": "0,0,0"}, "not all zero"),
        ({"instances": 0}, "--instances must be"),
        ({"timed_up_to": "8,16"}, "one for each of the 7 inputs"),
        ({"sizes": "1e9"}, "scaling takes at most"),
    ],
)
def test_a_bad_design_is_refused(options, message):
    with pytest.raises(UsageError, match=message):
        cm.run("scaling", **options)


@pytest.mark.parametrize("campaign", ["correctness", "large"])
def test_other_campaigns_follow_the_named_distributions(campaign):
    seen = []

    def solver(graph):
        seen.append(graph)
        return solve(graph).medians

    named = {"weights": ("unit",), "lengths": ("small",), "mix": (1, 0, 0), "shapes": ("star",)}
    sizes = {"cases": 100} if campaign == "correctness" else {"sizes": (500,)}
    assert campaign_here(Settings((campaign,), **named, **sizes), solver)[0].failures == 0
    seen = [graph for graph in seen if campaign == "correctness" or graph.n == 500]
    assert seen
    assert all(g.m == g.n - 1 and set(g.weights) == {1} and set(g.lengths) <= {1, 2, 3} for g in seen)


def test_a_program_that_fails_at_once_is_not_tried_on_every_shape():
    record = run(command="false")
    assert (record.failures, record.cases, record.summary.verdict) == (1, 1, "inconclusive")


@pytest.mark.parametrize(("expect", "failures"), [(None, 0), ("quadratic", 0), ("linear", 1), ("cubic", 1)])
def test_expect_makes_the_verdict_a_check(expect, failures):
    shapes = {"random": sample.interpreted(lambda n: 15 * n), "star": sample.interpreted(lambda n: n**2)}
    record = sample.record(expect, **shapes)
    sum_up(record, expect)  # again, as after a resume
    assert (record.summary.verdict, record.failures, len(record.problems)) == (
        "quadratic",
        failures,
        failures,
    )


def test_an_inconclusive_verdict_meets_no_expectation():
    record = sample.record("linear", random=sample.interpreted(lambda n: n, sizes=[8, 16]))
    assert record.problems == ["expected linear growth, but the verdict is inconclusive"]


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_a_series_ends_at_n_range_and_the_report_names_the_compiler(tmp_path, monkeypatch):
    monkeypatch.setattr(instructions, "available", lambda: False)
    monkeypatch.setenv("CFLAGS", "-fwrapv")
    (tmp_path / "a.c").write_text('#include <stdio.h>\nint main() { puts("0"); }\n')
    grid = {"shapes": "star", "sizes": "8,16,64", "n_range": "1:20", "instances": 1, "repeats": 1}
    result = cm.run("scaling", source=tmp_path / "a.c", oracle="none", jobs=1, **grid)
    assert (result.passed, result.only.scaling.summary.reached) == (True, {"star": 16})
    assert "-O2 -DONLINE_JUDGE -fwrapv" in " ".join(machine(Experiment(result.solvers)))


def test_a_program_gets_its_own_layout_and_files(monkeypatch):
    monkeypatch.setattr(instructions, "available", lambda: False)
    program = """awk 'NR > 1 && (NF != 2 || $1 < 1 || $2 < 1) { exit 1 } END { print 1 > "out" }' in"""
    layout = {"input": "n / u v", "output": "median", "first_id": 1, "input_file": "in", "output_file": "out"}
    record = run(command=program, shapes=("star",), sizes=(8, 32), instances=1, scaling_seconds=0.1, **layout)
    assert (record.problems, record.summary.reached["star"]) == ([], 32)
    assert record.summary.worst_command.endswith(
        "--max-cycle 2 --weight-range 1:1 --length-range 1:1 --seed 0"
    )
