import math
from fractions import Fraction

import pytest
from running import campaign_here

from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.interfaces.returned import plain
from cactus_median.harness.problems.judging import Judge
from cactus_median.harness.problems.vertex_problems import Median
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import interface_of, solver_from
from cactus_median.harness.solvers.solver import USUAL_BUDGETS, Budget
from cactus_median.solver import solve

PATH = Graph(4, [(0, 1), (1, 2), (2, 3)], [2, 5, 1], [3, 0, 1, 2])  # sums 23, 23, 23, 25


def verdict(output, given, judge=None, graph=PATH):
    """The signature of the failure for a program's text or a function's result, with ids from 1."""
    interface = interface_of(
        Settings(output=output, first_id=1), "program" if isinstance(given, str) else "function"
    )
    try:
        answer = interface.read(plain(given, 100, whole=False), graph.n)
    except ExecutionError as error:
        return error.verdict
    failure = (judge or Judge())(graph, Median().right_answer(graph), answer)
    return failure and failure.signature


@pytest.mark.parametrize(
    ("output", "right", "wrong", "signature"),
    [
        ("cost", "23\n", "24", "wrong-cost"),
        ("2*cost / medians", "46\n1 2 3", "23\n1 2 3", "wrong-cost"),
        ("first-median cost", "1 23", "2 23", "wrong-medians: not first"),
        ("median", "3", "4", "wrong-medians: not optimal"),
        ("median", "3", "1 2", "garbage"),
        ("count / medians", "3\n1\n2\n3", "2\n1 2", "wrong-medians: missing"),
        ("count", "3", "1", "wrong-medians: count"),
        ("medians", "[3, 2, 1]", "0 1 2", "garbage"),
        ("medians", "1\n2\n3\n", "1\n2\n", "wrong-medians: missing"),
        ("medians cost", "1 2 3 23", "1 2 3", "wrong-medians: missing"),
        ("sums", "23\n23\n23\n25.000", "23 23 23 26", "wrong-sums"),
        ("max-sum", "25", "23", "wrong-sums: max-sum"),
        ("_ _ wiener", "Case #1: 71", "Case #1: 142", "wrong-sums: wiener"),
        ("_? cost", "23", "23 23 23", "garbage"),
        ("median, cost", (2, 23), (2, 22), "wrong-cost"),
        ("cost", "\ufeffcost=23!", "cost=-nan", "garbage"),
        ("median cost", "3:23", "3:\N{MINUS SIGN}23", "wrong-cost"),
        (
            "_ medians _ cost",
            '{"medians": [1, 2, 3], "cost": 23}',
            '{"medians": [1, 2], "cost": 23}',
            "wrong-medians: missing",
        ),
        ("medians", "[np.int64(1), np.int64(2), np.int64(3)]", "[np.int64(4)]", "wrong-medians: not optimal"),
        ("median, cost", {"cost": 23, "median": 2}, {"cost": 2, "median": 2}, "wrong-cost"),
        ("cost, median", {"vertex": 2, "cost": 23}, {"vertex": 4, "cost": 23}, "wrong-medians: not optimal"),
        ("cost, medians", [23.0, {1, 2, 3}], [23], "garbage"),
        ("median, cost?", {"best": 1, "total": 23}, 4, "wrong-medians: not optimal"),
        ("sums", [0, 23, 23, 23, 25], {1: 23, 2: 23, 3: 23}, "garbage"),
        ("0.5*sums", [11.5, 11.5, Fraction(23, 2), 12.5], None, "garbage"),
    ],
)
def test_each_word_of_an_output(output, right, wrong, signature):
    assert (verdict(output, right), verdict(output, wrong)) == (None, signature)


def test_the_answers_of_a_batch_are_told_apart():
    interface = interface_of(Settings(input="T / n / u v"), "program")
    assert [answer.values for answer in interface.read_each("0 1\n1\n1\n2\n", [2, 3])] == [
        {"medians": [0, 1], "cost": 1},
        {"medians": [1], "cost": 2},
    ]


def test_a_tolerance_decides_a_tie_only_where_doubles_cannot():
    loose, huge = Judge(tolerance=0.1), Graph(2, [(0, 1)], [2**60], [100, 101])
    assert (verdict("cost", "24.5", loose), verdict("cost", "26", loose)) == (None, "wrong-cost")
    assert verdict("median", "4", loose) == "wrong-medians: not optimal"
    assert (verdict("medians", "1", loose, huge), verdict("medians", "1", None, huge)) == (
        None,
        "wrong-medians: not optimal",
    )


def test_messages_use_the_solver_s_numbering():
    answer = interface_of(Settings(first_id=1), "program").read("4", 4)
    assert Judge(first_id=1)(PATH, Median().right_answer(PATH), answer).message.startswith("vertex 4 is not")


def test_each_word_of_a_function_s_input():
    words = "n, m, edges, triples, adjacency, neighbours, matrix, inf-matrix, lengths, weights, networkx"
    interface = interface_of(Settings(input=words, first_id=1, length_attr="km"), "function")
    *lists, network = interface.arguments_for(Graph(3, [(0, 1), (2, 1)], [4, 7], [5, 0, 6]))
    assert lists == [
        3,
        2,
        [[1, 2], [3, 2]],
        [[1, 2, 4], [3, 2, 7]],
        [[], [(2, 4)], [(1, 4), (3, 7)], [(2, 7)]],
        [[], [2], [1, 3], [2]],
        [[0, 4, 0], [4, 0, 7], [0, 7, 0]],
        [[0, 4, math.inf], [4, 0, 7], [math.inf, 7, 0]],
        [4, 7],
        [5, 0, 6],
    ]
    assert (network.nodes[3], network.edges[2, 3]) == ({"weight": 6}, {"km": 7})


@pytest.mark.parametrize(
    ("options", "marked", "cause"),
    [
        ({"output": "cost / medain"}, "medain", "did you mean 'median'"),
        ({"output": "2*count"}, "2*count", "take a factor"),
        ({"output": "median medians"}, "medians", "its medians already"),
        ({"output": "Case _ cost"}, "Case", "Write _"),
        ({"input": "n, tripples"}, "tripples", "did you mean 'triples'"),
        ({"input": "n / u v"}, "/", "lines are for programs"),
    ],
)
def test_a_bad_template_is_marked_at_its_word(options, marked, cause):
    with pytest.raises(GraphError, match=cause) as raised:
        interface_of(Settings(**options), "function")
    _, text, marker = str(raised.value).splitlines()
    assert text[marker.index("^") : len(marker)] == marked


def test_a_method_gets_a_new_instance_for_each_call(tmp_path):
    source = "class Solution:\n  def sums(self, n):\n    self.calls = getattr(self, 'calls', 0) + 1\n"
    source += "    return n, self.calls"
    (tmp_path / "method.py").write_text(source)
    function = solver_from(Settings(solver=f"{tmp_path}/method.py:Solution.sums")).start.load()
    assert [function(7), function(8)] == [(7, 1), (8, 1)]


@pytest.mark.parametrize(
    "options",
    [
        {"n_range": (3, 40), "weight_range": (0, 1000), "length_range": (1, 1000), "family": "tree"},
        {"n_range": (2, 300), "weight_range": (-5, 7), "allow": ("floats", "decimals", "multigraph")},
        {"n_range": (12, 14), "length_range": (10**9, 10**18), "max_cycle": 3},
        {"n_range": (1, 2), "weight_range": (2, 2), "length_range": (0, 1)},
    ],
)
def test_no_case_of_any_campaign_leaves_the_ranges_and_each_bound_is_reached(options):
    seen, reached = [], {}

    def solver(graph):
        seen.append((graph.n, graph.m, graph.weights.tolist(), graph.lengths.tolist()))
        return solve(graph)

    for name in ("correctness", "edge-cases", "exhaustive", "large", "search"):
        settings = Settings((name,), solver="any", cases=150, shapes=("chain", "uniform"), **options)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("cactus_median.harness.campaigns.search.Search._advise", lambda *_: None)
            patch.setitem(USUAL_BUDGETS, "quick", Budget(150, 100, 4, 20, search_share=0.03))
            record, failed = campaign_here(settings, solver)
        assert failed == []
        reached = {
            bound: reached.get(bound, 0) + record.bounds.get(bound, 0) for bound in reached | record.bounds
        }
    for n, m, weights, lengths in seen:
        assert options.get("family") != "tree" or m == n - 1
        for name, values in (("n_range", [n]), ("weight_range", weights), ("length_range", lengths)):
            low, high = options.get(name, (0, math.inf))
            assert all(low <= value <= high for value in values), name
    assert reached
    assert all(reached.values()), reached


def test_each_word_that_gives_dicts_or_separate_lists():
    words = "adjacency-dict, neighbours-dict, dict-of-dicts, edge-dict, sources, targets, padded-weights, "
    interface = interface_of(Settings(input=words + "weights-dict", first_id=1), "function")
    assert interface.arguments_for(Graph(3, [(0, 1), (2, 1)], [4, 7], [5, 0, 6])) == [
        {1: [(2, 4)], 2: [(1, 4), (3, 7)], 3: [(2, 7)]},
        {1: [2], 2: [1, 3], 3: [2]},
        {1: {2: 4}, 2: {1: 4, 3: 7}, 3: {2: 7}},
        {(1, 2): 4, (3, 2): 7},
        [1, 3],
        [2, 2],
        [0, 5, 0, 6],
        {1: 5, 2: 0, 3: 6},
    ]


@pytest.mark.parametrize("word", ["dict-of-dicts", "edge-dict", "matrix"])
def test_an_argument_with_one_length_for_a_pair_gets_no_parallel_edges(word):
    solver = solver_from(Settings(solver="math:floor", input=word, allow=("multigraph",)))
    assert "multigraph" not in solver.accepts.allowed


def test_one_end_of_the_edges_is_not_enough():
    with pytest.raises(GraphError, match="give both"):
        interface_of(Settings(input="n, sources, weights"), "function")
