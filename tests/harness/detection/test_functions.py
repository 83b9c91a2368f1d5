import re
import time

import networkx as nx
import pytest

import cactus_median as cm
from cactus_median.harness.detection.detect import detect
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.function_starts import LocalFunction
from cactus_median.oracle import floyd_warshall_median
from cactus_median.reports.brief import check_screen


def detected(function, name="any", **options):
    loops = function is nx.wiener_index  # on some arguments, so it needs a process with a timeout
    settings = Settings(solver=name, **options, **({"timeout": 3.0} if loops else {}))
    start = None if loops else LocalFunction(function)
    return detect(solver_from(settings, function, start), settings)


def solved(n, triples, weights=None):
    return floyd_warshall_median(
        cm.Graph(n, [edge[:2] for edge in triples], [edge[2] for edge in triples], weights)
    )


def distances(n, triples):
    return [solved(n, triples, [int(u == v) for u in range(n)]).distance_sums.tolist() for v in range(n)]


def weighted_centre(n, triples, weights):
    rows = distances(n, triples)
    return min(range(n), key=lambda u: max(d * w for d, w in zip(rows[u], weights, strict=True)))


def least_squares(n, triples, weights):
    rows = distances(n, triples)
    return min(range(n), key=lambda u: sum(d * d * w for d, w in zip(rows[u], weights, strict=True)))


@pytest.mark.parametrize(
    "function",
    [
        weighted_centre,
        least_squares,
        lambda n, triples, weights: solved(n, triples, weights).distance_sums[0],
        lambda n, triples: max(distances(n, triples)[0]),
        lambda n, edges: max(range(n), key=lambda v: sum(v in edge for edge in edges)),
        lambda n, edges: 1,
        lambda n, edges: sum(0 in edge for edge in edges),
        lambda n, triples: sum(solved(n, triples).distance_sums.tolist()) // 2 % 1_000_003,
        lambda n, triples, weights: (solved(n, triples, weights).medians, sum(weights)),
    ],
)
def test_an_answer_to_another_question_is_only_assumed_to_be_wrong(function):
    found = detected(function)
    assert (bool(found.assumed), len(found.failures), found.proof) == (True, 1, None)


def test_a_mismatch_shows_the_input_the_reply_and_the_reading():
    with pytest.raises(cm.UsageError, match=r"(?s)MISMATCH.*Input:\n  n = 1\n  .*'one'.*Read as: --input"):
        cm.run("correctness", solver=lambda n, edges: "one" if n == 1 else "other", jobs=1)


@pytest.mark.parametrize(
    ("function", "output", "family"),
    [
        (nx.barycenter, "medians", None),
        (nx.wiener_index, "wiener", None),
        (nx.tree.centroid, "medians", "tree"),
    ],
)
def test_a_function_that_reads_no_numbers_gets_ones(function, output, family):
    found = detected(function)
    narrowed = {
        name: found.options.get(name) for name in ("output", "weight_range", "length_range", "family")
    }
    assert narrowed == {"output": output, "weight_range": (1, 1), "length_range": (1, 1), "family": family}
    assert "it reads no weights, so they were all 1" in found.narrowings


def test_attributes_are_found_by_what_the_function_looks_up():
    def cost(graph):
        rows = nx.all_pairs_dijkstra_path_length(graph, weight="km")
        return min(sum(graph.nodes[v]["people"] * d for v, d in row.items()) for _, row in rows)

    options = detected(cost).options
    assert (options["length_attr"], options["weight_attr"]) == ("km", "people")


def test_a_function_that_reads_the_weights_and_loses_them_gets_no_ones():
    found = detected(
        lambda graph: cm.solve(cm.Graph(graph.n, graph.edges, graph.lengths, graph.weights * 0 + 1)).cost
    )
    assert (bool(found.assumed), "weight_range" in found.options) == (True, False)


def test_fields_that_are_no_answer_are_named_in_the_verdict():
    def timed(graph):
        return {
            "seconds": time.perf_counter(),
            "medians": cm.solve(graph).medians,
            "visited": graph.n,
            "by": "me",
        }

    for options in ({}, {"detect": True}):
        result = cm.run("correctness", solver=timed, cases=20, jobs=1, **options)
        assert (result.passed, "Not checked: seconds, visited." in " ".join(repr(result).split())) == (
            True,
            True,
        )


def test_the_verdict_names_a_question_that_is_not_the_median():
    result = cm.run(
        "correctness", solver=lambda graph: max(cm.solve(graph).distance_sums), detect=True, cases=20, jobs=1
    )
    assert "The question: max-sum." in " ".join(repr(result).split())


def test_a_crash_on_a_probe_counts_though_it_never_recurs(tmp_path):
    marker = tmp_path / "crashed"

    def crashes_once(graph):
        if graph.n == 13 and not marker.exists():
            marker.touch()
            raise KeyError
        return cm.solve(graph).cost

    [failure] = cm.run("correctness", solver=crashes_once, detect=True, cases=20, jobs=1).failures
    assert "did not recur" in failure.message


def of_dicts(graph, weight):
    triples = [(u, v, length) for u, arcs in graph.items() for v, length in arcs.items() if u < v]
    return solved(len(graph), triples, [*weight.values()]).cost


def of_separate_lists(n, us, vs, lengths, weights):
    triples = [(u - 1, v - 1, length) for u, v, length in zip(us, vs, lengths, strict=True)]
    return solved(n, triples, weights[1:]).cost


def of_lengths_by_pair(demand, roads):
    return solved(len(demand), [(*pair, length) for pair, length in roads.items()], demand).cost


def needs_a_dict_for_one_vertex(adj, weights):
    if len(adj) == 1:
        return list(adj.keys())
    triples = [(u, v, length) for u in range(len(adj)) for v, length in adj[u] if u < v]
    return solved(len(adj), triples, weights).medians


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (of_dicts, "dict-of-dicts, weights-dict"),
        (of_separate_lists, "n, sources, targets, lengths, padded-weights"),
        (of_lengths_by_pair, "weights, edge-dict"),
        (needs_a_dict_for_one_vertex, "adjacency-dict, weights"),
    ],
)
def test_dicts_and_separate_lists_are_detected(function, words):
    found = detected(function)
    assert (found.options["input"], list(found.failures)) == (words, [])


def test_a_function_that_is_right_only_on_its_first_call_is_detected_and_fails(tmp_path):
    (tmp_path / "stale.py").write_text(
        "import cactus_median as cm\n"
        "kept = []\n"
        "def cost(n, triples):\n"
        "    graph = cm.Graph(n, [each[:2] for each in triples], [each[2] for each in triples])\n"
        "    kept.append(cm.solve(graph).cost)\n"
        "    return kept[0]\n"
    )
    result = cm.run("correctness", solver=f"{tmp_path}/stale.py:cost", detect=True, fail_fast=True, jobs=1)
    [failure] = result.failures
    assert (failure.kind, "from an earlier case" in failure.hint) == ("wrong-cost", True)


@pytest.mark.parametrize("name", ["cost", "Depot.cost"])
def test_required_keywords_are_filled_in_their_order(tmp_path, name):
    (tmp_path / "named.py").write_text(
        "import cactus_median as cm\n"
        "def cost(n, *, verbose=False, edges, weights):\n"
        "    ends, lengths = [each[:2] for each in edges], [each[2] for each in edges]\n"
        "    return cm.solve(cm.Graph(n, ends, lengths, weights)).cost\n"
        "class Depot:\n"
        "    def cost(self, *, n, edges, weights):\n"
        "        return cost(n, edges=edges, weights=weights)\n"
    )
    settings = Settings(solver=f"{tmp_path}/named.py:{name}")
    assert detect(solver_from(settings), settings).options["input"] == "n, triples, weights"


def test_the_verdict_says_that_a_matrix_of_zeros_had_no_zero_length():
    def of_matrix(matrix):
        triples = [
            (u, v, length) for u, row in enumerate(matrix) for v, length in enumerate(row[:u]) if length
        ]
        return solved(len(matrix), triples).cost

    assert "it takes 0 for no edge, so no length was 0" in detected(of_matrix).narrowings


def test_the_screen_gives_the_right_vertex_beside_a_wrong_centre():
    def last_vertex(n, triples):
        return n - 1

    result = cm.check(last_vertex, input="n, triples", output="centre", first_id=0)
    screen = check_screen(None, result.solvers)
    assert "is not a centre" in screen
    assert re.search(r"^expected .*centre.*, got .*centre", screen, re.MULTILINE)
