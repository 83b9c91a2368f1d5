import networkx as nx
import pytest

from cactus_median.generators import LENGTHS, SHAPES, WEIGHTS, random_cactus
from cactus_median.graphs import Graph, GraphError
from cactus_median.harness.cases.at_limits import RunnerUp
from cactus_median.harness.cases.catalogue import INVALID_GRAPHS, small_cases
from cactus_median.harness.cases.closed_forms import CLOSED_FORMS
from cactus_median.harness.cases.coverage import Coverage
from cactus_median.harness.cases.domain import ANY_GRAPH, Domain, structure
from cactus_median.harness.cases.limits import Range
from cactus_median.harness.cases.named import case_from_id
from cactus_median.harness.cases.recipes import Sampler, draws
from cactus_median.harness.cases.transforms import RELATIONS
from cactus_median.harness.problems.vertex_problems import Median
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.oracle import floyd_warshall_median


def sample(domain, count, max_n=50):
    sampler, draw = Sampler(domain, max_n), draws("test")
    return [sampler.recipe(draw) for _ in range(count)]


def columns(graph):
    return graph.edges.tolist(), graph.lengths.tolist(), graph.weights.tolist()


def test_an_outside_solver_gets_simple_4_cacti_whose_sums_fit_int64():
    graphs = [recipe.build() for recipe in sample(Domain(), 1000)]
    graphs += [graph for graph in small_cases().values() if Domain().admits(graph)]
    graphs += [family.build(300).graph for family in CLOSED_FORMS.values() if family.longest_cycle]
    greatest = 0
    for graph in graphs:
        edges, lengths, weights = columns(graph)
        simple = nx.Graph(edges)
        simple.add_node(0)
        assert (len(simple), simple.number_of_edges(), nx.number_of_selfloops(simple)) == (
            graph.n,
            graph.m,
            0,
        )
        for block in nx.biconnected_component_edges(simple):
            assert len(block) <= len({vertex for edge in block for vertex in edge}) <= 4
        assert all(type(value) is int and value >= 0 for value in lengths + weights)
        greatest = max(greatest, sum(lengths) * sum(weights))
    assert 2**60 < greatest < 2**61


def test_our_own_solver_gets_every_shape_distribution_and_family():
    recipes = sample(ANY_GRAPH, 1000)
    assert {recipe.shape for recipe in recipes} == set(SHAPES)
    assert {recipe.weights for recipe in recipes} == set(WEIGHTS)
    assert {recipe.lengths for recipe in recipes} == set(LENGTHS)
    assert {recipe.family for recipe in recipes} == {"cactus", "4-block", "general"}
    assert {recipe.n for recipe in recipes} == set(range(2, 51))


@pytest.mark.parametrize(
    "settings",
    [
        Settings(solver="lan-wang"),
        Settings(max_cycle=3),
        Settings(solver="a:b", max_cycle=7, allow=("floats", "multigraph")),
        Settings(solver="a:b", family="4-block", allow=("signed", "decimals")),
    ],
)
def test_cases_stay_in_their_domain(settings):
    domain = solver_from(settings).accepts
    assert [recipe.id for recipe in sample(domain, 300) if not domain.admits(recipe.build())] == []


def test_a_domain_names_the_options_that_would_admit_a_graph():
    pentagon = Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 0)], [0.5] * 6, [-1] * 5)
    assert Domain().lacks(pentagon) == [
        "--allow floats",
        "--allow signed",
        "--allow multigraph",
        "--max-cycle 5",
    ]
    assert structure(small_cases()["diamond"]) == ("4-block", 4)


def test_an_id_rebuilds_its_case():
    for recipe in sample(ANY_GRAPH, 200):
        assert columns(case_from_id(recipe.id).build()) == columns(recipe.build())
    assert case_from_id("edge:giant-star:9").build().n == 9
    assert case_from_id("edge:lone-square").build().m == 4


@pytest.mark.parametrize(
    "text", ["", "edge:nothing", "edge:giant-star:0", "chain:5:no:unit:111:cactus:4:built:0"]
)
def test_other_text_is_no_id(text):
    assert case_from_id(text) is None


@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize("size", [4, 5, 6, 7, 40])
def test_closed_forms_agree_with_the_oracle(name, size):
    graph, sums = CLOSED_FORMS[name].build(size)
    assert size - 3 < graph.n <= size
    assert sums.tolist() == floyd_warshall_median(graph).distance_sums.tolist()


@pytest.mark.parametrize("name", RELATIONS)
def test_relations_predict_the_oracle(name):
    graph = random_cactus(30)
    related, sums_from = RELATIONS[name](graph, 5)
    assert columns(related) != columns(graph)
    predicted = sums_from(floyd_warshall_median(graph).sum_column)
    assert predicted.tolist() == floyd_warshall_median(related).distance_sums.tolist()


@pytest.mark.parametrize("name", INVALID_GRAPHS)
def test_invalid_graphs_are_invalid(name):
    with pytest.raises(GraphError):
        floyd_warshall_median(INVALID_GRAPHS[name].build())


def test_coverage_agrees_with_networkx():
    coverage, counted = Coverage(), dict.fromkeys(("on cycle", "dominated", "deep", "wide", "tied"), 0)
    graphs = [
        random_cactus(30, shape, "small", "uniform", seed, mix=(6, 1, 1))
        for shape in SHAPES
        for seed in range(20)
    ]
    for graph, expected in zip(graphs, Median().by_oracle(graphs), strict=True):
        coverage.add(graph, expected.best, expected.scores)
        peer = nx.Graph()
        peer.add_weighted_edges_from(
            (*edge, length) for edge, length in zip(*columns(graph)[:2], strict=True)
        )
        counted["on cycle"] += any(set(cycle) & set(expected.best) for cycle in nx.cycle_basis(peer))
        edges = peer.edges(data="weight")
        counted["dominated"] += any(nx.dijkstra_path_length(peer, u, v) < length for u, v, length in edges)
        counted["deep"] += nx.eccentricity(peer, 0) >= 10
        counted["wide"] += max(degree for _, degree in peer.degree) >= 10
        counted["tied"] += len(expected.best) > 1
    names = [
        "median on a cycle",
        "edge longer than the rest of its cycle",
        "depth from vertex 0 of 10 or more",
    ]
    assert [coverage.counts()[name] for name in (*names, "degree of 10 or more", "tied medians")] == [
        *counted.values()
    ]
    assert all(0 < count < len(graphs) for count in counted.values())


@pytest.mark.parametrize("n", [2, 3, 4, 7, 30, 59])
@pytest.mark.parametrize("bounds", [None, Range(0, 10**9)])
def test_a_runner_up_is_one_unit_behind_on_either_side(n, bounds):
    domain, medians = Domain(weight_range=bounds, length_range=bounds), set()
    for seed in (0, 1):
        case = RunnerUp(n, seed, domain.numbers)
        graph = case_from_id(case.id).build()
        exact = Median().right_answer(graph)
        least, second, *_ = sorted(exact.scores.tolist())
        assert (graph.n, second - least, domain.admits(graph)) == (n, 1, True)
        assert least > 2**53 or n < 4
        medians.update(exact.best)
    assert len(medians) == 2 or n % 2
