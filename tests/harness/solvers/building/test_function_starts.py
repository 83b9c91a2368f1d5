from contextlib import closing
from operator import call

import pytest

from cactus_median.harness.search import constants
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from
from cactus_median.harness.solvers.function_starts import start_of_function

JUDGE_STYLE = """
def gcd(a, b): return "own"
class Solution:
    def f(self, unused: Optional[List[int]] = None):
        return [Counter("aa")["a"] + bisect.bisect_left([1], 2) for _ in "a"], pow(2, 3, 5), gcd(4, 6), inf
"""


def result_of(name):
    with closing(solver_from(Settings(solver=name)).hosted_runner()) as runner:
        return runner.call(call)


@pytest.mark.parametrize("where", ["sol.py", "sol"])
def test_a_solution_class_gets_the_imports_that_it_lacks(write, where):
    write("sol.py", JUDGE_STYLE)
    assert result_of(f"{where}:Solution.f") == ([3], 3, "own", float("inf"))
    [note] = start_of_function(where, "Solution.f").notes
    assert note.endswith(": Counter, List, Optional, bisect, inf.")


@pytest.mark.parametrize("text", ["def f(): return deque()", "from math import inf\nclass Solution: x = inf"])
def test_other_code_gets_no_imports(write, text):
    assert start_of_function(write("sol.py", text), "f").notes == ()


@pytest.mark.parametrize(("top", "has_init"), [("pkg", True), ("my-work.v2", False), ("os", True)])
def test_relative_imports_work_in_any_package(write, top, has_init):
    if has_init:
        write(f"far/{top}/__init__.py", "from .base import ONE")
    write(f"far/{top}/base.py", "ONE = 1")
    write(f"far/{top}/inner/core.py", "from ..base import ONE\nTWO = 2 * ONE")
    write(
        f"far/{top}/inner/solve.py",
        "from . import core\ndef f():\n  from ..base import ONE\n  return ONE + core.TWO",
    )
    assert result_of(f"far/{top}/inner/solve.py:f") == 3


def test_small_constants_of_a_function_are_found():
    assert 77 in constants.in_objects(lambda n: n * 5 == 77)
