"""Whole campaigns on a made-up clock, so that no test depends on timing."""

import math
import shlex

import pytest
import sample_scaling
from graph_files import lengths_of, read_text, run_command, weights_of
from pretending import pretending_checker

from cactus_median.generators.timing_inputs import ID_ORDERS, VALUE_PATTERNS, NoRoom, TimingInput
from cactus_median.harness.campaigns.scaling import Scaling
from cactus_median.harness.campaigns.tally import Tally, merge_into
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.scaling import clock, gauges, instructions, meter, probes
from cactus_median.harness.scaling.hotspots import StepCount
from cactus_median.harness.scaling.inputs import with_more_digits
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.reports import findings
from cactus_median.reports.records import ScalingRecord
from cactus_median.reports.storage import read_record, write_json
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver import solve


class Pretender:
    def __init__(self, seconds=lambda graph: 0, answer=lambda graph: solve(graph).medians):
        self.seconds, self.answer, self.seen = seconds, answer, []

    def total_seconds(self, graph):
        return 1e-5 + 2e-5 * graph.n + self.seconds(graph)

    def __call__(self, graph):
        return self.answer(graph)


@pytest.fixture
def run(monkeypatch):
    """Runs some Pretenders together, and gives their records. ``run.order`` lists who was timed on what."""

    def time_function(solver, _interface, graph):
        solver.seen.append(graph)
        together.order.append((solver, graph.n))
        seconds = solver.total_seconds(graph)
        if seconds > 10:
            raise ExecutionError(Verdict.TIMEOUT, "no answer within 10 s")
        return probes.TimedCall(seconds, seconds, seconds)

    def together(*pretenders, done=None, batches=None, **options):
        settings = Settings(**{"shapes": ("random", "star")} | options)
        campaigns = [Scaling(settings, solver_from(settings, lambda graph: 0)) for _ in pretenders]
        records = [done or ScalingRecord("scaling") for _ in pretenders]
        checkers = [
            pretending_checker(each.solver, solver, solver.total_seconds)
            for each, solver in zip(campaigns, pretenders, strict=True)
        ]
        for campaign, record in zip(campaigns, records, strict=True):
            campaign.resume(record, None)
        for index in range(records[0].batches, batches or campaigns[0].batch_count()):
            runs = [
                (each, checker, Tally("scaling", 20, each.solver.accepts))
                for each, checker in zip(campaigns, checkers, strict=True)
            ]
            Scaling.run_together(index, runs)
            for record, (*_, tally) in zip(records, runs, strict=True):
                record.batches += 1
                for segment in tally.segments():
                    merge_into(record, segment.record)
        for campaign, record in zip(campaigns, records, strict=True) if batches is None else ():
            campaign.conclude(record)
        return records

    together.order = []
    monkeypatch.setattr(probes, "time_function", time_function)
    monkeypatch.setattr(gauges.FunctionGauge, "count_lines", lambda *_: None)
    monkeypatch.setattr(gauges.FunctionGauge, "trace_memory", lambda *_: None)
    monkeypatch.setattr(instructions, "available", lambda: False)
    monkeypatch.setattr(clock, "time_reference", lambda graph: 1e-7 * graph.n)
    monkeypatch.setattr(clock, "time_oracle", lambda graph: 1.0)
    return together


def quadratic_if(condition, scale=2e-8):
    return lambda graph: scale * graph.n**2 * bool(condition(graph))


def all_equal(graph):
    return (graph.weights == 1).all() and (graph.lengths == 1).all()


def test_a_linear_solver_has_no_suspect(run):
    [record] = run(Pretender())
    assert record.summary.shapes == {"random": "linear", "star": "linear"}
    assert record.summary.reached == {
        name: each.series.time.sizes[-1] for name, each in record.details.shapes.items()
    }
    assert (record.summary.wrong_answers, record.hints, record.summary.unmet) == (0, [], [])
    names = " ".join(probe.name for probe in record.details.probes)
    assert all(f"{name} values" in names for name in VALUE_PATTERNS.keys() - {"random", "huge-colliding"})
    assert "valgrind is not installed" in record.notes[0]


def test_the_worst_input_is_named_with_the_command_that_writes_it(run, capsys, tmp_path):
    solver = Pretender(quadratic_if(all_equal))
    [record] = run(solver)
    assert (record.summary.verdict, record.summary.shapes["random"]) == ("quadratic", "linear")
    assert "equal values" in record.summary.worst_input
    assert f'"{record.summary.worst_input}" took' in " ".join(
        findings.speed(sample_scaling.experiment(record))
    )
    written = read_text(tmp_path, run_command(capsys, *shlex.split(record.summary.worst_command)[1:]).out)
    timed = [(lengths_of(each), weights_of(each)) for each in solver.seen if each.n == written.n]
    assert (lengths_of(written), weights_of(written)) in timed
    assert all_equal(written)


def test_a_term_that_is_faint_at_the_first_size_is_found_at_the_later_ones(run):
    [record] = run(Pretender(quadratic_if(lambda graph: not graph.lengths.any(), 1.5e-9)))
    assert record.summary.verdict in ("quadratic", "worse than linear")
    assert "all-tied" in record.summary.worst_input


def test_a_faint_term_on_every_input_shows_at_the_sizes_of_the_screening(run):
    [record] = run(Pretender(lambda graph: 1.5e-9 * graph.n**2), shapes=("random",))
    assert record.summary.verdict in ("quadratic", "worse than linear")


def test_a_path_with_its_ids_in_order_is_tried(run):
    solver = Pretender(quadratic_if(lambda graph: (graph.ends[:, 1] - graph.ends[:, 0] == 1).all()))
    [record] = run(solver, shapes=("chain",))
    assert record.summary.verdict == "quadratic"
    assert record.summary.worst_input.startswith("chain, no cycles")
    assert "--max-cycle 2" in record.summary.worst_command


def test_a_hang_on_one_pattern_is_a_failure(run):
    [record] = run(Pretender(lambda graph: 99 * (graph.n > 20 and all_equal(graph))))
    assert list(record.findings) == ["timeout"]


def test_a_crash_on_many_inputs_is_one_failure_with_its_command(run):
    [record] = run(Pretender(lambda graph: 0 // int(graph.lengths.max())))
    [group] = record.findings.values()
    assert (group.count, "--values all-tied" in group.cases[0]) == (1, True)


def test_wrong_answers_are_failures(run):
    [record] = run(Pretender(answer=lambda graph: [0]), sizes=(50, 200))
    assert (record.summary.wrong_answers, record.failures, record.status) == (2, 2, "FAILED")


def test_a_named_size_that_does_not_finish_is_unmet(run):
    [record] = run(Pretender(lambda graph: 1e-4 * graph.n**2), shapes=("star",), sizes=(20, 100, 400, 800))
    assert record.summary.unmet == ["star: n = 400, 800 was not checked; at n = 400: no answer within 10 s"]
    assert (record.status, record.summary.shortfalls[0].reached) == ("INCOMPLETE", 100)
    assert record.summary.reached == {"star": 100}


def test_solvers_take_turns_on_the_same_graphs_and_outlast_a_crash(run):
    first, broken, slow = (
        Pretender(),
        Pretender(lambda graph: 1 // (graph.n < 64) * 0),
        Pretender(lambda g: 1e-6 * g.n**2),
    )
    records = run(first, broken, slow, shapes=("chain",), n_range=(1, 2048))
    assert [(each.summary.verdict, each.failures) for each in records[::2]] == [
        ("linear", 0),
        ("quadratic", 0),
    ]
    assert "-n 64 --shape chain" in next(iter(records[1].findings.values())).cases[0]
    turns = [solver for solver, n in run.order if n == 32]
    assert turns[:9] == [first, first, broken, broken, slow, slow, first, broken, slow]  # each warms up first
    fast_graphs, slow_graphs = (each.details.shapes["chain"].series.graphs for each in records[::2])
    assert slow_graphs.items() <= fast_graphs.items()


def test_all_solvers_share_one_sequence_of_sizes_with_no_gap(run):
    records = run(
        Pretender(), Pretender(lambda graph: 1e-8 * graph.n**3), shapes=("random",), n_range=(1, 4096)
    )
    fast, slow = (each.details.shapes["random"].series.time.sizes for each in records)
    assert fast == [8 << step for step in range(10)]
    assert (slow, len(fast) > len(slow) > 3) == (fast[: len(slow)], True)


GRID = {"weights": ("unit", "heavy-tailed"), "sizes": (20, 40), "instances": 3, "repeats": 2}


def test_a_stated_grid_is_measured_in_full_and_not_searched(run):
    first, second = Pretender(), Pretender(lambda graph: 0.5)
    records = run(first, second, **GRID)
    names = [f"{shape}, {weights} weights" for shape in ("random", "star") for weights in GRID["weights"]]
    for record in records:
        assert (list(record.details.shapes), record.details.probes, record.cases) == (names, [], 24)
        for each in record.details.shapes.values():
            assert each.series.time.instances == [[0, 0, 1, 1, 2, 2]] * 2
    graphs = [[each.series.graphs for each in record.details.shapes.values()] for record in records]
    assert graphs[0] == graphs[1]
    assert len({checksum for each in graphs[0] for checksum in each.values()}) == 24
    assert [solver for solver, n in run.order if n == 40][-4:] == [first, second] * 2
    assert run(Pretender(), worst_input=True, **GRID)[0].details.probes


def test_the_command_of_a_stated_input_writes_a_graph_that_was_timed(run, capsys, tmp_path):
    solver = Pretender()
    [record] = run(solver, mix=(0, 1, 2), lengths=("small",), **GRID)
    command = record.details.shapes["star, heavy-tailed weights"].command
    written = read_text(tmp_path, run_command(capsys, *shlex.split(command)[1:]).out)
    timed = [(lengths_of(each), weights_of(each)) for each in solver.seen if each.n == 40]
    assert (lengths_of(written), weights_of(written)) in timed


def test_pinned_sizes_hold_on_a_slower_machine(run):
    [record] = run(Pretender(lambda graph: 1e-3 * graph.n), timed_up_to=(2048, 1), instances=2)
    assert record.summary.reached == {"random": 2048}


def test_a_slow_starter_gets_the_main_shapes_unless_more_is_asked(run):
    [record] = run(Pretender(lambda graph: 0.2), shapes=(), n_range=(1, 256))
    assert list(record.summary.shapes) == ["random", "chain", "star"]
    assert record.summary.not_run[0].startswith("caterpillar")
    [record] = run(Pretender(lambda graph: 0.2), shapes=(), n_range=(1, 32), expect="linear")
    assert len(record.summary.shapes) == 7


@pytest.mark.parametrize("options", [GRID, {"n_range": (1, 256), "instances": 4}])
def test_a_run_resumes_at_the_point_where_it_stopped(run, tmp_path, options):
    [whole] = run(Pretender(), **options)
    calls, run.order[:] = len(run.order), []
    write_json(tmp_path / "record.json", run(Pretender(), batches=5, **options)[0])
    [resumed] = run(Pretender(), done=read_record(tmp_path / "record.json", ScalingRecord), **options)
    assert (resumed.details.shapes, resumed.cases, len(run.order)) == (
        whole.details.shapes,
        whole.cases,
        calls,
    )


def test_a_killed_run_of_an_earlier_release_is_timed_afresh(run):
    [done] = run(Pretender(), shapes=("random",), sizes=(8, 64))
    done.batches, done.details.inputs = 1, []
    [record] = run(Pretender(), done=done, sizes=(8, 64))
    assert (record.summary.reached, record.cases) == ({"random": 64, "star": 64}, 20)


@pytest.mark.parametrize(
    "limits",
    [
        {"n_range": (20, 300), "weight_range": (5, 9), "length_range": (1, 1000)},
        {"sizes": (50,), "weights": ("large",), "weight_range": (5, 9), "worst_input": True},
        {"n_range": (1, 300), "family": "tree", "input": "n, edges"},
        {"n_range": (1, 300), "weight_range": (10**30, 10**31), "length_range": (0, 1)},
        {"sizes": (4096,), "shapes": ("chain",), "output": "wiener", "worst_input": True},
    ],
)
def test_every_graph_is_within_the_solvers_limits(run, monkeypatch, limits):
    monkeypatch.setattr(meter.Meter, "check", lambda *_: True)
    solver = Pretender()
    [record] = run(solver, **limits)
    domain = solver_from(Settings(**limits), lambda graph: 0).accepts
    assert (record.failures, record.summary.unmet) == (0, [])
    assert record.details.probes
    assert all(map(domain.holds_numbers, solver.seen))
    assert all(graph.m == graph.n - 1 for graph in solver.seen) == ("family" in limits)
    pair = with_more_digits(solver.seen[0], domain)
    assert all(map(domain.holds_numbers, pair)) if pair else domain.length_range.high == 1


@pytest.mark.parametrize("values", VALUE_PATTERNS)
def test_the_order_of_ids_keeps_the_problem(values):
    graphs = [TimingInput("chain", 40, 3, values, ids, 2).build() for ids in ID_ORDERS]
    assert graphs[1].edges.tolist() == [[v, v + 1] for v in range(39)]
    assert graphs[2].edges.tolist() == [[v, v + 1] for v in range(38, -1, -1)]
    if values != "random":
        assert solve(graphs[0]).cost == solve(graphs[1]).cost


@pytest.mark.parametrize(
    ("values", "limits"), [("two-point", {}), ("all-tied", {}), ("all-tied", {"length_range": (1, 9)})]
)
def test_the_patterns_for_ties_make_every_vertex_of_a_path_a_median(values, limits):
    assert len(solve(TimingInput("chain", 50, 0, values, max_cycle=2, **limits).build()).medians) == 50


def test_colliding_values_are_distinct_and_share_a_bucket():
    weights = TimingInput("star", 6000, 0, "prime-multiple").build().weights
    assert (len(set(weights)), set(weights % 5087)) == (6000, {0})
    with pytest.raises(NoRoom, match="1:1000"):
        TimingInput("star", 6000, 0, "prime-multiple", weight_range=(1, 1000)).build()


def test_a_dict_has_to_pass_every_colliding_weight():
    weights = TimingInput("star", 1024, 0, "dict-colliding", "ascending").build().weights.tolist()
    taken, slot = {weight % 1024 for weight in weights[:512]}, 1
    for _ in range(512):
        assert slot in taken
        slot = (5 * slot + 1) % 1024
    assert weights[512:] == [1] * 512


def test_a_fall_out_of_the_cache_is_not_taken_for_a_square(run, monkeypatch):
    def count_instructions(_, series, _timeout):
        return [StepCount(100 * each.n * math.log2(each.n), {}) for own in series for each in own]

    monkeypatch.setattr(gauges.FunctionGauge, "count_lines", lambda _, graph: StepCount(20 * graph.n, {}))
    monkeypatch.setattr(gauges.FunctionGauge, "count_instructions", count_instructions)
    monkeypatch.setattr(instructions, "available", lambda: True)
    verdicts = []
    for cliff in (2048, 4096, 8192):
        solver = Pretender()
        solver.total_seconds = lambda g, cliff=cliff: 1e-5 + 1e-6 * g.n * min(max(g.n / cliff, 1), 5)
        [record] = run(solver, shapes=("random",), instances=3)
        verdicts.append(record.summary.verdict)
    assert verdicts == ["n log n"] * 3
