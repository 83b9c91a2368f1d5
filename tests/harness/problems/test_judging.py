import numpy as np
import pytest

from cactus_median.generators import random_cactus
from cactus_median.graphs import Graph
from cactus_median.graphs.numbers import Numbers
from cactus_median.harness.errors import RunError
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.problems.base import Answer, Exact
from cactus_median.harness.problems.judging import Judge
from cactus_median.harness.problems.vertex_problems import Median, block_mates
from cactus_median.solver import solve

PATH = Graph(4, [(0, 1), (1, 2), (2, 3)])  # sums 6, 4, 4, 6
FLOATS = Graph(3, [(0, 1), (1, 2)], [0.1, 0.2])


def verdict(graph, any_median=False, error_bound=None, **returned):
    actual = FunctionInterface().read(returned, graph.n)._replace(error_bound=error_bound)
    failure = Judge(any_median)(graph, Median().right_answer(graph), actual)
    return failure and failure.signature


@pytest.mark.parametrize(
    ("medians", "strict", "relaxed"),
    [
        ([1, 2], None, None),
        ([2, 1], None, None),
        ([2], "wrong-medians: missing", None),
        ([0, 1, 2], "wrong-medians: not optimal", "wrong-medians: not optimal"),
        ([1, 1, 2], "wrong-medians: repeated", "wrong-medians: repeated"),
        ([], "wrong-medians: none", "wrong-medians: none"),
    ],
)
def test_medians(medians, strict, relaxed):
    assert (verdict(PATH, medians=medians), verdict(PATH, True, medians=medians)) == (strict, relaxed)


def test_only_our_own_solver_must_sort():
    assert verdict(PATH, error_bound=0.0, medians=[2, 1]) == "wrong-medians: order"


def test_integers_have_no_tolerance():
    assert verdict(PATH, medians=[1, 2], cost=4.0, distance_sums=[6.0, 4.0, 4.0, 6.0]) is None
    assert verdict(PATH, medians=[1, 2], cost=4 + 1e-15) == "wrong-cost"
    assert verdict(PATH, medians=[1, 2], distance_sums=[6, 4, 4, 7]) == "wrong-sums"
    past_doubles = Graph(2, [(0, 1)], [2**53 + 1])
    assert verdict(past_doubles, medians=[0, 1], distance_sums=np.full(2, 2.0**53)) == "wrong-sums"
    assert verdict(past_doubles, medians=[0, 1], cost=2.0**53) == "wrong-cost"


def test_floats_may_be_rounded_but_not_to_single_precision():
    sums = np.array([0.4, 0.3, 0.5])
    assert verdict(FLOATS, medians=[1], cost=0.3, distance_sums=sums) is None
    assert verdict(FLOATS, medians=[1], distance_sums=sums.astype(np.float32)) == "wrong-sums"


def test_our_own_floats_are_held_to_their_promise():
    sums = [0.4, 0.3, 0.5 + 1e-13]
    assert verdict(FLOATS, error_bound=1e-12, medians=[1], distance_sums=sums) is None
    assert verdict(FLOATS, error_bound=1e-14, medians=[1], distance_sums=sums) == "wrong-sums"
    assert verdict(FLOATS, error_bound=1.0, medians=[1], cost=0.3 + 1e-11) == "wrong-cost"


def test_one_wrong_sum_among_thousands_is_found():
    graph = random_cactus(3000)
    expected, sums = Median().right_answer(graph), solve(graph).distance_sums.copy()
    assert Median().judge(graph, expected, Answer({"sums": Numbers(sums.copy())})) is None
    sums[1234] += 1
    failure = Median().judge(graph, expected, Answer({"sums": Numbers(sums)}))
    assert (failure.verdict, failure.disputed) == ("wrong-sums", 1234)
    assert failure.message == f"D(1234): expected {sums[1234] - 1}, got {sums[1234]}"


def test_dijkstra_overrules_our_own_method_and_no_user_is_blamed_for_it():
    graph = random_cactus(300)
    wrong = Exact.from_scores(Numbers(solve(graph).distance_sums + 1), "blocks")
    failure = Median().judge(graph, wrong, Answer({"medians": wrong.best}, error_bound=0.0))
    assert failure.signature == "wrong-sums: built-in blocks against Dijkstra"
    with pytest.raises(RunError, match="own method blocks"):
        Median().judge(graph, wrong, Answer({"medians": wrong.best}))


def test_block_mates():
    square_and_tail = Graph(6, [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (4, 5)])
    assert block_mates(square_and_tail, 0) == [1, 2, 3, 4]
