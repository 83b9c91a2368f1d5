import itertools
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cactus_median.harness.errors import ExecutionError
from cactus_median.harness.interfaces.functions import FunctionInterface
from cactus_median.harness.interfaces.programs import ProgramInterface
from cactus_median.harness.interfaces.returned import plain
from cactus_median.harness.problems.base import Answer


def answer_from_python(returned, n):
    return FunctionInterface().read(plain(returned, 100, whole=False), n)._replace(said=None)


def answer_from_output(output, n):
    return ProgramInterface().read(output.decode(errors="replace"), n)


@pytest.mark.parametrize(
    "returned",
    [[1], (1,), {1}, 1, np.int32(1), np.array([1]), range(1, 2), iter([1]), {"medians": [1]}, [np.int64(1)]],
)
def test_medians_in_any_usual_form(returned):
    assert answer_from_python(returned, 3) == Answer({"medians": [1]})


def test_cost_and_sums_are_read_exactly():
    sums = {2: Fraction(1, 3), 0: 2**70, 1: Decimal("0.1")}
    answer = answer_from_python(SimpleNamespace(medians=[1], cost=Decimal("0.1"), distance_sums=sums), 3)
    assert answer.values["cost"] == Fraction(1, 10)
    assert answer.values["sums"].tolist() == [2**70, Fraction(1, 10), Fraction(1, 3)]


@pytest.mark.parametrize(
    "returned",
    [
        None,
        "1",
        1.0,
        True,
        [True],
        [1.0],
        [3],
        [-1],
        [10**5000],
        ([1], 7, [1, 2, 3], 4),
        {0: 1},
        np.array([[[1]]]),
        np.array([False, True, False]),
        {"medians": [1], "cost": float("nan")},
        {"medians": [1], "cost": "7"},
        {"medians": [1], "distance_sums": [1, 2]},
        {"medians": [1], "distance_sums": [1, 2, float("inf")]},
    ],
    ids=itertools.count(),
)
def test_anything_else_is_garbage(returned):
    with pytest.raises(ExecutionError) as caught:
        answer_from_python(returned, 3)
    assert caught.value.verdict == "garbage"


def test_an_endless_iterator_ends():
    assert answer_from_python(itertools.repeat(0), 3).values["medians"] == [0] * 4


def test_a_program_prints_one_to_three_lines():
    assert answer_from_output(b"2 0 \r\n\r\n", 3) == Answer({"medians": [2, 0]})
    answer = answer_from_output(b"1\n0.5\n1e1 0.5 3/4\n", 3)
    assert (answer.values["cost"], answer.values["sums"].tolist()) == (
        Fraction(1, 2),
        [10, Fraction(1, 2), Fraction(3, 4)],
    )


@pytest.mark.parametrize(
    "output", [b"", b"hello", b"1\n2 3", b"1\n2\n3", b"1\n2\n3 4 5\n6", b"0.5", b"1\nnan"]
)
def test_other_output_is_garbage(output):
    with pytest.raises(ExecutionError) as caught:
        answer_from_output(output, 3)
    assert caught.value.verdict == "garbage"


@given(st.binary(max_size=30) | st.text("0123 \n.e-/", max_size=30).map(str.encode))
def test_any_output_is_an_answer_or_garbage(output):
    try:
        valid = all(0 <= median < 3 for median in answer_from_output(output, 3).values["medians"])
    except ExecutionError as error:
        valid = error.verdict == "garbage"
    assert valid
