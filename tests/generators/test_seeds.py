"""One seed gives one graph, on either engine and in every release: case ids depend on it."""

import hashlib
import random
from itertools import chain, cycle, product

import pytest
from solver_cases import ENGINES

from cactus_median.generators import LENGTHS, SHAPES, WEIGHTS, random_cactus
from cactus_median.generators.cactus import cactus_on
from cactus_median.generators.enumeration import canonical_forms, skeleton_of
from cactus_median.generators.seeding import seeded
from cactus_median.graphs.engines import using_engine

PINNED = {
    ("shape", "random"): "6ddd2fc49a2e",
    ("shape", "chain"): "592c668fdf03",
    ("shape", "star"): "4063192bb9e0",
    ("shape", "caterpillar"): "79448f96089a",
    ("shape", "balanced"): "502fde0fb0cc",
    ("shape", "preferential"): "1ec1b37da108",
    ("shape", "uniform"): "2083e4e6666c",
    ("weights", "unit"): "abdf210d8cd7",
    ("weights", "small"): "12dd6b542234",
    ("weights", "zero-heavy"): "ee6836242802",
    ("weights", "heavy-tailed"): "070149bc2fd9",
    ("weights", "large"): "512ed32a602d",
    ("weights", "float-uniform"): "1e995faddd4e",
    ("weights", "log-normal"): "90b759a4c283",
    ("weights", "float-tenths"): "d7db0e091665",
    ("weights", "decimal"): "2361d91c3b11",
    ("weights", "huge"): "1ddcb9ce87de",
    ("weights", "signed"): "73d44970fadb",
    ("weights", "two-point"): "ab58f0f6e7b6",
    ("weights", "contested"): "7ee65dbd8973",
    ("weights", "contested-large"): "fbb2159dccd3",
    ("lengths", "unit"): "bb4e79e87632",
    ("lengths", "small"): "92b640d22740",
    ("lengths", "zero-heavy"): "7284391392a4",
    ("lengths", "heavy-tailed"): "68caf9a024c9",
    ("lengths", "large"): "6374f7963052",
    ("lengths", "float-uniform"): "00c596f0b50a",
    ("lengths", "log-normal"): "6ec64bef66d0",
    ("lengths", "float-tenths"): "e9a92cc75e55",
    ("lengths", "decimal"): "4be5cb5285ef",
    ("lengths", "huge"): "1fa6e88fcc2e",
    ("lengths", "dominated"): "06138c918538",
    ("family", "4-block"): "7c7f67dbc33a",
    ("family", "general"): "453088f0089e",
    ("max_cycle", 12): "1a8f33b4da34",
    ("mix", (3, 0, 1)): "e1338fed0750",
    ("shuffle", False): "7ead0fe5187a",
}


def digest(option, value):
    hashed = hashlib.sha256()
    for seed, n in enumerate((1, 2, 7, 200)):
        graph = random_cactus(n, seed=seed, **{option: value})
        columns = graph.lengths.tolist(), graph.weights.tolist()
        # Twelve digits: the last bit of exp() differs between maths libraries.
        numbers = [f"{x:.12g}" if isinstance(x, float) else str(x) for column in columns for x in column]
        hashed.update(repr((graph.edges.tolist(), numbers)).encode())
    return hashed.hexdigest()[:12]


@pytest.mark.parametrize("engine", ENGINES)
def test_pinned(engine):
    with using_engine(ENGINES[engine]):
        assert {case: digest(*case) for case in PINNED} == PINNED


def test_generators_do_not_share_their_state():
    first, second = seeded(1), seeded(2)
    interleaved = [(first.random(), second.random()) for _ in range(3)]
    assert interleaved == list(zip(seeded(1).random(3), seeded(2).random(3), strict=True))


def test_seeds_differ():
    assert len({repr(random_cactus(12, seed=seed)) for seed in range(50)}) == 50


@pytest.mark.parametrize("shape", SHAPES)
def test_both_engines_give_the_same_small_graphs(shape):
    rng = random.Random(shape)
    for seed, (weights, lengths) in enumerate(product(WEIGHTS, LENGTHS)):
        family, max_cycle = rng.choice(
            [("cactus", 3), ("cactus", 4), ("cactus", 30), ("4-block", 4), ("general", 20)]
        )
        mix = rng.choice([(1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1), (6, 1, 0.5)])
        arguments = rng.choice([1, 2, 3, 5, 9, 30, 50]), shape, weights, lengths, seed
        found = []
        for engine in ENGINES.values():
            with using_engine(engine):
                graph = random_cactus(
                    *arguments, mix=mix, family=family, max_cycle=max_cycle, shuffle=seed % 5 > 0
                )
            columns = graph.length_column, graph.weight_column
            found.append([graph.ends.tolist(), *((c.tolist(), c.least, c.greatest) for c in columns)])
        assert found[0] == found[1]


def test_both_engines_number_given_blocks_the_same_way():
    forms = cycle(chain(canonical_forms(1), canonical_forms(6)))
    for seed, (names, form) in enumerate(zip(product(WEIGHTS, LENGTHS), forms, strict=False)):
        found = set()
        for engine in ENGINES.values():
            with using_engine(engine):
                found.add(repr(cactus_on(skeleton_of(form), *names, seed, seed % 3 > 0)))
        assert len(found) == 1


def test_a_replaced_distribution_is_used(monkeypatch):
    monkeypatch.setitem(WEIGHTS, "uniform", WEIGHTS["unit"]._replace(needs="replaced"))
    with using_engine(ENGINES["compiled"]):
        assert random_cactus(5).weights.tolist() == [1] * 5
