"""Programs that two layouts fit, on a single tree whose edges lead from parent to child."""

import pytest

import cactus_median as cm
from cactus_median.harness.detection.detect import detect
from cactus_median.harness.settings import Settings
from cactus_median.harness.solvers.from_settings import solver_from

DIAMETER = """
def diameter(n, edges):
    distance = [[0 if u == v else n for v in range(n + 1)] for u in range(n + 1)]
    for u, v in edges:
        distance[u][v] = distance[v][u] = 1
    for k in range(1, n + 1):
        for row in distance:
            row[:] = [min(direct, row[k] + onward) for direct, onward in zip(row, distance[k])]
    return max(max(row[1:]) for row in distance[1:])

def numbers():
    return [int(word) for word in input().split()]
"""
FIRST_OF_EACH_LINE = "n = int(input())\nprint(diameter(n, [(numbers()[0], v) for v in range(2, n + 1)]))"
IN_ORDER = """
n = int(input())
depth, edges = {1: 0}, [numbers() for _ in range(n - 1)]
for parent, child in edges:
    depth[child] = depth[parent] + 1
print(diameter(n, edges))
"""
COUNTS_ON_TWO_LINES = "n, m = int(input()), int(input())\nprint(diameter(n, [numbers() for _ in range(m)]))"
CASES = """
for _ in range(int(input())):
    n = int(input())
    print(diameter(n, [numbers() for _ in range(n - 1)]))
"""


def input_of(body, folder):
    (folder / "my.py").write_text(DIAMETER + body)
    settings = Settings(source=str(folder / "my.py"))
    return detect(solver_from(settings), settings).options["input"]


@pytest.mark.parametrize(
    ("body", "layout"),
    [
        (FIRST_OF_EACH_LINE, "n / parent"),
        (CASES, "T / n / u v"),
        (COUNTS_ON_TWO_LINES, "n / m / u v"),
        (CASES + "    numbers()", "T / n / u v / weights"),
    ],
)
def test_the_layout_is_the_one_that_it_reads(body, layout, tmp_path):
    assert input_of(body, tmp_path) == layout


def test_a_program_that_needs_parents_first_gets_both_suggestions(tmp_path):
    (tmp_path / "my.py").write_text(DIAMETER + IN_ORDER)
    with pytest.raises(cm.UsageError, match=r"(?s)MISMATCH.*its counterexample.*--input\s+'n / parent child"):
        cm.run("correctness", source=tmp_path / "my.py", detect=True, jobs=1, shrink_seconds=0)


MEDIAN_AND_COST = """
def answer():
    n = int(input())
    weights = list(map(int, input().split()))
    sums = [[0 if u == v else 10**9 for v in range(n)] for u in range(n)]
    for _ in range(n - 1):
        u, v, length = map(int, input().split())
        sums[u - 1][v - 1] = sums[v - 1][u - 1] = length
    for k in range(n):
        for row in sums:
            row[:] = [min(direct, row[k] + onward) for direct, onward in zip(row, sums[k])]
    cost, median = min((sum(map(int.__mul__, row, weights)), v) for v, row in enumerate(sums, 1))
    return f"{median} {cost}"
"""
EACH_CASE = "for case in range(1, int(input()) + 1): "


@pytest.mark.parametrize(
    ("ending", "output"),
    [
        (EACH_CASE + "print(f'Case #{case}:', answer())", "_ _ median cost"),
        (EACH_CASE + "print(case, answer())", "_ median cost"),
        (EACH_CASE + "print(1, answer())", "count medians cost"),
        ("print('Case 1:', answer())", "_ _ median cost"),
        ("print(1, answer())", "count medians cost"),
    ],
)
def test_the_number_of_a_case_is_not_taken_for_a_count_of_medians(ending, output, tmp_path):
    (tmp_path / "my.py").write_text(MEDIAN_AND_COST + ending)
    settings = Settings(source=str(tmp_path / "my.py"))
    assert detect(solver_from(settings), settings).options["output"] == output
