import shutil
import subprocess
from contextlib import closing
from itertools import islice
from random import Random

import networkx as nx
import pytest
from running import command_here, failures_in

import cactus_median as cm
from cactus_median.harness.campaigns import search
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.search import constants, magic, strategies
from cactus_median.harness.search.collisions import with_collisions
from cactus_median.harness.search.drafts import Draft
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.oracle import floyd_warshall_median

UNSET = 3 * 1234 + 1


def constants_of(**options):
    solver = solver_from(Settings(**options))
    with closing(solver.runner()) as runner:
        return constants.constants_of(solver, runner)


def test_comments_and_a_bare_prefix_hold_no_constants(tmp_path):
    (tmp_path / "a.py").write_text("# 4242 streets\n'''4343'''\nprint('0x', '0x_', 5151)")
    assert set(constants_of(source=str(tmp_path / "a.py"))) == {0, 5151}


def test_constants_in_source_text():
    source = "const ll INF = 1e9 + 7, BIG = 1LL << 40; int x2 = 0x3f3f, cap = 100'005; let far = 7_000i64;"
    assert {10**9 + 7, 2**40, 0x3F3F, 100_005, 7000} <= set(constants.in_text(source))
    assert {200_005, 2**31 - 1} <= set(constants.in_text("N = 2 * 10**5 + 5; INF = 2 ** 31 - 1"))


@pytest.mark.parametrize(
    ("symbol", "is_runtime"),
    [
        ("solve.constprop.0", False),
        ("_ZN9objective4evalEv", False),
        ("_ZN6object4read", True),
        ("runtime.partition", True),
    ],
)
def test_only_a_runtime_s_functions_are_left_out(symbol, is_runtime):
    assert bool(constants._RUNTIME.match(symbol)) == is_runtime


def test_constants_that_a_function_refers_to():
    captured = 4567

    def helper(limit=8901):
        return limit

    class Solver:
        floor = -2345

    assert {UNSET, 4567, 8901, -2345} == set(
        constants.in_objects(lambda _: (UNSET, captured, helper, Solver, nx))
    )


@pytest.mark.skipif(not (shutil.which("gcc") and shutil.which("objdump")), reason="needs gcc and objdump")
def test_constants_in_a_binary(tmp_path):
    source = b"int main(int count, char **_) { return count == 87654321; }"
    subprocess.run(["gcc", "-O2", "-x", "c", "-o", tmp_path / "program", "-"], input=source, check=True)
    assert 87_654_321 in constants.ranked_constants(constants_of(command=f"{tmp_path}/program"))


def distances(graph):
    return {
        d
        for _, row in nx.all_pairs_dijkstra_path_length(graph.to_networkx(), weight="length")
        for d in row.values()
    }


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("cycle edge", lambda graph: graph.lengths),
        ("weight", lambda graph: graph.weights),
        ("distance across a cycle", distances),
        ("distance from the root", distances),
        ("total weight", lambda graph: [graph.weights.sum(), graph.weights.sum() / 2]),
        ("cost", lambda graph: [floyd_warshall_median(graph).cost]),
        ("sum at the root", lambda graph: floyd_warshall_median(graph).distance_sums[:1]),
    ],
)
def test_a_quantity_equals_the_magic_value_in_most_graphs_and_many_have_a_tie(name, values):
    graphs = [magic.QUANTITIES[name](Draft(Domain(), Random(seed)), 765_432).graph() for seed in range(30)]
    assert sum(765_432 in values(graph) for graph in graphs) >= 20
    assert sum(len(floyd_warshall_median(graph).medians) > 1 for graph in graphs) >= 12


@pytest.mark.parametrize("strategy", strategies.STRATEGIES, ids=lambda strategy: strategy.name)
def test_every_strategy_keeps_to_simple_4_cacti_inside_int64(strategy):
    cases = list(islice(strategy.cases(strategies.Target(Domain(), Random(0), [17, 10**17], max_n=300)), 100))
    assert cases
    assert all(Domain().admits(case.graph) for case in cases)


def test_a_cache_is_found_shrunk_and_replayed_as_a_sequence(tmp_path, monkeypatch):
    (tmp_path / "cached.py").write_text(
        "from cactus_median import solve\nknown = {}\n"
        "def medians(graph):\n    return known.setdefault(graph.edges.tobytes(), solve(graph).medians)"
    )
    monkeypatch.setattr(search.Search, "strategies", [strategies.STATE])
    flags = "--solver", f"{tmp_path}/cached.py:medians"
    assert (
        command_here("run", "search", *flags, "--jobs", 1, "--max-failures", 1, "--out", tmp_path / "out")
        == 1
    )
    [failure] = failures_in(tmp_path / "out")
    assert (failure["n"] <= 3, [earlier["edges"] for earlier in failure["before"]]) == (
        True,
        [failure["edges"]],
    )
    assert command_here("replay", tmp_path / "out", *flags) == 1


def test_unreached_code_and_the_worth_of_sums_are_pointed_out(tmp_path, monkeypatch):
    (tmp_path / "partly.py").write_text(
        "from cactus_median import solve\ndef medians(graph):\n"
        "    if graph.n < 0:\n        return []\n    return solve(graph).medians"
    )
    monkeypatch.setattr(search.Search, "strategies", [strategies.Strategy("ties", strategies.ties, 100)])
    [result] = cm.run("search", solver=f"{tmp_path}/partly.py:medians", max_n=10, jobs=1).solvers.values()
    sharper, coverage = result.campaigns["search"].hints
    assert "sums" in sharper
    assert coverage.endswith("ran line 4, or took the other branch at line 3.")


def test_a_long_path_ends_in_cycles_at_the_given_depth_and_all_of_it_ties():
    graph = magic.SIZES["path length"](Draft(Domain(), Random(0)), 70).graph()
    peer = graph.to_networkx()
    depth = nx.shortest_path_length(peer, 0)
    assert 70 in {depth[vertex] for cycle in nx.cycle_basis(peer) for vertex in cycle}
    assert len(floyd_warshall_median(graph).medians) == graph.n > 70


@pytest.mark.parametrize(("factor", "modulus"), [(6_135_668, 2**32), (1_000_003, 700_002_001)])
def test_two_edges_collide_under_a_key_made_of_the_solver_s_constants(factor, modulus):
    def collisions(own):
        graph = with_collisions(Draft(Domain(), Random(0)), 9000, own, 0)
        return graph.m - len({(min(edge) * factor + max(edge)) % modulus for edge in graph.edges.tolist()})

    assert collisions([factor, modulus]) >= collisions([]) + 3


def test_a_function_that_takes_no_small_graph_is_not_traced(monkeypatch):
    monkeypatch.setattr("cactus_median.harness.campaigns.search.Search._sample", lambda *_: 1 / 0)
    assert not cm.run("search", solver=lambda graph: [0], n_range="400000:500000", jobs=1).failures


def test_a_search_with_no_case_does_not_pass():
    result = cm.run("search", solver="blocks", n_range="400000:500000", jobs=1)
    assert not result.passed
    assert repr(result).startswith("INCOMPLETE: no case was checked")


@pytest.mark.parametrize("period", [255, 256])
def test_many_ids_rest_for_exactly_the_period_of_a_one_byte_call_counter(period):
    """A stale mark matters on few vertices, and seldom moves the medians unless all vertices tie."""
    last_call, rested = {}, 0
    for call, case in enumerate(strategies.STATE.cases(strategies.Target(Domain(), Random(0)))):
        if len(cm.solve(case.graph).medians) == case.graph.n:
            rested += sum(last_call.get(vertex) == call - period for vertex in range(case.graph.n))
        last_call |= dict.fromkeys(range(case.graph.n), call)
    assert rested >= 36


@pytest.mark.parametrize("seed", range(10))
def test_a_draft_knows_its_distances(seed):
    draft = Draft(Domain(max_cycle=7), Random(seed)).grow(25, most=100)
    network = cm.Graph(draft.n, draft.edges, draft.lengths).to_networkx()
    for source, row in nx.all_pairs_dijkstra_path_length(network, weight="length"):
        assert draft.distances_from(source) == [row[v] for v in range(draft.n)]
