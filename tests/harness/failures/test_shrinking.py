import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from running import checker_of

from cactus_median.generators import random_cactus
from cactus_median.generators.strategies import cacti
from cactus_median.graphs import Graph
from cactus_median.harness.cases import moves
from cactus_median.harness.cases.domain import Domain
from cactus_median.harness.failures.shrinking import shrink
from cactus_median.solver import solve


def shrunk(graph, is_wrong_on, seconds=200):
    offered = []

    def solver(candidate):
        offered.append(candidate)
        return [] if is_wrong_on(candidate) else solve(candidate).medians

    checker = checker_of(solver)
    result = shrink(graph, checker.check(graph), checker.check, Domain(), seconds)
    assert all(Domain().admits(candidate) for candidate in offered if candidate.n < 100)
    return result.graph


def test_structure_shrinks_to_what_the_fault_needs():
    graph = shrunk(random_cactus(5000), lambda graph: graph.m >= graph.n + 1)
    assert (graph.n, graph.m, set(graph.lengths.tolist()), set(graph.weights.tolist())) == (5, 6, {1}, {0})


def test_numbers_shrink_to_the_threshold():
    graph = shrunk(
        random_cactus(30, lengths="large", weights="small", seed=3), lambda g: g.lengths.sum() > 10**6
    )
    assert graph.lengths.tolist() == [10**6 + 1]


def test_a_sum_that_wraps_round_shrinks_to_where_it_first_does():
    graph = shrunk(Graph(1, [], weights=[225 * 2**31]), lambda g: int(g.weights.sum()) % 2**32 >= 2**31)
    assert graph.weights.tolist() == [2**31]


def test_numbers_that_must_stay_close_shrink_together():
    def has_close_pair(graph):
        heavy = np.sort(graph.weights[graph.weights > 1000])
        return bool((np.diff(heavy) == 1).any())

    graph = shrunk(random_cactus(30, lengths="unit", weights="large", seed=1), has_close_pair)
    assert sorted(graph.weights.tolist()) == [1001, 1002]


def test_a_graph_that_must_be_large_shrinks_to_its_threshold_in_few_steps():
    sizes = []
    assert shrunk(random_cactus(2000), lambda graph: sizes.append(graph.n) or graph.n >= 300).n == 300
    assert len(sizes) < 150


def test_a_failure_that_needs_scattered_vertices_of_a_large_graph_shrinks_to_them():
    graph = random_cactus(3000, weights="unit")
    weights = np.where(np.arange(graph.n) % 400 == 7, 0, 1)
    graph = Graph(graph.n, graph.edges, graph.lengths, weights)
    assert shrunk(graph, lambda graph: (graph.weights == 0).sum() >= 8).n == 8


def test_no_time_gives_the_graph_back():
    graph = random_cactus(20)
    assert shrunk(graph, lambda _: True, seconds=-1) is graph


def test_one_failure_does_not_slip_into_another():
    def solver(graph):
        return 1 // 0 if graph.n < 7 else []

    graph, checker = random_cactus(40), checker_of(solver)
    result = shrink(graph, checker.check(graph), checker.check, Domain(), 200)
    assert (result.graph.n, result.failure.verdict) == (7, "wrong-medians")


@given(cacti(min_n=2), st.data())
def test_contraction_keeps_the_domain_and_the_total_weight(graph, data):
    edges = data.draw(st.sets(st.integers(0, graph.m - 1), min_size=1))
    smaller = moves.contracted(graph, np.array(sorted(edges)), keep_weight=True)
    assert smaller.n < graph.n
    assert smaller.weights.sum() == graph.weights.sum()
    assert Domain().admits(smaller)
    assert solve(smaller).kind in ("tree", "4-cactus")
