from types import SimpleNamespace

import pytest
from running import campaign_here, checker_of

from cactus_median.generators import random_cactus
from cactus_median.graphs import Graph, GraphError, write_graph
from cactus_median.harness.campaigns import faults
from cactus_median.harness.campaigns.correctness import Correctness
from cactus_median.harness.campaigns.driver import run_here
from cactus_median.harness.campaigns.registry import plan
from cactus_median.harness.campaigns.search import Search
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.cases.named import case_from_id
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.faults import FAULTS
from cactus_median.harness.faults.base import PlainSolver
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.oracle import floyd_warshall_median
from cactus_median.reports.records import Counts, EdgeCaseRow
from cactus_median.reports.verdicts import Verdict
from cactus_median.solver import solve
from cactus_median.solver.blocks.method import BlockMethod

NEEDS_A_LARGE_GRAPH = {"recursive-search", "degree-in-one-byte", "ids-in-sixteen-bits"}


def own(name, **options):
    return campaign_here(Settings((name,), **options))[0]


def outside(name, solver, **options):
    return campaign_here(Settings((name,), solver="outside", **options), solver)[0]


def test_correctness_passes_on_every_path():
    record = own("correctness", cases=2500)
    assert (record.cases, record.findings) == (2500, {})
    methods, engines = ("lan-wang", "blocks"), ("compiled", "uncompiled")
    assert set(record.groups["path"]) == {
        f"{method}, {engine}" for method in methods for engine in engines
    } | {"find_medians, compiled"}


@pytest.mark.parametrize("solver", ["auto", "lan-wang", "blocks"])
def test_edge_cases_pass(solver):
    rows = own("edge-cases", solver=solver, max_n=None if solver == "auto" else 300).rows
    assert {row.outcome for row in rows} <= {"passed", "not applicable"}
    if solver == "auto":
        assert EdgeCaseRow("deep-path", 100_016, Verdict.PASSED) in rows
        assert all(row.outcome == "passed" for row in rows)


def test_a_fault_in_our_second_method_is_caught(monkeypatch):
    right = BlockMethod.distance_sums
    monkeypatch.setattr(BlockMethod, "distance_sums", lambda *given: right(*given)[::-1])
    assert own("correctness", cases=100, max_cycle=4).failures
    assert own("large", sizes=(500,), shapes=("chain",)).failures


def test_exhaustive_counts_distinct_graphs():
    record = own("exhaustive", max_n=7)
    assert (record.summary.graphs, record.summary.max_n, record.failures) == (
        1 + 1 + 2 + 4 + 8 + 21 + 56,
        7,
        0,
    )


def test_large_compares_the_two_methods():
    record = own("large", sizes=(300, 6000), shapes=("chain", "star"), max_cycle=4)
    assert [(row.second_method, row.outcome) for row in record.rows] == [("blocks", "passed")] * 8


@pytest.mark.parametrize("name", ["correctness", "edge-cases", "exhaustive", "large"])
@pytest.mark.parametrize("solver", ["auto", "oracle"])
@pytest.mark.parametrize("max_n", [1, 2])
def test_the_smallest_limits_work(name, solver, max_n):
    record = own(name, solver=solver, max_n=max_n, cases=100)
    assert (record.cases > 0, record.findings) == (True, {})


def test_a_fault_that_only_a_relation_shows_has_an_id_that_shows_it():
    def fails_on_the_branch(graph):
        return solve(graph).medians if graph.n != 205 else []

    record = outside("large", fails_on_the_branch, sizes=(200,))
    case = record.findings["wrong-medians: none"].cases[0]
    assert (case.endswith("+branch"), case_from_id(case).build().n) == (True, 205)


def test_a_size_limit_is_not_a_failure(monkeypatch):
    monkeypatch.setattr("cactus_median.oracle.floyd_warshall.MAX_VERTICES", 200)
    record = outside("large", floyd_warshall_median, sizes=(400,), shapes=("star",))
    assert (record.cases, record.failures) == (4, 0)
    assert record.summary.unmet[0].startswith("star: n = 400 was not checked; at n = 400")


def test_a_hang_at_a_size_that_others_are_quick_at_fails_correctness():
    def hangs_from_70(graph):
        if graph.n >= 70:
            raise ExecutionError(Verdict.TIMEOUT, "no answer")
        return solve(graph)

    record = outside("correctness", hangs_from_70, cases=200, max_n=120)
    assert (list(record.findings), record.summary.skipped) == (["timeout"], 0)


def test_a_solver_that_never_answers_fails_large_too():
    def hangs(graph):
        raise ExecutionError(Verdict.TIMEOUT, "no answer")

    assert list(outside("large", hangs, sizes=(10**5,), shapes=("star",)).findings) == ["timeout"]


def test_invalid_graphs_are_given_only_when_allowed():
    def answers_anything(graph):
        try:
            return solve(graph)
        except GraphError:
            return [0]

    assert not outside("edge-cases", answers_anything, max_n=12).findings
    assert list(outside("edge-cases", answers_anything, max_n=12, allow=("invalid",)).findings) == [
        "accepted-invalid: a graph that is not connected"
    ]


def test_a_longer_campaign_extends_a_shorter_one():
    def sizes_seen(**options):
        seen = []
        outside("correctness", lambda graph: seen.append(graph.n), **options)
        return seen

    assert sizes_seen(cases=250)[:130] == sizes_seen(cases=130) != sizes_seen(cases=130, seed=1)


def test_a_folder_of_graphs(tmp_path):
    write_graph(random_cactus(20), tmp_path / "cactus.graphml")
    write_graph(Graph(2, [(0, 1)]), tmp_path / "tied.csv")
    write_graph(random_cactus(20, mix=(0, 0, 1), max_cycle=9), tmp_path / "rings.gml")
    (tmp_path / "apart.csv").write_text("source,target\na,b\nc,d\n")
    (tmp_path / "README.md").write_text("not a graph")
    record = outside("correctness", lambda graph: solve(graph).medians[:1], graphs=str(tmp_path))
    assert record.groups["file"][str(tmp_path / "tied.csv")] == Counts(1, 1)
    assert (record.cases, record.summary.skipped) == (2, 2)
    assert "not connected" in record.notes[0]
    assert "--max-cycle" in record.notes[1]


@pytest.mark.parametrize("name", [name for name, fault in FAULTS.items() if fault.strategy])
def test_search_catches_every_rare_fault_on_the_medians_alone(name):
    def load():
        solver = FAULTS[name]()
        return lambda graph: solver(graph).medians

    assert faults._FaultySolver(load, Domain(), 1, FAULTS[name].strategy).first_catch(Search, brief=False)


@pytest.mark.parametrize("name", [name for name, fault in FAULTS.items() if not fault.strategy])
def test_every_planted_fault_is_caught_and_shrunk(name):
    row = faults.try_fault(name, FAULTS[name], Settings(seed=1))
    assert row.caught
    assert (row.shrunk_n > 10) == (name in NEEDS_A_LARGE_GRAPH)


def test_an_exactly_full_array_is_caught_on_the_default_seed():
    name = "fixed-array-of-children"
    assert faults.try_fault(name, FAULTS[name], Settings()).caught


def test_the_solver_with_no_fault_passes():
    assert (
        run_here(faults.Faults(Settings(), solver_from(Settings())), checker_of(solve), most_batches=1)[
            0
        ].problems
        == []
    )


def test_a_survivor_fails_the_run(monkeypatch):
    monkeypatch.setattr(faults, "FAULTS", {"harmless": PlainSolver})
    monkeypatch.setattr(faults, "_WHOLE", ())
    monkeypatch.setattr(faults.Faults, "_check_control", lambda *_: None)
    record = own("faults")
    assert (record.failures, record.problems) == (1, ["the planted fault harmless survived"])


@pytest.mark.parametrize(("scheme", "batches", "last"), [("5", 45, 50), ("3", 191, 50)])
def test_batches_grow_and_hold_the_same_cases_unless_an_earlier_release_began_the_run(scheme, batches, last):
    settings = Settings(solver="math:floor", cases=19_050)
    campaign = Correctness(settings, solver_from(settings))
    campaign.resume(None, SimpleNamespace(versions={"case scheme": scheme}))
    drawn = [campaign.recipes(index) for index in range(campaign.batch_count())]
    assert (len(drawn), len(drawn[0]), len(drawn[-1])) == (batches, 100, last)
    assert [recipe for batch in drawn for recipe in batch] == campaign._drawn(0, 19_050)


def test_a_program_that_needs_a_runtime_gets_fewer_and_more_varied_cases():
    def recipes(command):
        campaign = Correctness(Settings(), solver_from(Settings(command=command)))
        return [recipe for index in range(campaign.batch_count()) for recipe in campaign.recipes(index)]

    everything, chosen = recipes("true"), recipes("sh solver.sh")
    assert (len(everything), len(chosen), set(chosen) <= set(everything)) == (3000, 250, True)
    assert {recipe[2:4] for recipe in chosen} == {recipe[2:4] for recipe in everything}


def test_a_timed_solver_may_stop_short_of_the_named_sizes_under_a_time_limit_too():
    settings = Settings(campaigns=("scaling",), sizes=(10, 1000), n_range=(1, 100), time_limit=1.0)
    assert [each.name for each in plan(settings, solver_from(settings))] == ["scaling", "edge-cases"]
