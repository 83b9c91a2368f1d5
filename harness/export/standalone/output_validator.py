"""Check the output on stdin: ``INPUT [ANSWER FEEDBACK_DIR] < OUTPUT``.

Exits with 42 if it is right, and 43 if not. With the input alone, it exits with 0 or 1. It works the answer
out from the input, because an answer file shows only one of the outputs that may be right.
"""

from __future__ import annotations

from typing import Any

from cactus_median.graphs.errors import GraphError
from cactus_median.harness.export.standalone.reading import Instance, Rules, instances_in, require
from cactus_median.harness.export.standalone.solving import Solution
from cactus_median.harness.export.standalone.validating import validate
from cactus_median.harness.problems.words import (
    EXACT_IN_DOUBLES,
    PARTS,
    Form,
    differ,
    read_output,
    wrong_vertices,
)


def check_case(said: dict[str, Any], instance: Instance, rules: Rules, place: str) -> None:
    """Raise if one case is wrong. With a tolerance, ties are excused if doubles cannot hold the scores."""
    solution, numbers = Solution(instance, rules), instance.weights + [edge[2] for edge in instance.edges]
    is_exact = max(map(abs, solution.scores)) < EXACT_IN_DOUBLES and set(map(type, numbers)) == {int}
    slack = 0.0 if is_exact else rules.tolerance
    for name, given in said.items():
        form, right = PARTS[name].form, PARTS[name].right(instance, solution)
        if form.is_vertices:
            faults = wrong_vertices(form, right, given, solution.scores.__getitem__, rules.any_median, slack)
            for fault, vertex in faults:
                which = "" if vertex is None else f" at vertex {vertex + rules.first_id}"
                raise GraphError(f"{place}: wrong {name}{which} ({fault})")
        elif form is Form.COUNT:
            require(slack or given == right, f"{place}: the count is {right}")
        else:
            pairs = zip(given, right) if form is Form.PER_VERTEX else [(given, right)]
            require(not any(differ(a, b, rules.tolerance) for a, b in pairs), f"{place}: wrong {name}")


def check_output(instances: list[Instance], text: str, rules: Rules) -> str | None:
    """What is wrong with the output, if anything."""
    try:
        printed = read_output(text, rules.lines, [len(each.weights) for each in instances], rules.first_id)
        for number, (instance, (said, _)) in enumerate(zip(instances, printed), 1):
            check_case(said, instance, rules, f"case {number}")
    except GraphError as error:
        return str(error)
    return None


def main(rules: Rules) -> int:
    return validate(lambda given, _, output: check_output(instances_in(given, rules), output, rules))
