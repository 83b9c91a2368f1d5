"""An answer is compared whole: a changed leaf is never accepted, and an equal value is never rejected."""

import pickle
import threading
from collections import OrderedDict, deque, namedtuple
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from random import Random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from cactus_median import Graph
from cactus_median.harness.interfaces.returned import plain
from cactus_median.harness.problems.comparing import first_difference, opaque_in

Pair = namedtuple("Pair", "first second")


@dataclass
class Record:
    shown: object
    hidden: object = field(repr=False)


@dataclass(frozen=True)
class Frozen:
    value: object


class Private:
    def __init__(self, first, second):
        self.public, self._private, self.itself = first, second, self


class Slotted:
    __slots__ = ("__second", "first")

    def __init__(self, first, second):
        self.first, self.__second = first, second


class Iterable(Private):
    def __iter__(self):
        yield self.public


class Tagged(list):
    def __init__(self, first, second):
        super().__init__([first])
        self.tag = second


def network(kind, number, turned):
    graph, (a, b, c, d) = kind(), (number() for _ in range(4))
    edges = [(0, a, {"length": b}), (0, c, {})]
    graph.add_edges_from(edges[::-1] if turned else edges)
    graph.nodes[0]["weight"] = d
    return graph


CONTAINERS = (
    *(Pair, Record, Private, Slotted, Iterable, Tagged),
    lambda a, b: [a, b],
    lambda a, b: (a, b),
    lambda a, b: {"a": a, 7: b},
    lambda a, b: OrderedDict(a=a, b=b),
    lambda a, b: deque([a, b]),
    lambda a, b: (each for each in (a, b)),
)
LEAVES = (
    lambda number, _: number(),
    lambda number, _: number() / 8,
    lambda number, _: Fraction(number(), 7),
    lambda number, _: complex(number(), number()),
    lambda number, _: f"text {number()}",
    lambda number, _: {number(), (number(), "a"), Frozen(number())},
    lambda number, _: {number(): number(), frozenset([number()]): None},
    lambda number, _: np.array([[number(), number()]]),
    lambda number, _: np.array([number() for _ in range(1200)]),  # its repr has a gap
    lambda number, _: pd.DataFrame({number(): [number()], "b": [number()]}, index=[number()]),
    lambda number, _: pd.Series([number()], index=[number()]),
    lambda number, _: sparse.csr_array([[0, number()], [number(), 0]]),
    lambda number, _: Graph(2, [(0, 1)], [number()], [number(), number()]),
    *(
        lambda number, turned, kind=kind: network(kind, number, turned)
        for kind in (nx.Graph, nx.MultiDiGraph)
    ),
)


def drawn(seed, changed=None, turned=False):
    """A nested value as it reaches the harness, and the number of its leaves."""
    rng, leaves = Random(seed), count()

    def number():
        at = next(leaves)
        return 10 * at + 10 + (at == changed)

    def value(depth):
        if depth and rng.random() < 0.8:
            return rng.choice(CONTAINERS)(value(depth - 1), value(depth - 1))
        return rng.choice(LEAVES)(number, turned)

    return pickle.loads(pickle.dumps(plain(value(3), 1, whole=True))), next(leaves)


@pytest.mark.parametrize("tolerance", [0, 1e-9])
def test_one_changed_leaf_is_never_accepted_and_an_equal_value_never_rejected(tolerance):
    for seed in range(150):
        expected, leaves = drawn(seed)
        assert opaque_in(expected) is None, seed
        assert first_difference(expected, drawn(seed, turned=True)[0], tolerance) is None, seed
        for changed in {0, leaves - 1, *Random(seed).choices(range(leaves), k=3)}:
            assert first_difference(expected, drawn(seed, changed)[0], tolerance), (seed, changed)


@pytest.mark.parametrize(
    ("expected", "actual", "are_equal"),
    [
        ({0.1 + 0.2, "a"}, {0.3, "a"}, True),
        ({(0.1 + 0.2, 1), (0.3, 2)}, [(0.3, 1), (0.1 + 0.2, 2)], True),
        ({0.1 + 0.2: 1}, {0.3: 1}, True),
        ({0.3, 0.4}, [0.3, 0.3], False),
        ({1, 2}, {1: 0, 2: 0}, False),
        (Pair(1, 2), (1, 2), True),
    ],
)
def test_the_tolerance_holds_inside_sets_and_keys(expected, actual, are_equal):
    pair = (plain(each, 1, whole=True) for each in (expected, actual))
    assert (first_difference(*pair, 1e-9) is None) == are_equal


@pytest.mark.parametrize(
    ("value", "name"), [([threading.Lock()], "lock"), ({"f": print}, "builtin_function"), (count(), "count")]
)
def test_what_has_no_plain_form_is_named_by_its_type(value, name):
    converted = plain(value, 1, whole=True)
    assert (name in opaque_in(converted), bool(first_difference(converted, converted, 0))) == (True, True)
